"""SciPy's distributions, dressed as ours."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from course.models.law import Distribution
from course.models.validation import Array


@dataclass(frozen=True, repr=False)
class FromSciPy(Distribution):
    """A frozen `scipy.stats` distribution."""

    frozen: Any

    @cached_property
    def _mean_and_variance(self) -> tuple[float, float]:
        # A moment of a positive variable cannot be undefined: SciPy's NaN means infinity.
        with np.errstate(all="ignore"):
            mean, variance = map(float, self.frozen.stats(moments="mv"))
        return (mean if mean >= 0 else math.inf), (variance if variance >= 0 else math.inf)

    def _moment(self, n: int) -> float:
        mean, variance = self._mean_and_variance
        if n <= 2 or variance == math.inf:
            return (1.0, mean, variance + mean**2)[min(n, 2)]
        moment = self.frozen.moment(n)
        return moment if moment >= 0 else math.inf

    def var(self) -> float:
        return self._mean_and_variance[1]

    def expect(self, function: Any) -> float:
        if hasattr(self.frozen, "pmf"):
            return float(self.frozen.expect(function, maxcount=10**6, tolerance=1e-16))
        return super().expect(function)

    def _draw(self, rng: np.random.Generator, size: Any) -> Any:
        return np.asarray(self.frozen.rvs(size=size, random_state=rng), dtype=float)

    def _pdf(self, x: Array) -> Array:
        return self.frozen.pdf(x) if hasattr(self.frozen, "pdf") else super()._pdf(x)

    def _pmf(self, x: Array) -> Array:
        return self.frozen.pmf(x) if hasattr(self.frozen, "pmf") else super()._pmf(x)

    def _cdf(self, x: Array) -> Array:
        return self.frozen.cdf(x)

    def _sf(self, x: Array) -> Array:
        return self.frozen.sf(x)

    def _ppf(self, q: Array) -> Array:
        return np.maximum(self.frozen.ppf(q), self.frozen.support()[0])

    def _isf(self, q: Array) -> Array:
        with np.errstate(all="ignore"):
            values = self.frozen.isf(q)
        return np.fmax.accumulate(np.where(np.isfinite(values), values, 0))  # some give up early

    def __repr__(self) -> str:
        family = getattr(self.frozen, "dist", self.frozen)
        return f"<scipy.stats {family.name} with mean {self.mean():g} and scv {self.scv:g}>"
