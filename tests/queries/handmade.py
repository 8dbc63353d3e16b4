"""Five tiny genomes whose hits are written out, so that every answer is known.

SC000001 rec   a clique of all five, with in-paralogs in A and B
SC000002 s, t  two 4-cliques that share an edge, and so split at stringency 4
SC000003 gyr   a clique of all five
x and y        two triangles that meet in A:fus
"""

from itertools import combinations

GENOMES = "ABCDE"
NASTY = '=cmd("x") <b>AND</b> \\ kinase*'
DESCRIPTIONS = {
    "gyr": "DNA gyrase subunit A",
    "rec": "recombinase",
    "rec2": "recombinase",
    "x": "sugar kinase",
    "y": "sugar permease",
    "alone": NASTY,
}


def clique(names, bits):
    return [(a, b, bits, 100) for a, b in combinations(names.split(), 2)]


# Two genes, their bit score, and how many of their 100 residues are aligned.
HITS = [
    *clique("A:gyr B:gyr C:gyr D:gyr E:gyr", 300),
    *clique("A:rec B:rec C:rec D:rec E:rec", 200),
    *clique("A:rec A:rec2", 400),
    *clique("B:rec B:rec2", 400),
    *clique("A:s B:s C:s D:s", 150),
    *clique("A:s B:s D:t E:t", 150)[1:],
    *clique("A:fus B:x C:x", 120),
    *clique("A:fus D:y E:y", 110),
    *clique("A:pair B:pair", 90),
    *clique("C:hub D:spoke", 90),
    *clique("C:hub E:spoke", 90),
    *clique("E:dup1 E:dup2", 90),
    ("C:weak", "A:gyr", 80, 100),
    ("D:short", "A:gyr", 70, 30),
]
GENES = sorted({"E:alone", *(gene for hit in HITS for gene in hit[:2])})


def write(folder):
    """Write the proteomes and the hits, and return them as arguments of `build`."""
    (folder / "proteomes").mkdir()
    for name in GENES:
        genome, gene = name.split(":")
        with (folder / "proteomes" / f"{genome}.faa").open("a") as file:
            file.write(f">{gene} {DESCRIPTIONS.get(gene, 'other')}\n{'MKLEP' * 20}\n")
    rows = (
        f"{query}\t{target}\t90\t{end}\t0\t0\t1\t{end}\t1\t{end}\t1e-20\t{bits}\n"
        for a, b, bits, end in HITS
        for query, target in ((a, b), (b, a))
    )
    (folder / "hits.tsv").write_text("".join(rows).replace(":", "|"))
    return {"proteomes": folder / "proteomes", "hits": folder / "hits.tsv"}


def build_from_edges(build, folder, edges, **options):
    """Build a project from SymBets, each a pair of (genome, ID)."""
    rows = ["genome_a\tgene_a\tgenome_b\tgene_b", *("\t".join([*a, *b]) for a, b in edges)]
    (folder / "symbets.tsv").write_text("\n".join(rows) + "\n")
    return build(symbets=folder / "symbets.tsv", **options)


def columns(table, *names):
    """Return some columns as a tuple for each row, or one column as a list."""
    rows = [tuple(row[name] for name in names) for row in table.records()]
    return rows if len(names) > 1 else [value for (value,) in rows]
