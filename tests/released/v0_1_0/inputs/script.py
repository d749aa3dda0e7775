"""A user's script, with no `__main__` guard. It writes what it finds to values.json."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

import longboot
from longboot import plugin

values = {}


def raised(function, *arguments):
    try:
        function(*arguments)
    except longboot.InputError as error:
        return isinstance(error, ValueError)
    return False


def described(result):
    return {
        "is_a_result": isinstance(result, longboot.BootstrapResult),
        "are_floats": isinstance(result.estimate, float) and isinstance(result.reference, float),
        "estimate": result.estimate,
        "reference": result.reference,
        "resampled": result.resampled[:5].tolist(),
        "shape": result.resampled.shape,
        "interval": result.interval(),
    }


x = longboot.simulate("arfima:d=0.3,ar=0.5", 96)
rows = longboot.simulate(dgp={"kind": "fgn", "d": np.float64(0.2)}, n=64, series=3, seed=4)
values["simulate"] = {
    "shapes": [x.shape, rows.shape, longboot.simulate("arfima", 16, series=1).shape],
    "types": [str(x.dtype), type(rows).__name__],
    "text": x[:6].tolist(),
    "dict": rows[:, :3].tolist(),
    "yaml": longboot.simulate("{kind: arfima, ar: [[0.2, 0.5]]}", n=16, seed=0)[:3].tolist(),
    "numpy_seed": longboot.simulate("arfima", np.int64(16), seed=np.int64(9))[:3].tolist(),
}

values["estimate"] = {
    "is_a_float": isinstance(longboot.estimate(x), float),
    "default": longboot.estimate(x),
    "text": longboot.estimate(x, "local_whittle:m=n^0.6"),
    "dict": longboot.estimate(x=x, estimator={"kind": "gph", "m": 12}),
    "nested": longboot.estimate(x, {"kind": "detrended", "memory": {"kind": "gph", "m": 12}}),
    "list": longboot.estimate(x.tolist(), "acf:lag=2"),
    "integers": longboot.estimate((10 * x).astype(int), "mean"),
    "pandas": longboot.estimate(pd.Series(x), "trend"),
    "dated": longboot.estimate(pd.Series(x, pd.date_range("2000-01-01", periods=96)), "trend"),
    "rows": longboot.estimate(rows, "whittle").tolist(),
    "one_row": longboot.estimate(rows[:1]).tolist(),
}

result = longboot.bootstrap(x, "gph", "moving_block:block=6,prefilter=gph", resamples=99, seed=2)
values["bootstrap"] = {
    "default": described(longboot.bootstrap(x)),
    "positional": described(result),
    "keywords": described(
        longboot.bootstrap(
            x=pd.Series(x),
            estimator={"kind": "local_whittle", "m": 14},
            bootstrap={"kind": "local_periodogram", "k": 5, "pilot": {"kind": "gph"}},
            resamples=49,
        )
    ),
    "one_row": described(longboot.bootstrap(rows[:1], "mean", "stationary", resamples=39)),
}
values["interval"] = {
    kind: [result.interval(kind, 0.9), result.interval(level=0.8, kind=kind)]
    for kind in ("asymptotic", "basic", "bc", "normal", "percentile")
}

values["errors"] = {
    "unknown_kind": raised(longboot.simulate, "no_such_process", 32),
    "unknown_setting": raised(longboot.estimate, x, "gph:no_such_setting=1"),
    "gap": raised(longboot.estimate, np.append(x, np.nan)),
    "constant": raised(longboot.estimate, np.ones(32)),
    "comparator": raised(longboot.estimate, x, "true_d"),
    "several_series": raised(longboot.bootstrap, rows),
    "bad_level": raised(result.interval, "basic", 95),
    "bad_config": raised(longboot.run, {"n": 32}),
    "no_study": raised(longboot.load, "nowhere"),
    "run_error": issubclass(longboot.RunError, RuntimeError),
}


@plugin.estimator(target="mean")
def own_quantile(x, p=0.5):
    return np.quantile(x, p)


@plugin.dgp(mean=0.5)
def own_uniform(n, rng):
    return rng.uniform(size=n)


@plugin.bootstrap
def own_choice(x, rng):
    return rng.choice(x, x.size)


@plugin.inference
def own_two_sd(estimate, resampled):
    return estimate - 2 * resampled.std(), estimate + 2 * resampled.std()


@plugin.metric
def own_worst(estimate, truth):
    return np.abs(estimate - truth).max()


values["decorated"] = {
    "still_a_function": float(own_quantile(x, 0.25)),
    "by_name": longboot.estimate(x, "own_quantile:p=0.25"),
    "in_a_dict": longboot.estimate(x, {"kind": own_quantile, "p": 0.75}),
    "simulate": longboot.simulate("own_uniform", 16)[:3].tolist(),
    "bootstrap": described(longboot.bootstrap(x, "own_quantile", "own_choice", resamples=19)),
    "interval": result.interval("own_two_sd"),
}

config = {
    "name": "scripted",
    "replications": 6,
    "resamples": 19,
    "n": range(32, 41, 8),
    "dgp": [own_uniform, {"kind": "arfima", "d": np.array([0.0, 0.2])}],
    "estimator": (own_quantile, "gph"),
    "bootstrap": own_choice,
    "inference": "own_two_sd",
    "metrics": own_worst,
}
frames = {
    "run_dict": longboot.run(config, workers=1),
    "run_file": longboot.run(
        config=Path("small.yaml"),
        out="results/file",
        workers=1,
        replications=4,
        resamples=9,
        seed=8,
    ),
    "run_again": longboot.run(
        "small.yaml", Path("results/file"), replications=4, resamples=9, seed=8
    ),
    "load": longboot.load("results/scripted"),
    "load_several": longboot.load(folder=Path("results")),
}
values["frames"] = {
    name: {
        "is_a_frame": isinstance(frame, pd.DataFrame),
        "numeric": {key: bool(pd.api.types.is_numeric_dtype(frame[key])) for key in frame},
    }
    for name, frame in frames.items()
}
for name, frame in frames.items():
    frame.to_csv(name + ".csv", index=False)
Path("values.json").write_text(json.dumps(values, indent=1) + "\n")
