"""The record of updates."""

from symbet.core.errors import NotFoundError
from symbet.core.history import EVENTS
from symbet.core.table import Table
from symbet.store.database import Database

_UPDATES = f"""
MATCH (u:Update:SymbetNode)
RETURN u.revision AS revision, u.time AS time, u.command AS command,
  u.added AS added, u.replaced AS replaced, u.removed AS removed,
  {", ".join(f"u.{event} AS {event}" for event in EVENTS)}
ORDER BY revision
"""
_CHANGES = """
MATCH (c:Change:SymbetNode)-[:IN_UPDATE]->(u:Update)
WHERE ($revision IS NULL OR u.revision = $revision)
  AND ($group IS NULL OR c.group = $group OR $group IN c.related)
RETURN u.revision AS revision, c.group AS group, c.kind AS kind, c.event AS event,
  c.gained AS gained, c.lost AS lost, c.related AS related
ORDER BY revision, group
"""


def read_history(database: Database, revision: int | None, group: str | None) -> Table:
    """Return the updates, or else the changes of one update or of one group."""
    updates = database.table(_UPDATES)
    if revision is None and group is None:
        return updates
    if revision is not None and revision not in [row[0] for row in updates.rows]:
        raise NotFoundError(f"There is no revision {revision}. `symbet history` lists them.")
    return database.table(_CHANGES, {"revision": revision, "group": group})
