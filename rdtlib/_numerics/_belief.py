"""Integrals over any prior for a reliability.

Every such prior is a mixture of betas. Here it is a density for x, the logit of the failure
probability, with whatever lies beyond +-EDGE gathered at the edge.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._numerics import _betabinomial, _quadrature
from rdtlib._numerics._piecewise import Piecewise

EDGE = 80.0  # a failure probability within 2e-35 of 0 or of 1
# Up to this many components are summed at every point. More, as a hierarchy has, are summed once
# and then followed by piecewise polynomials.
_FEW = _checks.MOST_PARTS


def logit(reliability: float) -> float:
    """The x of a reliability."""
    return math.log(_checks.complement(reliability) / reliability)


class Belief:
    """A mixture of betas with pseudo-counts `a` of failures and `b` of successes."""

    def __init__(self, a: Floats, b: Floats, log_weights: Floats) -> None:
        self._a, self._b = a, b
        self._weights = np.exp(log_weights)
        self._log_scales = log_weights - special.betaln(a, b)
        tails = (_betabinomial.below_logit(*pair, np.array(-EDGE)) for pair in [(a, b), (b, a)])
        self._log_edges = _quadrature.log(np.array([tail @ self._weights for tail in tails]))
        self.log_density: Callable[[Floats], Floats] = self._summed
        if len(a) <= _FEW:
            self._breaks = np.unique(np.r_[-EDGE, _peaks(a, b).ravel(), EDGE])
            return
        centres = np.log(a / b)
        centre = self._weights @ centres
        spread = np.sqrt(self._weights @ ((centres - centre) ** 2 + np.minimum(1 / a + 1 / b, 1)))
        points = _quadrature.break_points(np.array([centre]), np.array([spread]))[0]
        self._breaks = np.unique(np.r_[-EDGE, points, EDGE].clip(-EDGE, EDGE))
        # Where the density has fallen by e ** 60 it is floored, and so is smooth to follow.
        floor = -60 - math.log(spread)
        self.log_density = self._fit(lambda x: np.logaddexp(self._summed(x), floor), 1e-8 * spread)

    @property
    def mean(self) -> float:
        """The mean reliability."""
        return float(self._weights @ (self._b / (self._a + self._b)))

    def meets(self, reliability: float) -> float:
        """P(the reliability is at least this)."""
        below = _betabinomial.below_logit(self._a, self._b, np.array(logit(reliability)))
        return min(float(below @ self._weights), 1.0)

    def misses(self, reliability: float) -> float:
        """P(the reliability is below this), with all its digits when it is small."""
        above = _betabinomial.below_logit(self._b, self._a, np.array(-logit(reliability)))
        return min(float(above @ self._weights), 1.0)

    def draws(self, rng: np.random.Generator, size: int) -> Floats:
        """Random reliabilities."""
        part = rng.choice(len(self._a), size, p=self._weights / self._weights.sum())
        return rng.beta(self._b[part], self._a[part])

    def log_chances(self, units: int, failures: int) -> Floats:
        """log P(the component, and so many failures among so many units), for each component."""
        ways = -math.log(units + 1) - special.betaln(failures + 1, units - failures + 1)
        fits = special.betaln(self._a + failures, self._b + units - failures)
        return np.asarray(ways + self._log_scales + fits)

    def log_mass(self, low: float = -EDGE, high: float = EDGE) -> float:
        """log P(x is between `low` and `high`)."""
        return float(self._integral(lambda x, _: 0 * x, np.empty((1, 0)), low, high)[0])

    def log_joint(
        self, passed: bool, units: Ints, most: Ints, low: float = -EDGE, high: float = EDGE
    ) -> Floats:
        """log P(the test is passed, or failed, and x is between `low` and `high`)."""
        a, b = most + 1.0, np.maximum(units - most, 1.0)

        # A binomial tail is a beta one. A test that allows every unit to fail always passes.
        def chance(x: Floats, row: Ints) -> Floats:
            arguments = (b[row], a[row], -x) if passed else (a[row], b[row], x)
            value = _betabinomial.below_logit(*arguments)
            return _quadrature.log(np.where(most[row] < units[row], value, float(passed)))

        return self._integral(chance, _peaks(a, b), low, high)

    def posterior(self, units: Ints, failures: Ints, x: float, above: bool) -> Floats:
        """P(the logit is above, or below, `x` | so many failures among so many units)."""
        y, rest = failures.astype(float), (units - failures).astype(float)
        if len(self._a) <= _FEW:
            a, b = self._a + y[:, None], self._b + rest[:, None]
            weights = special.softmax(self._log_scales + special.betaln(a, b), axis=1)
            tails = (b, a, np.array(-x)) if above else (a, b, np.array(x))
            return np.asarray(np.vecdot(weights, _betabinomial.below_logit(*tails)))
        kernel = _kernel(y, rest)
        peaks = _peaks(y + 0.5, rest + 0.5)
        odds = self._integral(kernel, peaks, x, EDGE) - self._integral(kernel, peaks, -EDGE, x)
        return np.asarray(special.expit(odds if above else -odds))

    def passing(self, units: Ints, most: Ints) -> Floats:
        """P(at most `most` failures), quickly for many tests; `most` may be -1.

        A test is passed when the failure probability is below the (most + 1)th smallest of
        `units` uniform variables. So this is the mean of our distribution function there.
        """
        a, b = np.maximum(most + 1.0, 1), np.maximum(units - most, 1.0)
        kernel = _kernel(a, b)
        peaks = _peaks(a, b)
        breaks = np.c_[peaks, self._breaks.clip(peaks[:, :1], peaks[:, -1:])]
        logs = _quadrature.log_integrals(
            lambda x, row: kernel(x, row) + _quadrature.log(self._distribution_function(x)), breaks
        )
        chance = np.exp(logs - _quadrature.log_integrals(kernel, peaks)).clip(0, 1)
        return np.where(most < 0, 0.0, np.where(most < units, chance, 1.0))

    @cached_property
    def _distribution_function(self) -> Callable[[Floats], Floats]:
        """The distribution function of x."""
        if len(self._a) <= _FEW:
            return lambda x: np.asarray(
                _betabinomial.below_logit(self._a, self._b, x[..., None]) @ self._weights
            )

        def exact(x: Floats) -> Floats:
            breaks = np.minimum(self._breaks, x[:, None])
            inside = _quadrature.log_integrals(lambda at, _: self.log_density(at), breaks)
            return np.asarray(np.exp(inside) + np.exp(self._log_edges[0]))

        fitted = self._fit(exact, 1e-11)
        return lambda x: fitted(x).clip(0, 1)

    def _fit(self, function: Callable[[Floats], Floats], area: float) -> Callable[[Floats], Floats]:
        """Piecewise polynomials that stand in for a function of x which is slow to evaluate."""
        pieces = Piecewise.fit(function, self._breaks, area)
        return lambda x: pieces(x.ravel()).reshape(x.shape)

    def _summed(self, x: Floats) -> Floats:
        """The log density of x, summed over the components in batches that bound the memory."""
        flat = x.ravel()
        batches = np.array_split(flat, 1 + flat.size * len(self._a) // 1_000_000)
        return np.concatenate([*map(self._log_sum, batches)]).reshape(x.shape)

    def _log_sum(self, x: Floats) -> Floats:
        """The log density at a batch of points. Working in place takes a quarter of the time."""
        logs = np.dot(special.log_expit(np.c_[x, -x]), [self._a, self._b]) + self._log_scales
        top = logs.max(axis=1)
        logs -= top[:, None]
        return np.asarray(top + np.log(np.exp(logs, out=logs).sum(axis=1)))

    def _integral(
        self, log_factor: _quadrature.LogIntegrand, peaks: Floats, low: float, high: float
    ) -> Floats:
        """For each row, the log of the integral of the density times a factor, `low` to `high`."""
        rows = np.arange(len(peaks))[:, None]
        breaks = np.c_[peaks, np.tile(self._breaks, (len(peaks), 1))].clip(low, high)
        logs = _quadrature.log_integrals(
            lambda x, row: self.log_density(x) + log_factor(x, row), breaks
        )
        for end, log_edge in zip((low, high), self._log_edges, strict=True):
            if abs(end) == EDGE:  # add the mass that is gathered there
                at_edge = log_factor(np.full(rows.shape, end), rows)[:, 0]
                logs = np.logaddexp(logs, log_edge + at_edge)
        return logs


def _peaks(a: Floats, b: Floats) -> Floats:
    """Break points for each Beta(a, b), the least first and the greatest last."""
    points = _quadrature.break_points(np.log(a / b), np.sqrt(1 / a + 1 / b))
    return np.sort(points).clip(-EDGE, EDGE)


def _kernel(a: Floats, b: Floats) -> _quadrature.LogIntegrand:
    """log(X ** a (1 - X) ** b), where x is the logit of X."""
    return lambda x, row: a[row] * x - (a + b)[row] * np.log1p(np.exp(x))
