"""Errors, settings and record types that every other package shares."""
