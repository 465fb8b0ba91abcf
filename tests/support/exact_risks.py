"""Slow, independent calculations of the posterior risks. They share no code with rdtlib."""

import itertools
from fractions import Fraction
from math import comb, factorial, lcm, prod

import mpmath
import numpy as np
from scipy import integrate, signal, special


def exact(value):
    return Fraction(str(value))


def rising(x, k):
    return prod((x + i for i in range(k)), start=x**0)


def passes(counts, limits, cumulative):
    checked = itertools.accumulate(counts) if cumulative else counts
    return all(count <= limit for count, limit in zip(checked, limits, strict=True))


def chance(counts, units, shapes):
    """The Dirichlet-multinomial probability of these failures in each period, as a fraction."""
    counts, shapes = [*counts, units - sum(counts)], [exact(shape) for shape in shapes]
    ways = Fraction(factorial(units), prod(map(factorial, counts)))
    return ways * prod(map(rising, shapes, counts)) / rising(sum(shapes), units)


def met_whole(shapes, reliabilities):
    """P(all requirements are met) as a fraction, for whole-number Dirichlet parameters.

    The running totals are then order statistics of sum(shapes) - 1 uniform points.
    """
    points, ends = sum(shapes) - 1, [1 - exact(value) for value in reliabilities]
    whole = lcm(*(end.denominator for end in ends))  # the sums are far quicker in integers
    below, edge = {0: 1}, 0
    for need, end in zip(itertools.accumulate(shapes), ends, strict=False):
        width, edge = int(end * whole) - edge, int(end * whole)
        below = {
            k: sum(
                p * comb(points - j, k - j) * width ** (k - j) for j, p in below.items() if j <= k
            )
            for k in range(need, points + 1)
        }
    return Fraction(
        sum(p * (whole - edge) ** (points - k) for k, p in below.items()), whole**points
    )


def met_quadrature(shapes, reliabilities, left=1.0):
    """The same for any parameters: nested quadrature over each period's quantile in turn."""
    first, rest = shapes[0], sum(shapes[1:])
    top = special.betainc(first, rest, max(1 - reliabilities[0] / left, 0))
    if len(reliabilities) == 1:
        return top

    def later(u):
        surviving = left * (1 - special.betaincinv(first, rest, u))
        return met_quadrature(shapes[1:], reliabilities[1:], surviving)

    return integrate.quad(later, 0, top, epsabs=1e-11, epsrel=1e-11, limit=200, full_output=1)[0]


def met_lattice(shapes, reliabilities, cells=2**18):
    """The same for many periods: -log(survival) is a sum of independent terms, put on a lattice."""
    edges = -np.log1p(-np.array([float(1 - exact(value)) for value in reliabilities]))
    betas = [(shapes[i], sum(shapes[i + 1 :])) for i in range(len(edges))]
    spans = [
        -np.log1p(-np.minimum(special.betaincinv(a, b, [1e-13, 1 - 1e-13]), -np.expm1(-edge)))
        for (a, b), edge in zip(betas, edges, strict=True)
    ]
    step = max(sum(high - low for low, high in spans), 1e-9 * edges[0]) / cells
    start, mass = 0, np.ones(1)
    for (a, b), (low, high), edge in zip(betas, spans, edges, strict=True):
        first = int(low / step)
        bounds = np.maximum(np.arange(first, high / step + 4) - 0.5, 0) * step
        mass = signal.fftconvolve(mass, np.diff(special.betainc(a, b, -np.expm1(-bounds))))
        start += first
        mass *= np.clip(edge / step - start - np.arange(len(mass)) + 0.5, 0, 1)
    return mass.sum()


def risks(units, reliabilities, limits, shapes, cumulative=True, met=met_whole):
    """Consumer's risk, producer's risk and P(pass), by listing the outcomes that pass."""
    passing = good = 0
    for counts in itertools.product(*(range(limit + 1) for limit in limits)):
        if sum(counts) <= units and passes(counts, limits, cumulative):
            weight = chance(counts, units, shapes)
            seen = [*counts, units - sum(counts)]
            passing += weight
            good += weight * met([a + y for a, y in zip(shapes, seen, strict=True)], reliabilities)
    producer = (met(shapes, reliabilities) - good) / (1 - passing) if passing < 1 else 0
    return float(1 - good / passing), float(producer), float(passing)


def binomial_risks(units, reliability, limit, failures, successes):
    """The same for one period, in 60 digits."""
    with mpmath.workdps(60):
        a, b, edge = mpmath.mpf(failures), mpmath.mpf(successes), 1 - mpmath.mpf(str(reliability))
        passing = good = 0
        for y in range(limit + 1):
            weight = comb(units, y) * mpmath.beta(a + y, b + units - y) / mpmath.beta(a, b)
            passing += weight
            good += weight * mpmath.betainc(a + y, b + units - y, 0, edge, regularized=True)
        producer = (mpmath.betainc(a, b, 0, edge, regularized=True) - good) / (1 - passing)
        return float(1 - good / passing), float(producer), float(passing)


def achieved(plan):
    return plan.consumer_risk, plan.producer_risk, plan.pass_probability
