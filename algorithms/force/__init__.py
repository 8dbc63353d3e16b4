"""FORCE: weighted cluster editing by a force-directed layout.

Wittkop et al., BMC Bioinformatics 8:396 (2007).
"""

from symbet.algorithms.force.editing import Editing, force

__all__ = ["Editing", "force"]
