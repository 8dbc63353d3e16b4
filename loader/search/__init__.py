"""Genes to hits."""
