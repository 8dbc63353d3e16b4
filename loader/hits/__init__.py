"""A project's hits, whatever their source: the files that keep them, and what follows from them."""
