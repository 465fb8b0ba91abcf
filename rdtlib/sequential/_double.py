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

MOST_UNITS, MOST_FAILURES, MOST_IF_EARLY = 50_000, 50, 25  # of the fixed plan

Pair = tuple[int, int]


def best(fixed: TwoRiskPlan, limits: tuple[float, float], early: bool) -> tuple[Pair, Pair, Pair]:
    """The sizes of the batches, and the failures that accept and that reject after each.

    For a first batch and its limit, the mean length grows with the second limit, and so does the
    least second batch that protects the consumer. So only the first that protects both matters.
    """
    most_failures = MOST_IF_EARLY if early else MOST_FAILURES
    if fixed.units > MOST_UNITS or fixed.max_failures > most_failures:
        raise InputError(
            f"For this acceptable and rejectable level a fixed plan takes {fixed.units:,} units "
            f"and allows {fixed.max_failures:,} failures. The limits of this search are "
            f"{MOST_UNITS:,} and {most_failures}{' with reject_early' * early}. Move the levels "
            "apart."
        )
    (alpha, beta), good, bad = (
        limits,
        *map(_checks.complement, (fixed.acceptable, fixed.rejectable)),
    )
    least = float(fixed.units)
    found = (fixed.units, 0), (fixed.max_failures,) * 2, (fixed.max_failures + 1,) * 2
    single = cache(lambda most: fewest_units(bad, beta, most))

    @cache
    def first_batch(most: int) -> Floats:
        """At each level and for each size, the chance of at most so many failures."""
        sizes = np.arange(fixed.units)
        return np.array([_betabinomial.passing(sizes, np.array(most), p) for p in (good, bad)])

    def accepted(level: int, first: Ints, second: Ints, c1: int, top: int, c2: int) -> Floats:
        within = np.array([first_batch(y)[level, first] for y in range(c1, top + 1)])
        left = c2 - np.arange(c1 + 1, top + 1)[:, None]
        rest = _betabinomial.passing(second, left, (good, bad)[level])
        return np.asarray(within[0] + (np.diff(within, axis=0) * rest).sum(axis=0))

    def search(c1: int, kept_up_to: int | None) -> None:
        """Among plans that go on with over c1 failures, and at most so many; or else c2."""
        nonlocal least, found
        first = np.arange(single(c1), fixed.units)
        if kept_up_to is not None:
            first = first[1 - first_batch(kept_up_to)[0, first] <= alpha]
        for c2 in itertools.count(max((kept_up_to or c1) + 1, fixed.max_failures - 1)):
            top = kept_up_to or c2
            going = (first_batch(top)[:, first] - first_batch(c1)[:, first]).mean(axis=0)
            # Both batches together are at least the single one that allows `top` failures.
            low, high = np.maximum(single(top) - first, 1), (least - first) / going.clip(1e-9)
            first, going, low, high = (one[low < high] for one in (first, going, low, high))
            if not len(first):
                break
            second = _search.first_true(
                lambda n, rows: _search.meets(accepted(1, first[rows], n, c1, top, c2), beta),  # noqa: B023
                guess=high.astype(np.int64),
                low=low,
                high=high.astype(np.int64),
            )
            means = first + second * going
            kept = 1 - accepted(0, first, second, c1, top, c2) <= alpha * (1 + 1e-12)
            if (better := np.where(kept & (second <= high), means, np.inf)).min() < least:
                i = better.argmin()
                least = float(means[i])
                found = (int(first[i]), int(second[i])), (c1, c2), (top + 1, c2 + 1)
            first = first[~kept & (means < least)]

    # From the middle outwards, where good plans lie, so that the bound soon rules most out.
    order = sorted(range(fixed.max_failures), key=lambda c: abs(c - fixed.max_failures / 3))
    for c1 in order:
        search(c1, None)
    for c1 in order * early:
        for top in itertools.count(c1 + 1):
            sizes = np.arange(single(c1), fixed.units)
            going = (first_batch(top)[:, sizes] - first_batch(c1)[:, sizes]).mean(axis=0)
            if not (sizes + going * np.maximum(single(top) - sizes, 1) < least).any():
                break  # to go on with so many failures takes longer than the best so far
            search(c1, top)
    return found
