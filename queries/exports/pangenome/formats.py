"""The pangenome's formats by name. They load SciPy, which no other export needs."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from symbet.core.partitions import Thresholds
from symbet.queries.exports.formats import Folder, Format, Text
from symbet.queries.exports.pangenome.files import FILES
from symbet.queries.exports.pangenome.genes import PangenomeGenes
from symbet.queries.pangenome.presence import read_pangenome
from symbet.store.database import Database
from symbet.store.project import Store


def read_for_export(
    store: Store,
    genomes: Sequence[str] | None,
    thresholds: Thresholds,
    database: Database,
    warn: Callable[[str], None],
) -> PangenomeGenes:
    whole = replace(read_pangenome(database), thresholds=thresholds)
    pangenome = whole if genomes is None else whole.subset(genomes)
    return PangenomeGenes(store, warn, pangenome)


def _folder(genes: PangenomeGenes) -> Iterator[tuple[str, str]]:
    return ((name, text) for name, write in FILES.values() if (text := "".join(write(genes))))


FORMATS: Mapping[str, Format[PangenomeGenes]] = {
    "folder": Folder(_folder, re.compile("|".join(re.escape(name) for name, _ in FILES.values()))),
    **{format: Text(write) for format, (_, write) in FILES.items()},
}
