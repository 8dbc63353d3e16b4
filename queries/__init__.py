"""Reading the graph: neighbourhood streams, the Cypher library and exports."""
