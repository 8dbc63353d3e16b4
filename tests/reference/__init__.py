"""Slow versions of the algorithms, each written straight from its definition."""
