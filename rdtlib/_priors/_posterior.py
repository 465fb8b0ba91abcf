"""Posterior risks of a test that counts failures in one or more periods.

Given the total y of failures among n units, the chance F of failing by the end is
Beta(a + y, b + n - y). The consumer's risk is a weighted mean, over the totals that can pass,
of the chance that F or an earlier requirement is missed.
"""

import itertools
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Floats, Ints
from rdtlib._numerics import _betabinomial, _early, _search
from rdtlib._numerics._outcomes import walk
from rdtlib._priors._reliability import Beta

# Below this chance of failing, 1 - P(pass) has too few digits left to divide by.
_RARE = 0.01
# Up to this many pairs of size and total, evaluating them all costs less than a search.
_MOST_IN_WINDOW = 500


class PseudoCounts(NamedTuple):
    """The parameters of a Dirichlet prior. A beta prior is the case of one period."""

    failures: tuple[float, ...]
    survivors: float


class Risks(NamedTuple):
    """What a plan achieves. `failing` is 1 - `passing`, kept apart for its digits."""

    consumer: float
    producer: float
    passing: float
    failing: float
    prior: float  # the chance that the requirement is missed, before any test

    def fields(self) -> dict[str, float]:
        """The values under the names that plans give them."""
        return {
            "consumer_risk": self.consumer,
            "producer_risk": self.producer,
            "pass_probability": self.passing,
        }


class _PassingOutcomes(NamedTuple):
    """The outcomes that pass, with a row for each total and a column for each size.

    A last column is for no units, so that the first entry of its `missed` is the prior's risk.
    """

    sizes: Sequence[int]
    logs: Floats  # of the chance of the total, plus a constant for each column
    weights: Floats  # the same chances, scaled so that the largest is 1
    mass: Floats  # their sum
    missed: Floats  # the risk given the total
    risk: Floats


