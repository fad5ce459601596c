"""Formulas: the models, the distributions that they take, and Kendall's notation."""

from course.models.distributions import (
    MMPP,
    Distribution,
    deterministic,
    discrete,
    empirical,
    erlang,
    exponential,
    gamma,
    hyperexponential,
    lognormal,
    mmpp,
    uniform,
)
from course.models.errors import NoFormulaError, UnstableQueueError

__all__ = [
    "MMPP",
    "Distribution",
    "NoFormulaError",
    "UnstableQueueError",
    "deterministic",
    "discrete",
    "empirical",
    "erlang",
    "exponential",
    "gamma",
    "hyperexponential",
    "lognormal",
    "mmpp",
    "uniform",
]
