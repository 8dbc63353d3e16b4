"""Domains: fused proteins cut into parts, and the parts' families.

This is the step that Figure 3 of Kristensen et al., Bioinformatics 26:1481 (2010) leaves to a
curator. All work is done on distinct proteins, and handed to their genes at the end.
"""

from symbet.algorithms.domains.parts import Domains, find_domains
from symbet.algorithms.domains.spans import Aligner, Spans

__all__ = ["Aligner", "Domains", "Spans", "find_domains"]
