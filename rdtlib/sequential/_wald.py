"""Wald's sequential probability ratio test, for comparison."""

import math

import numpy as np

from rdtlib.sequential._boundaries import Boundaries


def boundaries(good: float, bad: float, limits: tuple[float, float], whole: bool) -> Boundaries:
    """Wald's boundaries for two failure rates.

    His test has no end, so this one runs until next to no product is undecided.
    """
    alpha, beta = limits
    # The log likelihood ratio of good to bad rises by `gain` for each unit of progress, and falls
    # by `loss` at each failure. A unit that fails also forgoes its gain.
    if whole:
        gain = math.log1p((bad - good) / (1 - bad))
        loss = math.log(bad / good) + gain
    else:
        gain = bad - good
        loss = math.log(bad / good)
    upper = math.log((1 - alpha) / beta)
    lower = math.log((1 - beta) / alpha)
    # The time to cross the band grows as the square of its width in failures.
    rows = np.arange(int(8 * ((upper + lower) / loss + 2) ** 2) + 40)
    accept = (rows * loss + upper) / gain
    reject = np.maximum((rows * loss - lower) / gain, 0)
    if whole:
        accept = np.ceil(accept - 1e-9)
        reject = np.floor(reject + 1e-9)
    return Boundaries.tidied(accept.tolist(), reject.tolist(), whole)
