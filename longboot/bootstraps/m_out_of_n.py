import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from longboot.bootstraps.base import Resampler
from longboot.bootstraps.blocks import MovingBlock
from longboot.bootstraps.claims import Use
from longboot.bootstraps.short import ShortBootstrap, ShortLength
from longboot.components.claims import Claim
from longboot.components.settings import default
from longboot.estimators import Estimator
from longboot.sample import Observed, Sample
from longboot.statistics import Statistic


class MOutOfN(ShortBootstrap, MovingBlock):
    """The m-out-of-n bootstrap: the first `size` values of each `moving_block` resample.

    With `block: 1` it draws `size` single observations with replacement. The estimator's rules in n
    are resolved at `size`, and any choice from the data is made again on each resample.

    A resample's error, its estimate less the reference value, is multiplied by (size / n)^rate. The
    rate is 1/2 for `acf`, and 1/2 - d for `mean`, where d is that of the resamples: the
    prefilter's, or else 0. For any other estimator the factor is the series' standard error over
    the resample's. Like every block bootstrap, it needs a `prefilter` under long memory.

    Bickel, Gotze and van Zwet (1997).
    """

    kind = "m_out_of_n"
    size: Annotated[ShortLength, Field(description="m, the length of a resample")] = default(
        "min(n^0.8, n/2)"
    )

    def cannot_serve(self, estimator: Estimator) -> str | None:
        if estimator.target.measures_trend or self.centre == "trend":
            return f"{self.kind} cannot resample around a trend; use subsampling or moving_block"
        return super().cannot_serve(estimator)

    def claims_in_use(self, use: Use) -> Iterator[Claim]:
        yield from super().claims_in_use(use)
        if use.estimator.target.measures_memory and use.removes_bias:
            reason = "a short resample's bias is taken for that of the series"
            yield Claim(self.kind, "for d, where its bias is removed,", ((-0.5, 0.5),), reason)
        yield from self._claims_of_a_search(use.estimator)

    def fit(self, series: Sample) -> Resampler:
        return _CutResampler(self, super().fit(series))


class _CutResampler(Resampler):
    """Keeps the start of each resample that another resampler draws."""

    def __init__(self, bootstrap: MOutOfN, whole: Resampler) -> None:
        self.model = whole.model
        self._bootstrap = bootstrap
        self._whole = whole

    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        return Observed(self._whole.draw(count, rng).values[:, : self._bootstrap.size])

    def estimator_for_resamples(self, estimator: Estimator, series: Sample) -> Estimator:
        d = 0.0 if self.model is None or math.isnan(self.model.d) else self.model.d
        is_statistic = isinstance(estimator, Statistic)
        origin = 0.0 if is_statistic else self.reference_value(estimator, series)
        return self._bootstrap.rescaled(estimator, series, d, origin)
