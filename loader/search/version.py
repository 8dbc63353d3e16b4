"""The name under which a project remembers how its hits were found."""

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
