"""The chance that a requirement before the last period is missed.

Let F[i] be the chance of failing by the end of period i. Under a Dirichlet distribution the
ratios F[i-1] / F[i] are independent betas, and they depend on the failures seen but not on the
number of units. So one recursion over the periods serves every sample size. Its state is the
running total of failures, and whether a limit has been broken; outcomes are never listed.

Positions are s = log(F / largest F[0] allowed), which turns each ratio into a convolution.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from rdtlib._arrays import Bools, Floats, Ints
from rdtlib._betabinomial import log_multiset
from rdtlib._piecewise import Piecewise

_GAUSS, _WEIGHTS = legendre.leggauss(16)


@dataclass(frozen=True)
class States:
    """The outcomes so far, in groups. Those that pass come first, by total from 0."""

    total: Ints
    broken: Bools  # whether a limit has been broken
    log_weight: Floats


@dataclass(frozen=True)
class Step:
    """The moves from the states before one period to the states after it."""

    share: Floats  # the part of each later state (column) that came from each earlier one (row)
    before: Floats  # for each move with a share, F[i-1] / F[i] ~ Beta(before, during)
    during: Floats

    def moves(self, d: Floats) -> Floats:
        """share * P(log(F[i] / F[i-1]) <= d), indexed by point, earlier state and later state."""
        result = np.zeros((len(d), *self.share.shape))
        result[:, self.share > 0] = special.betainc(
            self.during, self.before, -np.expm1(-d)[:, None]
        )
        return result * self.share


def walk(
    shapes: Sequence[float], limits: Sequence[int], cumulative: bool, most: int, failing: bool
) -> tuple[States, list[Step]]:
    """Group the outcomes of up to `most` failures; those that fail the test only if `failing`."""
    top = min(limits[0], most)
    total = np.arange((most if failing else top) + 1)
    states, steps = States(total, total > top, log_multiset(shapes[0], len(total) - 1)), []
    for i in range(1, len(shapes)):
        top = min(limits[i] if cumulative else top + limits[i], most)
        total, broken = np.arange(top + 1), np.zeros(top + 1, dtype=bool)
        if failing:
            first = min(limits[: i + 1]) + 1
            total = np.r_[total, first : max(first, most + 1)]
            broken = np.arange(len(total)) > top
        added = total - states.total[:, None]
        possible = added >= 0
        if failing or not cumulative:
            over = (total if cumulative else added) > limits[i]
            possible &= (over | states.broken[:, None]) == broken
        log_added = log_multiset(shapes[i], most)[added]
        log_move = np.where(possible, states.log_weight[:, None] + log_added, -np.inf)
        log_weight = np.logaddexp.reduce(log_move, axis=0)
        share = np.exp(log_move - log_weight)
        source, target = share.nonzero()
        steps.append(
            Step(share, sum(shapes[:i]) + states.total[source], shapes[i] + added[source, target])
        )
        states = States(total, broken, log_weight)
    return states, steps


def missed_early(
    allowed: Sequence[float], shapes: Sequence[float], steps: Sequence[Step], weight: float
) -> tuple[Floats, Floats, Floats]:
    """A quadrature rule for the last F between the first and the last `allowed` value.

    Returns the nodes s, their weights, and for each node and state the chance that an earlier F
    is above its allowed value. `weight` bounds the posterior's pseudo-count of failures, and so
    how narrow it can be; the rule then holds for any number of units.
    """
    if len(steps) == 1:
        breaks = _two_period_breaks(math.log(allowed[1] / allowed[0]), shapes[1], weight)
        s, weights = _rule(allowed, weight, breaks)
        return s, weights, steps[0].moves(s).sum(axis=1)
    edges = np.log(np.array(allowed) / allowed[0])
    # An error matters in proportion to the posterior density of s, which is below sqrt(weight).
    area = 1e-9 / math.sqrt(1 + weight)
    missed = None
    for i, step in enumerate(steps, start=1):
        if edges[i] > 0:
            missed = _advance(missed, step, np.unique(edges[: i + 1]), edges[i - 1], area)
    assert missed is not None
    s, weights = _rule(allowed, weight, missed.breaks.tolist())
    return s, weights, missed(s)


def _advance(
    missed: Piecewise | None, step: Step, kinks: Floats, edge: float, area: float
) -> Piecewise:
    """One period on: the previous F is above its `edge`, or within it after an earlier miss."""
    moves = Piecewise.fit(step.moves, kinks[[0, -1]], area)
    direct = Piecewise(
        moves.breaks,
        moves.coefficients.reshape(*moves.coefficients.shape[:2], *step.share.shape).sum(axis=2),
    )
    if missed is None:
        return direct
    earlier = partial(missed.convolve, moves)
    return Piecewise.fit(lambda s: direct(np.maximum(s - edge, 0)) + earlier(s), kinks, area)


def _two_period_breaks(end: float, shape: float, weight: float) -> list[float]:
    """Pieces on which P(F[0] is too large | F[1]) is smooth, known without trying any."""
    # A beta variable has a nearly constant spread on the scale of the arccosine of its root.
    angle = math.acos(math.exp(-end / 2))
    pieces = math.ceil(angle * math.sqrt(weight) / 3.5)
    breaks = [-2 * math.log(math.cos(angle * k / pieces)) for k in range(1, pieces)]
    # The chance starts like s ** shape, which no polynomial follows unless the shape is whole.
    closest = end if shape.is_integer() else 1e-11 ** (1 / (1 + shape)) / (1 + weight)
    while end > closest:
        end /= 8
        breaks.append(end)
    return breaks


def _rule(allowed: Sequence[float], weight: float, breaks: list[float]) -> tuple[Floats, Floats]:
    """Gauss rules between `breaks`, on pieces no wider than six posterior deviations."""
    first, last = allowed[0], allowed[-1]
    low, high = math.log(first / (1 - first)), math.log(last / (1 - last))
    pieces = math.ceil((high - low) * max(math.sqrt(weight * (1 - first)) / 6, 0.6))
    logits = (low + (high - low) * k / pieces for k in range(1, pieces))
    even = [-math.log(first * (1 + math.exp(-logit))) for logit in logits]
    cuts = np.array(sorted({0.0, math.log(last / first), *breaks, *even}))
    half = (cuts[1:] - cuts[:-1])[:, None] / 2
    return (cuts[:-1, None] + half * (_GAUSS + 1)).ravel(), (half * _WEIGHTS).ravel()
