"""A project whose answers are known: one COG that parts into two cliques, and one triangle."""

from itertools import combinations

HOSTILE = """<script>alert(1)</script> "quoted" & 'single' </title></svg> {{7*7}}"""
ODD_GENOME = "g5&<b>#"
ODD_ID = "../c?x=<i>&y=%20#"
GENOMES = ["g1", "g2", "g3", "g4", ODD_GENOME]

_LEFT = [(genome, "left") for genome in GENOMES]
_RIGHT = [(genome, "right") for genome in GENOMES[:4]]
_TRIANGLE = [(genome, ODD_ID) for genome in ("g1", "g2", ODD_GENOME)]
_BRIDGE = [(_LEFT[0], _RIGHT[2]), (_LEFT[1], _RIGHT[2]), (_LEFT[1], _RIGHT[3])]
SYMBETS = [
    *(pair for clique in (_LEFT, _RIGHT, _TRIANGLE) for pair in combinations(clique, 2)),
    *_BRIDGE,
]
_DESCRIPTIONS = {"left": "sugar kinase", "right": "=1+1 permease", ODD_ID: HOSTILE, "lone": ""}


def write_symbets(path, pairs):
    path.write_text("".join(f"{'|'.join(a)}\t{'|'.join(b)}\t100\n" for a, b in pairs))
    return path


def build_crafted(build, folder):
    genes = [*_LEFT, *_RIGHT, *_TRIANGLE, ("g1", "lone")]
    (proteomes := folder / "proteomes").mkdir()
    for genome in GENOMES:
        records = (f">{id} {_DESCRIPTIONS[id]}\nMKLVEFPQ\n" for own, id in genes if own == genome)
        (proteomes / f"{genome}.faa").write_text("".join(records))
    return build(proteomes, symbets=write_symbets(folder / "symbets.abc", SYMBETS))
