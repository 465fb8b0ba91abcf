"""Posterior risks of a test that counts failures in one or more periods.

Given the total y of failures among n units, the chance F of failing by the end is
Beta(a + y, b + n - y). The consumer's risk is a weighted mean, over the totals that can pass,
of the chance that F or an earlier requirement is missed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rdtlib import _betabinomial, _checks, _early, _search
from rdtlib._arrays import Bools, Floats, Ints
from rdtlib._priors import Beta, Dirichlet

# Below this chance of failing, 1 - P(pass) has too few digits left to divide by.
_RARE = 0.01


@dataclass(frozen=True)
class Risks:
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


class CountTest:
    """A requirement, a prior and a pass rule, for any number of units.

    `units`, if given, is the only size that will be asked about, and may be less than the total
    of the limits. With `failing`, the outcomes that break a limit are grouped as well.
    """

    def __init__(
        self,
        reliabilities: Sequence[float],
        limits: Sequence[int],
        prior: Dirichlet,
        cumulative: bool = True,
        units: int = _checks.MOST_UNITS,
        failing: bool = False,
    ) -> None:
        self._arguments = (reliabilities, limits, prior, cumulative)
        self._allowed = [_checks.complement(value) for value in reliabilities]
        self._a, self._b = sum(prior.failures), prior.survivors
        self.most = min(limits[-1] if cumulative else sum(limits), units)
        self._states, steps = _early.walk(prior.failures, limits, cumulative, self.most, failing)
        whole = _betabinomial.log_multiset(self._a, self.most)[self._states.total]
        self._log_share = self._states.log_weight - whole
        self._seen: list[tuple[list[int], Floats, Floats]] = []
        self._early = None
        if self._allowed[0] < self._allowed[-1]:
            weight = self._a + (self._tail_end(units) if failing else self.most)
            s, weights, early = _early.missed_early(self._allowed, prior.failures, steps, weight)
            self._early = s, np.log1p(-self._allowed[0] * np.exp(s)), weights, early.T * weights

    @classmethod
    def binomial(cls, reliability: float, limit: int, prior: Beta) -> "CountTest":
        """The test of a single period."""
        as_periods = Dirichlet(failures=(prior.failures,), survivors=prior.successes)
        return cls([reliability], [limit], as_periods)

    def consumer_risk(self, units: Ints) -> Floats:
        """P(the requirement is missed | the test is passed), for each size."""
        weights, missed = self._by_total(units)
        return np.asarray(np.vecdot(weights, missed))

    def smallest_units(self, limit: float) -> int:
        """The fewest units whose consumer's risk is within `limit`."""

        def probe(units: Ints) -> tuple[Bools, Bools]:
            # The risk may rise with n, but it is built of parts that do not turn back: given
            # the total it falls, and the total's distribution function moves one way. Summing
            # by parts and taking the worse end for each part bounds it between two sizes.
            weights, missed = self._by_total(units)
            met = _search.meets(np.vecdot(weights, missed), limit)
            if units[-1] - units[0] == len(units) - 1 and units[-1] < _checks.MOST_UNITS:
                return met, met[1:]  # consecutive sizes leave no gap to bound
            below = weights.cumsum(axis=1)[:, :-1]
            rise = missed[1:, 1:] - missed[1:, :-1]
            least = missed[1:, -1] - np.maximum(below[:-1] * rise, below[1:] * rise).sum(axis=1)
            return met, least > limit * (1 + 1e-9) + 1e-14 * missed[1:].max(axis=1)

        # With few totals, one look at many small sizes costs less than two looks at a few.
        if self.most < 8:
            sizes = np.arange(max(self.most, 1), self.most + 33)
            if (met := _search.meets(self.consumer_risk(sizes), limit)).any():
                return int(sizes[met.argmax()])
        # With one period the risk does fall with n.
        several = len(self._allowed) > 1
        return _search.smallest_units(
            self.consumer_risk, limit, self.most, probe if several else None
        )

    def risks(self, units: int) -> Risks:
        """Both posterior risks and the chance of passing."""
        if not any(units in sizes for sizes, _, _ in self._seen):
            self._by_total(np.array([units]))
        sizes, logs, missed = next(seen for seen in self._seen if units in seen[0])
        row = sizes.index(units)
        weights, log_sum = _normalised(logs[row])
        consumer, prior = min(float(weights @ missed[row]), 1.0), float(missed[-1, 0])
        passing = min(math.exp(log_sum + _betabinomial.log_none(units, self._a, self._b)), 1.0)
        if passing > 1 - _RARE:
            direct = CountTest(*self._arguments, units=units, failing=True)._failure(units)
            if direct is not None:
                return Risks(consumer, direct[0], 1 - direct[1], direct[1], prior)
        producer = 1 - (prior - passing * consumer) / max(1 - passing, 1e-300)
        return Risks(consumer, min(max(producer, 0.0), 1.0), passing, 1 - passing, prior)

    def _failure(self, units: int) -> tuple[float, float] | None:
        """The producer's risk and P(fail), summed over the failing outcomes themselves.

        None if they are too many. That takes a long tail, and then failing is not so very rare.
        """
        end = self._tail_end(units)
        chances = _betabinomial.log_odds(np.array([units]), end, self._a, self._b)[0]
        chances += _betabinomial.log_none(units, self._a, self._b)
        if end < units and chances[-1] > chances[self.most + 1] - 30:
            return None
        state = self._states.broken.nonzero()[0]
        # Totals beyond the limits fail however they are split, so the split keeps its prior,
        # which is that of state 0.
        beyond = np.arange(self.most + 1, end + 1)
        beyond = beyond[chances[beyond] > chances[beyond].max(initial=-np.inf) - 40]
        total = np.r_[self._states.total[state], beyond]
        if not len(total):
            return 0.0, 0.0
        weights, log_sum = _normalised(chances[total] + np.r_[self._log_share[state], 0 * beyond])
        missed = self._missed(total, units - total, np.r_[state, 0 * beyond])
        return max(1 - float(weights @ missed), 0.0), math.exp(log_sum)

    def _tail_end(self, units: int) -> int:
        return min(units, 20 * self.most + 500)

    def _by_total(self, units: Ints) -> tuple[Floats, Floats]:
        """For each size and passing total: its chance given a pass, and the risk given it."""
        logs = _betabinomial.log_odds(units, self.most, self._a, self._b) + self._log_share
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        total = self._states.total
        # An extra last row starts with the prior itself: no failure among no units.
        survived = np.zeros((len(units) + 1, len(total)))
        survived[:-1] = units[:, None] - total
        missed = self._missed(total, survived, slice(None))
        # The search ends on a size from one of its last probes, which `risks` then looks up.
        self._seen = [(units.tolist(), logs, missed), *self._seen[:2]]
        return weights / weights.sum(axis=1, keepdims=True), missed[:-1]

    def _missed(self, failed: Ints, survived: Ints | Floats, state: Ints | slice) -> Floats:
        """P(any requirement is missed | the counts, split as in `state`)."""
        a, b = np.add(self._a, failed, dtype=float), np.add(self._b, survived, dtype=float)
        last = _betabinomial.above(a, b, self._allowed[-1])
        if self._early is None:
            return last
        s, log_survival, weights, early = self._early
        density = a[:, None] * s + (b[..., None] - 1) * log_survival
        density -= density.max(axis=-1, keepdims=True)
        np.exp(density, out=density)
        # Scaling the rule to the exact mass spares the beta function, which is imprecise for
        # large arguments.
        between = _betabinomial.above(a, b, self._allowed[0]) - last
        mean = np.vecdot(density, early[state]) / (density @ weights)
        return np.asarray(last + between * np.minimum(np.maximum(mean, 0), 1))


def _normalised(logs: Floats) -> tuple[Floats, float]:
    """Weights that add up to 1 from their logs, and the log of what they added up to."""
    top = logs.max()
    weights = np.exp(logs - top)
    total = weights.sum()
    return weights / total, float(top + math.log(total))
