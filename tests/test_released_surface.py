import json
from pathlib import Path

import pytest

from tests.surface import surface

LISTINGS = sorted(Path(__file__).with_name("fixtures").glob("surface-*.json"))


@pytest.mark.parametrize("listing", LISTINGS)
def test_all_that_a_release_offered_is_still_there(simulated, listing):
    """A listing is made once, by its release. Names and later parameters may only be added."""
    present, broken = surface(simulated), {}
    for name, (order, facts) in json.loads(listing.read_text()).items():
        now_order, now_facts = present.get(name, (None, []))
        if now_order is None or now_order[: len(order)] != order or set(facts) - set(now_facts):
            broken[name] = order, now_order, set(facts) - set(now_facts)
    assert broken == {}
