"""A run that compiles its kernels gives the very numbers of one that loads them."""

import os
import subprocess
import sys

SCRIPT = """
import numpy, longboot
x = numpy.random.default_rng(1).normal(size=(40, 200))
print(longboot.estimate(x, "haslett_raftery").tolist())
"""


def test_a_first_run_gives_the_numbers_of_the_next(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, second = (
        subprocess.run(
            [sys.executable, "-c", SCRIPT], env=environment, capture_output=True, check=True
        )
        for _ in range(2)
    )
    assert b"Compiling" not in second.stderr
    assert first.stdout == second.stdout != b""
