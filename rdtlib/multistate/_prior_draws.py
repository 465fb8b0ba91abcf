"""The Monte Carlo estimate of the consumer's risk in Chen, Lu and Li (2017), equation 2.

The chance of an outcome with y failures in all is a coefficient, times a factor that depends on
the draw but not on the number of units n, times (the draw's survival chance) ** (n - y). So the
sums over the draws, for every outcome and a run of sizes, are one matrix product.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from rdtlib._core._arrays import Bools, Floats, Ints
from rdtlib._core._errors import Fault, InputError
from rdtlib._numerics import _quadrature
from rdtlib._priors import Beta, Dirichlet

MOST_UNITS = 10_000
MOST_DRAWS = 1_000_000
_MOST_TERMS = 50_000_000
_SIZES_PER_BLOCK = 32


@dataclass(frozen=True)
class Draws:
    """Failure probabilities drawn from a prior: a row for each period or mode."""

    failure: Floats
    missed: Bools
    exclusive: bool  # a unit fails in one period only, but may fail in several modes

    @classmethod
    def of(
        cls, reliabilities: Sequence[float], prior: Dirichlet | Sequence[Beta], size: int, seed: int
    ) -> "Draws":
        """Draw from the prior for periods, or from one prior for each mode."""
        rng = np.random.default_rng(seed)
        if isinstance(prior, Dirichlet):
            failure = prior._draws(rng, size).T.copy()
            required_of = failure.cumsum(axis=0)  # a period's requirement counts from the start
        else:
            failure = np.array([rng.beta(one.failures, one.successes, size) for one in prior])
            required_of = failure
        missed = required_of > 1 - np.array(reliabilities)[:, None]
        return cls(failure, np.asarray(missed.any(axis=0)), exclusive=isinstance(prior, Dirichlet))

    def smallest_units(
        self, outcomes: Ints, counts: Floats, limit: float, most: int = MOST_UNITS
    ) -> Ints:
        """For each pass rule, the first size whose estimated risk is within `limit`; else 0.

        `counts` says how often each rule (row) counts each of the `outcomes` (column). The
        search gives up at about `most` units.
        """
        total = outcomes.sum(axis=1)
        least = np.maximum(np.where(counts > 0, total, 0).max(axis=1), 1)
        found = np.zeros(len(counts), dtype=np.int64)
        if self.missed.all():
            return found
        # With the draws that miss first, each group is a slice, so no large array is copied.
        misses = np.count_nonzero(self.missed)
        groups = slice(misses), slice(misses, None)
        factors, survival = self._factors(outcomes, np.argsort(~self.missed, kind="stable"))
        # Relative to the largest, the powers cannot all underflow.
        top = max(survival.max(), 1e-300)
        powers = _powers(survival / top, _SIZES_PER_BLOCK)
        # For the draws that miss and those that do not: a sum for each outcome and each number of
        # survivors. An estimated risk need not fall with the size, so every size is tried in turn.
        sums = np.zeros((2, len(outcomes), most + _SIZES_PER_BLOCK))
        for start in range(0, most, _SIZES_PER_BLOCK):
            for part, at in zip(sums, groups, strict=True):
                part[:, start : start + _SIZES_PER_BLOCK] = factors[:, at] @ powers[:-1, at].T
            powers[:-1] *= powers[-1]  # on to the next block
            sizes = np.arange(start, start + _SIZES_PER_BLOCK)
            survivors = np.maximum(sizes - total[:, None], 0)
            logs = self._log_coefficients(outcomes, sizes) - total[:, None] * math.log(top)
            terms = np.take_along_axis(sums, survivors[None], axis=2)
            missed, met = counts @ (terms * np.exp(logs - logs.max(axis=0)))
            within = (missed <= limit * (missed + met)) & (met > 0) & (sizes >= least[:, None])
            newly = (found == 0) & within.any(axis=1)
            found = np.where(newly, start + within.argmax(axis=1), found)
            if found.all():
                break
        return found

    def estimate(self, outcomes: Ints, units: int) -> tuple[float, float]:
        """The estimated risk of one plan, and its standard error by the delta method."""
        factors, survival = self._factors(outcomes, slice(None))
        survivors = (units - outcomes.sum(axis=1))[:, None]
        logs = _quadrature.log(factors) + special.xlogy(survivors, survival)
        logs += self._log_coefficients(outcomes, np.array([units]))
        passing = np.exp(logs - logs.max()).sum(axis=0)
        passing /= passing.sum()
        risk = float(passing @ self.missed)
        return risk, float(np.linalg.norm(passing * (self.missed - risk)))

    def _factors(self, outcomes: Ints, order: Ints | slice) -> tuple[Floats, Floats]:
        """Each outcome's factor for each draw, and the draws' survival chances, in this `order`."""
        total = outcomes.sum(axis=1)
        failure = self.failure[:, order].copy()
        parts = list(zip(failure, outcomes.T, strict=True))
        if self.exclusive:
            survival = np.maximum(1 - failure.sum(axis=0), 0)
        else:
            survival = (1 - failure).prod(axis=0)
            parts += [(1 - chance, total - counts) for chance, counts in parts]
        factors = np.ones((len(outcomes), len(survival)))
        for chance, counts in parts:
            powers = _powers(chance, counts.max())
            for row, count in zip(factors, counts, strict=True):
                row *= powers[count]
        return factors, survival

    def _log_coefficients(self, outcomes: Ints, sizes: Ints) -> Floats:
        """The log of the number of ways in which each outcome can happen, for each size."""
        taken = outcomes.sum(axis=1, keepdims=True) if self.exclusive else outcomes
        left = np.maximum(sizes - taken[..., None], 0)
        ordered = (special.gammaln(sizes + 1) - special.gammaln(left + 1)).sum(axis=1)
        return np.asarray(ordered - special.gammaln(outcomes + 1).sum(axis=1, keepdims=True))


def passing_outcomes(limits: Sequence[int], cumulative: bool, draws: int) -> Ints:
    """Every vector of failure counts that passes, one to a row."""
    box = math.prod(limit + 1 for limit in limits)
    if box * draws > _MOST_TERMS:
        raise InputError(
            f"max_failures is {list(limits)}, which with {draws:,} draws is too many outcomes "
            "for the simulation to list. Use fewer draws, or the exact plan, which lists none.",
            parameter="max_failures",
            _fault=Fault(related=("draws",)),
        )
    outcomes = np.array(list(itertools.product(*(range(limit + 1) for limit in limits))))
    return outcomes[passes(outcomes, limits, cumulative)]


def passes(outcomes: Ints, limits: Sequence[int], cumulative: bool) -> Bools:
    """Which rows of failure counts are within the limits."""
    checked = outcomes.cumsum(axis=1) if cumulative else outcomes
    return np.asarray((checked <= np.array(limits)).all(axis=1))


def _powers(base: Floats, most: int) -> Floats:
    """base ** k for k = 0, ..., most, one to a row."""
    result = np.ones((most + 1, len(base)))
    for k in range(most):
        np.multiply(result[k], base, out=result[k + 1])
    return result
