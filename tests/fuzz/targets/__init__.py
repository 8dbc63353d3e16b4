"""Each module has ``PARSERS`` by name, and in ``TRACED`` the modules whose coverage guides it."""
