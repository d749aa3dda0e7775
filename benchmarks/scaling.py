"""How time grows with workers and with n, and where the FFT takes over."""

import math
import sys
import timeit
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.harness import on_cores, print_table, run_longboot, scratch
from longboot.bootstraps import linear
from longboot.numerics.filters import fractional_weights


def study(n: int, replications: int, resamples: int = 999) -> dict:
    whittle = {"kind": "local_whittle", "m": "n^0.5"}
    return {
        "n": n,
        "replications": replications,
        "resamples": resamples,
        "dgp": {"kind": "arfima", "d": 0.3},
        "estimator": whittle,
        "bootstrap": {"kind": "moving_block", "block": "n^(1/3)", "prefilter": whittle},
        "inference": "percentile",
    }


def workers(folder: Path) -> None:
    """Time one study on one worker and on two."""
    one, two = (run_longboot(study(1000, 20_000), folder, count).seconds for count in (1, 2))
    print_table(
        ["1 worker, s", "2 workers, s", "ratio"], [[f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]]
    )


def growth(folder: Path) -> None:
    """Time a resample as n grows."""
    start_up = min(run_longboot(study(100, 1), folder).seconds for _ in range(2))
    rows = []
    for n, replications in [(100, 8000), (1000, 1500), (10_000, 25), (100_000, 2)]:
        seconds = (run_longboot(study(n, replications), folder).seconds - start_up) / (
            999 * replications
        )
        rows.append([f"{n:,}", f"{1e6 * seconds:.2f}", f"{1e9 * seconds / (n * math.log2(n)):.2f}"])
    print_table(["n", "µs a resample", "ns per n log2(n)"], rows)


def switch(_: Path) -> None:
    """Time both routes to the ordinates of one series' resamples, building the matrix included."""
    rows = []
    for n, m in [
        (128, 64),
        (1000, 100),
        (1000, 400),
        (4000, 63),
        (4000, 250),
        (16_000, 126),
        (64_000, 252),
    ]:
        shocks = np.random.default_rng(1).standard_normal((min(999, 2**20 // n), n), np.float32)
        batches = min(8, -(-999 // len(shocks)))

        def ordinates(
            n: int = n, m: int = m, shocks: np.ndarray = shocks, batches: int = batches
        ) -> None:
            linear_map = linear.LinearMap(np.zeros(n), 1.0, fractional_weights(-0.3, n))
            for _ in range(batches):
                linear.LinearResamples(len(shocks), shocks, linear_map).periodogram(m)

        times = []
        for by_product in (True, False):
            with (
                on_cores(1),
                mock.patch.object(linear, "product_beats_fft", return_value=by_product),
            ):
                times.append(
                    min(timeit.repeat(ordinates, number=1, repeat=3)) / (batches * len(shocks))
                )
        chosen = "product" if linear.product_beats_fft(n, m, len(shocks)) else "FFT"
        rows.append([f"{n:,}", str(m), *(f"{1e6 * seconds:.1f}" for seconds in times), chosen])
    print_table(["n", "m", "product, µs", "FFT, µs", "chosen"], rows)


def main() -> None:
    benchmarks = {timer.__name__: timer for timer in (workers, growth, switch)}
    with scratch() as folder:
        for n in (100, 10_000):  # a first run compiles the kernels
            run_longboot(study(n, 1), folder)
        for name in sys.argv[1:] or benchmarks:
            benchmarks[name](folder)


if __name__ == "__main__":
    main()
