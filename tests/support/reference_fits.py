"""Fits and tolerance factors the slow way, and the coverage of bounds by simulation."""

import math

import numpy as np
from scipy import integrate, optimize, special, stats

from rdtlib import InputError, growth, life


def law(distribution, shape, scale):
    return (stats.lognorm if distribution == "lognormal" else stats.weibull_min)(shape, scale=scale)


def log_likelihood(lives, times, failed, last_seen=None):
    seen = np.full(len(times), np.nan) if last_seen is None else np.array(last_seen, float)
    with np.errstate(all="ignore"):
        between = np.log(lives.sf(np.nan_to_num(seen)) - lives.sf(times))
        failures = np.where(np.isnan(seen), lives.logpdf(times), between)
        return np.where(failed, failures, lives.logsf(times)).sum()


def best(function, start):
    """The peak of a function, and where it is."""
    exact = {"xatol": 1e-7, "fatol": 1e-11}
    found = optimize.minimize(lambda p: -function(p), start, method="Nelder-Mead", options=exact)
    return -found.fun, found.x


def two_sided_factor(units, reliability, confidence):
    """By direct quadrature, with a root finder inside it and another outside."""

    def half_width(x):
        def gap(r):
            return special.ndtr(x + r) - special.ndtr(x - r) - reliability

        return optimize.brentq(gap, 0, x + 10, xtol=1e-13)

    def covering(k):
        def integrand(u):
            needed = (units - 1) * (half_width(u / math.sqrt(units)) / k) ** 2
            return special.chdtrc(units - 1, needed) * math.exp(-u * u / 2)

        return integrate.quad(integrand, 0, 10, epsabs=1e-11)[0] * math.sqrt(2 / math.pi)

    rough = (
        stats.norm.isf((1 - reliability) / 2)
        / (stats.chi2.isf(confidence, units - 1) / (units - 1)) ** 0.5
    )
    return optimize.brentq(lambda k: covering(k) - confidence, rough * 0.9, rough * 1.5, xtol=1e-11)


def life_coverage(
    failures, runs, distribution="weibull", shape=None, inspections=0, stressed=False
):
    """How often the 90% lower bound on the B10 life holds, when half of the units fail."""
    rng, lives, held = np.random.default_rng(0), law(distribution, 1.5, 1), []
    stresses = np.resize([2.0, 3.0, 4.0], 2 * failures)
    end = lives.median() / 27**stressed
    while len(held) < runs:
        times, seen = lives.rvs(2 * failures, rng) / stresses ** (3 * stressed), None
        failed, times = times < end, np.minimum(times, end)
        if inspections:
            steps = np.ceil(times / end * inspections - 1e-9)
            times, seen = steps * end / inspections, (steps - failed) * end / inspections
        data = dict(
            times=times, failed=failed, last_seen=seen, distribution=distribution, shape=shape
        )
        try:
            found = (
                life.fit_inverse_power(stresses=stresses, **data) if stressed else life.fit(**data)
            )
        except InputError:
            continue
        use = {"stress": 1} if stressed else {}
        held.append(
            found.reliable_life(reliability=0.9, confidence=0.9, **use).lower <= lives.ppf(0.1)
        )
    return np.mean(held)


def growth_coverage(failures, runs, grouped):
    """How often the 90% upper bound on the final rate holds, for 5 intervals or 3 systems."""
    rng, held = np.random.default_rng(0), []
    ends = np.arange(1, 6) / 5 if grouped else np.array([0.5, 0.8, 1])
    size = failures / (1 if grouped else (ends**0.6).sum())
    while len(held) < runs:
        try:
            if grouped:
                found = growth.fit_grouped(
                    ends=ends, failures=rng.poisson(size * np.diff(ends**0.6, prepend=0))
                )
            else:
                times = [
                    end * np.sort(rng.random(rng.poisson(size * end**0.6))) ** (1 / 0.6)
                    for end in ends
                ]
                found = growth.fit_systems(times=times, end_times=ends)
        except InputError:
            continue
        held.append(found.bounds(confidence=0.9).rate[1] >= 0.6 * size)
    return np.mean(held)
