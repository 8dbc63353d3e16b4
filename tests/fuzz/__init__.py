"""Coverage-guided fuzzing of symbet's own parsers. ``__main__.py`` says how to run it."""
