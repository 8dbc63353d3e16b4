"""Results in the plain forms that the references return."""


def rows(found):
    return list(zip(found.level.tolist(), (group.tolist() for group in found.groups), strict=True))


def nested(hierarchy):
    """Return the trees in their order, each with its children sorted."""
    children = {node: [] for node in range(-1, len(hierarchy.parent))}
    for node in reversed(range(len(hierarchy.parent))):
        levels = int(hierarchy.min_stringency[node]), int(hierarchy.max_stringency[node])
        tree = (hierarchy.groups[node].tolist(), *levels, sorted(children[node]))
        children[hierarchy.parent[node]].append(tree)
    return children[-1][::-1]
