import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numba
import numpy as np
import platformdirs
import pytest

from longboot.numerics import jit

SCRIPT = """
import sys
from longboot.numerics.filters import fractional_weights

assert "numba" not in sys.modules
weights = fractional_weights(0.5, 3).tolist()

import numba

print(weights, len(fractional_weights.dispatcher.stats.cache_misses), numba.config.CACHE_DIR)
"""
find_cache_folder = jit.cache_folder.__wrapped__


def test_one_process_compiles_and_says_so_while_the_other_waits(tmp_path):
    processes = [
        subprocess.Popen(
            [sys.executable, "-c", SCRIPT],
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        for _ in range(2)
    ]
    loader, compiler = sorted(process.communicate(timeout=300) for process in processes)
    assert loader == (f"[1.0, -0.5, -0.125] 0 {tmp_path}\n", "")
    assert compiler[0] == f"[1.0, -0.5, -0.125] 1 {tmp_path}\n"
    assert compiler[1].strip() == "Compiling numerical kernels; later runs skip this."
    assert list(tmp_path.glob("longboot-*/*/filters.fractional_weights*.nbc"))


def test_arguments_that_numba_compiles_separately_each_take_the_lock():
    x = np.zeros((4, 4))
    arguments = [x, x.T, x[:, ::2], x[0], x[:, 0], x[:1], x[:, :1], x.astype(np.float32)]
    arguments += [np.broadcast_to(x, x.shape), 1, 1.0, True, np.uint64(1), (1, 2), (1, 2.0)]
    types = {}
    for argument in arguments:
        found = numba.typeof(argument)
        assert types.setdefault(jit._type_key(argument), found) == found


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Stand-ins for the three places that the cache may take, in order of preference."""
    chosen, user, temporary = (tmp_path / name for name in ("chosen", "user", "temporary"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(chosen))
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *_, **__: user)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    temporary.mkdir()
    return chosen, user, temporary


@pytest.mark.parametrize("blocked", [0, 1, 2])
def test_the_cache_takes_the_first_place_that_can_be_written(places, blocked):
    for place in places[:blocked]:
        place.touch()
    folder = find_cache_folder()
    assert folder.is_dir()
    assert folder.parent == places[blocked]


@pytest.mark.parametrize("answer", [RuntimeError, [Path("~/.cache/longboot")]])
def test_a_user_with_no_home_gets_the_temporary_folder(places, answer, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.setattr(platformdirs, "user_cache_path", mock.Mock(side_effect=answer))
    assert find_cache_folder().parent == places[2]
    assert list(tmp_path.iterdir()) == [places[2]]


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="folders have no numeric owner here")
def test_code_is_not_loaded_from_a_folder_that_another_user_owns(places, monkeypatch):
    other = os.getuid() + 1
    monkeypatch.setattr(os, "getuid", lambda: other)
    first, second = find_cache_folder(), find_cache_folder()
    assert first != second
    assert first.parent == second.parent == places[2]


def test_a_change_to_any_module_gives_a_new_cache(places, monkeypatch, tmp_path):
    monkeypatch.setattr(jit, "__file__", str(tmp_path / "jit.py"))
    (tmp_path / "callee.py").write_text("x = 1")
    before = find_cache_folder()
    assert find_cache_folder() == before
    (tmp_path / "callee.py").write_text("x = 2")
    assert find_cache_folder() != before
