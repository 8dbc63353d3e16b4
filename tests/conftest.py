import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real proteomes, graphs and references."""
    folder = os.environ.get("SYMBET_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SYMBET_TEST_DATA does not name the folder of real test data")
    return Path(folder).resolve()
