"""Components that end their process on the series that a test chooses."""

import ctypes
import os
import signal
from pathlib import Path

import numpy as np

from longboot import plugin


def end(how):
    """End the process, after a line in the file that counts the deaths."""
    with Path(os.environ["DEATHS"]).open("a") as deaths:
        deaths.write("death\n")
    if how == "segfault":
        ctypes.string_at(1)
    if how == "abort":
        os.abort()
    if how == "kill":
        os.kill(os.getpid(), signal.SIGKILL)
    os._exit(3)


def is_fatal(x):
    """Tell whether any of these series is one of those that the test has chosen."""
    return np.isin(x[..., 0], np.load(os.environ["FATAL"])).any()


@plugin.estimator(batched=True)
def fragile(x, how="exit", most_deaths=1000):
    """Its rounding depends on the size of the batch, as that of a product of matrices can."""
    if (
        is_fatal(x)
        and len(Path(os.environ["DEATHS"]).read_text(encoding="utf-8").splitlines()) < most_deaths
    ):
        end(how)
    return 0.1 * np.tanh(x.mean(axis=1)) + 1e-15 * len(x)


@plugin.estimator
def fragile_on_resamples(x, how="exit"):
    """A resample of a chosen series holds that series' first value, mostly in another place."""
    if np.isclose(x[1:, None], np.load(os.environ["FATAL"]), rtol=1e-6, atol=0).any():
        end(how)
    return 0.1 * np.tanh(x.mean())


@plugin.bootstrap
def fragile_bootstrap(x, rng, how="exit"):
    if is_fatal(x):
        end(how)
    return rng.choice(x, x.size)


@plugin.inference
def fragile_interval(x, estimate, resampled, how="exit"):
    if is_fatal(x):
        end(how)
    return estimate - resampled.std(), estimate + resampled.std()


@plugin.dgp
def white_noise(n, rng):
    """It needs no compiled kernel, so a new process is soon at work."""
    return rng.standard_normal(n)


@plugin.dgp
def fragile_noise(n, rng, how="exit"):
    x = rng.standard_normal(n)
    if is_fatal(x):
        end(how)
    return x
