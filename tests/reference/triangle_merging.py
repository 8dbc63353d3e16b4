"""COGtriangles, the older method of Kristensen et al.: list all triangles, then merge them."""


def adjacency(graph):
    bounds, neighbours = graph.offsets.tolist(), graph.neighbours.tolist()
    return [set(neighbours[bounds[v] : bounds[v + 1]]) for v in range(graph.vertex_count)]


def triangles(graph):
    adjacent = adjacency(graph)
    return [
        (u, v, w)
        for u, around in enumerate(adjacent)
        for v in sorted(around)
        if u < v
        for w in sorted(around & adjacent[v])
        if v < w
    ]


def merge_triangles(graph):
    """Return each COG's edges. A COG sweeps the unused triangles until none shares a side."""
    n = graph.vertex_count
    unused = [(u * n + v, u * n + w, v * n + w) for u, v, w in triangles(graph)]
    cogs = []
    while unused:
        edges, before = set(unused[0]), None
        while before != len(unused):
            before, apart = len(unused), []
            for sides in unused:
                if edges.isdisjoint(sides):
                    apart.append(sides)
                else:
                    edges.update(sides)
            unused = apart
        cogs.append({divmod(edge, n) for edge in edges})
    return cogs


def vertices_of(edges):
    return sorted({vertex for edge in edges for vertex in edge})
