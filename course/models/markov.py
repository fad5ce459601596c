"""Small Markov chains, solved without subtraction so that tiny probabilities keep their digits."""

import math

import numpy as np
from numpy.typing import NDArray

from course.models.validation import Array


def reachable(links: Array) -> NDArray[np.bool_]:
    """Entry (i, j) says whether j can be reached from i, in no steps or more."""
    reach = (links > 0) | np.eye(len(links), dtype=bool)
    for _ in range(len(links).bit_length()):
        reach = reach.astype(float) @ reach > 0
    return reach


def stationary(rates: Array) -> Array:
    """The steady state of a connected chain, by state reduction. The diagonal is ignored."""
    rates = rates.copy()
    for k in range(len(rates) - 1, 0, -1):
        rates[:k, k] /= rates[k, :k].sum()
        rates[:k, :k] += np.outer(rates[:k, k], rates[k, :k])
    weights = np.ones(len(rates), dtype=rates.dtype)
    for k in range(1, len(rates)):
        weights[k] = weights[:k] @ rates[:k, k]
    return weights / weights.sum()


def generator(rates: Array) -> Array:
    """The rates between states, with the diagonal that makes each row sum to zero."""
    between = rates - np.diag(np.diag(rates))
    return between - np.diag(between.sum(axis=1))


def evolve(start: Array, rates: Array, times: Array) -> Array:
    """The state probabilities at each time, a row each: `start` times exp(Qt).

    Uniformisation gives the matrix for one short step. Squaring it gives those for 2, 4, 8, ...
    steps, and each time takes the ones named by its binary digits, so a long time costs little.
    """
    q = generator(rates)
    fastest = -q.diagonal().min() or 1.0
    jump = np.eye(len(q)) + q / fastest

    def advance(rows: Array, steps: Array) -> Array:
        term, total = rows, rows.copy()
        for k in range(1, 25):  # steps ≤ 1, and 1/25! is far below rounding
            term = term @ jump * (steps[:, None] / k)
            total += term
        return total / total.sum(axis=1, keepdims=True)

    with np.errstate(under="ignore", over="ignore"):
        steps, fraction = np.divmod(np.minimum(times * fastest, math.ldexp(1, 200)), 1)
        rows = advance(np.tile(start, (len(times), 1)), fraction)
        leap = advance(np.eye(len(q)), np.ones(len(q)))
        while steps.any():
            steps, digit = np.divmod(steps, 2)
            leap[leap < 1e-150] = 0  # products below 1e-308 are very slow
            rows[digit == 1] = rows[digit == 1] @ leap
            leap = leap @ leap
            leap /= leap.sum(axis=1, keepdims=True)
    return rows
