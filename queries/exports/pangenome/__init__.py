"""The files of a pangenome: its tables, its representatives and its graph."""
