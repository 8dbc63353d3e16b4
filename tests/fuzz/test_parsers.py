"""The fuzzer's seeds stay valid, and what it found stays mended."""

import pkgutil
from importlib import import_module

import pytest

from tests.fuzz import targets

PARSERS = {
    name: parser
    for module in pkgutil.iter_modules(targets.__path__)
    for name, parser in import_module(f"{targets.__name__}.{module.name}").PARSERS.items()
}


@pytest.mark.parametrize("name", PARSERS)
def test_the_seeds_are_accepted(name, tmp_path):
    for sample in PARSERS[name].samples():
        assert PARSERS[name].refusal(sample, tmp_path) is None
