"""How a genome differs from the one stored under its name, and whether the reading is the cause."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from symbet.core.records import Proteome
from symbet.core.wording import counted, quoted

# What an earlier release read wrongly, by how that shows.
_STARTS = "with M for an alternative start codon"
_MARKS = "with U for selenocysteine, or X for an inner stop"
_FRAME = "with another sequence, as when a misused phase or a join across the origin is corrected"
_RENAMED = "with another ID"
_COPIES = "more, for further loci of one accession"
_KEPT = "more, as when genes that share a symbol or a locus tag are no longer taken for isoforms"
_DROPPED = "fewer, as when isoforms are recognised or exons are joined"
_DESCRIBED = "with another description"


def how_it_differs(stored: Proteome, given: Proteome) -> str:
    """Return sentences that count the differences of each kind, with an example of each."""
    kinds = defaultdict(list)
    for kind, gene in _differences(stored, given):
        kinds[kind].append(gene)
    parts = (
        f"{counted(len(genes), 'gene')} {kind} ({quoted(genes[0])}{', ...' * (len(genes) > 1)})"
        for kind, genes in kinds.items()
    )
    return (
        f"the file gives {'; '.join(parts)}. If the file is the same as before, an earlier "
        "release of symbet read it differently, or other options were given."
    )


def _differences(stored: Proteome, given: Proteome) -> Iterator[tuple[str, str]]:
    old, new = (
        dict(zip(p.ids, zip(p.sequences, p.descriptions, strict=True), strict=True))
        for p in (stored, given)
    )
    # A start codon may have been corrected along with the ID.
    spare = Counter(old[gene][0][1:] for gene in old.keys() - new.keys())
    for gene, (sequence, description) in new.items():
        if gene in old:
            if sequence != old[gene][0]:
                yield _change(old[gene][0], sequence), gene
            elif description != old[gene][1]:
                yield _DESCRIBED, gene
        elif spare[sequence[1:]]:
            spare[sequence[1:]] -= 1
            yield _RENAMED, gene
        else:
            first = new.get(gene.rpartition("-")[0])
            yield _COPIES if first and first[0] == sequence else _KEPT, gene
    for gene in sorted(old.keys() - new.keys()):
        if spare[old[gene][0][1:]]:
            spare[old[gene][0][1:]] -= 1
            yield _DROPPED, gene


def _change(old: str, new: str) -> str:
    if old[1:] == new[1:] and new.startswith("M"):
        return _STARTS
    unmarked = old[1:].replace("X", "") == new[1:].replace("X", "").replace("U", "")
    return _MARKS if unmarked else _FRAME
