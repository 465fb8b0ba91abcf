"""The likelihood of censored lives, its peak, and its profiles.

A life t at a stress x has the standard value z = b (log t - centre) - a - c x. The log likelihood
is concave in (b, a, c), so Newton's method finds its one peak. Holding a shape, a slope or a
reliable life at some value is a linear constraint on them, which keeps it concave.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import linalg, optimize, special

from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib.life._sample import Sample

Terms = tuple[float, Floats, Floats]  # a log likelihood, its gradient and its Hessian
Derivatives = tuple[Floats, Floats, Floats]  # logs, with their first and second derivatives in z

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_GREATEST_Z = 300  # exp(z) can still be squared and summed without overflow
_LEAST_NORMAL_Z = -37  # below this, erfcx overflows, and the normal hazard is 0 in any case
_MOST_STEPS = 500  # Newton's method usually takes under ten, so this many means there is no peak
_MOST_HALVINGS = 80  # by then a step is lost in rounding
_GREATEST_LOG = 700  # of a number that a float can hold
_GREATEST_LOG_SHAPE_RATIO = 20  # a bound on the shape that is farther off counts as none
_NO_PEAK = (
    "The lives have no best fit, since the share found failed does not rise with the time of "
    "inspection. Give a known shape."
)


def _log_density(z: Floats, normal: bool) -> Derivatives:
    """The log density of a `normal` or else a smallest extreme value variable."""
    if normal:
        return -(z**2) / 2 - _LOG_ROOT_TWO_PI, -z, -np.ones(z.shape)
    hazard = np.exp(np.minimum(z, _GREATEST_Z))
    return z - hazard, 1 - hazard, -hazard


def _log_survival(z: Floats, normal: bool) -> Derivatives:
    """The log probability that a `normal` or else a smallest extreme value variable exceeds z."""
    if normal:
        scaled_tail = special.erfcx(np.maximum(z, _LEAST_NORMAL_Z) / math.sqrt(2))
        hazard = math.sqrt(2 / math.pi) / scaled_tail
        return special.log_ndtr(-z), -hazard, hazard * (z - hazard)
    log = -np.exp(np.minimum(z, _GREATEST_Z))
    return log, log, log


def log_between(low: Floats, high: Floats, normal: bool) -> Floats:
    """The log probability that the standard variable lies between `low` and `high`."""
    if normal:  # in whichever tail has the digits
        larger, smaller = special.log_ndtr(np.where(low > 0, [-low, -high], [high, low]))
    else:
        larger, smaller = -np.exp(np.minimum([low, high], _GREATEST_Z))
    return np.asarray(larger + np.log(np.maximum(-np.expm1(smaller - larger), 1e-300)))


class Likelihood:
    """The log likelihood of a sample, as a function of the parameters (b, a) or (b, a, c).

    `x` is the stress as the model has it, if any, and `slope` is b if that is known. The
    parameters that fit best are `peak`, and the log likelihood there is `top`.
    """

    def __init__(self, sample: Sample, x: Floats | None, normal: bool, slope: float | None) -> None:
        self.normal = normal
        self.known_slope = slope
        failed = sample.failed
        logs = np.log(np.where(failed, sample.by, sample.after))
        self.centre = float(logs[failed].mean() if failed.any() else logs.max())

        # The parameters times a unit's column give its z. Stresses are standardised, so that c
        # is of the same size as the other two parameters.
        rows = [logs - self.centre, -np.ones(len(logs))]
        self._mean_stress = 0.0
        self.spread = 1.0
        if x is not None:
            self._mean_stress = float(x.mean())
            self.spread = float(x.std())
            rows.append((self._mean_stress - x) / self.spread)
        self.columns = columns = np.array(rows)
        self._sort_units(sample, columns)
        self._constant = -float(logs[sample.after == sample.by].sum())

        self._free = np.eye(len(columns))  # the directions in which the parameters may move
        if slope is not None:
            self._free = self._free[:, 1:]
        self.peak = self._first_guess(logs, int(failed.sum()), len(columns))
        self.top = 0.0
        if failed.any():
            self.peak, self.top, self._hessian = self._climb(self.peak, self._free)

        # If no failure was ever seen working, the climb can end at a slope of nearly 0.
        flat = self.peak[0] * np.ptp(logs) < 1e-4
        if slope is None and flat and self._never_seen.sum() == failed.sum():
            raise InputError(_NO_PEAK, parameter="shape")

    def _sort_units(self, sample: Sample, columns: Floats) -> None:
        """Keep apart the columns of known failure times, of suspensions and of inspections."""
        inspected = sample.inspected
        self._exact = columns[:, sample.after == sample.by]
        self._working = columns[:, ~sample.failed]
        self._by = columns[:, inspected]
        last_seen = sample.after[inspected]
        self._never_seen = last_seen == 0
        # Time 0 has no log, so the time of inspection stands in for it, and is masked when used.
        starts = np.where(self._never_seen, sample.by[inspected], last_seen)
        self._after = self._by.copy()
        self._after[0] = np.log(starts) - self.centre

    def _first_guess(self, logs: Floats, failures: int, size: int) -> Floats:
        """Parameters at which no unit's z is so large that the climb cannot start."""
        guess = np.zeros(size)
        centred = logs - self.centre
        if self.known_slope is None:
            guess[0] = min(1 / max(float(centred.std()), 1e-9), 30 / max(float(np.ptp(logs)), 1e-9))
        else:
            guess[0] = self.known_slope
        if failures and not self.normal:
            # The Weibull scale that is best for this slope, had every time been known.
            z = guess[0] * centred
            guess[1] = z.max() + math.log(np.exp(z - z.max()).sum() / failures)
        return guess

    def scale_weights(self, x: float | None) -> Floats:
        """Their product with the parameters, over b, is the log scale at x less the centre."""
        if x is None:
            return np.array([0.0, 1.0])
        return np.array([0.0, 1.0, (x - self._mean_stress) / self.spread])

    def ratio_bounds(self, weights: Floats, shift: float, drop: float) -> tuple[float, float]:
        """The least and the greatest (weights @ parameters + shift) / b within `drop` of the top.

        A negative drop gives the same two, swapped, as a one-sided confidence below a half needs.
        """
        best = (weights @ self.peak + shift) / self.peak[0]
        along_b = np.eye(len(weights))[0]
        error = self._standard_error((weights - best * along_b) / self.peak[0])

        def profile(value: float) -> float:
            across = weights - value * along_b

            def onto_plane(point: Floats) -> Floats:
                # Moving a or c alone keeps b, which must stay positive.
                return np.asarray(point - weights * (across @ point + shift) / (weights @ weights))

            start = onto_plane(self.peak)
            # Far from the estimate only a wide distribution fits, so start from a smaller b.
            shrink = (abs(value - best) * self.peak[0]) / 3
            if self.known_slope is None and shrink > 1:
                start = onto_plane(start / shrink)
            return self._top_on_plane(start, across)

        return self._profile_ends(profile, best, error, drop, reach=_GREATEST_LOG * max(error, 1))

    def slope_bounds(self, drop: float) -> tuple[float, float]:
        """The least and the greatest b at which the log likelihood is within `drop` of the top."""
        along_b = np.eye(len(self.peak))[0]
        low, high = self._profile_ends(
            lambda log: self._top_on_plane(self.peak * math.exp(log), along_b),
            best=0,
            error=self._standard_error(along_b / self.peak[0]),
            drop=drop,
            reach=_GREATEST_LOG_SHAPE_RATIO,
        )
        return self.peak[0] * math.exp(low), self.peak[0] * math.exp(high)

    def intercept_without_failures(self, risk: float) -> float:
        """The a at which the probability that every unit survives is just the `risk`."""

        def excess(a: float) -> float:
            return self.terms(np.array([self.peak[0], a]))[0] - math.log(risk)

        return float(optimize.brentq(excess, -40, 60, xtol=1e-13))

    def terms(self, at: Floats) -> Terms:
        """The log likelihood, with its derivatives."""
        value = self._constant
        gradient = np.zeros(len(at))
        hessian = np.zeros((len(at), len(at)))
        for columns, log_term in [(self._exact, _log_density), (self._working, _log_survival)]:
            if columns.size:
                logs, first, second = log_term(at @ columns, self.normal)
                value += float(logs.sum())
                gradient += columns @ first
                hessian += (columns * second) @ columns.T

        # The density of a log life is b times that of its z.
        known_times = self._exact.shape[1]
        if known_times:
            value += known_times * math.log(at[0])
            gradient[0] += known_times / at[0]
            hessian[0, 0] -= known_times / at[0] ** 2

        if not self._by.size:
            return value, gradient, hessian
        more_value, more_gradient, more_hessian = self._inspection_terms(at)
        return value + more_value, gradient + more_gradient, hessian + more_hessian

    def _inspection_terms(self, at: Floats) -> Terms:
        """The part of the log likelihood that comes from units which were only found failed."""
        low = at @ self._after
        high = at @ self._by
        logs = log_between(np.where(self._never_seen, -np.inf, low), high, self.normal)
        scores = np.zeros(self._by.shape)
        hessian = np.zeros((len(at), len(at)))
        low_sign = np.where(self._never_seen, 0.0, -1.0)
        for columns, z, sign in [(self._by, high, 1.0), (self._after, low, low_sign)]:
            density, first, _ = _log_density(z, self.normal)
            share = sign * np.exp(np.minimum(density - logs, 200))  # capped, as it is squared below
            scores += columns * share
            hessian += (columns * (share * first)) @ columns.T
        return float(logs.sum()), scores.sum(axis=1), hessian - scores @ scores.T

    def _climb(self, at: Floats, free: Floats) -> tuple[Floats, float, Floats]:
        """The peak over the `free` directions, its height, and the Hessian there."""
        value, gradient, hessian = self.terms(at)
        if not free.size:
            return at, value, hessian
        for _ in range(_MOST_STEPS):
            step, gain = _newton_step(gradient, hessian, free)
            if gain < 1e-11 * (1 + 1e-3 * abs(value)):
                # This near the peak the last step is all but exact, and so needs no check.
                if gain < 1e-9 and at[0] + step[0] > 0:
                    at = at + step
                return at, value + gain / 2, hessian
            higher = self._uphill(at, step, value)
            if higher is None:
                if gain < 1e-6 * (1 + abs(value)):  # rounding hides what is left
                    return at, value, hessian
                break
            at, (value, gradient, hessian) = higher
            if at[0] < 1e-9 * self.peak[0]:
                break
        # A profile may be highest as b tends to 0, but the fit itself needs a true peak.
        if free is self._free or at[0] > 1e-6 * self.peak[0]:
            raise InputError(_NO_PEAK, parameter="shape")
        return at, value, hessian

    def _uphill(self, at: Floats, step: Floats, value: float) -> tuple[Floats, Terms] | None:
        """A point along the `step` that is higher than `value`, or None if halving finds none."""
        if step[0] < 0:  # b must stay positive
            step = step * min(1, 0.9 * at[0] / -step[0])
        for _ in range(_MOST_HALVINGS):
            terms = self.terms(at + step)
            if terms[0] > value:
                return at + step, terms
            step = step / 2
        return None

    def _top_on_plane(self, start: Floats, across: Floats) -> float:
        """The greatest log likelihood on the plane through `start` whose normal is `across`."""
        in_plane = self._free @ linalg.null_space([across @ self._free])
        return self._climb(start, in_plane)[1]

    def _standard_error(self, gradient: Floats) -> float:
        """The standard error of a function of the parameters, by the delta method."""
        free_gradient = self._free.T @ gradient
        inverse = np.linalg.pinv(self._free.T @ self._hessian @ self._free)
        return math.sqrt(abs(free_gradient @ inverse @ free_gradient))

    def _profile_ends(
        self,
        profile: Callable[[float], float],
        best: float,
        error: float,
        drop: float,
        reach: float,
    ) -> tuple[float, float]:
        """Where a `profile` is `drop` below the top. An end that is out of `reach` is infinite."""
        # The root of twice the drop is nearly linear in the distance, which suits the root finder.
        goal = math.sqrt(2 * abs(drop))
        if not goal:
            return best, best

        def end(sign: float) -> float:
            def excess(away: float) -> float:
                return math.sqrt(2 * max(self.top - profile(best + sign * away), 0)) - goal

            near = 0.0
            far = min(goal * error, 1.0)
            while excess(far) < 0:
                if far > reach:
                    return sign * math.inf
                near = far
                far = 2 * far
            return best + sign * float(optimize.brentq(excess, near, far, xtol=1e-10))

        sign = math.copysign(1, drop)
        return end(-sign), end(sign)


def _newton_step(gradient: Floats, hessian: Floats, free: Floats) -> tuple[Floats, float]:
    """Newton's step within the `free` directions, and twice the rise that it promises."""
    free_gradient = free.T @ gradient
    curvatures, axes = np.linalg.eigh(-free.T @ hessian @ free)
    # Rounding can leave a flat direction with no curvature, or with the wrong sign.
    curvatures = np.maximum(curvatures, 1e-13 * max(curvatures[-1], 1e-9))
    move = axes @ (free_gradient @ axes / curvatures)
    return free @ move, float(free_gradient @ move)
