"""The version of symbet."""

__version__ = "1.0.0"
