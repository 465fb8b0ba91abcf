"""The analysis posterior of many tests, in slices of a fixed Weibull shape.

With v = shape * log(rho * life) at the required stress, and b = shape * slope, the requirement
is v <= log(-log(reliability)). Given the shape, the likelihood of (v, b) is that of a Poisson
regression on the stresses: log-concave, and free of the individual times. So each slice is
centred by Newton's method, and integrated on a grid that follows its curvature.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._numerics import _quadrature
from rdtlib._priors import Gamma
from rdtlib.weibull._model import Prior, Requirement, link, log_hazard

_STRETCH = 3.0  # the standard deviations beyond which a grid's points spread out
_PER_LOG = 128  # rows of the table of residuals, for each factor of e in their square
_CACHED = 40_000  # grid points at a time, so that the work stays in the processor's cache


@dataclass(frozen=True)
class Tests:
    """Tests of one design. The last axis runs over the tests."""

    offsets: Floats  # linked stress less the required one, for each stress
    log_times: list[Floats]  # log(time / life): for each stress, a row for each unit
    failures: Floats  # a row for each stress
    log_sum: Floats  # of log(time / life) over the failures

    def __getitem__(self, some: Ints) -> "Tests":
        times = [y[:, some] for y in self.log_times]
        return Tests(self.offsets, times, self.failures[:, some], self.log_sum[some])


class Judge:
    """An analysis prior and a requirement, in the terms of the slices."""

    def __init__(self, prior: Prior, requirement: Requirement) -> None:
        _checks.instance("requirement", requirement, Requirement)
        self.prior = prior
        self.edge = log_hazard(requirement.reliability)  # the most v that meets the requirement
        self.stress = link(requirement.stress, prior.exponent)
        self.log_life = math.log(requirement.life)
        # Given the slope, v / shape - lean * slope - centre is a normal plus the group effect.
        self.lean = self.stress + prior.correlation * prior.intercept.sd / prior.slope.sd
        self.centre = prior.intercept.mean + self.log_life
        self.centre += (self.stress - self.lean) * prior.slope.mean
        variance = prior.intercept.sd**2 * (1 - prior.correlation**2)
        self._unit, self._levels, self._slopes = _residual_table(variance, prior.group_precision)

    def residual(self, squared: Floats) -> tuple[Floats, Floats]:
        """The log density of a normal plus the group effect, as level + slope * `squared`.

        The level and the slope are those of the chord that holds near each of the given squares.
        """
        if len(self._levels) == 1:
            return self._levels, self._slopes
        row = (np.log(1 + squared / self._unit) * _PER_LOG).astype(np.intp)
        return self._levels.take(row, mode="clip"), self._slopes.take(row, mode="clip")


@lru_cache(maxsize=16)
def _residual_table(variance: float, precision: Gamma | float) -> tuple[float, Floats, Floats]:
    """The log density of a normal plus a group effect, as chords over its square."""
    if not isinstance(precision, Gamma):
        return 1.0, np.zeros(1), np.array([-0.5 / (variance + 1 / precision)])
    a, b = precision.shape, precision.rate
    unit = variance + b / a
    squares = unit * np.expm1(np.arange(48 * _PER_LOG) / _PER_LOG)

    def integrand(log_ratio: Floats, row: Ints) -> Floats:
        total = variance + b / a * np.exp(-log_ratio)
        return np.asarray(
            a * (log_ratio - np.expm1(log_ratio)) - (np.log(total) + squares[row] / total) / 2
        )

    spread = np.full(len(squares), a**-0.5)
    peaks = [0 * squares, -np.log1p(squares / (2 * b))]
    breaks = np.hstack([_quadrature.break_points(peak, spread) for peak in peaks]).clip(-200, 50)
    logs = _quadrature.log_integrals(integrand, breaks)
    slopes = np.minimum(np.diff(logs) / np.diff(squares), -1e-300)
    return unit, logs[:-1] - slopes * squares[:-1], slopes


def stretched(z: Floats) -> tuple[Floats, Floats]:
    """Points that are evenly spaced in the middle and reach far out, and the stretch at each."""
    grown = np.exp(z / _STRETCH)
    return _STRETCH / 2 * (grown - 1 / grown), (grown + 1 / grown) / 2


class Slices:
    """One slice for each entry of `log_shapes`, which has a column for each test."""

    def __init__(self, judge: Judge, tests: Tests, log_shapes: Floats) -> None:
        self._judge = judge
        self._layout = log_shapes.shape
        self._d = tests.offsets
        shape = np.exp(log_shapes)
        prior = judge.prior
        self._shape = shape.ravel()
        self._r = np.tile(tests.failures, len(shape))
        self._log_exposure = np.array([_log_sums(shape, y) for y in tests.log_times])
        # The part of the log density that depends on the shape alone. The 2 is for the change of
        # variables to v and b, each of which has the shape as a factor.
        power = prior.shape.shape + tests.failures.sum(axis=0) - 2
        self._base = (power * log_shapes + shape * (tests.log_sum - prior.shape.rate)).ravel()
        self._centre()

    def laplace(self) -> tuple[Floats, Floats, Floats]:
        """By a normal approximation: the log mass, how far within the requirement v is, its sd."""
        peak = self._log_density(self._v, self._b, slice(None))
        mass = peak + self._base + np.log(self._sd_v * self._sd_b)
        margin = self._judge.edge - self._v
        layout = self._layout
        return mass.reshape(layout), margin.reshape(layout), self._sd_v.reshape(layout)

    def slack(self) -> Floats:
        """How hard the prior pulls each peak back: 1 as a normal does, and near 0 in a t's tail."""
        judge = self._judge
        residual = (self._v - judge.lean * self._b) / self._shape - judge.centre
        pulls = judge.residual(np.r_[0, residual**2])[1]
        slack = np.broadcast_to(pulls[-len(residual) :] / pulls[0], len(residual))
        return slack.reshape(self._layout)

    def integrate(
        self, v_rule: tuple[float, int], b_rule: tuple[float, int]
    ) -> tuple[Floats, Floats]:
        """The log mass of each slice, and the share of it that meets the requirement.

        A rule is a step, and the number of steps on either side.
        """
        step, side = v_rule
        b_step, b_side = b_rule
        across, across_weights = stretched(b_step * np.arange(-b_side, b_side + 1))
        # The grid is shifted to put a node on the requirement. The sinc series through the nodes
        # then gives the integral up to there, with the same geometric convergence as the whole.
        edge = _STRETCH * np.arcsinh((self._judge.edge - self._v) / (_STRETCH * self._sd_v)) / step
        node = np.rint(edge)
        nodes = np.arange(-side, side + 1)[:, None]
        reach = 2 * side + 2
        within = 0.5 + special.sici(np.pi * np.arange(-reach, reach + 1))[0] / np.pi
        within[[0, -1]] = 0, 1
        mass, met = np.empty(len(edge)), np.empty(len(edge))
        size = max(_CACHED // (len(nodes) * len(across)), 1)
        for start in range(0, len(edge), size):
            at = slice(start, start + size)
            along, weights = stretched(step * (nodes + (edge[at] - node[at])))
            along *= self._sd_v[at]
            b = (self._b[at] + self._tilt[at] * along) + across[:, None, None] * self._sd_b[at]
            logs = self._log_density(self._v[at] + along, b, at)
            top = logs.reshape(-1, logs.shape[-1]).max(axis=0)
            logs -= top
            # Far smaller values are slow to compute, and count for nothing.
            np.exp(np.maximum(logs, -60, out=logs), out=logs)
            weights *= np.einsum("i,ijk->jk", across_weights, logs)
            total = weights.sum(axis=0)
            shares = within.take((node[at] - nodes + reach).astype(np.intp), mode="clip")
            mass[at] = top + np.log(total)
            met[at] = (weights * shares).sum(axis=0) / total
        mass += self._base + np.log(self._sd_v * self._sd_b)
        return mass.reshape(self._layout), met.clip(0, 1).reshape(self._layout)

    def _log_density(self, v: Floats, b: Floats, at: slice) -> Floats:
        """The log posterior density of v and b in some slices, less each slice's constant.

        A simulation spends most of its time here, so the arrays are reused in place.
        """
        judge = self._judge
        shape = self._shape[at]
        r = self._r[:, at]
        slope = judge.prior.slope
        # The prior of v, given the slope.
        squared = b * (judge.lean / shape)
        squared -= v / shape - judge.centre
        squared *= squared
        level, fall = judge.residual(squared)
        logs = squared * fall + level
        # The prior of the slope.
        work = b * (math.sqrt(0.5) / (slope.sd * shape))
        work -= math.sqrt(0.5) * slope.mean / slope.sd
        logs -= np.square(work, out=work)
        # The Poisson likelihood: a term for the failures, less the expected count at each stress.
        logs += np.multiply(b, self._d @ r, out=work)
        logs += v * r.sum(axis=0)
        for d, log_exposure in zip(self._d, self._log_exposure[:, at], strict=True):
            np.multiply(b, d, out=work)
            work += v + log_exposure
            logs -= np.exp(work.clip(-60, 300, out=work), out=work)
        return np.asarray(logs)

    def _centre(self) -> None:
        """Find each slice's peak, from the start that is usual for a Poisson regression."""
        expected = self._r + 0.3
        target = np.log(expected) - self._log_exposure
        self._b = self._shape * self._judge.prior.slope.mean
        self._v = target.mean(axis=0) - self._b * self._d.mean()
        self._sd_v, self._sd_b, self._tilt = np.empty((3, len(self._v)))
        d = self._d[:, None]
        surplus = expected * (target - self._v - self._b * d)
        change_v, change_b, _ = self._newton(slice(None), expected, surplus)
        self._v += change_v
        self._b += change_b
        at = np.arange(len(self._v))  # the slices that have not converged
        for _ in range(80):
            some = at if len(at) < len(self._v) else slice(None)  # a slice copies nothing
            r = self._r[:, some]
            logs = self._v[some] + self._b[some] * d + self._log_exposure[:, some]
            # Far above the observed count, exp is continued as a line, which cannot overflow.
            ceiling = np.log(r + 1) + 25
            expected = np.exp(np.minimum(logs, ceiling))
            surplus = r - expected * (1 + np.maximum(logs - ceiling, 0))
            change_v, change_b, gain = self._newton(some, expected, surplus)
            # An expected count may jump up to the observed one, and only creep beyond it.
            room = 1.5 + np.maximum(ceiling - 25 - logs, 0)
            damping = np.maximum(((change_v + change_b * d) / room).max(axis=0), 1)
            self._v[some] += change_v / damping
            self._b[some] += change_b / damping
            # The peak only centres a grid, so a tenth of a standard deviation is near enough.
            at = at[gain > 0.01]
            if not len(at):
                break

    def _newton(
        self, at: Ints | slice, weights: Floats, surplus: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """A step in v and in b, and twice the gain that it promises. It keeps the curvature."""
        judge = self._judge
        shape = self._shape[at]
        v, b = self._v[at], self._b[at]
        slope = judge.prior.slope
        lean = judge.lean
        residual = v - lean * b - judge.centre * shape
        pull = -2 * judge.residual((residual / shape) ** 2)[1] / shape**2
        firm = (slope.sd * shape) ** -2
        # The gradient, and then the curvature. `pull` and `firm` are the two priors' precisions.
        up_v = surplus.sum(axis=0) - pull * residual
        up_b = self._d @ surplus + lean * pull * residual - firm * (b - slope.mean * shape)
        vv = weights.sum(axis=0) + pull
        vb = self._d @ weights - lean * pull
        # The curvature in b when v follows it, as a sum of squares that cannot cancel.
        mean = vb / vv
        spread = (weights * (self._d[:, None] - mean) ** 2).sum(axis=0)
        free = spread + pull * (lean + mean) ** 2 + firm
        bb = free + vb * mean
        change_b = (up_b - mean * up_v) / free
        change_v = up_v / vv - mean * change_b
        self._sd_v[at] = np.sqrt(bb / (vv * free))
        self._sd_b[at] = bb**-0.5  # given v
        self._tilt[at] = -vb / bb  # how the peak in b moves with v
        return change_v, change_b, change_v * up_v + change_b * up_b


def _log_sums(shapes: Floats, log_times: Floats) -> Floats:
    """log(sum of time ** shape), flat in the order of `shapes`."""
    top = log_times.max(axis=0)
    below = log_times - top
    sums = [np.exp(shape * below).sum(axis=0) for shape in shapes]
    return np.asarray(np.log(sums) + shapes * top).ravel()
