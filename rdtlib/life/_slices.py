"""The quantiles of one quantity, from a density of up to three parameters.

The parameters at which the quantity has some value form a slice, and the density of the quantity is
the integral over that slice. Many slices are integrated at once, each on a grid that is fitted to
its own peak. A spline through the logs of those integrals then gives the whole distribution.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import interpolate

from rdtlib._core._arrays import Floats

# From points with the axes (slice, point, coordinate) to logs with the axes (slice, point).
LogDensity = Callable[[Floats], Floats]

# Finding a peak. Lengths are in standard deviations.
_STENCIL_STEP = 0.4  # wide enough to feel the shoulders of a flat peak, and far above rounding
_STEP_MULTIPLES = np.array([0, 1 / 16, 1 / 4, 1, 3, 12])  # Newton's step is too short on exp(z)
_GREATEST_RESCALING = 5  # in one step, since the curvature far from the peak misleads
_LONGEST_MOVE = 8  # where a density is nearly linear, Newton's step would overshoot by far
_NEAR_ENOUGH = 0.4  # the grid reaches far beyond this, so the peak need not be found precisely
_MOST_STEPS = 40  # two or three are usual

_GRID_REACH = 7.6  # on a slice, before stretching, which takes it to 19 standard deviations

# Placing the slices.
_SLICE_STEP = 0.13  # before stretching; the slices are 0.4 standard deviations apart at the centre
_MOST_SLICES_A_SIDE = 36  # enough for the heaviest tail to fall to 1e-17, and short of overflow
_SLICES_ADDED = 4  # at a time, to a side whose density is not yet negligible
_NEGLIGIBLE = 12  # the log of how far below the tail's probability a density may be left out
_MOST_REFINEMENTS = 6  # each splits the gaps where the spline is in doubt; one or two are usual
_MOST_SLICES = 300  # if so many do not settle the spline, the error is in the slices themselves
_SPLINE_DEGREE = 5
_POINTS_BETWEEN_SLICES = 64  # for summing the spline, which leaves an error of about 1e-6
_LEAST_TAIL = 1e-17  # a confidence nearer to 0 or 1 than this is lost in rounding


@dataclass(frozen=True)
class Precision:
    """How finely to integrate.

    `step` is that of the trapezoidal rule on a slice, whose error falls exponentially with it.
    `tolerance` is the relative error allowed in the spline of the density, wherever that matters.
    """

    step: float
    tolerance: float


@dataclass(frozen=True)
class Peaks:
    """Where each of several densities is highest, and how wide it is there.

    The rows of each of the `frames` are the axes of a normal approximation, each as long as its
    standard deviation.
    """

    centres: Floats
    frames: Floats

    def points(self, offsets: Floats) -> Floats:
        """The points that lie at these `offsets`, in standard deviations, from each centre."""
        return np.asarray(self.centres[:, None] + offsets @ self.frames)


def find_peaks(log_density: LogDensity, guess: Peaks) -> Peaks:
    """Climb all the densities at once, by Newton's method with finite differences."""
    count, dimensions = guess.centres.shape
    if not dimensions:
        return guess
    stencil, to_gradient, to_hessian = _stencil(dimensions)
    peaks = guess
    for _ in range(_MOST_STEPS):
        logs = log_density(peaks.points(stencil))
        hessians = (logs @ to_hessian).reshape(count, dimensions, dimensions)
        curvatures, axes = np.linalg.eigh(-hessians)
        curvatures = np.maximum(np.abs(curvatures), _GREATEST_RESCALING**-2)
        moves = ((logs @ to_gradient)[:, None] @ axes)[:, 0] / curvatures
        moves = np.clip(moves, -_LONGEST_MOVE, _LONGEST_MOVE)
        widths = np.maximum(curvatures**-0.5, 1 / _GREATEST_RESCALING)
        directions = axes.transpose(0, 2, 1) @ peaks.frames
        frames = widths[:, :, None] * directions
        steps = moves[:, None] @ directions
        if np.abs(moves / widths).max() < _NEAR_ENOUGH and np.abs(np.log(widths)).max() < 1:
            return Peaks(peaks.centres + steps[:, 0], frames)
        tried = peaks.centres[:, None] + _STEP_MULTIPLES[:, None] * steps
        peaks = Peaks(tried[np.arange(count), log_density(tried).argmax(axis=1)], frames)
    return peaks


