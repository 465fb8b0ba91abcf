"""The Weibull analysis posterior by brute force, in the paper's own parameters."""

import numpy as np
from scipy import special, stats

from rdtlib import Gamma, Normal, weibull

NEED = weibull.Requirement(life=4000, reliability=0.5, stress=25)


def prior(intercept=-29.7, **changes):
    given = dict(
        intercept=Normal(mean=intercept, sd=1),
        slope=Normal(mean=1, sd=0.1),
        shape=Gamma(shape=20, rate=13),
        group_precision=Gamma(shape=2, rate=2),
    )
    return weibull.Prior(**given | changes)


def dense(times, stresses, failed, prior, need, nodes=80):
    """Trapezoid rules over the log shape, the slope, and log(rho) at the required stress."""
    y, failed = np.log(times), np.asarray(failed, dtype=bool)
    here = float(need.stress) ** prior.exponent
    x, r = np.asarray(stresses, dtype=float) ** prior.exponent - here, failed.sum()
    line, slope, given = prior.intercept, prior.slope, prior.group_precision
    variance = line.sd**2 * (1 - prior.correlation**2)
    if isinstance(given, Gamma):
        precision = np.exp(np.arange(-40, 8, 0.05)) * given.mean
        shares = stats.gamma.logpdf(precision, given.shape, scale=1 / given.rate) + np.log(
            precision
        )
    else:
        precision, shares = np.array([given]), np.zeros(1)
    scale = np.sqrt(variance + 1 / precision[shares.argmax()])
    z = scale * np.sinh(np.linspace(0, 12, 3000))
    spreads = np.sqrt(variance + 1 / precision)
    log_g = special.logsumexp(stats.norm.logpdf(z[:, None], 0, spreads) + shares, axis=1)
    by_prior = scale * np.sinh(np.linspace(-9, 9, 301))
    by_data = np.log(r + 1) + np.sinh(np.linspace(-5, 3.5, 301)) / np.sqrt(r + 1)

    def masses(log_shape, slopes):
        shape, a1 = np.exp(log_shape), slopes[:, None]
        top = (terms := shape * (a1 * x + y)).max(axis=1, keepdims=True)
        log_sum = top + np.log(np.exp(terms - top).sum(axis=1, keepdims=True))
        mean = line.mean + prior.correlation * line.sd * (a1 - slope.mean) / slope.sd + a1 * here
        edge = np.log(-np.log(need.reliability)) / shape - np.log(need.life)
        eta = np.sort(np.c_[mean + by_prior, (by_data - log_sum) / shape, 0 * a1 + edge])
        logs = r * log_shape + shape * (r * eta + a1 * x[failed].sum() + y[failed].sum())
        logs -= np.exp(np.minimum(shape * eta + log_sum, 200))
        logs += np.interp(np.abs(eta - mean), z, log_g) - ((a1 - slope.mean) / slope.sd) ** 2 / 2
        logs += prior.shape.shape * log_shape - prior.shape.rate * shape
        heights = np.exp(np.maximum(logs - (top := logs.max(axis=1))[:, None], -600))
        total = (pieces := (heights[:, 1:] + heights[:, :-1]) * np.diff(eta)).sum(axis=1)
        return top + np.log(total), pieces.sum(axis=1, where=eta[:, 1:] <= edge) / total

    # Close in on the mass slowly, since a narrow peak can hide between the nodes.
    box = [(-20, 5), (slope.mean - 40 * slope.sd, slope.mean + 40 * slope.sd)]
    for count, depth in zip(
        (20, 20, 20, 20, 20, 20, nodes), (3000, 1000, 300, 80, 25, 14, 0), strict=True
    ):
        axes = np.linspace(*box[0], count), np.linspace(*box[1], 2 * count)
        mass, met = np.moveaxis([masses(value, axes[1]) for value in axes[0]], 1, 0)
        kept = [np.flatnonzero(mass.max(axis=i) >= mass.max() - depth) for i in (1, 0)]
        box = [
            a[k[[0, -1]]] + (a[1] - a[0]) * np.array([-2, 2])
            for a, k in zip(axes, kept, strict=True)
        ]
    return float((special.softmax(mass) * met).sum())


def awkward_case(seed):
    """A random test and prior, with the requirement moved to where the verdict is in doubt."""
    rng = np.random.default_rng(seed)
    units = int(rng.choice([1, 2, 3, 5, 12, 32, 100, 500]))
    levels = [[27], [25], [27, 29], [26, 28, 33]][rng.integers(4)]
    stresses = np.resize(levels, units)
    weight = rng.choice([2, 20, 200])
    held = prior(
        intercept=-33,
        slope=Normal(mean=1, sd=rng.choice([0.02, 0.1, 0.5])),
        shape=Gamma(shape=weight, rate=weight / 1.5),
        group_precision=[Gamma(shape=2, rate=2), Gamma(shape=1, rate=0.1), 4][rng.integers(3)],
        correlation=rng.choice([0, -0.9, 0.5]),
    )
    shape, away = rng.choice([0.5, 1.5, 4]), rng.choice([0, 0, 3, -3, 10, -10])
    times = np.exp(33 - stresses + away) * rng.weibull(shape, units)
    end = [np.inf, np.inf, np.quantile(times, 0.1), times.min() * 0.9][rng.integers(4)]
    data = dict(times=np.minimum(times, end), stresses=stresses, failed=times <= end)
    reliability = rng.choice([0.5, 0.9, 0.999])
    goal, low, high = rng.choice([0.3, 0.9, 0.95, 0.95]), -30, 30
    for _ in range(11):
        need = weibull.Requirement(
            life=np.exp((low + high) / 2), reliability=reliability, stress=25
        )
        found = weibull.analyse(**data, prior=held, requirement=need).probability
        low, high = (np.log(need.life), high) if found > goal else (low, np.log(need.life))
    return data, held, need
