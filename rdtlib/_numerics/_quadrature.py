"""Many one-dimensional integrals at once, in logs, each to its own relative accuracy.

SciPy's adaptive rules take one integrand at a time, or one set of break points for all.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from rdtlib._core._arrays import Floats, Ints

# The log of the integrand at points (a row of them for each panel), for the given integrals.
LogIntegrand = Callable[[Floats, Ints], Floats]

# Lobatto's nodes include both ends, so a single peak cannot hide at the edge of a panel.
# The roots are real, but from NumPy 2.5 they come in a complex array.
_NODES = np.r_[-1, legendre.Legendre.basis(15).deriv().roots().real, 1]
# From values at the nodes to three terms of their Legendre series: the first, which is their mean,
# and the last two, which tell how well a polynomial follows them.
_SERIES = np.linalg.inv(legendre.legvander(_NODES, 15))[[0, -2, -1]].T
_BREAKS_IN_SDS = np.array([2.5, 5, 8, 16, 40, 200])
_NEGLIGIBLE = 45  # in logs, below the peak: 3e-20 of it


def break_points(centre: Floats, spread: Floats) -> Floats:
    """Break points for a peak, with a row for each."""
    return np.asarray(centre[:, None] + spread[:, None] * np.r_[-_BREAKS_IN_SDS, 0, _BREAKS_IN_SDS])


def log_integrals(log_integrand: LogIntegrand, breaks: Floats) -> Floats:
    """The log of each row's integral, from its least to its greatest break point.

    An integrand with several peaks needs a break point at each.
    """
    breaks = np.sort(breaks)
    count = len(breaks)
    ends = log_integrand(breaks, np.arange(count)[:, None])
    # Each row is summed relative to the highest value seen in it so far, so nothing underflows.
    top = np.maximum(ends.max(axis=1), -1e300)
    matters = np.maximum(ends[:, 1:], ends[:, :-1]) > top[:, None] - _NEGLIGIBLE
    row, panel = np.nonzero(matters & (np.diff(breaks) > 0))
    low = breaks[row, panel]
    width = np.diff(breaks)[row, panel]
    total = np.zeros(count)
    # A panel that has converged joins its row's total, and any other is cut in three.
    while len(row):
        logs = log_integrand(low[:, None] + width[:, None] * (_NODES + 1) / 2, row[:, None])
        before = top.copy()
        np.maximum.at(top, row, logs.max(axis=1))
        total *= np.exp(before - top)
        area, *last = (np.exp(logs - top[row, None]) @ _SERIES).T * width
        # The rule is exact to twice the degree of these terms, so its error is far below them.
        done = np.abs(last).max(axis=0) <= 1e-8 * (total + np.bincount(row, area, count))[row]
        done |= width < 1e-13 * (1 + np.abs(low))  # too narrow to cut again
        total += np.bincount(row[done], area[done], count)
        low = (low[~done, None] + width[~done, None] * np.arange(3) / 3).ravel()
        row = row[~done].repeat(3)
        width = width[~done].repeat(3) / 3
    return np.asarray(top + log(total))


def log(values: Floats) -> Floats:
    """The log of probabilities that may have underflowed."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(values))
