"""The search for the best double sampling plan.

The first batch accepts with at most c1 failures, and leads to the second with more than that, up
to `top`. The second accepts with at most c2 in all. Without early rejection, `top` is c2.

The search is a branch and bound. It starts from the fixed plan, and passes over only those plans
that a bound shows to be no shorter on average than the best so far.
"""

import itertools
from functools import cache, partial

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Ints
from rdtlib._core._errors import Fault, InputError
from rdtlib._numerics import _betabinomial, _search
from rdtlib.binomial import TwoRiskPlan
from rdtlib.binomial._classical import fewest_units

# Limits on the fixed plan. Early rejection adds a third limit to search, and so allows less.
MOST_UNITS = 50_000
MOST_FAILURES = 50
MOST_IF_EARLY = 25

_GOOD, _BAD = 0, 1  # the rows for the two levels

Pair = tuple[int, int]


def best(fixed: TwoRiskPlan, limits: tuple[float, float], early: bool) -> tuple[Pair, Pair, Pair]:
    """The sizes of the batches, and the failures that accept and that reject after each."""
    most_failures = MOST_IF_EARLY if early else MOST_FAILURES
    if fixed.units > MOST_UNITS or fixed.max_failures > most_failures:
        because = " with reject_early" if early else ""
        raise InputError(
            f"For this acceptable and rejectable level a fixed plan takes {fixed.units:,} units "
            f"and allows {fixed.max_failures:,} failures. The limits of this search are "
            f"{MOST_UNITS:,} and {most_failures}{because}. Move the levels apart.",
            parameter="acceptable",
            _fault=Fault(related=("rejectable",)),
        )
    search = _Search(fixed, limits)
    # From the middle outwards, where good plans lie, so that the bound soon rules most out.
    order = sorted(range(fixed.max_failures), key=lambda c: abs(c - fixed.max_failures / 3))
    for c1 in order:
        search.try_plans(c1, top=None)
    if early:
        for c1 in order:
            top = c1 + 1
            while search.might_gain(c1, top):
                search.try_plans(c1, top)
                top += 1
    return search.found


class _Search:
    """The shortest plan that has been `found` so far, and the means to look for a shorter one."""

    def __init__(self, fixed: TwoRiskPlan, limits: tuple[float, float]) -> None:
        self._fixed = fixed
        self._alpha, self._beta = limits
        self._failure = _checks.complement(fixed.acceptable), _checks.complement(fixed.rejectable)
        self._single_batch = cache(partial(fewest_units, self._failure[_BAD], self._beta))
        self._at_most = cache(self._first_batch_chances)
        most = fixed.max_failures
        self.found = (fixed.units, 0), (most, most), (most + 1, most + 1)
        self._least_mean = float(fixed.units)

    def might_gain(self, c1: int, top: int) -> bool:
        """Whether a plan that goes on with up to `top` failures could be shorter than the best.

        The bound grows with `top`, so once the answer is no, it stays no.
        """
        first = self._first_sizes(c1)
        means = first + self._going_on(first, c1, top) * self._least_second(first, top)
        return bool((means < self._least_mean).any())

    def try_plans(self, c1: int, top: int | None) -> None:
        """Try every first batch and second limit with these limits; None is no early rejection.

        For a given first batch, the mean length grows with c2, and so does the least second batch
        that protects the consumer. So only the first c2 that protects the producer too matters.
        """
        first = self._first_sizes(c1)
        if top is not None:  # early rejection alone must not use up the producer's risk
            first = first[1 - self._at_most(top)[_GOOD, first] <= self._alpha]
        least_c2 = max((c1 if top is None else top) + 1, self._fixed.max_failures - 1)
        for c2 in itertools.count(least_c2):
            first = self._try_first_batches(first, c1, c2 if top is None else top, c2)
            if not len(first):
                break

    def _try_first_batches(self, first: Ints, c1: int, top: int, c2: int) -> Ints:
        """Keep the best plan with these limits, and give the first batches left to try."""
        going = self._going_on(first, c1, top)
        low = self._least_second(first, top)
        high = (self._least_mean - first) / going.clip(1e-9)  # any more is longer than the best
        hopeful = low < high
        first, going, low, high = first[hopeful], going[hopeful], low[hopeful], high[hopeful]
        if not len(first):
            return np.asarray(first)

        def protects_consumer(second: Ints, rows: Ints) -> Bools:
            return _search.meets(self._accepted(_BAD, first[rows], second, c1, top, c2), self._beta)

        largest = high.astype(np.int64)
        second = _search.first_true(protects_consumer, guess=largest, low=low, high=largest)
        means = first + second * going
        rejected = 1 - self._accepted(_GOOD, first, second, c1, top, c2)
        protects_producer = _search.meets(rejected, self._alpha)
        allowed = np.where(protects_producer & (second <= high), means, np.inf)
        if allowed.min() < self._least_mean:
            i = allowed.argmin()
            self._least_mean = float(means[i])
            self.found = (int(first[i]), int(second[i])), (c1, c2), (top + 1, c2 + 1)
        return np.asarray(first[~protects_producer & (means < self._least_mean)])

    def _first_sizes(self, c1: int) -> Ints:
        """The first batches that protect the consumer, and are smaller than the fixed plan."""
        return np.arange(self._single_batch(c1), self._fixed.units)

    def _least_second(self, first: Ints, top: int) -> Ints:
        """A bound on the second batch: with the first, it is at least one that allows `top`."""
        return np.asarray(np.maximum(self._single_batch(top) - first, 1))

    def _going_on(self, first: Ints, c1: int, top: int) -> Floats:
        """The chance that a second batch is needed, averaged over the two levels."""
        return np.asarray((self._at_most(top)[:, first] - self._at_most(c1)[:, first]).mean(axis=0))

    def _accepted(
        self, level: int, first: Ints, second: Ints, c1: int, top: int, c2: int
    ) -> Floats:
        """The chance of acceptance at one level, for each pair of batches."""
        within = np.array([self._at_most(y)[level, first] for y in range(c1, top + 1)])
        left = c2 - np.arange(c1 + 1, top + 1)[:, None]
        rest = _betabinomial.passing(second, left, self._failure[level])
        return np.asarray(within[0] + (np.diff(within, axis=0) * rest).sum(axis=0))

    def _first_batch_chances(self, most: int) -> Floats:
        """At each level and for each size, the chance of at most so many failures."""
        sizes = np.arange(self._fixed.units)
        return np.array([_betabinomial.passing(sizes, np.array(most), p) for p in self._failure])