def log_integrals(log_density: LogDensity, guess: Peaks, step: float) -> Floats:
    """The log of the integral of each density, less a constant that they all share."""
    peaks = find_peaks(log_density, guess)
    offsets, log_weights = _grid(peaks.centres.shape[1], step)
    logs = log_density(peaks.points(offsets)) + log_weights
    highest = logs.max(axis=1)
    sums = np.exp(logs - highest[:, None]).sum(axis=1)
    return np.asarray(highest + np.log(sums) + np.linalg.slogdet(peaks.frames)[1])


def quantiles(
    log_density: Callable[[Floats], Floats], tail: float, reach: float, tolerance: float
) -> tuple[float, float]:
    """The values that a variable is below, and above, with the probability `tail`.

    The variable should be roughly standard, with tails that fall at least exponentially. Its
    density is first taken as far as `reach` on each side, and farther if need be. `tolerance` is
    that of a `Precision`.
    """
    rarest = max(min(tail, 1 - tail), _LEAST_TAIL)
    depth = negligible_depth(tail)
    nodes, logs = _span(log_density, reach, depth)
    for _ in range(_MOST_REFINEMENTS):
        nodes, logs = _trimmed(nodes, logs, depth)
        added = _nodes_to_add(nodes, logs, rarest, tolerance)
        if not added.size or len(nodes) > _MOST_SLICES:
            break
        nodes, logs = _joined(nodes, logs, added, log_density(added))

    values, masses = _masses(nodes, logs)
    low = _lower_quantile(values, masses, rarest)
    high = _lower_quantile(values[::-1], masses[::-1], rarest)
    if tail > 0.5:
        return high, low
    return low, high


def negligible_depth(tail: float) -> float:
    """How far a log density must be below its peak to have no effect on this quantile."""
    return _NEGLIGIBLE - math.log(max(min(tail, 1 - tail), _LEAST_TAIL))


def _stretched(steps: Floats) -> Floats:
    """Evenly spaced numbers, spread out beyond about 3 so that a few of them cover a long tail."""
    return np.asarray(3 * np.sinh(steps / 3))


@cache
def _stencil(dimensions: int) -> tuple[Floats, Floats, Floats]:
    """Offsets, and the matrices that turn the values there into a gradient and a flat Hessian."""
    pairs = itertools.combinations(np.eye(dimensions), 2)
    directions = np.array([*np.eye(dimensions), *(first + second for first, second in pairs)])
    offsets = _STENCIL_STEP * np.r_[np.zeros((1, dimensions)), directions, -directions]
    # These are the coefficients of the quadratic that fits the values best.
    products = (offsets[:, :, None] * offsets[:, None]).reshape(len(offsets), -1)
    fit = np.linalg.pinv(np.c_[np.ones(len(offsets)), offsets, products / 2]).T
    return offsets, fit[:, 1 : dimensions + 1], fit[:, dimensions + 1 :]


@cache
def _grid(dimensions: int, step: float) -> tuple[Floats, Floats]:
    """The offsets and the log weights of the trapezoidal rule on a stretched grid."""
    count = round(_GRID_REACH / step)
    steps = step * np.array(list(itertools.product(range(-count, count + 1), repeat=dimensions)))
    steps = steps[np.linalg.norm(steps, axis=1) <= _GRID_REACH + step / 2]  # corners hold nothing
    return _stretched(steps), np.log(np.cosh(steps / 3)).sum(axis=1)


