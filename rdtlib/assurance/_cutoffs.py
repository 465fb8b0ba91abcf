"""How the analysis that follows a pass/fail test sets the failures that it allows."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Ints
from rdtlib._numerics import _betabinomial, _search
from rdtlib._numerics._belief import logit
from rdtlib._priors import belief

_MOST_FROM_ROUGH_GUESS = 32  # points; with more, it pays to solve some of them first
_STRIDE = 16  # one point in so many is solved first


@dataclass(frozen=True)
class Analysis:
    """A rule for passing. Fewer failures or more units never turn a pass into a fail."""

    passes: Callable[[Ints, Ints], Bools]  # of units and failures
    failure: float  # a unit's chance of failing, at just the required reliability

    @classmethod
    def of(cls, reliability: float, significance: float, prior: object, normal: bool) -> "Analysis":
        """One of the three analyses in section 2.3 of Wilson and Farrow (2021)."""
        failure = _checks.complement(reliability)
        if prior is not None:
            held = belief("analysis_prior", prior)
            x = logit(reliability)

            def passes(n: Ints, y: Ints) -> Bools:
                return _search.meets(held.posterior(n, y, x, above=True), significance)

        elif normal:
            critical = special.ndtri(significance) * math.sqrt(failure * reliability)

            def passes(n: Ints, y: Ints) -> Bools:
                return np.asarray(y - n * failure < critical * np.sqrt(n))

        else:

            def passes(n: Ints, y: Ints) -> Bools:
                return _search.meets(_betabinomial.passing(n, y, failure), significance)

        return cls(passes, failure)

    def cutoffs(self, units: Ints) -> Ints:
        """The most failures that pass, or -1 if no result does."""

        def solve(sizes: Ints, guess: Ints) -> Ints:
            def fails(y: Ints, rows: Ints) -> Bools:
                return ~self.passes(sizes[rows], y)

            return _search.first_true(fails, guess, 0 * sizes, sizes)

        return _warm_started(solve, units, self.failure) - 1

    def corners(self, failures: Ints) -> Ints:
        """The fewest units that pass with so many failures."""

        def solve(y: Ints, guess: Ints) -> Ints:
            most = np.full(len(y), _checks.MOST_UNITS)
            return _search.first_true(
                lambda n, rows: self.passes(n, y[rows]), guess, np.maximum(y, 1), most
            )

        return _warm_started(solve, failures, 1 / self.failure)


def _warm_started(solve: Callable[[Ints, Ints], Ints], points: Ints, slope: float) -> Ints:
    """Solve at a few points from a rough guess, and guess the rest from those."""
    guess = np.minimum(points * slope, _checks.MOST_UNITS)
    if len(points) > _MOST_FROM_ROUGH_GUESS:
        some = np.unique(np.r_[np.sort(points)[::_STRIDE], points.max()])
        guess = np.interp(points, some, _warm_started(solve, some, slope))
    return solve(points, np.rint(guess).astype(np.int64))
