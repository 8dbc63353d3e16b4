"""The genomes' traits, and the choice of genomes by name and by trait."""

import json
from collections.abc import Iterable, Mapping

from symbet.core.errors import InputError, NotFoundError, not_found
from symbet.core.table import Table
from symbet.core.wording import listed
from symbet.queries.names import genome_names, require_genomes
from symbet.store.database import Database

#: Each trait's value by genome.
Traits = Mapping[str, Mapping[str, str]]

_TRAITS = "MATCH (n:Analysis:SymbetNode {stage: 'traits'}) RETURN n.settings"


def read_traits(database: Database) -> Traits:
    """Return the traits in alphabetical order, with the values of the project's genomes."""
    known = genome_names(database)
    return {
        trait: {genome: value for genome, value in values.items() if genome in known}
        for [text] in database.read(_TRAITS)
        for trait, values in sorted(json.loads(text).items())
    }


def traits_table(database: Database) -> Table:
    traits = read_traits(database)
    rows = [
        [genome, *(values.get(genome) for values in traits.values())]
        for genome in sorted(genome_names(database))
    ]
    return Table(["genome", *traits], rows)


def values_of(traits: Traits, trait: str) -> Mapping[str, str]:
    if not traits:
        raise NotFoundError(f'There is no trait "{trait}". `symbet traits TABLE` stores some.')
    if trait not in traits:
        raise not_found("trait", trait, traits)
    return traits[trait]


def genomes_with(traits: Traits, trait: str, value: str) -> set[str]:
    values = values_of(traits, trait)
    if not (found := {genome for genome in values if values[genome] == value}):
        known = listed(sorted(set(values.values()))) or "none"
        raise NotFoundError(f'No genome has the {trait} "{value}". Its values are {known}.')
    return found


def select_genomes(
    database: Database, names: Iterable[str] | None, where: Iterable[str], without: Iterable[str]
) -> list[str]:
    """Return the genomes that are named, meet the conditions, and are not left out."""
    known = genome_names(database)
    chosen, without = known if names is None else set(names), set(without)
    require_genomes(known, *sorted(chosen | without))
    traits = read_traits(database)
    matching: dict[str, set[str]] = {}
    for condition in where:
        trait, equals, value = (part.strip() for part in condition.partition("="))
        if not equals:
            raise InputError(f'Write a condition as TRAIT=VALUE, not as "{condition}".')
        matching.setdefault(trait, set()).update(genomes_with(traits, trait, value))
    if not (chosen := chosen.intersection(*matching.values()) - without):
        raise InputError("No genome is left by this choice.")
    return sorted(chosen)
