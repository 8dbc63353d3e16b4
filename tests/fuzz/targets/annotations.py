"""GFF3, GTF, GenBank and EMBL: as genomes, as ``--positions`` and as ``--isoforms``."""

from symbet.core.records import Proteome
from symbet.loader.formats.assemblies import GenomeFiles
from symbet.loader.formats.genome import proteins_of, proteome_of
from symbet.loader.formats.isoform_tables import read_gene_table
from symbet.loader.formats.positions import with_positions
from symbet.loader.formats.text import LOG
from tests.fuzz.parser import Parser

TRACED = ("symbet.loader.formats", "symbet.core.positions")

_BASES = "ATGAAAGTTCTGTAA" + "TTACAGAACTTTCAT" + "ATGAAAGTCCAGGTTTGATGGTAA"
DNA = f">c\n{_BASES}\n"
GFF = """\
##gff-version 3
##sequence-region c 1 54
c\t.\tregion\t1\t54\t.\t+\t.\tID=c;Is_circular=true
c\t.\tCDS\t1\t15\t.\t+\t0\tID=a;locus_tag=A;gene=x;product=a%2Cb;transl_table=11
c\t.\tCDS\t16\t30\t.\t-\t0\tID=cds-b;protein_id=b;partial=true;start_range=.,16
c\t.\tgene\t31\t54\t.\t+\t.\tID=g;Name=y;pseudo=false
c\t.\tmRNA\t31\t54\t.\t+\t.\tID=t;Parent=g
c\t.\tCDS\t31\t36\t.\t+\t0\tID=d;Parent=t;transl_except=(pos:46..48%2Caa:Sec)
c\t.\tCDS\t43\t54\t.\t+\t0\tID=d;Parent=t
###
"""
_GTF = """\
c\t.\tCDS\t1\t12\t.\t+\t0\tgene_id "A"; transcript_id "a"; gene_name "x";
c\t.\tstop_codon\t13\t15\t.\t+\t0\tgene_id "A"; transcript_id "a";
c\t.\tCDS\t19\t30\t.\t-\t0\tgene_id "B"; transcript_id "t"; protein_id "b"; protein_version "1";
"""
_FEATURES = """\
     source          1..54
     CDS             1..15
                     /locus_tag="A"
                     /protein_id="a"
                     /product="a ""b""
                     c"
                     /translation="MKVL"
     CDS             complement(<16..>30)
                     /locus_tag="b"
                     /codon_start=1
                     /transl_table=4
     CDS             join(31..36,43..54)
                     /locus_tag="d"
                     /gene="y"
                     /transl_except=(pos:46..48,aa:Sec)
     CDS             order(1..3,X1.1:4..9)
                     /pseudo
"""
GENBANK = (
    "LOCUS       c  54 bp    DNA     circular BCT\nVERSION     c.1\n"
    f"FEATURES             Location/Qualifiers\n{_FEATURES}ORIGIN\n        1 {_BASES.lower()}\n//\n"
)
_EMBL = (
    "ID   c; SV 1; circular; DNA; STD; PRO; 54 BP.\nFH   Key             Location/Qualifiers\n"
    + "".join(f"FT{line[2:]}\n" for line in _FEATURES.splitlines())
    + f"SQ   Sequence 54 BP;\n     {_BASES.lower()}        54\n//\n"
)
_SEEDS = [f"{GFF}##FASTA\n{DNA}", f"{_GTF}##FASTA\n{DNA}", GENBANK, _EMBL]
_STORED = Proteome("p", ["a", "b", "d"], [""] * 3, ["MKVL", "MKVL", "MKVUW"])


def read_genome(path):
    return proteome_of("p", proteins_of(GenomeFiles("p", path), LOG), LOG)


PARSERS = {
    "genome": Parser(read_genome, _SEEDS),
    "positions": Parser(lambda path: with_positions(_STORED, GenomeFiles("p", path), LOG), _SEEDS),
    "isoforms": Parser(lambda path: read_gene_table(path, ["p"], LOG), _SEEDS),
}
