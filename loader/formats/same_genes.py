"""Which genes of two groupings are the same, though each tool spells genomes and IDs its way."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from symbet.core.errors import InputError
from symbet.loader.formats.genome_files import assembly_of, name_without_suffixes
from symbet.loader.formats.spellings import short_forms

#: A genome, where it is known, and an ID.
Gene = tuple[str | None, str]

# OrthoFinder respells the first four, and symbet's FASTA headers the last two in genomes' names.
_RESPELLED = re.compile(r"[:,()|\s]")
# NCBI's prefix in GFF3, Roary's suffix for a repeated ID, Panaroo's marks, and a spreadsheet's.
_ADDED = re.compile(r"^cds[-:]|^CDS:|^'(?=[-=+@])|___\d+$|(?:_(?:len|stop|pseudo))+$")


def match_genes(
    ours: Collection[Gene], theirs: Collection[Gene]
) -> tuple[dict[Gene, Gene], dict[str, str]]:
    """Return our gene for each of theirs that we have, and the genomes known only by their genes.

    Another spelling counts only where neither side has an exact match, and where it fits one gene.
    """
    genomes, inferred = _match_genomes(ours, theirs)
    renamed = {gene: (genomes.get(gene[0] or "", gene[0]), gene[1]) for gene in theirs}
    own = set(ours)
    matches = {gene: name for gene, name in renamed.items() if name in own}
    for spellings in (_exact, _other_spellings):
        by_spelling: dict[str, set[Gene]] = defaultdict(set)
        taken = set(matches.values())
        left = [gene for gene in renamed if gene not in matches]
        for gene in (own if spellings is _exact else own - taken) if left else ():
            for spelling in spellings(gene):
                by_spelling[spelling].add(gene)
        matches |= _unique_matches({gene: renamed[gene] for gene in left}, by_spelling, spellings)
    return matches, inferred


def _exact(gene: Gene) -> Iterator[str]:
    yield gene[1]


def _other_spellings(gene: Gene) -> Iterator[str]:
    """Yield an ID as other tools may have it. OrthoFinder sometimes keeps the whole header."""
    genome, name = gene
    word = name.partition(" ")[0]
    prefixed = [f"{genome}|{word}"] if genome else []
    for form in (name, word, _ADDED.sub("", word), *prefixed, *short_forms(word)):
        yield _RESPELLED.sub("_", form)


def _unique_matches(
    names: Mapping[Gene, Gene],
    by_spelling: Mapping[str, set[Gene]],
    spellings: Callable[[Gene], Iterable[str]],
) -> dict[Gene, Gene]:
    matches = {}
    for gene, name in names.items():
        for spelling in spellings(name):
            alike = by_spelling.get(spelling, ())
            fitting = [own for own in alike if None in (own[0], name[0]) or own[0] == name[0]]
            if len(fitting) > 1 and spellings is _exact:
                raise _ambiguous(name[1], len(fitting))
            if len(fitting) == 1:
                matches[gene] = fitting[0]
                break
    uses = Counter(matches.values())
    if spellings is _exact and (shared := [own for own, count in uses.items() if count > 1]):
        raise _ambiguous(shared[0][1], uses[shared[0]])
    return {gene: own for gene, own in matches.items() if uses[own] == 1}


def _ambiguous(gene: str, genomes: int) -> InputError:
    return InputError(
        f'One grouping names the gene "{gene}" with no genome, and {genomes} genomes have such a '
        "gene. Give that table a genome column."
    )


def _match_genomes(
    ours: Collection[Gene], theirs: Collection[Gene]
) -> tuple[dict[str, str], dict[str, str]]:
    """Pair the genomes that the two name differently: by their names, or else by their genes."""
    own, other = ({genome for genome, _ in genes if genome} for genes in (ours, theirs))
    own, other = own - other, other - own
    by_key: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, names in enumerate((other, own)):
        for name in names:
            by_key[_genome_key(name)][side].append(name)
    named = {a[0]: b[0] for a, b in by_key.values() if len(a) == len(b) == 1}
    own, other = own.difference(named.values()), other.difference(named)
    inferred = _by_shared_ids(
        [g for g in ours if g[0] in own], [g for g in theirs if g[0] in other]
    )
    return named | inferred, inferred


def _genome_key(name: str) -> str:
    bare = name_without_suffixes(name.removeprefix("'"))
    return re.sub(r"[\W_]+", "_", assembly_of(bare) or bare)


def _by_shared_ids(ours: list[Gene], theirs: list[Gene]) -> dict[str, str]:
    """Pair two genomes if they share most of the smaller one's IDs, and with no other."""
    holders = defaultdict(list)
    for genome, name in ours:
        holders[_ADDED.sub("", name)].append(genome)
    shared = Counter(
        (genome, found[0])
        for genome, name in theirs
        if len(found := holders.get(_ADDED.sub("", name), [])) == 1
    )
    sizes = Counter(genome for genome, _ in (*ours, *theirs))
    pairs = [(a, b) for (a, b), count in shared.items() if 2 * count > min(sizes[a], sizes[b])]
    uses = Counter(genome for pair in pairs for genome in pair)
    return {a: b for a, b in pairs if a and b and uses[a] == uses[b] == 1}
