"""Growth fitted by Monte Carlo EM, when some failure times are lost."""

import math

import numpy as np
import pytest
from scipy import stats

from rdtlib import (
    growth,
)
from tests.support.reference_growth import TIMES, losing, power_law
from tests.support.result_checks import covers, holds, rounded, says


@covers(growth.McemFit)
def test_a_fit_by_monte_carlo_em():
    times, rng, shapes = losing(TIMES, [0, 5, 6]), np.random.default_rng(4), [1.3]
    low, high = np.array([[0, 488, 488], [166, 1308, 1308]])

    def step(shape, uniform):
        """The sum of log(end / time) over all 13, for each way to fill in the lost times."""
        filled = (high**shape - uniform * (high**shape - low**shape)) ** (1 / shape)
        return np.nansum(np.log(5200 / times)) + np.log(5200 / filled).sum(axis=1)

    for _ in range(6):
        sums = step(shapes[-1], rng.random((500, 3)))
        shapes.append(13 / sums.mean())
    scales = 5200 / 13 ** (1 / np.array(shapes))
    # Each step passes on a share of the error before it, which is the slope of the EM map.
    even = (np.arange(10**5)[:, None] + 0.5) / 10**5
    slope = np.diff([13 / step(shapes[-1] + h, even).mean() for h in (-1e-4, 1e-4)])[0] / 2e-4
    error = shapes[-1] * stats.sem(sums) / sums.mean() / math.sqrt(1 - slope**2)
    run = dict(draws=500, seed=4)
    found = growth.mcem(times=times, end_time=5200, start_shape=1.3, steps=6, **run)
    fields, numbers = power_law(shapes[-1], scales[-1], times, 5200)
    fields |= dict(shapes=shapes, scales=scales, standard_error=pytest.approx(error, rel=1e-3))
    holds(found, **fields, **run)
    says(found, *numbers, 6, 4, rounded(error, 2))
