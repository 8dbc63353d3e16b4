"""The version of symbet."""

__version__ = "1.1.0"
