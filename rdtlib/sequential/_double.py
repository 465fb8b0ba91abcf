"""The search for the best double sampling plan."""

import itertools
from functools import cache

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._errors import InputError
from rdtlib._numerics import _betabinomial, _search
from rdtlib.binomial import TwoRiskPlan
from rdtlib.binomial._classical import fewest_units

MOST_UNITS, MOST_FAILURES = 50_000, 50  # of the fixed plan

Pair = tuple[int, int]


def best(fixed: TwoRiskPlan, limits: tuple[float, float]) -> tuple[Pair, Pair]:
    """The sizes of the batches, and the failures that accept after each.

    For a first batch and its limit, the mean length grows with the second limit, and so does the
    least second batch that protects the consumer. So only the first that protects both matters.
    """
    if fixed.units > MOST_UNITS or fixed.max_failures > MOST_FAILURES:
        raise InputError(
            f"For this acceptable and rejectable level a fixed plan takes {fixed.units:,} units "
            f"and "
            f"allows {fixed.max_failures:,} failures. The limits of this search are "
            f"{MOST_UNITS:,} and "
            f"{MOST_FAILURES}. Move the levels apart."
        )
    (alpha, beta), good, bad = (
        limits,
        *map(_checks.complement, (fixed.acceptable, fixed.rejectable)),
    )
    least, found = float(fixed.units), ((fixed.units, 0), (fixed.max_failures,) * 2)
    single = cache(lambda most: fewest_units(bad, beta, most))

    @cache
    def first_batch(most: int) -> Floats:
        """At each level and for each size, the chance of at most so many failures."""
        sizes = np.arange(fixed.units)
        return np.array([_betabinomial.passing(sizes, np.array(most), p) for p in (good, bad)])

    def accepted(level: int, first: Ints, second: Ints, c1: int, c2: int) -> Floats:
        within = np.array([first_batch(y)[level, first] for y in range(c1, c2 + 1)])
        rest = _betabinomial.passing(second, np.arange(c2 - c1)[::-1, None], (good, bad)[level])
        return np.asarray(within[0] + (np.diff(within, axis=0) * rest).sum(axis=0))

    # From the middle outwards, where good plans lie, so that the bound soon rules most out.
    for c1 in sorted(range(fixed.max_failures), key=lambda c: abs(c - fixed.max_failures / 3)):
        first = np.arange(single(c1), fixed.units)
        for c2 in itertools.count(max(c1 + 1, fixed.max_failures - 1)):
            going = (first_batch(c2)[:, first] - first_batch(c1)[:, first]).mean(axis=0)
            # Both batches together are at least the single one that allows as many failures.
            low, high = np.maximum(single(c2) - first, 1), (least - first) / np.maximum(going, 1e-9)
            first, going, low, high = (one[low < high] for one in (first, going, low, high))
            if not len(first):
                break
            second = _search.first_true(
                lambda n, rows: _search.meets(accepted(1, first[rows], n, c1, c2), beta),  # noqa: B023
                guess=high.astype(np.int64),
                low=low,
                high=high.astype(np.int64),
            )
            means = first + second * going
            kept = 1 - accepted(0, first, second, c1, c2) <= alpha * (1 + 1e-12)
            if (better := np.where(kept & (second <= high), means, np.inf)).min() < least:
                i = better.argmin()
                least, found = float(means[i]), ((int(first[i]), int(second[i])), (c1, c2))
            first = first[~kept & (means < least)]
    return found
