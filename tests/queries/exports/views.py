"""Exports in forms that are easy to compare."""

import io
from collections import defaultdict


def exported(project, what, format="tsv", **options):
    stream = io.StringIO(newline="")
    getattr(project, f"export_{what}")(stream, format, **options)
    return stream.getvalue()


def members_of(table):
    """Return each group's set of (genome, gene), from a DataFrame or from rows."""
    rows = table.iloc[:, :3].to_numpy().tolist() if hasattr(table, "iloc") else table
    members = defaultdict(set)
    for group, genome, gene in rows:
        members[group].add((genome, gene))
    return dict(members)
