"""The stages, a file each. A file is loaded only for a project that has its stage."""

from pkgutil import resolve_name

from symbet.core.errors import FormatTooNewError
from symbet.pipeline.stage import Stage

#: What every project holds where it `applies`, in order: each stage's file, and its class.
BASIS = {
    "genomes": "Genomes",
    "positions": "GenePositions",
    "symbets": "Symbets",
    "proteins": "Proteins",
    "bundles": "Bundling",
    "in_paralogs": "InParalogs",
    "cogs": "Cogs",
    "bundled_cogs": "BundledCogs",
}
#: What a project holds on request, in order.
ANALYSES = {
    "families": "Families",
    "trees": "Trees",
    "domains": "Domains",
    "pangenome": "Pangenome",
    "traits": "Traits",
}


def stage_named(name: str) -> type[Stage]:
    listed = BASIS | ANALYSES
    if name not in listed:
        raise FormatTooNewError(f"The project has {name}, which this symbet lacks. Upgrade symbet.")
    found: type[Stage] = resolve_name(f"{__name__}.{name}:{listed[name]}")
    return found
