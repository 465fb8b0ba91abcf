"""The chance that a requirement before the last period is missed.

Let F[i] be the chance of failing by the end of period i. Under a Dirichlet distribution the
ratios F[i-1] / F[i] are independent betas, and they depend on the failures seen but not on the
number of units. So one recursion over the periods serves every sample size.

Positions are s = log(F / largest F[0] allowed), which turns each ratio into a convolution.
"""

import itertools
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from rdtlib._core._arrays import Floats, Ints
from rdtlib._numerics._outcomes import Step
from rdtlib._numerics._piecewise import Piecewise

_GAUSS = legendre.leggauss(16)
# The start and the width of a piece, times these, are its nodes and its weights.
_NODES = np.array([np.ones(16), (_GAUSS[0] + 1) / 2])
_WEIGHTS = np.array([np.zeros(16), _GAUSS[1] / 2])


class Rule(NamedTuple):
    """A quadrature rule for the last F, between the first and the last allowed value."""

    first: float
    s: Floats
    weights: Floats
    missed: Floats  # for each state and node, the chance that an earlier F is too large

    def mean(self, a: Floats, b: Floats, state: Ints | slice) -> Floats:
        """The mean of `missed` on that range, for F ~ Beta(a, b).

        `a` is a column, least first, with a `state` for each row. Down each column of `b`, a + b
        is constant.
        """
        log_survival = np.log1p(-self.first * np.exp(self.s))
        columns = log_survival[:, None] * (b[0] - 1) + (a.item(0) * self.s)[:, None]
        tilt = (a - a.item(0)) * (self.s - log_survival)
        missed = self.missed[state]
        # A failure tilts the density by the odds of F. So one density for each column serves all
        # the rows, unless the tilt could overflow.
        if tilt.max() < 500:
            weights = np.exp(tilt) * self.weights
            density = np.exp(columns - np.maximum.reduce(columns))
            return np.asarray((weights * missed).dot(density) / weights.dot(density))
        density = np.add(columns.T, tilt[:, None], order="C")
        density -= density.max(axis=2, keepdims=True)
        np.exp(density, out=density)
        return np.asarray(
            np.vecdot(density, (self.weights * missed)[:, None]) / (density @ self.weights)
        )


def missed_early(
    allowed: Sequence[float], shapes: Sequence[float], steps: Sequence[Step], weight: float
) -> Rule:
    """The chance of an earlier miss at the nodes of a rule that holds for any number of units.

    `weight` bounds the posterior's pseudo-count of failures, and so how narrow it can be.
    """
    if len(steps) == 1:  # with two periods the chance is a sum of beta tails, and needs no fit
        breaks = _two_period_breaks(math.log(allowed[1] / allowed[0]), shapes[1], weight)
        s, weights = _gauss_rule(allowed, weight, breaks)
        at_nodes = np.add.reduceat(steps[0].moves(s), steps[0].starts, axis=1)
        return Rule(allowed[0], s, weights, at_nodes.T)
    edges = np.log(np.array(allowed) / allowed[0])
    # An error matters in proportion to the posterior density of s, which is below sqrt(weight).
    area = 1e-9 / math.sqrt(1 + weight)
    missed = None
    for i, step in enumerate(steps, start=1):
        if edges[i] > 0:
            missed = _advance(missed, step, np.unique(edges[: i + 1]), edges[i - 1], area)
    assert missed is not None
    s, weights = _gauss_rule(allowed, weight, missed.breaks.tolist())
    return Rule(allowed[0], s, weights, missed(s).T.clip(0, 1))


def _advance(
    missed: Piecewise | None, step: Step, kinks: Floats, edge: float, area: float
) -> Piecewise:
    """One period on: the previous F is above its `edge`, or within it after an earlier miss."""
    moves = Piecewise.fit(step.moves, kinks[[0, -1]], area)
    direct = Piecewise(moves.breaks, np.add.reduceat(moves.coefficients, step.starts, axis=2))
    if missed is None:
        return direct
    sources = missed.coefficients.shape[2]
    targets = len(step.starts)
    pairs = np.zeros((*moves.coefficients.shape[:2], sources * targets))
    pairs[..., step.source * targets + step.target] = moves.coefficients
    earlier = partial(missed.convolve, Piecewise(moves.breaks, pairs))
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


def _gauss_rule(
    allowed: Sequence[float], weight: float, breaks: list[float]
) -> tuple[Floats, Floats]:
    """Gauss rules between `breaks`, on pieces no wider than six posterior deviations."""
    first, last = allowed[0], allowed[-1]
    low, high = math.log(first / (1 - first)), math.log(last / (1 - last))
    pieces = math.ceil((high - low) * max(math.sqrt(weight * (1 - first)) / 6, 0.6))
    logits = (low + (high - low) * k / pieces for k in range(1, pieces))
    even = [-math.log(first * (1 + math.exp(-logit))) for logit in logits]
    cuts = sorted({0.0, math.log(last / first), *breaks, *even})
    spans = np.array([(start, end - start) for start, end in itertools.pairwise(cuts)])
    return spans.dot(_NODES).ravel(), spans.dot(_WEIGHTS).ravel()
