"""Every accept/reject chart of a small test in two stages, whether it is a threshold or not."""

import itertools

import numpy as np
from scipy import stats

from rdtlib._core._arrays import Floats, Ints


def charts(units: tuple[int, int], good: float, bad: float) -> tuple[Ints, Floats, Floats]:
    """The charts in which no failure ever helps, and their two risks at equal weights.

    A chart has, for each count in stage 1, the most failures that pass in stage 2; -1 is none.

    Parameters
    ----------
    units : (int, int)
        The trials in each stage.
    good, bad : float
        The two reliabilities.

    Returns
    -------
    tuple of numpy.ndarray
        The charts, and the two risks of each.

    Examples
    --------
    >>> len(charts((1, 1), 0.9, 0.6)[0])
    6
    """
    first, second = units
    most = np.array([*itertools.combinations_with_replacement(range(second, -2, -1), first + 1)])

    def passing(before: float, after: float) -> Floats:
        within = np.r_[0, stats.binom.cdf(range(second + 1), second, 1 - after)]
        return np.asarray(within[most + 1] @ stats.binom.pmf(range(first + 1), first, 1 - before))

    return most, 1 - (passing(good, good) + passing(bad, good)) / 2, passing(bad, bad)
