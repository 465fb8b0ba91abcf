"""Lawless's conditional bounds, and their adjustment for tests that did not stop at a failure.

A life t at a stress x has the standard value z = b log t - a - c x. Weight the likelihood by
1 / b² at one stress, or by 1 / b³ across stresses, and treat it as a density of (b, a, c). If every
unit failed or was suspended at a failure, the quantiles of that density are exact confidence
bounds, because a change of the unit or the power of time changes the data and the density alike.

A test that stops at a set time has no exact bound, and the plain integral can be far too bold for
it. Such a test lies between one that stopped at its last failure and one that had a further failure
just as it stopped, so a part of that further failure is counted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rdtlib._core._arrays import Bools, Floats, Ints
from rdtlib._numerics import _lifetimes
from rdtlib.life import _slices
from rdtlib.life._likelihood import Likelihood, log_between
from rdtlib.life._sample import Sample
from rdtlib.life._slices import Peaks, Precision

# The part of a failure that is counted where a test stopped at a time. These two were chosen by
# simulation: with a half, a 90% lower bound held only 85% of the time when 1% of units failed.
PART_AT_ONE_STRESS = 0.75
PART_ACROSS_STRESSES = 0.6  # for each of the line's two parameters

# A unit that was never seen working tells little against a wide distribution, so the weight on
# small b is eased by this power. It was chosen by simulation too.
_POWER_IF_NEVER_SEEN = 0.25
_LEAST_FREEDOM = 0.5  # near b = 0 the density is b^(freedom - 1), whose integral must be finite

# An exact bound is shown to five digits, but three are plenty for an approximate one.
_FINE = Precision(step=0.5, tolerance=1e-5)
_COARSE = Precision(step=0.95, tolerance=2e-3)

_FEW_TERMS = 200  # of one kind, which are quick to sum one by one
_CELL_WIDTH = 0.1  # in z; across so narrow a cell, each term is all but quadratic
_MOST_VALUES = 200_000  # of z at one time, so that they stay in the processor's cache
_NARROW = 1e-5  # in z; the probability of a narrower interval is its width times the density
_FIRST_REACH = 3  # standard deviations, for a density that may fall too steeply to go far at once
_GREATEST_LOG_SLOPE = 300  # keeps a trial step from overflowing


@dataclass(frozen=True)
class _Terms:
    """Like terms of the log likelihood. (b, a, c) times one of the `columns` is a term's z."""

    columns: Floats
    weights: Floats


