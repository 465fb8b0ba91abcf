"""Pass or fail for many simulated tests, integrating each only as finely as that takes."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rdtlib._core._arrays import Bools, Floats
from rdtlib.weibull._analysis import precise
from rdtlib.weibull._slices import Judge, Slices, Tests, stretched

# Coarse to fine: the step, and the steps on either side, for the log shape, v and b. Last comes
# the error that is allowed for however little the result has changed from the level before.
_QUADRATURE_GRIDS = [
    ((1.2, 3), (0.9, 5), (1.4, 2), 0.008),
    ((0.7, 7), (0.55, 12), (0.9, 5), 0.001),
    ((0.35, 18), (0.3, 36), (0.6, 10), 0),
    ((0.15, 75), (0.2, 66), (0.5, 13), 0),
]
_HARMLESS_DOUBT = 5e-4  # so small an error misjudges only tests that are all but on the threshold
# Where to look for a second peak, as distances in the log shape from the first.
_TAIL_OFFSETS = np.array([-4, -2.6, -1.6, -0.8, 0.8, 1.6, 2.6])[:, None]


def quick(judge: Judge, tests: Tests, threshold: float) -> Floats:
    """Posterior probabilities that are precise near the `threshold`, and rough far from it.

    Units that have not failed must all have the same time.
    """
    first = _normal_approximation(judge, tests)
    # The tests with no failure all saw the same, so one stands for them. Their likelihood is a
    # wall and not a peak, which no coarse grid follows.
    quiet = tests.failures.sum(axis=0) == 0
    unsure = np.r_[np.flatnonzero(~quiet), np.flatnonzero(quiet)[:1]]
    probability = first.probability
    # A test goes on to the next grid only while its doubt could put it on the other side of the
    # threshold. The doubt is an estimate of the error, and no strict bound.
    for level, ((step, side), v_rule, b_rule, allowance) in enumerate(_QUADRATURE_GRIDS):
        nodes, weights = stretched(step * np.arange(-side, side + 1)[:, None])
        log_shapes = (first.centre[unsure] + first.spread[unsure] * nodes).clip(-40, 10)
        mass, met = Slices(judge, tests[unsure], log_shapes).integrate(v_rule, b_rule)
        refined = (special.softmax(mass + np.log(weights), axis=0) * met).sum(axis=0)

        doubt = np.abs(refined - probability[unsure])
        if level == 0:  # most of this change is the error of the normal approximation
            doubt /= 2
        doubt += allowance
        # The error of the trapezoid rule over the shape, if the verdict turns sharply with it.
        doubt += 0.3 * step * np.exp(-2 * (math.pi / (step * first.sharpness[unsure])) ** 2)
        # An awkward posterior is wholly in doubt until the grid is fine enough for its kind.
        if level < 2:
            doubt[first.heavy_tail[unsure]] += 1
        if level < 3:
            doubt[first.second_peak[unsure] | quiet[unsure]] += 1
        else:
            doubt[quiet[unsure]] += 0.02

        probability[unsure] = refined
        unsure = unsure[(np.abs(refined - threshold) < doubt) & (doubt > _HARMLESS_DOUBT)]
        if not len(unsure):
            break
    for i in unsure:
        probability[i] = precise(judge, tests[np.array([i])])
    probability[quiet] = probability[quiet.argmax()]
    return probability


@dataclass(frozen=True)
class _NormalApproximation:
    """A normal approximation to each posterior, and the signs that a coarse grid would mislead."""

    centre: Floats  # of the log shape
    spread: Floats
    probability: Floats
    sharpness: Floats  # the spread of v overall, over its spread at one shape
    heavy_tail: Bools  # a few failures conflict with the prior, and may be put down to luck
    second_peak: Bools  # the data conflict with the prior, and another shape may explain them


def _normal_approximation(judge: Judge, tests: Tests) -> _NormalApproximation:
    prior = judge.prior.shape
    failures = tests.failures.sum(axis=0)
    spread = (prior.shape + 1.2 * failures) ** -0.5
    centre = np.full(len(spread), math.log(prior.mean))
    moving = np.arange(len(spread))
    probability, sharpness, peak, tail = np.empty((4, len(spread)))
    # Newton's method for the peak in the log shape, by a parabola through three slices. A test is
    # done once its move is within about one standard deviation.
    for _ in range(40):
        step = spread[moving]
        slices = Slices(judge, tests[moving], centre[moving] + step * np.array([[-1], [0], [1]]))
        (left, middle, right), margin, sd = slices.laplace()
        bend = np.maximum(2 * middle - left - right, 0.1)
        move = (step * (right - left) / (2 * bend)).clip(-0.7, 0.7)
        centre[moving] = (centre[moving] + move).clip(-30, 8)
        spread[moving] = np.minimum(step / np.sqrt(bend), 1.5)
        # The margin drifts with the shape, which adds to its spread at any one shape.
        drift = (margin[2] - margin[0]) / (2 * step)
        total = np.hypot(sd[1], drift * spread[moving])
        probability[moving] = special.ndtr((margin[1] + drift * move) / total)
        sharpness[moving] = total / sd[1]
        peak[moving] = middle
        tail[moving] = slices.slack()[1]
        moving = moving[np.abs(move) > 1.2 * spread[moving]]
        if not len(moving):
            break

    # A second peak shows as mass that lingers far out, or that rises again away from the first.
    far = Slices(judge, tests, centre + _TAIL_OFFSETS).laplace()[0] - peak
    lingers = ((far > -7) & (np.abs(_TAIL_OFFSETS) > 6 * spread)).any(axis=0)
    rises = (far[:3] > far[1:4]).any(axis=0) | (far[5:] > far[4:-1]).any(axis=0)
    second_peak = lingers | rises | (far > 0.5).any(axis=0)
    heavy_tail = (tail < 0.3) & (failures < 6)
    return _NormalApproximation(centre, spread, probability, sharpness, heavy_tail, second_peak)
