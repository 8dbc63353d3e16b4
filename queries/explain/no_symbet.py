"""Why genes are not SymBets, from their hits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from symbet.core.settings import Settings
from symbet.queries.explain.explanation import GeneHits, Hit, Verdict
from symbet.queries.names import GeneName
from symbet.store.project import Store

_LOST = {
    "search": "The hits that would tell why are not in the project's folder any more."
    " `symbet rebuild` finds them again.",
    "hits": "The imported hits that would tell why are missing from the project's folder.",
}
_MISSED = "The search passed it over. A project built with a more sensitive --preset may find it."


@dataclass(frozen=True)
class Obstacle:
    verdict: Verdict
    text: str
    hit: Hit | None = None
    better_hits: Sequence[Hit] = ()


def for_gene(hits: GeneHits, store: Store, gene: GeneName) -> str:
    """Tell why a gene has no SymBet at all, by the fate of its best hit."""
    recipe = store.state().recipe
    best, complete = hits.strongest(gene, recipe.settings.coverage)
    if not complete:
        return _LOST[recipe.source]
    if best is None:
        return f"It has no hit in another genome with an e-value of {_limit(recipe.settings)}."
    obstacle = between_genes(hits, store, gene, best.target)
    if obstacle.verdict == Verdict.TOO_LITTLE_COVERAGE:
        return f"None of its hits has enough coverage. The best is {best.target}. {obstacle.text}"
    return f"Its best hit is {best.target}. {obstacle.text}"


def between_genes(hits: GeneHits, store: Store, a: GeneName, b: GeneName) -> Obstacle:
    """Tell why two genes of different genomes are not SymBets."""
    recipe = store.state().recipe
    settings, forth, back = recipe.settings, hits.stored(a, b.genome), hits.stored(b, a.genome)
    if forth is not None and back is not None:
        if _to(forth, b):
            return _judge(forth, back, a, b, settings)
        if recipe.source == "hits":
            text = f"The imported hits have none between them of e-value {_limit(settings)}."
            return Obstacle(Verdict.NO_HIT, text)
    elif recipe.source == "hits":
        return Obstacle(Verdict.NO_SYMBET, f"They are not SymBets. {_LOST['hits']}")
    hit = hits.alignment(a, b)
    if hit is None or hit.evalue > settings.evalue:
        return _too_weak(hit, settings)
    if forth is None or back is None:
        obstacle = _judge(hits.aligned(a, b.genome), hits.aligned(b, a.genome), a, b, settings)
        return replace(obstacle, text=f"{obstacle.text} (Aligned anew: the stored hits are gone.)")
    # The search keeps only a gene's few best candidates in each genome.
    return _judge([*forth, hit], [*back, replace(hit, query=b, target=a)], a, b, settings)


def _too_weak(hit: Hit | None, settings: Settings) -> Obstacle:
    if hit is None:
        return Obstacle(Verdict.NO_HIT, "There is no hit between them: they do not align at all.")
    text = (
        f"There is no hit between them: their best alignment has {hit.bits:.1f} bits and an e-value"
        f" of {hit.evalue:.2g}, and a hit needs {_limit(settings)}."
    )
    return Obstacle(Verdict.NO_HIT, text, hit)


def _judge(
    forth: list[Hit], back: list[Hit], a: GeneName, b: GeneName, settings: Settings
) -> Obstacle:
    """Apply the rules of `find_symbets` to one pair, given each gene's hits in the other genome."""
    there, home = _to(forth, b), _to(back, a)
    assert there and home
    hit = max(there, home, key=lambda direction: direction.bits)
    scores = f"{hit.bits:.1f} bits, e-value {hit.evalue:.2g}"
    if not _covers(hit, settings):
        text = (
            f"Their alignment ({scores}) has too little coverage: {_percent(hit.coverage)} of one"
            f" protein, and a hit needs {settings.coverage * 100:g}% of both."
        )
        return Obstacle(Verdict.TOO_LITTLE_COVERAGE, text, hit)
    rivals = _rival(there, forth, settings), _rival(home, back, settings)
    better = [rival for rival in rivals if rival]
    reasons = [
        f"the best hit of {rival.query} in {rival.target.genome} is {rival.target}"
        f" ({rival.bits:.1f} bits)"
        for rival in better
    ] or [f"the search with {h.query} did not find {h.target}" for h in (there, home) if not h.bits]
    if not reasons:
        return Obstacle(Verdict.NO_HIT, f"They align ({scores}), but have no hit. {_MISSED}", hit)
    text = f"Their hit ({scores}) is not reciprocal: {', and '.join(reasons)}."
    return Obstacle(Verdict.NOT_RECIPROCAL, text, hit, better)


def _rival(hit: Hit, hits: list[Hit], settings: Settings) -> Hit | None:
    """Return the query's best hit, unless ``hit`` ties with it."""
    best = max((other for other in hits if _covers(other, settings)), key=lambda other: other.bits)
    return best if hit.bits < np.float32(best.bits) * np.float32(1 - settings.tolerance) else None


def _to(hits: list[Hit], target: GeneName) -> Hit | None:
    return next((hit for hit in hits if hit.target == target), None)


def _covers(hit: Hit, settings: Settings) -> bool:
    return bool(hit.coverage >= np.float32(settings.coverage))


def _percent(share: float) -> str:
    """Round down, so that a share just short of the limit does not read as the limit."""
    return f"{int(share * 1000 + 1e-3) / 10:g}%"


def _limit(settings: Settings) -> str:
    return f"{settings.evalue:g} or less"
