"""What an estimator aims at: d, the mean, a slope, an autocorrelation or an impulse response.

Other code asks a target what it needs to know, and never compares its name.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from longboot.detrending import centred_time, least_squares_slope, residuals
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.sample import Sample


@dataclass(frozen=True)
class TextbookEstimate:
    """An estimate for one series, with the standard error that independent errors would give."""

    estimate: float
    se: float
    degrees_of_freedom: int


class Target(str):
    """A quantity that can be estimated.

    A target is also the string of its name, because plugins write ``target = "mean"`` and may
    compare it with such a string. This base class stands for a target of a plugin's own, about
    which nothing is known.
    """

    bounds: ClassVar[tuple[float, float]] = (-math.inf, math.inf)
    """The range of its possible values."""
    measures_memory: ClassVar[bool] = False
    """Whether it is the memory parameter, which a bootstrap can impose on its resamples."""
    measures_trend: ClassVar[bool] = False
    """Whether it describes a trend, which a bootstrap must then not treat as noise."""
    measures_level: ClassVar[bool] = False
    """Whether it is a mean or a trend, whose error is decided by the lowest frequencies."""
    measures_dynamics: ClassVar[bool] = False
    """Whether it describes the dependence at one lag."""
    is_correlation: ClassVar[bool] = False
    """Whether Fisher's transformation applies to it."""

    @property
    def needs_stationary_level(self) -> bool:
        """Whether it is a mean, whose error grows without bound as d rises to 1/2."""
        return self.measures_level and not self.measures_trend

    def label(self, step: str = "observation") -> str:
        """Return its heading in a report on a series with this time between observations."""
        return str(self)

    def true_value(self, model: Model, n: int, settings: Mapping[str, Any]) -> float:
        """Return its value under a model, or NaN if the model does not define it.

        Parameters
        ----------
        model : Model
            A DGP's truth, or the model that a bootstrap has fitted.
        n : int
            The length of the series.
        settings : mapping
            The estimator's settings, which give the lag of a target that has one.
        """
        return math.nan

    def rescaled(self, value: Floats, shift: float, scale: float) -> Floats:
        """Return its value for the series ``shift + scale * x``, given its value for x."""
        return value

    def under_independence(self, series: Sample) -> TextbookEstimate | None:
        """Return the estimate that treats one series as independent, if there is a usual one."""
        return None

    def conclusion(self, lower: float, upper: float, textbook_excludes_zero: bool) -> str | None:
        """Say in plain words what an interval shows, if it answers a usual question."""
        return None


class Memory(Target):
    """The memory parameter d."""

    measures_memory = True

    def label(self, step: str = "observation") -> str:
        return "Memory, d"

    def true_value(self, model: Model, n: int, settings: Mapping[str, Any]) -> float:
        return model.d

    def conclusion(self, lower: float, upper: float, textbook_excludes_zero: bool) -> str:
        if lower <= 0 <= upper:
            return "The data do not rule out short memory (d = 0)."
        if upper < 0:
            return "The interval lies below 0, as it does after differencing too often."
        return (
            "The interval lies above 0. That alone does not show long memory, since a root near 1, "
            "level shifts or a trend can put it there: the default answer weighs those."
        )


class Level(Target):
    """The mean of the series. Under a trend, it is the trend's average over t = 1..n."""

    measures_level = True

    def label(self, step: str = "observation") -> str:
        return "Mean"

    def true_value(self, model: Model, n: int, settings: Mapping[str, Any]) -> float:
        return model.average_level(n)

    def rescaled(self, value: Floats, shift: float, scale: float) -> Floats:
        return shift + scale * value

    def under_independence(self, series: Sample) -> TextbookEstimate:
        degrees = series.n - 1
        se = math.sqrt(np.sum(series.centred**2) / degrees / series.n)
        return TextbookEstimate(float(series.mean[0]), se, degrees)


class Slope(Target):
    """The rise of a linear trend in one step."""

    measures_level = True
    measures_trend = True

    def label(self, step: str = "observation") -> str:
        return f"Trend, change per {step}"

    def true_value(self, model: Model, n: int, settings: Mapping[str, Any]) -> float:
        return model.slope

    def rescaled(self, value: Floats, shift: float, scale: float) -> Floats:
        return scale * value

    def under_independence(self, series: Sample) -> TextbookEstimate:
        degrees, spread = series.n - 2, float(np.sum(centred_time(series.n) ** 2))
        se = math.sqrt(np.sum(residuals(series).values ** 2) / degrees / spread)
        return TextbookEstimate(float(least_squares_slope(series)[0]), se, degrees)

    def conclusion(self, lower: float, upper: float, textbook_excludes_zero: bool) -> str:
        if lower > 0 or upper < 0:
            direction = "rise" if lower > 0 else "fall"
            return f"The {direction} is real: it is more than the series' memory would produce."
        if textbook_excludes_zero:
            return "A slope of 0 is not ruled out, though independence would have ruled it out."
        return "A slope of 0 is not ruled out."


class Autocorrelation(Target):
    """The autocorrelation at the estimator's ``lag``."""

    bounds = (-1.0, 1.0)
    measures_dynamics = True
    is_correlation = True

    def label(self, step: str = "observation") -> str:
        return "Autocorrelation"

    def true_value(self, model: Model, n: int, settings: Mapping[str, Any]) -> float:
        return model.acf(settings["lag"])


class ImpulseResponse(Target):
    """The response to a unit shock after the estimator's ``lag``."""

    measures_dynamics = True

    def label(self, step: str = "observation") -> str:
        return "Impulse response"

    def true_value(self, model: Model, n: int, settings: Mapping[str, Any]) -> float:
        return model.irf(settings["lag"])


MEMORY = Memory("d")
MEAN = Level("mean")
SLOPE = Slope("slope")
ACF = Autocorrelation("acf")
IRF = ImpulseResponse("irf")
TARGETS = (MEMORY, MEAN, SLOPE, ACF, IRF)
"""The known targets, in the order in which reports show them."""


def as_target(name: str) -> Target:
    """Return the known target of this name, or else a target about which nothing is known."""
    if isinstance(name, Target):
        return name
    return next((target for target in TARGETS if target == name), Target(name))


def report_order(target: Target) -> int:
    """Return a sort key that puts the known targets first, in their usual order."""
    return TARGETS.index(target) if target in TARGETS else len(TARGETS)
