"""The ways in which a server fails, told apart by what can be done about them."""

from symbet.core.errors import QueryError, ServerError


class TimeLimitError(QueryError):
    """A transaction ran, or waited for a lock, past its time limit."""


class PassingError(ServerError):
    """A failure after which the same command may well succeed."""


class ConnectionLostError(PassingError):
    """The server cannot be reached. A commit that was under way may have taken effect."""


class TransientError(PassingError):
    """The server rolled a transaction back and invites another try, as after a deadlock."""


class ServerFaultError(PassingError):
    """The server failed within, as on a full disk, and may be unable to go on."""


class ServerMemoryError(ServerError):
    """A transaction needs more memory than the server grants, and would need it again."""
