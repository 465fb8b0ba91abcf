"""Random fleets, and their hierarchical posterior by brute force, with no code from rdtlib."""

import itertools

import numpy as np
from scipy import optimize, special, stats

from rdtlib import Beta, Gamma, HierarchicalBeta

KINDS = ["ordinary", "no failures", "identical", "unlike", "outlier", "all failed", "all or none"]
MEANS = [(0.5, 0.5), (1, 1), (9, 1), (78, 2)]
WEIGHTS = [(0.5, 0.001), (1, 0.001), (2, 0.01), (0.5, 0.5), (20, 0.1), (200, 1)]


def family(mean, weight, units=(), failures=()):
    return HierarchicalBeta(
        mean=Beta(successes=mean[0], failures=mean[1]),
        weight=Gamma(shape=weight[0], rate=weight[1]),
        units=units,
        failures=failures,
    )


def history(kind, plants, demands, rate, rng):
    """Units and failures. `demands` is the range of a plant's."""
    units = np.rint(np.exp(rng.uniform(*np.log(demands), plants))).astype(int)
    rates = {
        "ordinary": rng.beta(200 * rate, 200 * (1 - rate), plants),
        "no failures": 0,
        "identical": rate,
        "unlike": special.expit(rng.normal(special.logit(rate), 3, plants)),
        "outlier": np.r_[0.6, np.full(plants - 1, rate)],
        "all failed": 1,
        "all or none": rng.integers(2, size=plants),
    }
    return units, rng.binomial(units, rates[kind])


def random_fleet(seed):
    rng = np.random.default_rng(seed)
    plants = rng.choice([1, 2, 3, 10, 60, 500, 5000])
    demands = np.sort(rng.choice([5, 30, 400, 10**4, 10**7], 2))
    past = history(KINDS[seed % len(KINDS)], plants, demands, 10 ** rng.uniform(-5, -0.5), rng)
    return family(rng.choice(MEANS), rng.choice(WEIGHTS), *past)


def telling_test(prior):
    """Units and a reliability near the fleet's own, so that the assurance is seldom 0 or 1."""
    rate = (sum(prior.failures) + 0.5) / (sum(prior.units) + 10)
    failure = float(f"{np.clip(1.5 * rate, 1e-5, 0.9):.2g}")
    return round(20 / failure), round(1 - failure, 10)


def posterior(prior, reliability):
    """Pseudo-counts of failures and of successes, and weights, by Gauss's rule on a mesh.

    The mesh is finest at the modes and at the `reliability`, where the ceiling has its step.
    """
    tests, repeats = np.unique([prior.units, prior.failures], axis=1, return_counts=True)
    n, y = tests

    def log_density(x, w):
        q, p, m = special.expit(x), special.expit(-x), np.exp(w)
        logs = prior.mean.failures * np.log(q) + prior.mean.successes * np.log(p)
        logs += prior.weight.shape * w - prior.weight.rate * m
        for part in np.array_split(np.arange(len(x)), 1 + len(x) * len(n) // 10**6):
            a, b = (m * q)[part, None], (m * p)[part, None]
            logs[part] += (special.betaln(a + y, b + (n - y)) - special.betaln(a, b)) @ repeats
        return logs

    def depth(point):
        return -log_density(*np.clip(point, -90, 90)[:, None])[0]

    options = dict(xatol=1e-4, fatol=1e-2)
    fits = [
        optimize.minimize(depth, start, method="Nelder-Mead", options=options)
        for start in ([-3, -2], [special.logit((y @ repeats + 0.5) / (n @ repeats + 1)), 9])
    ]
    best = min(fits, key=lambda fit: fit.fun)
    steps, rungs = 2.0 ** np.arange(-14, 1), np.r_[1:4, 1.5 ** np.arange(3.5, 30)]
    x, w = np.r_[-96:-24:6, -24:24:2, 24:97:6], np.r_[-72:-12:4, -12:21]
    x = np.r_[x, special.logit(1 - reliability) + np.outer([-1, 1], 2.0 ** np.r_[-7:1]).ravel()]
    edges = [x, w]
    peaks = fits if abs(fits[0].x[1] - fits[1].x[1]) > 1 else [best]
    for peak, axis in itertools.product(peaks, (0, 1)):
        drops = np.array([depth(peak.x + step * np.eye(2)[axis]) - peak.fun for step in steps])
        near = steps[drops < 1.5][-1] * rungs
        near = near[near < 4]
        edges[axis] = np.unique(np.r_[edges[axis], peak.x[axis] + np.r_[-near, 0, near]])
    corners = log_density(*(v.ravel() for v in np.meshgrid(*edges, indexing="ij")))
    high = corners.reshape(len(edges[0]), -1) > -best.fun - 26
    i, j = np.nonzero(high[1:, 1:] | high[1:, :-1] | high[:-1, 1:] | high[:-1, :-1])
    nodes, shares = special.roots_sh_legendre(7)
    wide, tall = np.diff(edges[0])[i, None, None], np.diff(edges[1])[j, None, None]
    x, w = np.broadcast_arrays(
        edges[0][i, None, None] + wide * nodes[:, None], edges[1][j, None, None] + tall * nodes
    )
    x, w, areas = x.ravel(), w.ravel(), (wide * tall * np.outer(shares, shares)).ravel()
    weights = special.softmax(log_density(x, w) + np.log(areas))
    return np.exp(w) * special.expit(x), np.exp(w) * special.expit(-x), weights


def assurance_and_ceiling(prior, units, reliability):
    a, b, weights = posterior(prior, reliability)
    y = np.arange(min(units, 200) + 1)
    y = y[stats.binom.cdf(y, units, 1 - reliability) <= 0.05, None]
    logs = special.betaln(a + y, b + (units - y)) - special.betaln(a, b)
    passing = (special.comb(units, y) * np.exp(logs)).sum(axis=0)
    return passing @ weights, stats.beta.cdf(1 - reliability, a, b) @ weights
