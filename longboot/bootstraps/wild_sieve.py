from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.bootstraps.scheme import Scheme
from longboot.bootstraps.sieve import SieveBootstrap
from longboot.numerics import Floats
from longboot.numerics.draws import pick_from, random_normals, random_words

_SIGNS = np.array([-1, 1], np.float32)


class WildSieve(SieveBootstrap):
    """The wild sieve: a fitted AR(p) driven by its residuals, each kept at its own date.

    The shock at time t is e_t w_t, where e_t is the residual and the w_t are independent with mean
    0 and variance 1: random signs (Rademacher) or Gaussian. So the resamples keep the series'
    changes of variance, which `sieve` shuffles away, but not its skewness. The fit is that of
    `sieve`. Values before t = 1 are taken as zero, both for the n residuals and for the recursion.

    Goncalves and Kilian (2007); Cavaliere, Nielsen and Taylor (2017) under long memory.
    """

    kind = "wild_sieve"
    multipliers: Annotated[
        Literal["rademacher", "gaussian"], Field(description="what each residual is multiplied by")
    ] = "rademacher"

    def scheme(self, u: Floats) -> Scheme:
        centred = u - u.mean()
        ar, _ = self.autoregression(centred)
        residuals = np.convolve(centred, np.append(1.0, -ar))[: u.size].astype(np.float32)

        def shocks(count: int, rng: np.random.Generator) -> Floats:
            if self.multipliers == "gaussian":
                return residuals * random_normals(rng, count, u.size)
            return residuals * pick_from(_SIGNS, random_words(rng, count, u.size))

        return Scheme(shocks, lambda: np.mean(residuals**2, dtype=float, keepdims=True), ar=ar)
