"""The name under which a project remembers how its hits were found."""

from symbet.core.settings import Settings

#: Raise this with every change that alters any hit.
_REVISION = 1


def search_version(settings: Settings) -> str:
    """Return a text that differs whenever the hits of two genomes could."""
    return f"{settings.engine} r{_REVISION} {settings.preset} e={settings.evalue!r}"
