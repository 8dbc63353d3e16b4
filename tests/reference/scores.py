"""The agreement of two groupings, from sets of genes and sets of all pairs."""

from itertools import combinations


def naive_scores(found, reference):
    """Return the F-measure, pair precision and pair recall of two lists of sets."""
    labelled = set().union(*reference)
    found = [group & labelled for group in found]
    found += [{gene} for gene in labelled.difference(*found)]
    matched = sum(
        len(true) * max(2 * len(true & group) / (len(true) + len(group)) for group in found)
        for true in reference
    )
    agreed = len(pairs(found) & pairs(reference))
    return (
        matched / sum(map(len, reference)),
        agreed / max(len(pairs(found)), 1),
        agreed / max(len(pairs(reference)), 1),
    )


def pairs(groups):
    return {pair for group in groups for pair in combinations(sorted(group), 2)}
