"""Reading the pangenome, for all genomes or for some."""
