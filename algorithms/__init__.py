"""Arrays in, arrays out: no files and no database."""
