"""The beta and beta-binomial distributions, accurate for billions of units.

Here `a` is the pseudo-count of failures and `b` that of successes.
"""

import itertools
import math
from typing import Any

import numpy as np
from scipy import special

from rdtlib._core._arrays import Floats, Ints

STIRLING_FROM = 30  # from here on, `stirling_rest` is exact to within rounding


def above(a: Floats | float, b: Floats | Ints | float, x: float) -> Floats:
    """P(X > x) for X ~ Beta(a, b)."""
    # betaincc is twenty times slower, and needed only where 1 - x would lose digits.
    return np.asarray(special.betainc(b, a, 1 - x) if x >= 1e-3 else special.betaincc(a, b, x))


def below_logit(a: Floats, b: Floats, logit: Floats) -> Floats:
    """P(logit(X) < logit), with all its digits at both ends."""
    a, b, logit = np.broadcast_arrays(a, b, logit)
    result = np.empty(logit.shape)
    near_one = logit > 7  # within 0.001 of 1, where X itself would lose digits
    result[~near_one] = special.betainc(a[~near_one], b[~near_one], special.expit(logit[~near_one]))
    result[near_one] = special.betaincc(b[near_one], a[near_one], special.expit(-logit[near_one]))
    return result


def passing(units: Ints, most: Ints, failure: float) -> Floats:
    """The binomial chance of at most `most` failures, each of probability `failure`."""
    return np.where(most < units, above(most + 1.0, np.maximum(units - most, 1.0), failure), 1.0)


def failing(units: Ints, most: Ints, failure: float) -> Floats:
    """The binomial chance of more than `most` failures, with all its digits when it is small."""
    chance = special.betainc(most + 1.0, np.maximum(units - most, 1.0), failure)
    return np.where(most < units, chance, 0.0)


def log_multiset(a: float, most: int) -> Floats:
    """log(a (a + 1) ... (a + y - 1) / y!) for y = 0, ..., most."""
    if most < 20:  # too few terms to repay NumPy's overhead
        terms = (math.log((a + y) / (y + 1)) for y in range(most))
        return np.array([0.0, *itertools.accumulate(terms)])
    y = np.arange(most)
    return np.asarray(np.r_[0, np.log((a + y) / (y + 1)).cumsum()])


def log_odds(units: Ints, most: int, a: float, b: Floats | float) -> Floats:
    """log(P(y failures) / P(none)), with a row for each size and a column for y = 0, ..., most."""
    y = np.arange(most)
    left = units[:, None] - y
    result = np.zeros((len(units), most + 1))
    np.log(left / (left - 1 + b) * ((a + y) / (y + 1))).cumsum(axis=1, out=result[:, 1:])
    return result


def log_none(units: int, a: float, b: float) -> float:
    """log P(no failure among `units`)."""
    # The formula is symmetric in units and a, and loses fewer digits this way round.
    small, large = sorted((units, a))
    return _log_rising(b, small) - _log_rising(b + large, small)


def log_nones(units: Ints, a: Floats | Ints | float, b: Floats | Ints) -> Floats:
    """log P(no failure among `units`), for arrays of sizes and of pseudo-counts."""
    small, large = np.minimum(units, a).astype(float), np.maximum(units, a).astype(float)
    # Stirling's formula, arranged so that nothing large cancels. It needs b of 30 or more, and
    # each step down from there is one factor.
    x = b + 0 * small
    logs = np.zeros(np.broadcast(small, b).shape)
    for _ in range(math.ceil(STIRLING_FROM - np.min(b, initial=STIRLING_FROM))):
        logs = logs - np.log1p(small * large / (x * (x + small + large)))
        x = x + 1
    logs += (x - 0.5) * np.log1p(small * large / (x * (x + small + large)))
    logs -= small * np.log1p(large / (x + small)) + large * np.log1p(small / (x + large))
    return np.asarray(
        logs
        + stirling_rest(x + small)
        - stirling_rest(x)
        + stirling_rest(x + large)
        - stirling_rest(x + small + large)
    )


def _log_rising(x: float, k: float) -> float:
    """lgamma(x + k) - lgamma(x), without the cancellation that ruins it for large x."""
    if x < STIRLING_FROM:
        return math.lgamma(x + k) - math.lgamma(x)
    return (
        (x - 0.5) * math.log1p(k / x)
        + k * (math.log(x + k) - 1)
        + float(stirling_rest(x + k) - stirling_rest(x))
    )


def stirling_rest(x: Any) -> Any:
    """The remainder of Stirling's formula for lgamma(x)."""
    z = 1 / (x * x)
    return (1 / 12 - z * (1 / 360 - z * (1 / 1260 - z / 1680))) / x
