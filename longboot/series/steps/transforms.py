"""Logs, differences, absolute values and squares, and the advice to take logs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from longboot.errors import InputError
from longboot.numerics import Floats
from longboot.series.steps.stretch import Stretch

DIFFERENCES = ("diff", "returns")
"""The transforms that join neighbouring values."""

_NOTES = {
    "log": "took logs",
    "diff": "took differences",
    "returns": "took returns, as differences of logs",
    "abs": "took absolute values",
    "square": "took squares",
}
_ROUNDING = 4 * float(np.finfo(np.float64).eps)
_STRONG_SKEWNESS, _FEWEST_FOR_SKEWNESS = 1.5, 20


def transformed(stretch: Stretch, steps: Sequence[str]) -> Stretch:
    """Apply the steps in order. A difference has the later time, and is missing beside a NaN.

    Raises
    ------
    InputError
        If a step cannot be taken, or leaves a constant.
    """
    rounding = 0.0  # How far rounding alone could have moved a value.
    for done, step in enumerate(steps):
        with np.errstate(over="ignore"):
            if step in ("log", "returns"):
                stretch = _logs(stretch, step, steps[:done])
                rounding = _ROUNDING
            if step in DIFFERENCES:
                rounding = 2 * (rounding + _ROUNDING * _largest(stretch.values))
                stretch = _differences(stretch)
            elif step == "abs":
                stretch = replace(stretch, values=np.abs(stretch.values))
            elif step == "square":
                rounding *= 2 * _largest(stretch.values)
                stretch = replace(stretch, values=np.square(stretch.values))
        for place in np.flatnonzero(np.isinf(stretch.values))[:1].tolist():
            raise stretch.error(
                place, f"the step {step} overflows; divide the series by a constant"
            )
        values = stretch.values[stretch.present]
        if values.size > 1 and values.max() <= values.min() + rounding:
            raise InputError(
                f"the series is constant, at {values[0]:g}, after {', '.join(steps[: done + 1])}; "
                "a constant has no memory, so change `transform=`"
            )
        stretch = stretch.noting(_NOTES[step])
    return stretch


def advice_on_logs(values: Floats) -> list[str]:
    """Advise logs for a positive series that is strongly skewed, if they would make it less so."""
    values = values[~np.isnan(values)]
    if values.size < _FEWEST_FOR_SKEWNESS or values.min() <= 0:
        return []
    skewness = _skewness(values)
    if skewness < _STRONG_SKEWNESS or abs(_skewness(np.log(values))) > 0.75 * skewness:
        return []
    return [
        f"the series is positive and strongly skewed (skewness {skewness:.1f}), so a few large "
        'values weigh heavily on the answer; consider `transform="log"`'
    ]


def _logs(stretch: Stretch, step: str, done: Sequence[str]) -> Stretch:
    if (wrong := np.flatnonzero(stretch.values <= 0)).size:
        after = f" after {', '.join(done)}" if done else ""
        others = f", like {wrong.size - 1:,} more" if wrong.size > 1 else ""
        other_step = "use diff in place of returns" if step == "returns" else "leave out log"
        span = ", or keep a positive span with `from_=` and `to=`" if stretch.timeline else ""
        raise stretch.error(
            wrong[0],
            f"the value{after} is {stretch.values[wrong[0]]:g}, which is not positive{others}, so "
            f"it has no log; {other_step} in `transform=`{span}",
        )
    return replace(stretch, values=np.log(stretch.values))


def _differences(stretch: Stretch) -> Stretch:
    values = np.diff(stretch.values)
    if np.isnan(values).all():
        raise InputError("no two values are neighbours, so none has a difference; give more values")
    return replace(stretch.take(slice(1, None)), values=values)


def _largest(values: Floats) -> float:
    return float(np.nanmax(np.abs(values)))


def _skewness(values: Floats) -> float:
    scaled = values / (_largest(values) or 1)  # Cubes could overflow.
    centred = scaled - scaled.mean()
    squares = centred * centred
    return float(np.mean(squares * centred) / squares.mean() ** 1.5) if squares.any() else 0.0
