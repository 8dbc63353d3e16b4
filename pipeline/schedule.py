"""The stages that a request leads to, in order."""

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


def _serves(analysis: Analysis, usual: Analysis) -> bool:
    return replace(analysis, name=usual.name) == usual


def _needed(run: Run, kind: type[Stage], earlier: list[Stage]) -> list[Stage]:
    """Of several analyses by one stage, another stage takes that with the default settings."""
    return [
        stage
        for stage in earlier
        if isinstance(stage, kind.needs)
        and (not stage.analysis or _serves(stage.analysis, stage.usual(run.request.recipe)))
    ]


def _add_needed(run: Run, wanted: dict[str, Analysis]) -> None:
    """Add the analyses that the wanted ones need, unless the request is to do away with them."""
    waiting = list(wanted.values())
    for analysis in waiting:
        for kind in stage_named(analysis.stage).needs:
            usual = kind.usual(run.request.recipe)
            if usual.stage in BASIS or any(_serves(one, usual) for one in wanted.values()):
                continue
            for name in run.request.analyses.keys() & run.old.analyses.keys():
                if _serves(run.old.analyses[name].analysis, usual):
                    raise InputError(f'"{analysis.name}" is made from "{name}". Drop that first.')
            numbered = (usual.name if n == 1 else f"{usual.name}-{n}" for n in count(1))
            name = next(name for name in numbered if name not in wanted)
            run.reporter.note(f'Making "{name}" first, which "{analysis.name}" is made from.')
            wanted[name] = replace(usual, name=name)
            waiting.append(wanted[name])
