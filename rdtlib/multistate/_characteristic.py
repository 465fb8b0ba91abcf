"""The operating characteristic of a test over several periods."""

import itertools

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._numerics import _betabinomial


def pass_probability(
    *, units: int, reliabilities: Numbers, max_failures: Numbers, cumulative: bool = True
) -> float:
    r"""Give the chance of passing a test over periods, if these are the true `reliabilities`.

    The test is that of `period_plan`. For failure modes, multiply values of
    `rdtlib.binomial.operating_characteristic`.

    Parameters
    ----------
    units : int
        The number of units on test.
    reliabilities : sequence of float
        The true chance of surviving from the start to the end of each period.
    max_failures : sequence of int
        The limits that are checked: running totals if `cumulative`, else one for each period.
    cumulative : bool
        Whether failures that an early period did not use may be used later.

    Returns
    -------
    float
        The chance of passing.

    Notes
    -----
    With :math:`n` units and true reliabilities :math:`R_1, \dots, R_m`, and with
    :math:`R_0 = 1`, the chance is

    .. math::

        \sum_{y \text{ passes}} \frac{n!}{s! \, y_1! \cdots y_m!} \, R_m^s
        \prod_{j=1}^{m} (R_{j-1} - R_j)^{y_j},

    where :math:`y_j` units fail in period :math:`j` and :math:`s` survive them all. With limits
    :math:`c_j`, a pass is :math:`y_1 + \dots + y_j \le c_j` for every :math:`j` if
    `cumulative`, and :math:`y_j \le c_j` otherwise.

    References
    ----------
    The multinomial distribution is textbook material. The two rules are those of Chen, Lu and
    Li (2017).

    Examples
    --------
    >>> round(pass_probability(units=2, reliabilities=(0.9, 0.5), max_failures=(0, 1)), 6)
    0.65
    """
    units = _checks.count("units", units, least=1)
    levels = _checks.parts("reliabilities", reliabilities, _checks.fraction)
    limits = _checks.each("max_failures", max_failures, _checks.count)
    _checks.same_length("period", reliabilities=levels, max_failures=limits)
    most = max(limits) if _checks.flag("cumulative", cumulative) else sum(limits)
    _checks.count(_checks.Phrase("The total of max_failures", "max_failures"), most, most=1000)
    each_level = _checks.Phrase("Each of reliabilities", "reliabilities")

    # The chance of each total of failures that has broken no limit is carried from one period to
    # the next. Within a period, the failures among the survivors are binomial.
    totals = np.arange(min(most, units) + 1)
    more = totals - totals[:, None]  # the failures that lead from a row's total to a column's
    chances = np.eye(len(totals))[0]
    for (before, after), limit in zip(itertools.pairwise((1.0, *levels)), limits, strict=True):
        _checks.ordered(each_level, after, "the one before", before, equal=True)
        failure = (before - after) / before if before else 0.0
        within = _betabinomial.passing(units - totals[:, None], np.maximum(more, 0), failure)
        moves = np.diff(np.where(more >= 0, within, 0), prepend=0).clip(0)
        counted = totals if cumulative else more
        chances = chances @ np.where(counted <= limit, moves, 0)
    return min(float(chances.sum()), 1.0)
