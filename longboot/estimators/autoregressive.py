"""The settings of every component that fits an autoregression."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from longboot.components.base import Component
from longboot.components.settings import SizeOf
from longboot.numerics import Floats, Ints, spectra
from longboot.numerics.autoregression import ArFits, burg, yule_walker
from longboot.sample import Sample


class Autoregressive(Component):
    """Fits an AR(p) to a series less its mean. AIC minimises n log(variance) + 2p."""

    order: Annotated[
        int | Literal["aic"], SizeOf(0, lambda n: n // 2, "aic"), Field(description="p, or aic")
    ] = "aic"
    max_order: Annotated[
        Annotated[int, SizeOf(0, lambda n: n // 2)] | None,
        Field(description="the largest order that AIC tries; min(10 log10(n), n/2) if left out"),
    ] = None
    method: Annotated[Literal["burg", "yule_walker"], Field(description="how the AR is fitted")] = (
        "burg"
    )
    aic_mean: Annotated[
        Literal["removed", "kept"] | None,
        Field(description="the series' mean while AIC chooses the order; removed if left out"),
    ] = None

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        for key in ("max_order", "aic_mean"):
            if getattr(self, key) is not None and self.order != "aic":
                yield key, "has no effect with a fixed order; remove it, or set order: aic"

    def largest_order(self, n: int) -> int:
        if self.order != "aic":
            return self.order
        return min(int(10 * math.log10(n)), n // 2) if self.max_order is None else self.max_order

    def lattice(self, x: Floats) -> ArFits:
        """The fits of every order up to the largest, to the rows of x as they are."""
        order = self.largest_order(x.shape[1])
        return (
            burg(x, order)
            if self.method == "burg"
            else yule_walker(spectra.autocovariances(x, order))
        )

    @property
    def fit_key(self) -> tuple[object, ...]:
        """Components with the same key share their fits."""
        return self.order, self.max_order, self.method, self.aic_mean

    def aic_orders(self, sample: Sample) -> Ints:
        """The order that AIC chooses for each series."""
        return sample.once(
            ("aic", self.fit_key),
            lambda: self._fits(sample, self.aic_mean != "kept").aic_order(sample.n),
        )

    def coefficients(self, sample: Sample) -> Floats:
        """A row for each series, with zeros beyond its own order. A constant series has NaN."""

        def compute() -> Floats:
            fits = self._fits(sample, demean=True)
            if self.order == "aic":
                fits = fits.cut_at(self.aic_orders(sample))
            ar = fits.coefficients(self.largest_order(sample.n))
            ar[fits.mean_square == 0] = math.nan
            return ar

        return sample.once(("ar", self.fit_key), compute)

    def _fits(self, sample: Sample, demean: bool) -> ArFits:
        key = "lattice", self.method, self.largest_order(sample.n), demean
        return sample.once(
            key, lambda: self.lattice(sample.reduced_centred if demean else sample.reduced)
        )
