"""The stages that a request leads to, in order."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count

from symbet.core.analysis import Analysis
from symbet.core.errors import InputError
from symbet.pipeline.run import Run
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages import ANALYSES, BASIS, stage_named


@dataclass(frozen=True)
class Schedule:
    """The stages that the project will hold, due or not, and those that it holds no longer."""

    held: list[Stage]
    dropped: list[Stage]


def schedule(run: Run) -> Schedule:
    old, request = run.old, run.request
    basis = [stage_named(name) for name in BASIS]
    stored = {name: record.analysis for name, record in old.analyses.items()}
    wanted = {name: one for name, one in {**stored, **request.analyses}.items() if one}
    _add_needed(run, wanted)
    held: list[Stage] = []
    for kind in basis:
        if kind.applies(request.recipe):
            held.append(kind(run, None, _needed(run, kind, held)))
    for analysis in sorted(wanted.values(), key=_order):
        kind = stage_named(analysis.stage)
        held.append(kind(run, analysis, _needed(run, kind, held)))
    dropped = [
        kind(run, None, [])
        for kind in basis
        if not old.is_empty and kind.applies(old.state.recipe) and not kind.applies(request.recipe)
    ]
    gone = [analysis for name, analysis in stored.items() if name not in wanted]
    return Schedule(held, dropped + [stage_named(one.stage)(run, one, []) for one in gone])


def _order(analysis: Analysis) -> tuple[int, str]:
    stage_named(analysis.stage)
    return list(ANALYSES).index(analysis.stage), analysis.name


def _source(kind: type[Stage], analyses: Iterable[Analysis | None], run: Run) -> Analysis | None:
    """Return the analysis that other stages take: by choice, the one with the usual name."""
    recipe = run.request.recipe
    serving = (one for one in analyses if one and kind.serves(one, recipe))
    return min(
        serving, key=lambda one: (one.name != kind.usual(recipe).name, one.name), default=None
    )


def _needed(run: Run, kind: type[Stage], earlier: list[Stage]) -> list[Stage]:
    """Of several analyses by one stage, another stage takes that with the default settings."""
    analyses = [stage.analysis for stage in earlier]
    return [
        stage
        for stage in earlier
        if isinstance(stage, kind.needs) and stage.analysis == _source(type(stage), analyses, run)
    ]


def _add_needed(run: Run, wanted: dict[str, Analysis]) -> None:
    """Add the analyses that the wanted ones need, unless the request is to do away with them."""
    waiting, asked = list(wanted.values()), run.request.analyses
    for analysis in waiting:
        for kind in stage_named(analysis.stage).needs:
            usual = kind.usual(run.request.recipe)
            before = _source(kind, (one.analysis for one in run.old.analyses.values()), run)
            now = _source(kind, wanted.values(), run)
            # Another source does if it gives the same result, or if it is made now.
            if usual.stage in BASIS or (
                now and (not before or now.settings == before.settings or now.name in asked)
            ):
                continue
            if before:
                cause = f'"{analysis.name}" is made from "{before.name}".'
                raise InputError(f"{cause} Drop that first.")
            numbered = (usual.name if n == 1 else f"{usual.name}-{n}" for n in count(1))
            name = next(name for name in numbered if name not in wanted)
            run.reporter.note(f'Making "{name}" first, which "{analysis.name}" is made from.')
            wanted[name] = replace(usual, name=name)
            waiting.append(wanted[name])
