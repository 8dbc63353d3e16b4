"""Why genes are together or apart."""
