"""The names, signatures, kinds and settings of release 0.1.0 are all still there."""

import dataclasses
import inspect
import json
import shutil

import pytest

import longboot
from longboot import plugin
from tests.released.support import (
    INPUTS,
    OUTPUTS,
    assert_same_ids,
    assert_same_rows,
    read_json,
    read_rows,
)

MODULES = {"longboot": longboot, "longboot.plugin": plugin}
NAMES = read_json(OUTPUTS / "names.json")
SETTINGS = read_json(OUTPUTS / "settings.json")
REVISED = ("bc", "bootstrap_test", "detrended", "mean", "trend", "warp_test")
"""The release got these kinds wrong in some cases, so a correction may file their records anew.

The stored numbers are for cases that it got right, and they must stay.
"""
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def assert_takes_the_same_calls(function, stored, where):
    """Each stored parameter is a name, a kind and a default. Any new one must be optional."""
    found = inspect.signature(function).parameters
    for position, (name, kind, default) in enumerate(stored):
        if kind in VARIADIC:
            assert kind in [parameter.kind.name for parameter in found.values()], (where, name)
            continue
        assert name in found, (where, name)
        assert found[name].kind.name in (kind, "POSITIONAL_OR_KEYWORD"), (where, name)
        assert kind == "KEYWORD_ONLY" or list(found).index(name) == position, (where, name)
        assert default is None or repr(found[name].default) == default, (where, name)
    for name in found.keys() - {name for name, _, _ in stored}:
        is_optional = found[name].default is not inspect.Parameter.empty
        assert is_optional or found[name].kind.name in VARIADIC, (where, name)


def members(cls):
    """What a class has or declares, with the fields of its instances."""
    declared = {name for base in cls.__mro__ for name in inspect.get_annotations(base)}
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    return {*dir(cls), *declared, *(field.name for field in fields)}


def words_in(schema):
    """The fixed words that a setting's schema allows."""
    if isinstance(schema, list):
        return {word for item in schema for word in words_in(item)}
    if not isinstance(schema, dict):
        return set()
    own = {schema["const"]} if "const" in schema else set(schema.get("enum", ()))
    return own | words_in(list(schema.values()))


@pytest.mark.parametrize("path", NAMES)
def test_an_export_keeps_its_interface(path):
    module, _, name = path.rpartition(".")
    assert name in MODULES[module].__all__
    found, stored = getattr(MODULES[module], name), NAMES[path]
    if "parameters" in stored:
        assert_takes_the_same_calls(found, stored["parameters"], path)
    if "methods" in stored:
        assert members(found) >= {*stored["attributes"], *stored["methods"]}
        assert {base.__name__ for base in found.__mro__} >= set(stored["bases"])
        assert set(getattr(found, "__abstractmethods__", ())) <= set(stored["abstract"])
        assert {key: getattr(found, key) for key in stored["values"]} == stored["values"]
        for method, parameters in stored["methods"].items():
            assert_takes_the_same_calls(getattr(found, method), parameters, f"{path}.{method}")


@pytest.fixture(scope="module")
def folder_of_kinds(command, tmp_path_factory):
    folder = shutil.copytree(INPUTS, tmp_path_factory.mktemp("kinds") / "work")
    command(folder, "run kinds.yaml --out kinds")
    return folder / "kinds"


@pytest.fixture(scope="module")
def schema(command, tmp_path_factory):
    return json.loads(command(tmp_path_factory.mktemp("schema"), "schema").stdout)


@pytest.mark.parametrize("kind", SETTINGS["kinds"])
def test_a_kind_keeps_its_settings_and_their_defaults(kind, schema):
    found, stored = schema["definitions"][kind], SETTINGS["kinds"][kind]
    assert set(found["required"]) <= set(stored["required"])
    assert {key: found["properties"][key].get("default") for key in stored["defaults"]} == stored[
        "defaults"
    ]
    for key, words in stored["words"].items():
        assert words_in(found["properties"][key]) >= set(words), key


def test_a_config_keeps_its_keys_and_their_defaults(schema):
    found = schema["else"]["properties"]
    assert {key: found[key].get("default") for key in SETTINGS["config"]} == SETTINGS["config"]


def _has_arma(rows):
    return ~(rows["estimator_p"].isin(["", "0"]) & rows["estimator_q"].isin(["", "0"]))


def test_every_kind_keeps_its_numbers(folder_of_kinds):
    stored = read_rows(OUTPUTS / "kinds" / "summary.csv")
    # On one series, the release's search stalled at d = -0.34, with a deviance too high by 0.3.
    stalled = stored["estimator"].isin(["exact_ml", "haslett_raftery"]) & _has_arma(stored)
    stored = stored[~stalled]
    assert_same_rows(read_rows(folder_of_kinds / "summary.csv"), stored, among_others=True)


def test_every_kind_keeps_its_record_ids(folder_of_kinds):
    assert_same_ids(folder_of_kinds / "plan.json", OUTPUTS / "kinds" / "plan.json", revised=REVISED)
