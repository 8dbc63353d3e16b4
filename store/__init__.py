"""The Neo4j server, the connection to it, the schema and atomic updates."""
