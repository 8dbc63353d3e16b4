"""The hierarchy browser."""
