"""Failures that were only counted, interval by interval."""

import math

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, plural
from rdtlib.growth._inference import (
    GoodnessOfFit,
    GrowthBounds,
    estimates,
    profile_bounds,
)

_LEAST_EXPECTED = 5  # failures in an interval: the usual rule for Pearson's chi-square to hold


class GroupedFit(Sentence):
    """A power law fitted to the `failures` in intervals with these `ends`.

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

    def _describe(self) -> str:
        return (
            f"From {plural(sum(self.failures), 'failure')} in {plural(len(self.ends), 'interval')} "
            f"up to time {self.ends[-1]:,.10g}, {estimates(self.shape, self.scale, self.rate)}"
        )

    def bounds(self, *, confidence: float, two_sided: bool = False) -> GrowthBounds:
        """Give upper likelihood-ratio bounds, or `two_sided` ones.

        Parameters
        ----------
        confidence : float
            The confidence of a bound, or of the two together. It is approximate.
        two_sided : bool
            Whether to give lower bounds too.

        Returns
        -------
        GrowthBounds
            On the `shape` and the final `rate`.

        Examples
        --------
        >>> fit = fit_grouped(ends=[100, 200, 400, 800], failures=[14, 9, 11, 13])
        >>> fit.shape < fit.bounds(confidence=0.9).shape[1] < 1
        True
        """
        return profile_bounds(
            lambda shape: float(np.dot(self.failures, self._log_shares(shape))),
            lambda shape: math.log(shape / self.ends[-1]),
            sum(self.failures),
            self.shape,
            confidence,
            two_sided,
        )

    def goodness_of_fit(self) -> GoodnessOfFit:
        """Test the power law by Pearson's chi-square.

        Returns
        -------
        GoodnessOfFit
            The `statistic` and its `p_value`.

        Notes
        -----
        Neighbouring intervals are merged until each expects 5 failures, and the law is fitted to
        the merged counts. The degrees of freedom are two fewer than the intervals.

        Examples
        --------
        >>> fit = fit_grouped(ends=[100, 200, 400, 800], failures=[14, 9, 11, 13])
        >>> fit.goodness_of_fit().test
        'chi-square on 2 degrees of freedom'
        """
        kept = self._merged_ends()
        if len(kept) < 3:
            raise InputError(
                f"The test of fit needs 3 intervals that each expect {_LEAST_EXPECTED} failures.",
                parameter="failures",
            )
        counts = np.diff(np.r_[0, np.cumsum(self.failures)[kept]])
        merged = fit_grouped(ends=np.take(self.ends, kept), failures=counts)
        means = counts.sum() * np.exp(merged._log_shares(merged.shape))
        statistic = float(((counts - means) ** 2 / means).sum())
        freedom = len(kept) - 2
        return GoodnessOfFit(
            test=f"chi-square on {plural(freedom, 'degree')} of freedom",
            statistic=statistic,
            p_value=float(special.chdtrc(freedom, statistic)),
        )

    def _merged_ends(self) -> list[int]:
        """Which ends to keep, so that each interval between them expects enough failures."""
        expected = sum(self.failures) * np.exp(self._log_shares(self.shape)).cumsum()
        kept = []
        expected_before = 0.0
        for i, expected_by_end in enumerate(expected):
            inside = expected_by_end - expected_before
            remaining = expected[-1] - expected_by_end
            if inside >= _LEAST_EXPECTED and remaining >= _LEAST_EXPECTED:
                kept.append(i)
                expected_before = expected_by_end
        return [*kept, len(expected) - 1]

    def _log_shares(self, shape: float) -> Floats:
        """The log of the share of all failures that is expected in each interval."""
        tops = np.log(self.ends) - math.log(self.ends[-1])
        return np.asarray(shape * tops + np.r_[0, np.log(-np.expm1(-shape * np.diff(tops)))])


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
    times = _checks.each("ends", ends, _checks.positive)
    counts = _checks.each("failures", failures, _checks.count)
    _checks.same_length("interval", ends=times, failures=counts)
    if (np.diff(times) <= 0).any():
        _checks.refuse("ends", ends, "each must be after the one before.")
    total = sum(counts)
    if total in (counts[0], counts[-1]):
        rule = "a fit needs a failure after the first interval, and one before the last."
        _checks.refuse("failures", failures, rule)
    tops = np.log(times) - math.log(times[-1])
    widths = np.diff(tops)
    depth = -float(np.dot(counts, tops))

    # The search is for the shape times the depth, since that lies between 0 and the total.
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
