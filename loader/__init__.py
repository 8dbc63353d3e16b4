"""Files to genes, genes to hits, hits to SymBets, and all of them into Neo4j."""
