"""The hierarchical prior of a family of products, on a brute-force grid."""

import numpy as np
from scipy import special, stats

from rdtlib import Beta, Gamma

FAMILY = dict(mean=Beta(successes=78, failures=2), weight=Gamma(shape=200, rate=1))


def grid(prior, failure=(1e-5, 0.3), weight=(120, 300), nodes=150):
    """The (p, m) posterior on a rectangle: pseudo-counts of failures and successes, and weights."""
    axes = np.geomspace(*failure, nodes), np.geomspace(*weight, nodes)
    q, m = (values.ravel() for values in np.meshgrid(*axes))
    logs = stats.beta.logpdf(q, prior.mean.failures, prior.mean.successes) + np.log(q * m)
    logs += stats.gamma.logpdf(m, prior.weight.shape, scale=1 / prior.weight.rate)
    tests, repeats = np.unique([prior.units, prior.failures], axis=1, return_counts=True)
    for (n, y), times in zip(tests.T, repeats, strict=True):
        logs += times * stats.betabinom.logpmf(y, n, m * q, m * (1 - q))
    return m * q, m * (1 - q), special.softmax(logs)


def passing(n, c, a, b, weights):
    return stats.betabinom.pmf(np.arange(c + 1)[:, None], n, a, b).sum(axis=0) @ weights
