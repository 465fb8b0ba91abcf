"""The ways to bound a fit, and the choice of the best one for a sample."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from rdtlib._core._arrays import Floats
from rdtlib.life import _conditional, _coverage
from rdtlib.life._conditional import Conditional
from rdtlib.life._likelihood import Likelihood
from rdtlib.life._sample import Sample

Pair = tuple[float, float]

# The integral can take seconds with this many terms. Only thousands of distinct stresses or
# intervals of inspection need more, since other terms are pooled.
_MOST_TERMS = 3000


class Method:
    """A way to find bounds, each of which is meant to be wrong with the probability `tail`."""

    name: str
    exact = False

    def ratio_bounds(self, weights: Floats, shift: float, tail: float) -> Pair:
        """Bounds on (weights @ (b, a, c) + shift) / b, in the parameters of the `Likelihood`."""
        raise NotImplementedError

    def slope_bounds(self, tail: float) -> Pair:
        """Bounds on b. A method for a known shape has none."""
        raise NotImplementedError


class LikelihoodRatio(Method):
    """The values whose best fit loses no more log likelihood than chi-square allows."""

    name = _coverage.LIKELIHOOD_RATIO

    def __init__(self, fitted: Likelihood) -> None:
        self._fitted = fitted

    def ratio_bounds(self, weights: Floats, shift: float, tail: float) -> Pair:
        return self._fitted.ratio_bounds(weights, shift, _drop(tail))

    def slope_bounds(self, tail: float) -> Pair:
        return self._fitted.slope_bounds(_drop(tail))


class ChiSquare(Method):
    """For a known Weibull shape, whose power of the times makes them exponential."""

    name = "chi-square"

    def __init__(self, fitted: Likelihood, failures: int, stopped_at_failure: bool) -> None:
        self._fitted = fitted
        self._failures = failures
        self.exact = stopped_at_failure

    def ratio_bounds(self, weights: Floats, shift: float, tail: float) -> Pair:
        # A test that stopped at a time might have had its next failure a moment later.
        counted = self._failures if self.exact else self._failures + 1
        most = special.gammainccinv(counted, tail)
        fewest = special.gammaincinv(self._failures, tail)
        b, a = self._fitted.peak
        low, high = (a + shift + np.log(self._failures / np.array([most, fewest], float))) / b
        return float(low), float(high)


class NoFailure(Method):
    """For a known shape: the scale at which every unit survives with the probability `tail`."""

    def __init__(self, fitted: Likelihood) -> None:
        self._fitted = fitted
        # For Weibull lives this is the chi-square bound on two degrees of freedom.
        self.name = "zero-failure" if fitted.normal else ChiSquare.name

    def ratio_bounds(self, weights: Floats, shift: float, tail: float) -> Pair:
        intercept = self._fitted.intercept_without_failures(tail)
        return (intercept + shift) / self._fitted.peak[0], math.inf


class Integrated(Method):
    """Conditional bounds, as the outermost of those that one or two `sources` give."""

    def __init__(self, sources: Sequence[Conditional | Method], exact: bool) -> None:
        self._sources = sources
        self.exact = exact
        self.name = "conditional" if exact else _coverage.ADJUSTED

    def ratio_bounds(self, weights: Floats, shift: float, tail: float) -> Pair:
        return _outermost([source.ratio_bounds(weights, shift, tail) for source in self._sources])

    def slope_bounds(self, tail: float) -> Pair:
        return _outermost([source.slope_bounds(tail) for source in self._sources])


def choose(sample: Sample, x: Floats | None, fitted: Likelihood, likelihood_ratio: bool) -> Method:
    """The best method for these lives, or else the `likelihood_ratio` wherever it is in use."""
    failures = int(sample.failed.sum())
    if not failures:
        return NoFailure(fitted)
    known_weibull = fitted.known_slope is not None and not fitted.normal
    if known_weibull and x is None and not sample.inspected.any():
        return ChiSquare(fitted, failures, not likelihood_ratio and sample.stopped_at_failures(x))
    if likelihood_ratio:
        return LikelihoodRatio(fitted)
    return _conditional_method(sample, x, fitted)


def _conditional_method(sample: Sample, x: Floats | None, fitted: Likelihood) -> Method:
    """The conditional bounds that suit how the test stopped, unless they would take too long."""
    exact = sample.stopped_at_failures(x)
    known_shape = fitted.known_slope is not None
    if exact or known_shape:
        part = 0.0
    elif x is None:
        part = _conditional.PART_AT_ONE_STRESS
    else:
        part = _conditional.PART_ACROSS_STRESSES
    integral = Conditional(sample, x, fitted, part)
    if integral.size > _MOST_TERMS:
        return LikelihoodRatio(fitted)

    if exact:
        return Integrated([integral], exact=True)
    if known_shape:
        # The count of failures decides nearly everything, and no one part of a failure suits both
        # sides. Counting none for one bound and all for the other is what chi-square does.
        return Integrated([integral, Conditional(sample, x, fitted, 1.0)], exact=False)
    if x is None:
        return Integrated([integral], exact=False)
    # Across stresses the integral alone held only 84% of the time in some simulated designs,
    # where the likelihood ratio did better.
    return Integrated([integral, LikelihoodRatio(fitted)], exact=False)


def _outermost(pairs: list[Pair]) -> Pair:
    return min(low for low, _ in pairs), max(high for _, high in pairs)


def _drop(tail: float) -> float:
    """The loss of log likelihood at a bound. It is negative for one beyond the estimate."""
    z = -float(special.ndtri(tail))
    return z * abs(z) / 2
