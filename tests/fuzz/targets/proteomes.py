"""FASTA, and folders. A folder is written as its files, each after a line ``== name``."""

import os
import re
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from symbet.loader.formats.proteomes import read_proteomes
from tests.fuzz.parser import Parser
from tests.fuzz.targets.annotations import DNA, GENBANK, GFF

TRACED = ("symbet.loader.formats", "symbet.core.positions")

_PLAIN = ">a first [E. coli]\nMKVL*\n>b\nmkvl\nEFWQ\n; a remark\n>d\nMKVUW\n"
_FASTA = [
    _PLAIN,
    ">sp|P1-2|A_B Isoform 2 of X OS=E OX=9 GN=x PE=1\nMKLE\n>tr|P1|A_B X OS=E GN=x\nMKLEF\n",
    ">P1.1 pep chromosome:X:1:10:90:-1 gene:G1.2 transcript:T1 gene_symbol:x description:y\nMEF\n",
    ">c_1 # 3 # 20 # -1 # ID=1_1;partial=00;start_type=ATG\nMEFLW*\n>g1.t1\nMEF\n>g1.t2\nMEFL\n",
    ">lcl|c.1_prot_W.1_1 [gene=x] [locus_tag=A] [protein=y] [protein_id=W.1] [pseudo=false]"
    " [location=complement(join(1..9,20..28))] [gbkey=CDS]\nMEFLW\n",
]
_FOLDERS = [
    f"== p.faa\n{_PLAIN}== p.gff\n{GFF}== p.fna\n{DNA}== q.pep.all.fa\n>x\nMEF\n== notes.txt\nx\n",
    f"== data/GCF_000000001.1/protein.faa\n{_PLAIN}== data/GCF_000000001.1/genomic.gff\n{GFF}"
    "== data/GCA_000000001.1/protein.faa\n>x\nMEF\n",
    f"== p/prokka/PROKKA_01012020.gbk\n{GENBANK}== q/annot.faa\n>x\nMEF\n== r/braker.aa\n>x\nMEW\n",
]
_POOLED = "== in.faa\n>a\nMEF\n>b\nMEW\n== gene_map\na,p\nb,q\n== isoforms\nprotein\tgene\na\tg\n"
_PLACED = f"== in/p.faa\n{_PLAIN}== positions/p_genomic.gff3\n{GFF}"


def read_folder(path):
    parts = re.split(rb"(?m)^== ([^\n\0]{1,60})\n", path.read_bytes())
    with TemporaryDirectory(dir=path.parent) as name:
        folder = Path(name)
        for relative, content in zip(parts[1::2], parts[2::2], strict=True):
            file = folder / os.fsdecode(relative).replace("..", "_").lstrip("/")
            with suppress(OSError):
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(content)
        gene_map, isoforms, positions = (
            next(folder.glob(option), None) for option in ("gene_map", "isoforms", "positions")
        )
        given = sorted(folder.glob("in*")) or [folder]
        return read_proteomes(given, gene_map, isoforms, positions=[positions] if positions else [])


PARSERS = {
    "fasta": Parser(lambda path: read_proteomes([path], threads=1), _FASTA, "p.faa"),
    "folder": Parser(read_folder, [*_FOLDERS, _POOLED, _PLACED]),
}
