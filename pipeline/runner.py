"""The runner. It knows no stage and no command by name."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import count, takewhile

from symbet.core.history import UpdateSummary
from symbet.loader.history import write_history, write_retirements
from symbet.pipeline.checking import Checking
from symbet.pipeline.run import Run
from symbet.pipeline.schedule import schedule
from symbet.pipeline.stage import Stage
from symbet.pipeline.writing import Writing
from symbet.queries import stored
from symbet.queries.status import STATUS_STATEMENTS
from symbet.store.database import Statement
from symbet.store.update import GraphWriter, Update, commit_statements


def update(
    run: Run,
    updating: Callable[[], AbstractContextManager[Update]],
    attempt: str,
    importer: AbstractContextManager[GraphWriter] | None = None,
) -> UpdateSummary:
    """Run the stages that are due, and commit all that they wrote as one change.

    Args:
        updating: Gives the update, once the importer is done.
        attempt: The command's token, by which a repeat knows that it has taken effect.
        importer: Takes the first stages' output, in place of the update.
    """
    stages = schedule(run)
    due = [stage for stage in stages.held if stage.is_due]
    first = list(takewhile(lambda stage: stage.importable, due)) if run.old.is_empty else []
    rest = due[len(first) :]
    # The search begins now, while a build's server starts.
    hits = run.hits if run.request.arriving else None
    if importer:
        with importer as graph:
            _write(run, first, graph)
    with updating() as change:
        if not importer:
            _write(run, first, change)
        # Not before a build's genes are there: plans for an empty graph would not suit a full one.
        with run.database.planning(statements(run, rest)):
            if hits:
                hits.wait()  # Readers wait while an update writes, so it does not write yet.
            _write(run, rest, change)
            _drop(run, stages.dropped, change)
            summary = _commit(run, change, attempt)
    for stage in (*due, *stages.dropped):
        stage.tidy()
    if run.used_hits:
        run.used_hits.delete_unused()
    return summary


def check(run: Run) -> list[str]:
    """Run every stage afresh, and describe how the stored graph differs."""
    spare_keys, differences = count(run.old.state.next_key), []
    run.hits.wait()
    for stage in schedule(run).held:
        output = Checking(run, stage.analysis, stage.is_clustering, spare_keys)
        with _progress(run, stage, f"Checking {_name(stage)}"):
            stage.check(output)
        differences += output.differences
    return differences


def statements(run: Run, stages: Sequence[Stage]) -> list[Statement]:
    """Return what the server can plan while earlier stages run."""
    own = [statement for stage in stages for statement in stage.statements()]
    if run.old.is_empty:
        return [*own, *commit_statements(first=True), *STATUS_STATEMENTS]
    return [*own, stored.RETIRED_STATEMENT, *commit_statements(first=False)]


def _write(run: Run, stages: Sequence[Stage], graph: GraphWriter) -> None:
    for stage in stages:
        output = Writing(run, stage.analysis, stage.is_clustering, graph)
        with _progress(run, stage, stage.title):
            stage.update(output)
            if stage.analysis:
                output.record()


def _drop(run: Run, stages: Sequence[Stage], change: Update) -> None:
    for stage in stages:
        with run.reporter.stage(f"Dropping {_name(stage)}"):
            stage.drop(Writing(run, stage.analysis, stage.is_clustering, change))


def _name(stage: Stage) -> str:
    return stage.analysis.name if stage.analysis else stage.file_name().replace("_", "-")


@contextmanager
def _progress(run: Run, stage: Stage, title: str) -> Iterator[None]:
    with run.reporter.stage(title, stage.amount()) as stage.advance:
        yield


def _commit(run: Run, change: Update, attempt: str) -> UpdateSummary:
    old, new = set(run.old.genes.catalog.names), set(run.catalog.names)
    summary = UpdateSummary(
        change.revision,
        added=sorted(new - old),
        replaced=sorted(old.intersection(run.request.arriving)),
        removed=sorted(old - new),
        changes=run.changes,
        searched_pairs=run.used_hits.searched_pairs if run.used_hits else 0,
        unresolved=run.unresolved,
        placed=sorted(run.request.placed),
    )
    with run.reporter.stage("Committing"):
        if run.successors:
            write_retirements(change, run.successors, stored.read_successions(run.database))
        write_history(change, run.request.command, summary)
        change.commit(run.store.manifest.id, run.final_recipe(), attempt)
    return summary
