"""Orthology in Neo4j."""
