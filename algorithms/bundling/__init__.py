"""SymBets as bundles: finding them from hits between proteins, merging them, and reading them."""
