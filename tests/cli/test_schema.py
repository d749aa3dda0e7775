import json

import pytest
import yaml
from jsonschema import Draft7Validator

from longboot.config.loading import GRID_KEYS, STUDY_KEYS, shipped_studies
from longboot.config.tables import TABLE_KEYS
from longboot.errors import InputError
from tests import helpers


@pytest.fixture(scope="module")
def validator():
    return Draft7Validator(json.loads(helpers.call_cli("schema").stdout))


def test_it_is_a_schema_with_every_key(validator):
    Draft7Validator.check_schema(validator.schema)
    keys = validator.schema["else"]["properties"]
    assert set(keys) == {*STUDY_KEYS, *GRID_KEYS}
    assert set(keys["tables"]["additionalProperties"]["properties"]) == set(TABLE_KEYS)


@pytest.mark.parametrize("name", shipped_studies())
def test_it_accepts_every_shipped_config(validator, name):
    validator.validate(yaml.safe_load(shipped_studies()[name].read_bytes()))


@pytest.mark.parametrize(
    "change",
    [
        {"n": ["32..34", 64]},
        {"dgp": {"kind": "arfima", "ar": [0.5, [0.2, 0.1]], "innovations": ["gaussian"]}},
        {"estimator": {"kind": ["gph", "local_whittle"], "m": ["4..6", "min(n/4, 20)", 8]}},
        {
            "bootstrap": [
                "iid",
                {"kind": "sieve", "order": ["aic", 2], "prefilter": [None, {"kind": "gph"}]},
            ]
        },
        {"metrics": {"kind": "ratio", "of": "width", "baseline_inference": "asymptotic"}},
    ],
)
def test_it_accepts_what_a_run_accepts(validator, change):
    helpers.study(**change)
    validator.validate(helpers.SMALL | change)


@pytest.mark.parametrize(
    "change",
    [
        {"replicatons": 5},
        {"replications": [5, 6]},
        {"n": []},
        {"grids": [{"seed": 2}]},
        {"estimator": "local_whitle"},
        {"estimator": {"m": 5}},
        {"estimator": [{"kind": "gph", "bandwidth": 5}]},
        {"estimator": {"kind": "gph", "m": 0.65}},
        {"dgp": {"kind": "arfima", "d": [0.2, -11]}},
        {"bootstrap": {"kind": "sieve", "order": "aicc"}},
        {"bootstrap": {"kind": "sieve", "prefilter": "mean"}},
        {"bootstrap": {"kind": "sieve", "prefilter": {"kind": "gph", "mm": 5}}},
        {"inference": {"kind": "basic", "level": 95}},
    ],
)
def test_it_refuses_what_a_run_refuses(validator, change):
    with pytest.raises(InputError):
        helpers.study(**change)
    assert not validator.is_valid(helpers.SMALL | change)


def test_plugins_allow_unknown_kinds_but_not_misspelt_settings(validator):
    config = helpers.SMALL | {"plugins": ["mine.py"]}
    assert validator.is_valid(config | {"estimator": ["mine", {"kind": "mine", "power": 2}]})
    assert not validator.is_valid(config | {"estimator": {"kind": "gph", "mm": 5}})
