"""A function of a series as an estimator."""

import math
import re
from typing import ClassVar

from longboot.components.base import REGISTRY
from longboot.errors import InputError
from longboot.estimators import Estimator, MemoryEstimator
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.plugin.adapters.base import FunctionComponent, Hook
from longboot.sample import Sample
from longboot.statistics import Statistic

_STEP_IN_D = 1e-3


def suggests_a_test(text: str) -> bool:
    """Tell whether a name or a docstring speaks of a test statistic."""
    return not {"test", "statistic", "stat"}.isdisjoint(re.findall(r"[a-z]+", text.lower()))


class FunctionEstimator(FunctionComponent, Estimator):
    """An estimator made by `longboot.plugin.estimator`."""

    gives_se: ClassVar[bool]
    range_of_d: ClassVar[tuple[float, float]]
    true_value_option: ClassVar[float | Hook | None] = None
    target_is_assumed: ClassVar[bool] = False

    def estimate(self, sample: Sample) -> Floats:
        return self._results(sample)[0]

    def standard_error(self, sample: Sample) -> Floats:
        return self._results(sample)[1]

    def has_standard_error(self) -> bool:
        return self.gives_se

    def valid_d(self) -> tuple[float, float]:
        return self.range_of_d

    def true_value(self, truth: Model, n: int) -> float:
        if (value := self.true_value_option) is None:
            return super().true_value(truth, n)
        if isinstance(value, Hook):
            value = self._ask(value, truth, n=n)
        return float(self.checked(value, ()))

    def reference(self, fitted: Model | None, n: int) -> float:
        """Use its own true value in a bootstrap's world only if that value follows from d alone.

        A bootstrap's model knows little else, and a constant describes the DGP and not the model.
        """
        if self.true_value_option is None:
            return super().reference(fitted, n)
        stated = self._stated_reference(fitted)
        if fitted is None or math.isnan(fitted.d) or not math.isnan(stated):
            return stated
        value, nearby = (self._value_at(d, n) for d in (fitted.d, fitted.d - _STEP_IN_D))
        return math.nan if value == nearby else value

    def caution(self, n: int) -> str | None:
        is_suspect = suggests_a_test(f"{self.kind} {self.__doc__}")
        is_namesake = self.kind in REGISTRY.get(Statistic.slot, ())
        return self.caution_in_a_test() if is_suspect or is_namesake else None

    def caution_in_a_test(self) -> str | None:
        if not self.target_is_assumed:
            return None
        return (
            f"{self.kind} states no target, so it is judged as an estimator of d; if it is a test "
            'statistic, mark it with @plugin.statistic, and otherwise give it target="d"'
        )

    def _value_at(self, d: float, n: int) -> float:
        """Return the true value given d alone, or NaN if it needs more than that."""
        try:
            return self.true_value(Model(d=d, mean=math.nan, slope=math.nan), n)
        except InputError:  # It reads what only a DGP's own kind of model has.
            return math.nan

    def _results(self, sample: Sample) -> Floats:
        """Return a row of estimates and, if the function gives them, a row of standard errors.

        The function is called once for both, on a copy of the series that it may write to.
        """
        pair = (2,) if self.gives_se else ()

        def compute() -> Floats:
            if self.batched:
                results = self._call((*pair, sample.count), sample.values.copy())
                return results.reshape(-1, sample.count)
            by_series = self._call_on_each(pair, sample.values)
            return by_series.reshape(sample.count, -1).T

        return sample.once((self, "results"), compute)


class FunctionMemoryEstimator(FunctionEstimator, MemoryEstimator):
    """A function that estimates d, and so can also be a bootstrap's prefilter or pilot."""
