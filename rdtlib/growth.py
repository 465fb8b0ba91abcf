"""Reliability growth by the Crow-AMSAA power law, when some failure times were lost.

The mean number of failures by time t is ``(t / scale) ** shape``, so a shape below 1 is growth.
A lost time is NaN: the failure is known to have happened, and between which others.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints, Numbers
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, plural, stated
from rdtlib._numerics import _quadrature

__all__ = [
    "GroupedFit",
    "GrowthBounds",
    "McemFit",
    "PowerLawFit",
    "fit_grouped",
    "fit_power_law",
    "mcem",
]


@dataclass(frozen=True, kw_only=True, repr=False)
class GrowthBounds(Sentence):
    """Bounds on the `shape` and the final `rate`, each a pair. One-sided, the first is 0.

    Attributes
    ----------
    shape, rate : tuple of float
        The lower and the upper bound on each.
    """

    shape: tuple[float, float]
    rate: tuple[float, float]
    confidence: float
    two_sided: bool

    def __str__(self) -> str:
        shape, rate = (
            f"between {low:.4g} and {high:.4g}" if self.two_sided else f"at most {high:.4g}"
            for low, high in (self.shape, self.rate)
        )
        return (
            f"With {stated(self.confidence)} confidence ({'two' if self.two_sided else 'one'}-"
            f"sided), the shape is {shape} (chi-square pivot), and the final failure rate is "
            f"{rate} (product of two gamma pivots)."
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class PowerLawFit(Sentence):
    """A power law fitted to the `times`. It also carries `end_time`.

    Attributes
    ----------
    shape, scale : float
        The estimates.
    rate : float
        The failure rate at the end of the log.
    last_gap_rate : float
        One over the fitted time between the last two failures: equation 22 of Zhang and others.
    failures, lost : int
        The number of failures, and how many of their times were lost.
    """

    shape: float
    scale: float
    rate: float
    last_gap_rate: float
    failures: int
    lost: int
    times: tuple[float, ...]
    end_time: float | None

    def __str__(self) -> str:
        end = "the last failure" if self.end_time is None else f"time {self.end_time:,.10g}"
        return (
            f"From {plural(self.failures, 'failure')} up to {end}, with "
            f"{plural(self.lost, 'lost time')}, {_estimates(self)}"
        )

    def bounds(self, *, confidence: float, two_sided: bool = False) -> GrowthBounds:
        """Give upper confidence bounds, or `two_sided` ones.

        Those on the shape are exact if no time is lost, or only the first ones. Otherwise they
        are Satterthwaite's approximation. The same goes for those on the rate if the log ends at
        a failure. If it ends at a set time they err on the safe side, as for any count.
        """
        confidence = _checks.probability("confidence", confidence)
        tail = _checks.complement(confidence) / (1 + _checks.flag("two_sided", two_sided))
        log = _FailureTimes(self.times, self.end_time)
        total, freedom = log.pivot()
        timed, exposure = self.end_time is not None, total * log.end
        return GrowthBounds(
            shape=(
                float(special.gammaincinv(freedom, tail)) / total * two_sided,
                float(special.gammainccinv(freedom, tail)) / total,
            ),
            rate=(
                _gamma_product_quantile(log.failures, freedom, tail, False) / exposure
                if two_sided
                else 0.0,
                _gamma_product_quantile(log.failures + timed, freedom, tail, True) / exposure,
            ),
            confidence=confidence,
            two_sided=bool(two_sided),
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class McemFit(PowerLawFit):
    """A `PowerLawFit` by simulation. It also carries `draws` and `seed`.

    Attributes
    ----------
    shape, scale, rate, last_gap_rate : float
        The estimates of a `PowerLawFit`, after the last step.
    failures, lost : int
        The number of failures, and how many of their times were lost.
    shapes, scales : tuple of float
        The trace, from the start to the last step.
    standard_error : float
        The scatter of the shape about the exact fit, once the trace has settled.
    """

    shapes: tuple[float, ...]
    scales: tuple[float, ...]
    standard_error: float
    draws: int
    seed: int

    def __str__(self) -> str:
        return (
            f"{super().__str__()} That is after {plural(len(self.shapes) - 1, 'step')} of Monte "
            f"Carlo EM (seed {self.seed}); the shape has a standard error of "
            f"{self.standard_error:.2g} from the simulation."
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class GroupedFit(Sentence):
    """A power law fitted to the `failures` in intervals with these `ends`.

    `shape`, `scale` and `rate` are as in `PowerLawFit`.

    Attributes
    ----------
    shape, scale : float
        The estimates.
    rate : float
        The failure rate at the end of the log.
    """

    shape: float
    scale: float
    rate: float
    ends: tuple[float, ...]
    failures: tuple[int, ...]

    def __str__(self) -> str:
        return (
            f"From {plural(sum(self.failures), 'failure')} in {plural(len(self.ends), 'interval')} "
            f"up to time {self.ends[-1]:,.10g}, {_estimates(self)}"
        )


def _estimates(fit: PowerLawFit | GroupedFit) -> str:
    return (
        f"the shape is {fit.shape:.4g} and the scale {fit.scale:.4g}. The final failure rate is "
        f"{fit.rate:.4g}, an MTBF of {1 / fit.rate:,.5g}."
    )


def fit_power_law(*, times: Numbers, end_time: float | None = None) -> PowerLawFit:
    r"""Fit by exact maximum likelihood, with the lost times integrated out.

    Parameters
    ----------
    times : sequence of float
        The cumulative test time at each failure of one system, in order, with NaN (or None)
        where it was lost.
    end_time : float or None
        When the log ends; None if it ends at the last failure.

    Returns
    -------
    PowerLawFit
        The `shape`, the `scale` and the final failure `rate`. Its `bounds` gives confidence
        bounds.

    Notes
    -----
    The log has :math:`N` failures and ends at :math:`T`. With the known times :math:`t_i`, and
    :math:`k_g` lost ones in each gap from :math:`a_g` to :math:`b_g`, the shape :math:`\beta`
    maximises

    .. math::

        \sum_i \left[ \ln \beta + \beta \ln (t_i / T) \right]
        + \sum_g k_g \ln \left[ (b_g / T)^\beta - (a_g / T)^\beta \right].

    With no lost time that is :math:`\beta = N / \sum_i \ln (T / t_i)`. The scale is
    :math:`T N^{-1/\beta}`, and the final failure rate is :math:`N \beta / T`.

    References
    ----------
    The Crow-AMSAA model is textbook material. Zhang, Jiang, Xing and Qi fit it to lost times by
    simulation; the exact fit is this project's own.

    Examples
    --------
    >>> fit = fit_power_law(times=[float("nan"), 10, 100], end_time=1000)
    >>> round(fit.shape, 4), fit.lost
    (0.1737, 1)
    """
    log = _FailureTimes(times, end_time)
    return log.fit(log.shape())


def fit_grouped(*, ends: Numbers, failures: Numbers) -> GroupedFit:
    r"""Fit by maximum likelihood to failures that were only counted.

    Parameters
    ----------
    ends : sequence of float
        The cumulative test time at the end of each interval. The first starts at 0.
    failures : sequence of int
        The failures in each interval.

    Returns
    -------
    GroupedFit
        The `shape`, the `scale` and the final failure `rate`.

    Notes
    -----
    Interval :math:`i` ends at :math:`t_i` and has :math:`n_i` of the :math:`N` failures. With
    :math:`t_0 = 0` and the last end :math:`T`, the shape :math:`\beta` maximises

    .. math::

        \sum_i n_i \ln \left[ (t_i / T)^\beta - (t_{i-1} / T)^\beta \right].

    The scale is :math:`T N^{-1/\beta}`, and the final failure rate is :math:`N \beta / T`.

    References
    ----------
    Textbook material: the Crow-AMSAA fit to grouped data. Zhang, Jiang, Xing and Qi use the
    same power law.

    Examples
    --------
    >>> fit = fit_grouped(ends=[62, 100, 187, 210, 350, 500], failures=[12, 6, 15, 3, 18, 16])
    >>> round(fit.shape, 4)
    0.8136
    """
    times, counts = (
        _checks.each("ends", ends, _checks.positive),
        _checks.each("failures", failures, _checks.count),
    )
    _checks.same_length("interval", ends=times, failures=counts)
    if (np.diff(times) <= 0).any():
        _checks.refuse("ends", ends, "each must be after the one before.")
    if (total := sum(counts)) in (counts[0], counts[-1]):
        rule = "a fit needs a failure after the first interval, and one before the last."
        _checks.refuse("failures", failures, rule)
    tops = np.log(times) - math.log(times[-1])
    widths, depth = np.diff(tops), -float(np.dot(counts, tops))

    def score(count: float) -> float:
        return float(np.dot(counts[1:], 1 / special.exprel(count / depth * widths)) - count)

    shape = optimize.brentq(score, 0, total, xtol=1e-14) / depth
    return GroupedFit(
        shape=shape,
        scale=times[-1] * math.exp(-math.log(total) / shape),
        rate=total * shape / times[-1],
        ends=times,
        failures=counts,
    )


def mcem(
    *,
    times: Numbers,
    end_time: float | None = None,
    start_shape: float = 1,
    steps: int = 20,
    draws: int = 1000,
    seed: int,
) -> McemFit:
    r"""Fit by Monte Carlo EM. It tends to `fit_power_law`.

    Parameters
    ----------
    times : sequence of float
        The cumulative test time at each failure of one system, in order, with NaN (or None)
        where it was lost.
    end_time : float or None
        When the log ends; None if it ends at the last failure.
    start_shape : float
        The shape from which the first step starts.
    steps, draws : int
        Each of the `steps` fills in the lost times `draws` times. The more times were lost, the
        more steps it takes, so look at the trace.
    seed : int
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    McemFit
        The last `shape`, `scale` and `rate`, the trace in `shapes` and `scales`, and the
        shape's `standard_error` from the simulation.

    Notes
    -----
    The log has :math:`N` failures and ends at :math:`T`. At a shape :math:`\beta`, each lost
    time :math:`t` is drawn so that :math:`t^\beta` is uniform between its known neighbours. The
    next shape is

    .. math::

        \beta' = N \Big/ \frac{1}{M} \sum_{m=1}^{M} \sum_{i=1}^{N} \ln (T / t_{im}),

    where :math:`t_{im}` is time :math:`i`, known or drawn, in draw :math:`m` of :math:`M`. The
    scale is :math:`T N^{-1/\beta}`, and the final failure rate is :math:`N \beta / T`.

    References
    ----------
    Zhang, Jiang, Xing and Qi, Table 1.

    Examples
    --------
    >>> round(mcem(times=[float("nan"), 10, 100], end_time=1000, seed=1).shape, 1)
    0.2
    """
    log, rng = _FailureTimes(times, end_time), np.random.default_rng(seed := _checks.seed(seed))
    shapes = [_checks.positive("start_shape", start_shape)]
    draws = _checks.count("draws", draws, 2, 10_000_000 // max(log.lost.sum(), 1))
    tops, widths = log.tops.repeat(log.lost), log.widths.repeat(log.lost)
    for _ in range(_checks.count("steps", steps, 1, 1000)):
        # Between its known neighbours, a lost time to the power of the shape is uniform.
        shares = rng.random((draws, len(tops))) * np.expm1(-shapes[-1] * widths)
        sums = (tops + np.log1p(shares) / shapes[-1]).sum(axis=1)
        shapes.append(float(log.failures / -(log.known.sum() + sums.mean())))
    step_error = shapes[-1] ** 2 / log.failures * sums.std(ddof=1) / math.sqrt(draws)
    carried = 1 - log.information(shapes[-1]) / log.failures  # of each step's error, to the next
    return McemFit(
        **vars(log.fit(shapes[-1])),
        shapes=tuple(shapes),
        scales=tuple(log.scale(shape) for shape in shapes),
        standard_error=float(step_error / math.sqrt(1 - carried**2)),
        draws=draws,
        seed=seed,
    )


class _FailureTimes:
    """Checked times, as logs of their share of the whole. Each gap has a top and a width."""

    def __init__(self, times: Numbers, end_time: float | None) -> None:
        self._times = _checks.each("times", times, _time)
        self._end_time = None if end_time is None else _checks.positive("end_time", end_time)
        self.failures, self.end = len(self._times), self._end_time or self._times[-1]
        places = np.flatnonzero(~np.isnan(self._times))
        known = np.take(self._times, places)
        if math.isnan(self.end):
            raise InputError("The last of times is lost, so end_time must say when the log ends.")
        for i in np.flatnonzero(np.diff(known) < 0):
            rule = f"it is before {known[i]:g}. Give cumulative times, in order, and not the gaps."
            _checks.refuse(f"times[{places[i + 1]}]", known[i + 1], rule)
        if len(known) and self.end < known[-1]:
            _checks.refuse("end_time", end_time, f"it is before the failure at {known[-1]:g}.")
        if not (known < self.end).any():
            _checks.refuse("times", times, "a fit needs a known time before the end of the log.")
        self.known = np.log(known) - math.log(self.end)
        lost, edges = np.diff(np.r_[-1, places, self.failures]) - 1, np.r_[-np.inf, self.known, 0]
        self.lost: Ints = lost[lost > 0]
        # A gap from time 0 is infinitely wide; this is as good, and keeps NaN out.
        self.tops, self.widths = edges[1:][lost > 0], np.minimum(np.diff(edges), 1e100)[lost > 0]

    def shape(self) -> float:
        """The root of the score, which is bracketed by leaving the lost times at their tops."""
        total = -(self.known.sum() + self.lost @ self.tops)

        def score(count: float) -> float:
            inside = self.lost @ (1 / special.exprel(count / total * self.widths))
            return float(len(self.known) + inside - count)

        count = optimize.brentq(score, len(self.known) / 2, self.failures + 1, xtol=1e-14)
        return float(count / total)

    def information(self, shape: float) -> float:
        """The failures' worth of information on the shape: 1 for a known time, less for a lost."""
        x = shape * self.widths
        return float(len(self.known) + self.lost @ (np.exp(-x / 2) / special.exprel(-x)) ** 2)

    def pivot(self) -> tuple[float, float]:
        """A sum that, times the shape, has the mean and variance of a gamma; and that mean.

        The shape times the step in log time from failure i to the next is exponential, with mean
        1 / i. A step over lost times is a sum of those, and is weighted by its mean over variance.
        """
        places = np.flatnonzero(~np.isnan(self._times))
        steps, means = np.diff(np.r_[self.known, 0]), 1 / np.arange(1, self.failures + 1)
        mean, variance = np.add.reduceat(means, places), np.add.reduceat(means**2, places)
        used = slice(None if self._end_time else -1)
        return float((mean / variance * steps)[used].sum()), float((mean**2 / variance)[used].sum())

    def scale(self, shape: float) -> float:
        return self.end * math.exp(-math.log(self.failures) / shape)

    def fit(self, shape: float) -> PowerLawFit:
        last_gap = self.end * (1 - (1 - 1 / self.failures) ** (1 / shape))
        return PowerLawFit(
            shape=shape,
            scale=self.scale(shape),
            rate=self.failures * shape / self.end,
            last_gap_rate=1 / last_gap,
            failures=self.failures,
            lost=int(self.lost.sum()),
            times=self._times,
            end_time=self._end_time,
        )


def _time(name: str, value: object) -> float:
    lost = value is None or (isinstance(value, float | np.floating) and math.isnan(value))
    return math.nan if lost else _checks.positive(name, value)


def _gamma_product_quantile(a: float, b: float, tail: float, upper: bool) -> float:
    """The value that a Gamma(a, 1) times a Gamma(b, 1) is beyond with chance `tail`."""
    beyond = special.gammaincc if upper else special.gammainc
    breaks = _quadrature.break_points(np.zeros(1), np.array([a**-0.5])).clip(-200, 20)

    def log_mean(log_value: float | None) -> float:
        def integrand(x: Floats, _: Ints) -> Floats:
            chance = 1.0 if log_value is None else beyond(b, b * np.exp(log_value - x))
            return np.asarray(a * (x - np.expm1(x)) + _quadrature.log(np.asarray(chance)))

        return max(float(_quadrature.log_integrals(integrand, breaks)[0]), -1e4)

    goal = log_mean(None) + math.log(tail)
    reach = 100 * math.sqrt(1 / a + 1 / b)
    return a * b * math.exp(optimize.brentq(lambda x: log_mean(x) - goal, -reach, reach))