class Conditional:
    """The weighted likelihood of a sample, and the bounds that its integrals give.

    `fitted` is the likelihood of the same `sample` and stresses `x`. Where the test stopped at a
    time, this `part` of a failure is counted.
    """

    def __init__(self, sample: Sample, x: Floats | None, fitted: Likelihood, part: float) -> None:
        self._fitted = fitted
        self._known_slope = fitted.known_slope is not None
        self._precision = _FINE if sample.stopped_at_failures(x) else _COARSE

        # Log times are measured from a line through the failures, in units of the fitted spread.
        # That keeps a and c near 0 whatever b is, so that the density has no curved ridge.
        failed = sample.failed
        logs = np.log(np.where(failed, sample.by, sample.after)) - fitted.centre
        design = -fitted.columns[1:]
        self._line = np.linalg.lstsq(design[:, failed].T, logs[failed])[0]
        self._unit = 1 / float(fitted.peak[0])
        columns = np.vstack([(logs - self._line @ design) / self._unit, -design])
        self._longest = float(columns[0].max())

        known = sample.after == sample.by
        never_seen = sample.after == 0
        stopped = sample.last_suspensions(x)
        parts = part * _leverages(design, failed, stopped, x)
        self._failures = _pooled(columns[:, known])
        self._suspensions = _pooled(columns[:, ~failed])
        self._stops = _Terms(columns[:, stopped], parts)
        self._intervals, self._widths = self._inspections(sample, columns)

        # Each known time gives the likelihood a factor b, and so does each part of a failure.
        # An interval gives one too as b tends to 0, but that factor is inside its own term.
        prior_freedom = float(parts.sum()) - len(design)
        if never_seen.any():
            prior_freedom += _POWER_IF_NEVER_SEEN
        self._freedom = max(prior_freedom + (failed & ~never_seen).sum(), _LEAST_FREEDOM)
        self._power = self._freedom - (sample.inspected & ~never_seen).sum()
        self._failure_count = int(failed.sum())

    @property
    def size(self) -> int:
        """The number of terms in the likelihood, to which the work is proportional."""
        kinds = [self._failures, self._suspensions, self._stops, self._intervals]
        return sum(len(terms.weights) for terms in kinds)

    def slope_bounds(self, tail: float) -> tuple[float, float]:
        """Bounds on b, each of which is wrong with the probability `tail`."""
        mode, covariance = self._normal_approximation()
        error = math.sqrt(covariance[0, 0])
        frame = np.linalg.cholesky(covariance[1:, 1:]).T

        def log_marginal(standard: Floats) -> Floats:
            log_slopes = mode[0] + error * standard

            def log_density(points: Floats) -> Floats:
                return self._log_density(log_slopes[:, None], points)

            # A greater b must not send the longest life far up the steep side of the density.
            starts = np.tile(mode[1:], (len(standard), 1))
            if not self._fitted.normal:
                starts[:, 0] += np.maximum(np.exp(log_slopes) - np.exp(mode[0]), 0) * self._longest
            frames = np.tile(frame, (len(standard), 1, 1))
            return _slices.log_integrals(log_density, Peaks(starts, frames), self._precision.step)

        low, high = _slices.quantiles(log_marginal, tail, _FIRST_REACH, self._precision.tolerance)
        best = math.exp(mode[0]) / self._unit
        return best * math.exp(error * low), best * math.exp(error * high)

    def ratio_bounds(self, weights: Floats, shift: float, tail: float) -> tuple[float, float]:
        """Bounds on (weights @ (b, a, c) + shift) / b, in the parameters of the `Likelihood`."""
        ratio = _Ratio(weights[1:], shift, *self._normal_approximation())
        if self._known_slope:
            low, high = ratio.bounds_if_slope_known(self._log_density, tail, self._precision)
        else:
            low, high = ratio.bounds(self._log_density, tail, self._precision, self._freedom)
        on_line = float(weights[1:] @ self._line)
        return on_line + self._unit * low, on_line + self._unit * high

    def _inspections(self, sample: Sample, columns: Floats) -> tuple[_Terms, Floats]:
        """The top of each distinct interval, and its width, which is infinite from time 0."""
        inspected = sample.inspected
        with np.errstate(divide="ignore"):
            widths = (np.log(sample.by[inspected]) - np.log(sample.after[inspected])) / self._unit
        keys = np.vstack([columns[:, inspected], widths])
        first, group = _groups(keys)
        return _Terms(keys[:-1, first], np.bincount(group).astype(float)), widths[first]

    def _normal_approximation(self) -> tuple[Floats, Floats]:
        """The mode of (log b, a, c), and their covariance. A known b has no variance."""
        start = np.r_[0, self._fitted.peak[1:] - self._line / self._unit]
        free = np.eye(len(start))
        if self._known_slope:
            free = free[1:]

        def log_density(moves: Floats) -> Floats:
            points = start + moves @ free
            return self._log_density(points[..., 0], points[..., 1:])

        frame = np.eye(len(free)) / math.sqrt(self._failure_count + 1)
        peak = _slices.find_peaks(log_density, Peaks(np.zeros((1, len(free))), frame[None]))
        axes = peak.frames[0] @ free
        return start + peak.centres[0] @ free, axes.T @ axes

    def _log_density(self, log_slopes: Floats, locations: Floats) -> Floats:
        """The log density of (log b, a, c), where the last axis of `locations` holds a and c."""
        log_slopes = np.clip(log_slopes, -_GREATEST_LOG_SLOPE, _GREATEST_LOG_SLOPE)
        points = np.empty((*locations.shape[:-1], locations.shape[-1] + 1))
        points[..., 0] = np.exp(log_slopes)
        points[..., 1:] = locations
        rows = points.reshape(-1, points.shape[-1])
        batch = max(_MOST_VALUES // self.size, 1)
        logs = [self._log_likelihood(rows[i : i + batch]) for i in range(0, len(rows), batch)]
        log_likelihoods = np.concatenate(logs).reshape(points.shape[:-1])
        return np.asarray(log_likelihoods + self._power * log_slopes)

    def _log_likelihood(self, points: Floats) -> Floats:
        """The log likelihood at each row (b, a, c), without its factors of b."""
        total = np.zeros(len(points))
        for terms, log_term in [
            (self._failures, self._log_failure),
            (self._suspensions, self._log_survival),
            (self._stops, self._log_hazard),
        ]:
            if terms.weights.size:
                total += log_term(points @ terms.columns) @ terms.weights
        if self._widths.size:
            tops = points @ self._intervals.columns
            total += (
                self._log_interval(tops, points[:, :1] * self._widths) @ self._intervals.weights
            )
        return total

    def _log_failure(self, z: Floats) -> Floats:
        if self._fitted.normal:
            return -(z**2 + math.log(2 * math.pi)) / 2
        return z + self._log_survival(z)

    def _log_survival(self, z: Floats) -> Floats:
        distribution = "lognormal" if self._fitted.normal else "weibull"
        return np.asarray(_lifetimes.log_survival(distribution, z))

    def _log_hazard(self, z: Floats) -> Floats:
        """What turning a suspension into a failure adds to the log likelihood."""
        if self._fitted.normal:
            return self._log_failure(z) - self._log_survival(z)
        return z

    def _log_interval(self, tops: Floats, widths: Floats) -> Floats:
        logs = log_between(tops - widths, tops, self._fitted.normal)
        narrow = widths < _NARROW
        middles = tops[narrow] - widths[narrow] / 2
        logs[narrow] = self._log_failure(middles) + np.log(widths[narrow])
        return logs


class _Ratio:
    """The quantity (weights @ (a, c) + shift) / b, which is a log life or the effect of a stress.

    `mode` and `covariance` are those of (log b, a, c). On a slice, b fixes the numerator, and that
    leaves (a, c) free to move in the one direction which keeps the numerator, if there is a c.
    """

    def __init__(self, weights: Floats, shift: float, mode: Floats, covariance: Floats) -> None:
        self._mode = mode
        self._slope = math.exp(mode[0])
        self._log_slope_variance = float(covariance[0, 0])
        self._numerator = float(weights @ mode[1:]) + shift
        located = covariance[1:, 1:]
        self._variance = float(weights @ located @ weights)
        self._with_numerator = located @ weights / self._variance  # how (a, c) move along with it
        self._sideways = np.zeros((0, 1))
        if len(weights) == 2:
            direction = np.array([[-weights[1], weights[0]]])
            self._sideways = direction * math.sqrt(np.linalg.det(located) / self._variance)
        gradient = np.r_[-self._numerator, weights] / self._slope
        self._error = math.sqrt(gradient @ covariance @ gradient)

    def bounds(
        self,
        log_density: Callable[[Floats, Floats], Floats],
        tail: float,
        precision: Precision,
        freedom: float,
    ) -> tuple[float, float]:
        """The two quantiles. The ratio has tails like Student's t on this `freedom`."""
        root = math.sqrt(freedom)

        def ratio_at(standard: Floats) -> Floats:
            # The sinh turns a tail that falls as a power into one that falls exponentially.
            away = self._error * root * np.sinh(standard / root)
            return np.asarray(self._numerator / self._slope + away)

        def log_marginal(standard: Floats) -> Floats:
            ratios = ratio_at(standard)

            def log_on_slice(points: Floats) -> Floats:
                log_slopes = np.minimum(points[..., 0], _GREATEST_LOG_SLOPE)
                numerators = np.exp(log_slopes) * ratios[:, None]
                locations = self._locations(numerators, points[..., 1:])
                # The numerator changes b times as fast as the ratio does.
                return log_density(log_slopes, locations) + log_slopes

            integrals = _slices.log_integrals(
                log_on_slice, self._guess_peaks(ratios), precision.step
            )
            return np.asarray(integrals + np.log(np.cosh(standard / root)))

        reach = root * math.acosh(math.exp(_slices.negligible_depth(tail) / freedom))
        low, high = ratio_at(
            np.array(_slices.quantiles(log_marginal, tail, reach, precision.tolerance))
        )
        return float(low), float(high)

    def bounds_if_slope_known(
        self, log_density: Callable[[Floats, Floats], Floats], tail: float, precision: Precision
    ) -> tuple[float, float]:
        """The two quantiles when b is 1, so that the ratio is just its numerator."""
        free = len(self._sideways)

        def log_marginal(standard: Floats) -> Floats:
            numerators = self._numerator + self._error * standard

            def log_on_slice(points: Floats) -> Floats:
                return log_density(np.zeros(1), self._locations(numerators[:, None], points))

            frames = np.tile(np.eye(free), (len(standard), 1, 1))
            guess = Peaks(np.zeros((len(standard), free)), frames)
            return _slices.log_integrals(log_on_slice, guess, precision.step)

        low, high = _slices.quantiles(log_marginal, tail, _FIRST_REACH, precision.tolerance)
        return self._numerator + self._error * low, self._numerator + self._error * high

    def _locations(self, numerators: Floats, sideways: Floats) -> Floats:
        """The (a, c) that have these numerators, and lie so far to the side of the likeliest."""
        along = (numerators - self._numerator)[..., None] * self._with_numerator
        return np.asarray(self._mode[1:] + along + sideways @ self._sideways)

    def _guess_peaks(self, ratios: Floats) -> Peaks:
        """The peak of each slice if b had a chi distribution and the numerator a normal one."""
        # With u for b over its mode, the log density is then power log u - square u²/2 + linear u.
        power = 1 / (2 * self._log_slope_variance)
        square = power + (self._slope * ratios) ** 2 / self._variance
        linear = self._slope * ratios * self._numerator / self._variance
        power += 1  # for the factor b of a slice
        u = (linear + np.sqrt(linear**2 + 4 * square * power)) / (2 * square)

        size = 1 + len(self._sideways)
        centres = np.zeros((len(ratios), size))
        centres[:, 0] = self._mode[0] + np.log(u)
        frames = np.tile(np.eye(size), (len(ratios), 1, 1))
        frames[:, 0, 0] = (square * u**2 + power) ** -0.5
        return Peaks(centres, frames)


def _leverages(design: Floats, failed: Bools, units: Ints, x: Floats | None) -> Floats:
    """How much the failures at the stress of each of these `units` decide the fitted line.

    Over all stresses these add up to the number of the line's parameters. A stress with no failure
    has none, so that a stress too mild to break anything is never charged with a failure.
    """
    if x is None:
        return np.ones(len(units))
    at_failures = design[:, failed]
    chosen = design[:, units]
    each = (chosen * (np.linalg.pinv(at_failures @ at_failures.T) @ chosen)).sum(axis=0)
    failing = np.sort(x[failed])
    counts = np.searchsorted(failing, x[units], "right") - np.searchsorted(failing, x[units])
    return np.asarray(counts * each)


def _groups(keys: Floats) -> tuple[Ints, Ints]:
    """One of each set of equal columns, and the number of the set to which each column belongs."""
    order = np.lexsort(keys)
    ordered = keys[:, order]
    starts = np.ones(len(order), bool)
    starts[1:] = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
    group = np.empty(len(order), np.int64)
    group[order] = starts.cumsum() - 1
    return order[starts], group


def _pooled(columns: Floats) -> _Terms:
    """One term for each distinct column, or fewer terms with the same sum if there are many.

    The units of one stress whose z lie in one narrow cell are then replaced by two points with
    the same mean and variance, so the work does not grow with the size of the sample.
    """
    first, group = _groups(columns)
    if len(first) <= _FEW_TERMS:
        return _Terms(columns[:, first], np.bincount(group).astype(float))
    first, group = _groups(np.vstack([np.floor(columns[0] / _CELL_WIDTH), columns[2:]]))
    counts = np.bincount(group)
    means = np.bincount(group, columns[0]) / counts
    deviations = np.sqrt(np.bincount(group, (columns[0] - means[group]) ** 2) / counts)
    pairs = np.tile(columns[:, first], 2)
    pairs[0] = np.r_[means - deviations, means + deviations]
    return _Terms(pairs, np.tile(counts / 2, 2))
