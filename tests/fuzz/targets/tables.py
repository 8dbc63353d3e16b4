"""The tables that people type: groupings, gene maps, isoforms, clades and traits."""

from symbet.loader.formats.assignments import read_clades, read_gene_map, read_isoforms
from symbet.loader.formats.groupings import read_grouping
from symbet.loader.formats.traits import read_names, read_traits
from tests.fuzz.parser import Parser

TRACED = ("symbet.loader.formats",)

_GENOMES = ["p", "q", "r s"]
_GROUPINGS = [
    "My groups\ngroup\tgenome\tgene\n1\tp\ta\n1\tq\tb\n# a remark\n2\tp\tc\n",
    'sep=;\n;Family;Protein ID\n;"x;y";a\n;z;b\n',
    "Orthogroup\tp\tq\nOG1\ta, b\tc\nOG2\t\td\n",
    "HOG\tOG\tGene Tree Parent Clade\tp\tq\nN0.1\tOG1\tn0\ta\tb\n",
    "# Species\tGenes\tAlg.-Conn.\tp.faa\tq.faa\n2\t2\t1\ta\t*\n",
    "OG1: a b\nOG2: c\n",
    "p|a q|b\nq|c p|d r|e\n",
    "x,p,a\nx,q,b\ny,p,c\n",
]
_TRAITS = ['#genome,host,year\np,"cow, old",NA\nq.faa,pig,3\nt,,\n', "host age\np cow 1\nq pig 2\n"]

PARSERS = {
    "grouping": Parser(read_grouping, _GROUPINGS),
    "gene_map": Parser(read_gene_map, [">a,p\nb,q\n", "organism locus_tag\np a\n"]),
    "isoform_table": Parser(read_isoforms, ["a\tg\nb\tg\n", "protein,gene,genome\na,g,p\n"]),
    "clades": Parser(lambda path: read_clades(path, _GENOMES), ['p.faa;x\n"r s";y\nt;y\n']),
    "traits": Parser(lambda path: read_traits(path, _GENOMES, ["name"]), _TRAITS),
    "names": Parser(read_names, ["# core\na\nb\n"]),
}
