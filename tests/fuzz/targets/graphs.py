"""Graph files, and trees in Newick."""

from symbet.loader.formats import graphs
from symbet.loader.formats.newick import read_genome_tree
from tests.fuzz.parser import Parser

TRACED = ("symbet.loader.formats", "symbet.core.records", "symbet.core.tree")

_EDGES = [
    "a\tb\t1.5\nb\tc\t2\n# note\nc\tc\n",
    'source,target,weight\n"p|a b",q|c,-3e2\n',
    "a b\nb c",
]
_PACE = ["c a remark\np cep 4 3\n1 2\n2 3\nc more\n4 1\n"]
_MATRICES = ["3\na\nb c\nd\n1.5\t-2\n-1e3\n", "1\na\n"]
_TREES = [
    "((p:0.1,q:2e-3)95/100:0.5,('r s':1,[a remark]t.faa)inner)root;\n",
    "(\"dir/p.fna.ref\",(q_protein,r_s),'it''s');",
]

PARSERS = {
    "format": Parser(graphs.graph_format, [*_EDGES, *_PACE, *_MATRICES, ">a\nMKV\n"]),
    "edges": Parser(graphs.read_edge_list, _EDGES),
    "pace": Parser(graphs.read_pace, _PACE),
    "costs": Parser(graphs.read_cost_matrix, _MATRICES),
    "newick": Parser(lambda path: read_genome_tree(path, ["p", "q", "r s", "t"]), _TREES),
}
