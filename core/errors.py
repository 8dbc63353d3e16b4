"""The errors that symbet raises on purpose. The command line prints each as one message."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class SymbetError(Exception):
    """The base of all of symbet's errors."""


class InputError(SymbetError):
    """A file, name, query or setting that cannot be used. The command line exits with 2."""

    def __init__(
        self, cause: str, path: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        place = "" if path is None else f"{path}: " if line is None else f"{path}, line {line}: "
        super().__init__(place + cause)
        self.cause = cause
        self.path = path
        self.line = line


class NotFoundError(InputError):
    """A project, genome, gene, group, clustering or query that does not exist."""


class QueryError(InputError):
    """Cypher that is wrong, not allowed, or past its time limit."""


class ServerError(SymbetError):
    """Neo4j could not be fetched, started or reached, or failed at its work."""


class ProjectBusyError(SymbetError):
    """Another process is changing the project."""


class FormatTooNewError(SymbetError):
    """The project was stored by a later version of symbet."""


class FormatTooOldError(SymbetError):
    """The project is in a format from which no migration leads."""


def not_found(kind: str, name: str, known: Iterable[str]) -> NotFoundError:
    """Return the error for a name that does not exist, with the names that come closest."""
    spelled = {other.casefold(): other for other in known}
    close = [spelled[match] for match in get_close_matches(name.casefold(), spelled)]
    advice = f" Did you mean {' or '.join(close)}?" if close else ""
    return NotFoundError(f'There is no {kind} "{name}".{advice}')
