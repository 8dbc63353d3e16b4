"""The pangenome of a species: families by sequence and gene order, and what they add up to."""
