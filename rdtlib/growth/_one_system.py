"""The failures of one system, some of whose times may have been lost."""

import math

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints, Numbers
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, plural
from rdtlib._numerics import _quadrature
from rdtlib.growth._inference import GoodnessOfFit, GrowthBounds, cramer_von_mises, estimates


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

    def _describe(self) -> str:
        end = "the last failure" if self.end_time is None else f"time {self.end_time:,.10g}"
        return (
            f"From {plural(self.failures, 'failure')} up to {end}, with "
            f"{plural(self.lost, 'lost time')}, {estimates(self.shape, self.scale, self.rate)}"
        )

    def bounds(self, *, confidence: float, two_sided: bool = False) -> GrowthBounds:
        r"""Give upper confidence bounds, or `two_sided` ones.

        Parameters
        ----------
        confidence : float
            The confidence of a bound, or of the two together.
        two_sided : bool
            Whether to give lower bounds too.

        Returns
        -------
        GrowthBounds
            On the `shape` and the final `rate`.

        Notes
        -----
        Those on the shape are exact if no time is lost, or only the first ones. Otherwise they
        are Satterthwaite's approximation. The same goes for those on the rate if the log ends at
        a failure. If it ends at a set time they err on the safe side, as for any count.

        For such a log with no lost time, `crow_mtbf_lower` is Crow's bound, which is a little more
        cautious. Given :math:`W = \sum_i \ln(T / t_i)`, the probability of :math:`n` failures is
        proportional to :math:`(T W / M)^n / [n! (n - 1)!]`, where :math:`M` is the final MTBF. The
        bound is the :math:`M` at which no more failures than were seen is just as rare as the risk.

        Examples
        --------
        >>> fit = fit_power_law(times=[2, 15, 40, 170, 560], end_time=1000)
        >>> fit.shape < fit.bounds(confidence=0.9).shape[1] < 1
        True
        >>> round(fit.bounds(confidence=0.9).crow_mtbf_lower, 1)
        272.5
        """
        confidence, two_sided, tail = _checks.tail(confidence, two_sided)
        log = FailureTimes(self.times, self.end_time)
        total, freedom = log.pivot()
        exposure = total * log.end
        # A log that ends at a set time might have had its next failure a moment later.
        most_failures = log.failures if self.end_time is None else log.failures + 1
        highest_shape = float(special.gammainccinv(freedom, tail)) / total
        highest_rate = _gamma_product_quantile(most_failures, freedom, tail, upper=True) / exposure
        lowest_shape = lowest_rate = 0.0
        if two_sided:
            lowest_shape = float(special.gammaincinv(freedom, tail)) / total
            lowest_rate = (
                _gamma_product_quantile(log.failures, freedom, tail, upper=False) / exposure
            )
        crow_mtbf_lower = None
        if self.end_time is not None and not self.lost:
            crow_mtbf_lower = exposure / _crow_limit(self.failures, tail)
        return GrowthBounds(
            shape=(lowest_shape, highest_shape),
            rate=(lowest_rate, highest_rate),
            confidence=confidence,
            two_sided=two_sided,
            crow_mtbf_lower=crow_mtbf_lower,
        )

    def goodness_of_fit(self, *, seed: int = 0) -> GoodnessOfFit:
        """Test the power law by the Cramér-von Mises statistic. No time may be lost.

        Parameters
        ----------
        seed : int
            That of the simulation which gives the p-value.

        Returns
        -------
        GoodnessOfFit
            The `statistic` and its `p_value`.

        Examples
        --------
        >>> fit = fit_power_law(times=[2, 15, 40, 170, 560], end_time=1000)
        >>> fit.goodness_of_fit().p_value > 0.05
        True
        """
        if self.lost:
            raise InputError(
                "The test of fit needs every time, and some were lost.", parameter="times"
            )
        logs = FailureTimes(self.times, self.end_time).known
        if self.end_time is None:
            logs = logs[:-1]  # the last failure ends the log, so it tells nothing of the fit
        return cramer_von_mises(logs, seed)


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
    log = FailureTimes(times, end_time)
    return log.fit(log.shape())


