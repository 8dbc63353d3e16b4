"""The statements that the server plans while a build or an update is busy with earlier ones."""

from symbet.queries.neighbourhoods import STREAM_STATEMENTS
from symbet.queries.status import STATUS_STATEMENTS
from symbet.queries.stored import GROUP_STATEMENTS
from symbet.store.update import BUILD_SWITCH_STATEMENTS, UPDATE_SWITCH_STATEMENTS
from symbet.store.writer import CLEAN_UP_STATEMENTS

_OUTGOING_SYMBETS, _LEFTOVERS = STREAM_STATEMENTS[0], CLEAN_UP_STATEMENTS[0]

BUILD_STATEMENTS = [_OUTGOING_SYMBETS, *BUILD_SWITCH_STATEMENTS, _LEFTOVERS, *STATUS_STATEMENTS]
UPDATE_STATEMENTS = [
    *GROUP_STATEMENTS,
    *STREAM_STATEMENTS,
    *UPDATE_SWITCH_STATEMENTS,
    *CLEAN_UP_STATEMENTS,
]
