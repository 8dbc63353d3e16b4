"""SymBets and in-paralog sets, from their definitions. ``bits`` maps (query, target) to a score."""

import networkx as nx


def symbets(bits, genome_of, tolerance=0.0):
    def is_best(query, target):
        rivals = [
            s for (q, t), s in bits.items() if q == query and genome_of[t] == genome_of[target]
        ]
        return (query, target) in bits and bits[query, target] >= max(rivals) * (1 - tolerance)

    return {
        (a, b)
        for a, b in bits
        if a < b and genome_of[a] != genome_of[b] and is_best(a, b) and is_best(b, a)
    }


def representatives(bits, lineage_of):
    def best_outside(gene):
        scores = [
            s for (q, t), s in bits.items() if q == gene and lineage_of[t] != lineage_of[gene]
        ]
        return max(scores, default=0)

    links = nx.empty_graph(len(lineage_of))
    for a, b in bits:
        mutual = min(bits[a, b], bits.get((b, a), 0))
        if lineage_of[a] == lineage_of[b] and mutual > max(best_outside(a), best_outside(b)):
            links.add_edge(a, b)
    return [min(nx.node_connected_component(links, gene)) for gene in links]
