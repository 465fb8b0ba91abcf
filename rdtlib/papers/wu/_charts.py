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
    # Each chart's limits never rise as the first stage's failures do.
    limits = range(second, -2, -1)
    most = np.array(list(itertools.combinations_with_replacement(limits, first + 1)))

    def passing(before: float, after: float) -> Floats:
        """Each chart's chance of passing, at these reliabilities before and after the fix."""
        # The leading 0 is for a limit of -1, which nothing meets.
        within = np.r_[0, stats.binom.cdf(range(second + 1), second, 1 - after)]
        return np.asarray(within[most + 1] @ stats.binom.pmf(range(first + 1), first, 1 - before))

    producer_risks = 1 - (passing(good, good) + passing(bad, good)) / 2
    consumer_risks = passing(bad, bad)
    return most, producer_risks, consumer_risks