class CountTest:
    """A requirement, a prior and a pass rule, for any number of units.

    `units`, if given, is the only size that will be asked about, and may be less than the total
    of the limits. With `failing`, the outcomes that break a limit are grouped as well.
    """

    def __init__(
        self,
        reliabilities: Sequence[float],
        limits: Sequence[int],
        prior: PseudoCounts,
        cumulative: bool = True,
        units: int = _checks.MOST_UNITS,
        failing: bool = False,
    ) -> None:
        self._arguments = (reliabilities, limits, prior, cumulative)
        self._allowed = [_checks.complement(value) for value in reliabilities]
        self._a = sum(prior.failures)
        self._b = prior.survivors
        self.most = min(limits[-1] if cumulative else sum(limits), units)
        self._states, steps = walk(prior.failures, limits, cumulative, self.most, failing)
        self._seen: list[_PassingOutcomes] = []
        self._early = None
        # If all the periods have the same requirement, meeting the last one meets them all.
        if self._allowed[0] < self._allowed[-1]:
            weight = self._a + (self._tail_end(units) if failing else self.most)
            self._early = _early.missed_early(self._allowed, prior.failures, steps, weight)

    @classmethod
    def binomial(cls, reliability: float, limit: int, prior: Beta) -> "CountTest":
        """The test of a single period."""
        return cls([reliability], [limit], PseudoCounts((prior.failures,), prior.successes))

    def consumer_risk(self, units: Ints) -> Floats:
        """P(the requirement is missed | the test is passed), for each size."""
        return self._passing_outcomes(units).risk[:-1]

    def smallest_units(self, limit: float) -> int:
        """The fewest units whose consumer's risk is within `limit`."""
        start = max(self.most, 1)
        found = self._in_one_window(limit, start)
        if found is not None:
            return found
        # With one period the risk falls as units are added, so the search needs no bound on it.
        probe = partial(self._probe, limit) if len(self._allowed) > 1 else None
        return _search.smallest_units(self.consumer_risk, limit, start, probe)

    def risks(self, units: int) -> Risks:
        """Both posterior risks and the chance of passing."""
        outcomes = next((outcomes for outcomes in self._seen if units in outcomes.sizes), None)
        if outcomes is None:
            outcomes = self._passing_outcomes(range(units, units + 1))
        column = outcomes.sizes.index(units)
        consumer = min(outcomes.risk.item(column), 1.0)
        prior = outcomes.missed.item(0, -1)
        # The chance of passing is that of no failure, times the odds of all passes against it.
        logs = outcomes.logs[:, column].tolist()
        log_sum = max(logs) - logs[0] + math.log(outcomes.mass.item(column))
        passing = min(math.exp(log_sum + _betabinomial.log_none(units, self._a, self._b)), 1.0)
        if passing > 1 - _RARE:
            direct = CountTest(*self._arguments, units=units, failing=True)._after_a_fail(units)
            if direct is not None:
                producer, failing = direct
                return Risks(consumer, producer, 1 - failing, failing, prior)
        # The prior's risk is the mean of the risks after a pass and after a fail.
        producer = 1 - (prior - passing * consumer) / max(1 - passing, 1e-300)
        return Risks(consumer, min(max(producer, 0.0), 1.0), passing, 1 - passing, prior)

    def _in_one_window(self, limit: float, start: int) -> int | None:
        """The plan, if it is among a few guessed sizes and no smaller size can be."""
        low, high = self._guess(limit)
        sizes = range(max(low, start), max(high, start + 2) + 1)
        if not 0 < len(sizes) * (self.most + 1) <= _MOST_IN_WINDOW:
            return None
        outcomes = self._passing_outcomes(sizes)
        # The risk is never below that after no failures, which falls as units are added.
        if sizes[0] > start and not outcomes.missed.item(0) > limit * (1 + 1e-9):
            return None
        return next(itertools.compress(sizes, _search.meets(outcomes.risk, limit).tolist()), None)

    def _guess(self, limit: float) -> tuple[int, int]:
        """Two sizes that usually have the plan between them. Only speed depends on them.

        They are what the hardest requirement alone needs after no failures, and after all that
        are allowed, with the square roots of a beta's parameters taken to be normal.
        """
        _, limits, prior, cumulative = self._arguments
        margin = -float(special.ndtri(limit)) / 2
        low = high = a = failed = 0.0
        for i, allowed in enumerate(self._allowed):
            a += prior.failures[i]
            b = self._b + sum(prior.failures[i + 1 :])
            failed = limits[i] if cumulative else failed + limits[i]
            clean = max(math.sqrt((1 - allowed) * max(a - 0.3, 0)) + margin, 0)
            worst = max(math.sqrt((1 - allowed) * (a + failed)) + margin, 0)
            low = max(low, clean * clean / allowed - b)
            high = max(high, worst * worst / allowed - b + failed + 2)
        return int(min(low, _checks.MOST_UNITS)), int(min(high, _checks.MOST_UNITS))

    def _probe(self, limit: float, units: Ints) -> tuple[Bools, Bools]:
        """A `_search.Probe` for a risk that may rise with n.

        It is built of parts that do not turn back: given the total it falls, and the total's
        distribution function moves one way. Summing by parts and taking the worse end for each
        part bounds it between two sizes.
        """
        outcomes = self._passing_outcomes(units)
        met = _search.meets(outcomes.risk[:-1], limit)
        if units[-1] - units[0] == len(units) - 1 and units[-1] < _checks.MOST_UNITS:
            return met, met[1:]  # consecutive sizes leave no gap to bound
        below = (outcomes.weights.cumsum(axis=0) / outcomes.mass)[:-1, :-1]
        missed = outcomes.missed[:, 1:-1]
        rise = missed[1:] - missed[:-1]
        least = missed[-1] - np.maximum(below[:, :-1] * rise, below[:, 1:] * rise).sum(axis=0)
        return met, least > limit * (1 + 1e-9) + 1e-14 * missed.max(axis=0)

    def _after_a_fail(self, units: int) -> tuple[float, float] | None:
        """The producer's risk and P(fail), summed over the failing outcomes themselves.

        None if they are too many. That takes a long tail, and then failing is not so very rare.
        """
        end = self._tail_end(units)
        chances = _betabinomial.log_odds(np.array([units]), end, self._a, self._b)[0]
        chances += _betabinomial.log_none(units, self._a, self._b)
        if end < units and chances[-1] > chances[self.most + 1] - 30:
            return None
        state = np.arange(self._states.passing, len(self._states.total))
        # Totals beyond the limits fail however they are split, so the split keeps its prior,
        # which is that of state 0.
        beyond = np.arange(self.most + 1, end + 1)
        beyond = beyond[chances[beyond] > chances[beyond].max(initial=-np.inf) - 40]
        total = np.r_[self._states.total[state], beyond]
        if not len(total):
            return 0.0, 0.0
        whole = _betabinomial.log_multiset(self._a, self.most)[self._states.total]
        logs = chances[total] + np.r_[(self._states.log_weight - whole)[state], 0 * beyond]
        failed = total[:, None].astype(float)
        split = np.r_[state, 0 * beyond]
        missed = self._missed(self._a + failed, self._b + (units - failed), split)
        good = max(1 - float(special.softmax(logs) @ missed[:, 0]), 0.0)
        return good, math.exp(special.logsumexp(logs))

    def _tail_end(self, units: int) -> int:
        """The largest total of failures that `_after_a_fail` sums over."""
        return min(units, 20 * self.most + 500)

    def _passing_outcomes(self, units: Ints | range) -> _PassingOutcomes:
        """The chance and the risk of each total that passes, for each size."""
        sizes = units if isinstance(units, range) else units.tolist()
        failed = np.arange(self.most + 1.0)[:, None]
        survived = np.maximum(np.array([*sizes, 0], dtype=float) - failed, 0.0)
        b = self._b + survived
        logs = np.add.accumulate(np.log((survived + 1.0) / b)) + self._states.log_weight[:, None]
        weights = np.exp(logs - np.maximum.reduce(logs))
        mass = np.add.reduce(weights)
        missed = self._missed(self._a + failed, b, slice(None))
        risk = np.add.reduce(weights * missed) / mass
        # The search ends on a size from one of its last probes, which `risks` then looks up.
        self._seen = [_PassingOutcomes(sizes, logs, weights, mass, missed, risk), *self._seen[:2]]
        return self._seen[0]

    def _missed(self, a: Floats, b: Floats, state: Ints | slice) -> Floats:
        """P(any requirement is missed), if F ~ Beta(a, b) and each row splits as its `state`."""
        last = _betabinomial.above(a, b, self._allowed[-1])
        if self._early is None:
            return last
        # Scaling a mean to the exact mass spares the beta function, which is imprecise for
        # large arguments.
        between = _betabinomial.above(a, b, self._allowed[0]) - last
        return last + between * self._early.mean(a, b, state)
