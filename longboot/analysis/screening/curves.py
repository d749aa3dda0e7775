"""Curves that pass through every value of a series, to within its rounding."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from longboot.numerics import Floats, Ints

_MOST_FITTED = 1000
"""A curve is fitted to this many values at most, and then checked against them all."""
_MOST_DEGREE, _MOST_WAVES = 5, 3
_NEWTON_STEPS, _MINIMAX_STEPS = 12, 60


@dataclass(frozen=True)
class Curve:
    """A polynomial, plus sine waves or an exponential, in a time that runs from -1 to 1.

    Attributes
    ----------
    degree : int
        The degree of the polynomial.
    rates : tuple of float
        The angular frequency of each wave, or the growth rate of the exponential.
    waves : bool
        Whether the rates are those of waves.
    """

    degree: int
    rates: tuple[float, ...] = ()
    waves: bool = False

    @property
    def parameters(self) -> int:
        """The number of coefficients and rates."""
        return self.degree + 1 + len(self.rates) * (3 if self.waves else 2)

    def terms(self, time: Floats) -> Floats:
        """Return a column for each term that has a coefficient."""
        columns = [*np.polynomial.legendre.legvander(time, self.degree).T]
        for rate in self.rates:
            if self.waves:
                columns += [np.cos(rate * time), np.sin(rate * time)]
            else:
                columns.append(np.exp(rate * time - abs(rate)))
        return np.array(columns).T

    def derivatives(self, time: Floats, terms: Floats, coefficients: Floats) -> Floats:
        """Return the derivative of the curve with respect to each rate, as columns."""
        terms, coefficients = terms[:, self.degree + 1 :], coefficients[self.degree + 1 :]
        if self.waves:
            turned = terms[:, ::2] * coefficients[1::2] - terms[:, 1::2] * coefficients[::2]
            return time[:, None] * turned
        return (time[:, None] - np.sign(self.rates)) * terms * coefficients


class CurveSearch:
    """Fits curves to values, which are known at `positions` to within half of their `units`."""

    def __init__(self, positions: Ints, values: Floats, units: Floats) -> None:
        self._positions = positions - positions[0]
        self.half_span = float(self._positions[-1]) / 2
        self._time = self._positions / self.half_span - 1
        self._values, self._units = values, units
        # A regular subset would confuse a wave with its aliases.
        count = min(values.size, _MOST_FITTED)
        self._fitted = np.random.default_rng(0).choice(values.size, count, replace=False)

    def candidates(self) -> Iterator[Curve]:
        """Yield the best curve of each family, with the plainest families first."""
        yield from (Curve(degree) for degree in (1, 2))
        yield self._refined(Curve(0, (self._growth_rate(),)))
        yield (wave := self._with_another_wave(Curve(0)))
        yield from (Curve(degree) for degree in range(3, _MOST_DEGREE + 1))
        # The first wave is sought afresh beside a trend, which would otherwise hide it.
        for curve in (wave, Curve(2)):
            while len(curve.rates) < _MOST_WAVES and curve.parameters + 3 < self._values.size:
                yield (curve := self._with_another_wave(curve))

    def passes_through(self, curve: Curve) -> bool:
        """Return whether some coefficients put the curve within half a unit of every value.

        The fit is reweighted towards the one whose largest error is least. Each weighted mean
        square is a lower bound on the square of that error, so most curves fail at the first step.
        """
        time, values, units = self._subset()
        terms = curve.terms(time)
        first = _least_squares(terms, values, 1 / units)
        design = np.hstack([terms, curve.derivatives(time, terms, first)])
        left = values - terms @ first
        weights = np.full(time.size, 1 / time.size)
        for _ in range(_MINIMAX_STEPS):
            change = _least_squares(design, left, np.sqrt(weights) / units)
            errors = np.abs(left - design @ change) / units
            if weights @ errors**2 > 0.501**2:
                return False
            if errors.max() <= 0.501:
                break
            weights = weights * errors / (weights @ errors)
        terms = curve.terms(self._time)
        design = np.hstack([terms, curve.derivatives(self._time, terms, first)])
        errors = np.abs(self._values - terms @ first - design @ change) / self._units
        return bool(errors.max() <= 0.6)  # The values that were not fitted need some room.

    def polynomial_miss(self, degree: int) -> float:
        """Return the root mean square error, in units, of the best polynomial of this degree."""
        time, values, units = self._subset()
        terms = Curve(degree).terms(time)
        errors = (values - terms @ _least_squares(terms, values, 1 / units)) / units
        return float(np.sqrt(np.mean(errors**2)))

    def _subset(self) -> tuple[Floats, Floats, Floats]:
        return self._time[self._fitted], self._values[self._fitted], self._units[self._fitted]

    def _growth_rate(self) -> float:
        """Return a first guess at an exponential's rate, which is linear in its own integral."""
        areas = np.diff(self._time) * (self._values[1:] + self._values[:-1]) / 2
        integral = np.append(0.0, np.cumsum(areas))[self._fitted]
        time, values, _ = self._subset()
        design = np.column_stack([integral, time, np.ones(time.size)])
        return float(_least_squares(design, values, np.ones(time.size))[0])

    def _with_another_wave(self, curve: Curve) -> Curve:
        """Add a wave at the highest peak of the spectrum of what the curve leaves."""
        time, values, _ = self._subset()
        coefficients = _least_squares(curve.terms(time), values, np.ones(time.size))
        left = np.zeros(self._positions[-1] + 1)
        left[self._positions] = self._values - curve.terms(self._time) @ coefficients
        length = 1 << (left.size * (4 if left.size < 100_000 else 1)).bit_length()
        peak = 1 + int(np.abs(np.fft.rfft(left, length)[1:-1]).argmax())
        rate = 2 * np.pi * peak / length * self.half_span
        return self._refined(Curve(curve.degree, (*curve.rates, rate), waves=True))

    def _refined(self, curve: Curve) -> Curve:
        """Improve the rates by Gauss-Newton steps."""
        time, values, units = self._subset()
        for step in range(_NEWTON_STEPS):
            # Very unequal weights help only once the curve is close.
            weights = 1 / units if step > 3 else np.ones(time.size)
            terms = curve.terms(time)
            coefficients = _least_squares(terms, values, weights)
            design = np.hstack([terms, curve.derivatives(time, terms, coefficients)])
            changes = _least_squares(design, values - terms @ coefficients, weights)
            limit = 1 if curve.waves else 1 + abs(curve.rates[0]) / 2
            changes = changes[terms.shape[1] :].clip(-limit, limit)
            curve = replace(curve, rates=tuple((curve.rates + changes).tolist()))
        return curve


def _least_squares(design: Floats, values: Floats, weights: Floats) -> Floats:
    """Return the coefficients that minimise the squares of the errors times their weights."""
    weighted = design * weights[:, None]
    sizes = np.abs(weighted).max(axis=0)
    sizes[sizes < 1e-200] = 1
    return np.asarray(np.linalg.lstsq(weighted / sizes, values * weights)[0] / sizes, dtype=float)