def _span(
    log_density: Callable[[Floats], Floats], reach: float, depth: float
) -> tuple[Floats, Floats]:
    """Nodes that go on until the log density is `depth` below its peak, and the logs there."""
    outwards = _stretched(3 * _SLICE_STEP * np.arange(1, _MOST_SLICES_A_SIDE + 1))
    first = outwards[: np.searchsorted(outwards, reach) + 1]
    nodes = np.r_[-first[::-1], 0, first]
    logs = log_density(nodes)
    while True:
        added = []
        if logs[0] > logs.max() - depth:
            added.extend(-outwards[outwards > -nodes[0]][:_SLICES_ADDED])
        if logs[-1] > logs.max() - depth:
            added.extend(outwards[outwards > nodes[-1]][:_SLICES_ADDED])
        if not added:
            return nodes, logs
        nodes, logs = _joined(nodes, logs, np.array(added), log_density(np.array(added)))


def _joined(nodes: Floats, logs: Floats, more: Floats, more_logs: Floats) -> tuple[Floats, Floats]:
    all_nodes = np.concatenate([nodes, more])
    order = all_nodes.argsort()
    return all_nodes[order], np.concatenate([logs, more_logs])[order]


def _trimmed(nodes: Floats, logs: Floats, depth: float) -> tuple[Floats, Floats]:
    """Keep one negligible node on each side. Those beyond may plunge, and make a spline ring."""
    high = np.flatnonzero(logs >= logs.max() - depth)
    kept = slice(max(high[0] - 1, 0), high[-1] + 2)
    return nodes[kept], logs[kept]


def _heights(logs: Floats) -> Floats:
    """The logs from their peak. A cliff is cut short, far below anything that counts."""
    return np.asarray(np.maximum(logs - logs.max(), -200))


def _nodes_to_add(nodes: Floats, logs: Floats, tail: float, tolerance: float) -> Floats:
    """Two more nodes in each gap where a spline may be wrong by enough to matter."""
    gaps = np.diff(nodes)
    rough = np.ones(len(gaps), bool)
    if len(nodes) > _SPLINE_DEGREE + 2:
        heights = _heights(logs)
        differences = heights
        for order in range(1, 5):
            differences = np.diff(differences) / (nodes[order:] - nodes[:-order])
        # This is the error of a cubic spline, with the fourth derivative taken from the five
        # nodes to either side of a gap. The quintic spline that is used does better still.
        fourths = np.abs(differences)[np.arange(-2, len(gaps) - 1).clip(0, len(differences) - 1)]
        errors = gaps**4 * np.maximum(fourths[1:], fourths[:-1]) / 16
        importance = np.minimum(np.exp(np.maximum(heights[1:], heights[:-1])) / tail, 1)
        rough = (errors * importance > tolerance) | (errors > 1)
    starts = nodes[:-1][rough]
    return np.concatenate([starts + gaps[rough] / 3, starts + 2 * gaps[rough] / 3])


def _masses(nodes: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """A fine grid of values, and numbers in proportion to the probability of each of its gaps."""
    places = np.arange((len(nodes) - 1) * _POINTS_BETWEEN_SLICES + 1) / _POINTS_BETWEEN_SLICES
    points = np.interp(places, np.arange(len(nodes)), nodes)
    heights = _heights(logs)
    spline = interpolate.make_interp_spline(nodes, heights, k=min(_SPLINE_DEGREE, len(nodes) - 1))
    # Beside a cliff a spline can overshoot, and so make a peak where the density has none.
    ceilings = np.maximum(heights[1:], heights[:-1]) + 1
    ceilings = np.append(ceilings.repeat(_POINTS_BETWEEN_SLICES), ceilings[-1])
    fine_logs = np.minimum(spline(points), ceilings)
    densities = np.exp(fine_logs - fine_logs.max())
    values = points[::2]  # Simpson's rule takes the gaps in pairs
    masses = (densities[:-2:2] + 4 * densities[1::2] + densities[2::2]) * np.diff(values)
    return values, masses


def _lower_quantile(values: Floats, masses: Floats, tail: float) -> float:
    """The value before which lies this share of the `masses` between the `values`."""
    shares = masses.cumsum() / masses.sum()
    return float(np.interp(math.log(tail), np.log(np.maximum(shares, 1e-300)), values[1:]))
