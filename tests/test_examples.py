import doctest
import pkgutil
from importlib import import_module

import symbet.algorithms


def test_the_examples_in_the_algorithms_docstrings_run():
    """Modules are imported by their installed names: another name would spoil Numba's cache."""
    modules = pkgutil.walk_packages(symbet.algorithms.__path__, "symbet.algorithms.")
    results = [doctest.testmod(import_module(module.name)) for module in modules]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0
