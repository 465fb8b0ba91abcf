"""The operating characteristic of a test over several periods."""

import itertools

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._numerics import _betabinomial


def pass_probability(
    *, units: int, reliabilities: Numbers, max_failures: Numbers, cumulative: bool = True
) -> float:
    """Give the chance of passing, if these are the true `reliabilities`. See `period_plan`.

    For failure modes, multiply values of `rdtlib.binomial.operating_characteristic`.

    Examples
    --------
    >>> round(pass_probability(units=2, reliabilities=(0.9, 0.5), max_failures=(0, 1)), 6)
    0.65
    """
    units = _checks.count("units", units, least=1)
    levels = _checks.each("reliabilities", reliabilities, _checks.fraction, most=_checks.MOST_PARTS)
    limits = _checks.each("max_failures", max_failures, _checks.count)
    _checks.same_length("period", reliabilities=levels, max_failures=limits)
    most = max(limits) if _checks.flag("cumulative", cumulative) else sum(limits)
    totals = np.arange(min(_checks.count("The total of max_failures", most, most=1000), units) + 1)
    more, chances = totals - totals[:, None], np.eye(len(totals))[0]
    for (before, after), limit in zip(itertools.pairwise((1.0, *levels)), limits, strict=True):
        _checks.ordered("Each of reliabilities", after, "the one before", before, equal=True)
        failure = (before - after) / before if before else 0.0
        within = _betabinomial.passing(units - totals[:, None], np.maximum(more, 0), failure)
        moves = np.diff(within * (more >= 0), prepend=0).clip(0)
        chances = chances @ (moves * ((totals if cumulative else more) <= limit))
    return min(float(chances.sum()), 1.0)
