"""The name under which a project remembers how its hits were found."""

from symbet.core.errors import InputError, SymbetError
from symbet.core.settings import Settings
from symbet.loader.search.aligners import installed_aligner, version_of

#: Raise this with every change that alters any hit.
_REVISION = 1


def search_version(settings: Settings) -> str:
    """Return a text that differs whenever the hits of two genomes could.

    Raises:
        InputError: The settings name an aligner that is not installed.
    """
    engine = settings.engine
    if engine != "builtin":
        engine += " " + version_of(installed_aligner(settings))
    return f"{engine} r{_REVISION} {settings.preset} e={settings.evalue!r}"


def require_version(settings: Settings, version: str) -> None:
    """Refuse a task that was planned on a machine with another search."""
    if (own := search_version(settings)) != version:
        raise SymbetError(
            f'A worker has the search "{own}", not "{version}". Install the same versions on all'
            " machines."
        )


def require_same_search(settings: Settings, version: str) -> None:
    """Refuse to add hits to those of another search."""
    if (present := search_version(settings)) != version:
        raise InputError(
            f'The hits of this project are from the search "{version}", but this is "{present}",'
            " and the two are never mixed. `symbet rebuild` searches everything again and keeps"
            " the group IDs."
        )
