"""Fused proteins cut into parts, and the families of the parts."""

from functools import partial

import numpy as np

from symbet.algorithms.domains import find_domains
from symbet.algorithms.domains.nodes import domain_nodes
from symbet.core.errors import InputError
from symbet.core.group_kinds import FAMILY
from symbet.core.links import Links
from symbet.loader.realign import realign
from symbet.pipeline.output import Output
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.families import Families


class Domains(Stage):
    """Its families are a clustering, so all that reads clusterings reads them by MEMBER_OF.

    It is computed in full each time, as one new gene can be the witness of many cuts.
    """

    title = "Cutting fused proteins"
    needs = (Families,)
    owns = (FAMILY,)
    is_clustering = True

    def compute(self, output: Output) -> None:
        run, catalog = self.run, self.run.catalog
        if not catalog.lengths.any():
            raise InputError("Domains need sequences, and this project has only SymBets.")
        align = partial(realign, workers=run.workers)
        hits, families = run.hits.protein_hits(), self.need(Families).groups
        found = find_domains(catalog, hits, families, align, run.settings.evalue, run.workers)
        keys = output.groups(FAMILY, domain_nodes(found, catalog)).keys
        parts = found.families.members
        links = Links.of(
            run.genes.new.keys[found.gene[parts]],
            keys[found.families.owners()],
            start=found.start[parts].astype(np.int64),
            end=found.end[parts].astype(np.int64),
        )
        output.links("HAS_DOMAIN", links, keys, outgoing=False)
        output.record(method="domains", cut_genes=len(np.unique(found.gene[found.is_cut])))
