"""The risks of a pass/fail test and the law of a life, by SciPy alone."""

import numpy as np
from scipy import stats


def posterior_risk(n, reliability, most, belief):
    y = np.arange(most + 1)
    weights = stats.betabinom.pmf(y, n, belief.failures, belief.successes)
    tails = stats.beta.cdf(reliability, belief.successes + n - y, belief.failures + y)
    return weights @ tails / weights.sum()


def life_law(distribution, shape, scale=1):
    return (stats.lognorm if distribution == "lognormal" else stats.weibull_min)(shape, scale=scale)
