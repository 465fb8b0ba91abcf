"""Wald's sequential probability ratio test, for comparison."""

import math

import numpy as np

from rdtlib.sequential._boundaries import Boundaries


def boundaries(good: float, bad: float, limits: tuple[float, float], whole: bool) -> Boundaries:
    """For two failure rates. His test has no end; this one runs until next to none is undecided."""
    alpha, beta = limits
    gain = math.log1p((bad - good) / (1 - bad)) if whole else bad - good
    loss = math.log(bad / good) + gain * whole
    upper, lower = math.log((1 - alpha) / beta), math.log((1 - beta) / alpha)
    # The time to cross the band grows as the square of its width in failures.
    rows = np.arange(int(8 * ((upper + lower) / loss + 2) ** 2) + 40)
    accept, reject = (rows * loss + upper) / gain, np.maximum((rows * loss - lower) / gain, 0)
    if whole:
        accept, reject = np.ceil(accept - 1e-9), np.floor(reject + 1e-9)
    return Boundaries.tidied(accept.tolist(), reject.tolist(), whole)
