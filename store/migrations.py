"""Taking a project of an earlier format into today's, when it is first changed.

Format 2 only adds to format 1, so reading needs no migration, and leaves a project as it is. The
commit of the first update raises the version in the graph.
"""

from symbet.store.manifest import FORMAT_VERSION
from symbet.store.project import Store
from symbet.store.schema import prepare


def upgrade(store: Store) -> None:
    """Keep earlier releases out, and make the indexes that are new.

    The caller holds the folder's lock, but not yet the writer's, for which an index would wait.
    """
    if store.state().format_version < FORMAT_VERSION:
        store.manifest.write(store.folder)
        prepare(store.database)
