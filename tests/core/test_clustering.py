import json
from dataclasses import asdict

import pytest

from symbet.core.clustering import METHODS, ClusterSettings
from symbet.core.errors import InputError


@pytest.mark.parametrize("method", METHODS)
def test_settings_come_back_from_json(method):
    settings = ClusterSettings(method)
    assert ClusterSettings(**json.loads(json.dumps(asdict(settings)))) == settings


def test_the_default_threshold_follows_the_method_and_the_similarity():
    assert ClusterSettings("mcl", "beh").threshold < 0.01
    assert ClusterSettings("force", "normalised").threshold < 1 < ClusterSettings("force").threshold


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"method": "upgma"}, "method must be one of"),
        ({"inflation": 2}, "choose the method mcl"),
        ({"method": "mcl", "generations": 2}, "choose the method force"),
        ({"method": "mcl", "inflation": 1}, "inflation must be above 1"),
        ({"method": "mcl", "threshold": 10}, "a probability"),
        ({"method": "mcl", "similarity": "identity"}, "similarity must be one of"),
        ({"method": "mcl", "coverage": 50}, "a share from 0 to 1"),
        ({"method": "force", "coverage_factor": -1}, "at least 0"),
        ({"method": "force", "threshold": float("nan")}, "finite"),
        ({"method": "force", "seed": -1}, "seed must be"),
        ({"method": "force", "generations": -1}, "generations must be"),
    ],
)
def test_a_setting_that_is_wrong_or_would_be_ignored_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        ClusterSettings(**given)
