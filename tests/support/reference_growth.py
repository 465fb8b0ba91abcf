"""The power law's likelihood, written out directly, and a log of failures to fit it to."""

import itertools

import numpy as np

from tests.support.result_checks import only_if

TIMES = np.array([55, 166, 205, 341, 488, 567, 731, 1308, 2050, 2453, 3115, 4017, 4596.0])


def losing(times, lost):
    return np.where(np.isin(np.arange(len(times)), lost), np.nan, times)


def minus_log_likelihood(logs, times, end):
    """Known failures give their intensity; lost ones, the Poisson count of their gap."""
    shape, scale = np.exp(logs)
    known = [(-1, 0.0), *((i, t) for i, t in enumerate(times) if t == t), (len(times), end)]
    total = sum(np.log(shape / t * (t / scale) ** shape) for _, t in known[1:-1])
    for (i, low), (j, high) in itertools.pairwise(known):
        mean = (high / scale) ** shape - (low / scale) ** shape
        total += (j - i - 1) * np.log(mean) - mean if j > i + 1 else -mean
    return -total


def power_law(shape, scale, times, end):
    """The fields of a fit to 13 failures with 3 lost times, and the numbers that it says."""
    rate = shape / scale * ((end or times[-1]) / scale) ** (shape - 1)
    gap = scale * (13 ** (1 / shape) - 12 ** (1 / shape))
    fields = dict(shape=shape, scale=scale, rate=rate, last_gap_rate=1 / gap)
    fields |= dict(failures=13, lost=3, times=times, end_time=end)
    return fields, (13, *only_if(end, end), 3, shape, scale, rate, 1 / rate)
