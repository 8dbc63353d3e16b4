"""``python -m symbet``."""

from symbet.cli.main import main

main()
