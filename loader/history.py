"""The record of updates, and of the IDs that they retired, into Neo4j."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import numpy as np

from symbet.core.history import UpdateSummary
from symbet.store.update import Update


def write_retirements(
    update: Update,
    successors: Mapping[str, Mapping[int, str]],
    earlier: Sequence[tuple[int, str]],
) -> None:
    """Retire IDs, so that each, and each one retired before, leads straight to living groups.

    Args:
        successors: For each ID to retire, the keys and IDs of its successors.
        earlier: The key of each retired group with the ID of each of its present successors.
    """
    nodes = [
        {"id": group, "revision": update.revision, "successors": list(heirs.values())}
        for group, heirs in successors.items()
    ]
    keys = update.create("RetiredGroup", nodes).tolist()
    leads = [*zip(keys, successors, strict=True), *earlier]
    key_of = {group: key for heirs in successors.values() for key, group in heirs.items()}
    present = {(retired, key_of.get(group)) for retired, group in earlier}
    links = {(retired, key) for retired, group in leads for key in successors.get(group, ())}
    update.link("SUCCEEDED_BY", *np.array(sorted(links - present), np.int64).reshape(-1, 2).T)


def write_history(update: Update, command: str, summary: UpdateSummary) -> None:
    """Record an update. Of a build, in which every group is created, only the counts are kept."""
    node = {
        "revision": update.revision,
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": command,
        "added": list(summary.added),
        "replaced": list(summary.replaced),
        "removed": list(summary.removed),
        **summary.counts(),
    }
    key = update.create("Update", [node])
    if update.revision > 1:
        keys = update.create("Change", map(vars, summary.changes))
        update.link("IN_UPDATE", keys, np.repeat(key, len(keys)))