class FailureTimes:
    """Checked failure times, each as the log of its share of the time at the `end`.

    `known` holds those that were recorded. Each gap between them that has `lost` times reaches up
    to one of the `tops`, and has one of the `widths`.
    """

    def __init__(self, times: Numbers, end_time: float | None) -> None:
        self._times = _checks.each("times", times, _time_or_nan)
        self._end_time = None if end_time is None else _checks.positive("end_time", end_time)
        self.failures = len(self._times)
        self.end = self._times[-1] if self._end_time is None else self._end_time
        self._places = np.flatnonzero(~np.isnan(self._times))  # of the known times
        known = np.take(self._times, self._places)
        self._check_order(known, times, end_time)
        self.known = np.log(known) - math.log(self.end)

        lost = np.diff(np.r_[-1, self._places, self.failures]) - 1
        edges = np.r_[-np.inf, self.known, 0]
        self.lost: Ints = lost[lost > 0]
        self.tops = edges[1:][lost > 0]
        # A gap from time 0 is infinitely wide; this is as good, and keeps NaN out.
        self.widths = np.minimum(np.diff(edges), 1e100)[lost > 0]

    def _check_order(self, known: Floats, times: Numbers, end_time: float | None) -> None:
        """Refuse `known` times that do not rise to the end. The other two are for the refusal."""
        if math.isnan(self.end):
            raise InputError(
                "The last of times is lost, so end_time must say when the log ends.",
                parameter="end_time",
            )
        for i in np.flatnonzero(np.diff(known) < 0):
            rule = f"it is before {known[i]:g}. Give cumulative times, in order, and not the gaps."
            _checks.refuse(f"times[{self._places[i + 1]}]", known[i + 1], rule)
        if len(known) and self.end < known[-1]:
            _checks.refuse("end_time", end_time, f"it is before the failure at {known[-1]:g}.")
        if not (known < self.end).any():
            _checks.refuse("times", times, "a fit needs a known time before the end of the log.")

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
        steps = np.diff(np.r_[self.known, 0])
        single_means = 1 / np.arange(1, self.failures + 1)
        means = np.add.reduceat(single_means, self._places)
        variances = np.add.reduceat(single_means**2, self._places)
        if self._end_time is None:  # no step follows a failure that ends the log
            steps = steps[:-1]
            means = means[:-1]
            variances = variances[:-1]
        return float((means / variances * steps).sum()), float((means**2 / variances).sum())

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


def _time_or_nan(name: str, value: object) -> float:
    lost = value is None or (isinstance(value, float | np.floating) and math.isnan(value))
    return math.nan if lost else _checks.positive(name, value)


def _crow_limit(failures: int, tail: float) -> float:
    """The x at which so few `failures` have the probability `tail`, if n has x^n / n! (n - 1)!."""
    # The counts have a mean near the root of x, and a variance of half that. Those that are this
    # far from the count that was seen have no weight at any confidence.
    reach = 100 + 20 * math.isqrt(failures)
    counts = np.arange(max(failures - reach, 1), failures + reach)
    log_divisors = special.gammaln(counts + 1) + special.gammaln(counts)
    log_odds_wanted = special.logit(min(tail, 1 - 1e-16))

    def excess(log_x: float) -> float:
        logs = (counts - failures) * log_x - log_divisors
        so_few = np.logaddexp.reduce(logs[counts <= failures])
        more = np.logaddexp.reduce(logs[counts > failures])
        return float(so_few - more - log_odds_wanted)

    # The log odds fall by at least 1 for each 1 in log x, so this brackets any that a float holds.
    middle = 2 * math.log(failures)
    return math.exp(optimize.brentq(excess, middle - 50, middle + 50, xtol=1e-13))


def _gamma_product_quantile(a: float, b: float, tail: float, upper: bool) -> float:
    """The value that a Gamma(a, 1) times a Gamma(b, 1) is beyond with chance `tail`."""
    beyond = special.gammaincc if upper else special.gammainc
    breaks = _quadrature.break_points(np.zeros(1), np.array([a**-0.5])).clip(-200, 20)

    def log_mean(log_value: float | None) -> float:
        """The log of the probability times a constant. With no value, it is the constant alone."""

        def integrand(x: Floats, _: Ints) -> Floats:
            chance = 1.0 if log_value is None else beyond(b, b * np.exp(log_value - x))
            return np.asarray(a * (x - np.expm1(x)) + _quadrature.log(np.asarray(chance)))

        return max(float(_quadrature.log_integrals(integrand, breaks)[0]), -1e4)

    goal = log_mean(None) + math.log(tail)
    reach = 100 * math.sqrt(1 / a + 1 / b)
    return a * b * math.exp(optimize.brentq(lambda x: log_mean(x) - goal, -reach, reach))
