"""Each method's errors at the extremes, against mpmath. `make bench NAME=accuracy` prints them.

An error is relative for a risk of 1e-9 or more, and counts against 1e-9 for a smaller one.
"""

import itertools

import mpmath as mp
import numpy as np

from rdtlib import (
    Beta,
    Dirichlet,
    Gamma,
    NoPlanError,
    assurance,
    binomial,
    exponential,
    finite_lot,
    growth,
    multistate,
    staged,
    weibull,
)
from tests.support import exact_risks
from tests.support.reference_weibull import awkward_case, dense

LEVELS, RISKS = [0.5, 0.9999, 0.999999999], [0.3, 1e-4, 1e-9]
PRIORS = [(1e-3, 1e-3), (0.5, 0.5), (2, 1e7), (1e-3, 1e7), (30, 1e-3), (1e7, 1e7)]  # failures first
TIMES = [1 / 3600, 1000, 1e9]
METHODS = {}


def method(name, bound):
    def register(errors):
        METHODS[name] = mp.workdps(50)(lambda: max(map(float, errors()))), bound

    return register


def error(ours, truth):
    return abs(ours - truth) / max(truth, 1e-9)


def miss(reliability):
    return 1 - mp.mpf(repr(reliability))


def chance(n, y, q):
    return mp.binomial(n, y) * q**y * (1 - q) ** (n - y)


def passing(n, most, q):
    return mp.fsum(chance(n, y, q) for y in range(most + 1))


def beta_binomial(n, y, a, b):
    a, b = mp.mpf(a), mp.mpf(b)
    return mp.binomial(n, y) * mp.beta(a + y, b + n - y) / mp.beta(a, b)


def beta_below(a, b, x):
    """By the continued fraction, since mpmath's own series stalls for huge parameters."""
    a, b = mp.mpf(a), mp.mpf(b)
    if x > (a + 1) / (a + b + 2):
        return 1 - beta_below(b, a, 1 - x)
    value, c, d = mp.mpf(1), mp.mpf(1), mp.mpf(0)
    for i in itertools.count(1):
        m = i // 2
        term = x * (-(a + m) * (a + b + m) if i % 2 else m * (b - m)) / ((a + i - 1) * (a + i))
        c, d = 1 + term / c, 1 / (1 + term * d)
        value *= c * d
        if abs(c * d - 1) < 1e-30 and i > 2:
            return x**a * (1 - x) ** b / (a * mp.beta(a, b) * value)


@method("Classical pass/fail plans", 1e-9)
def _():
    for level, risk, most in itertools.product(LEVELS, RISKS, [0, 5, 50]):
        confidence = float(1 - mp.mpf(repr(risk)))
        plan = binomial.classical_plan(reliability=level, confidence=confidence, max_failures=most)
        truth, less = (passing(plan.units - k, most, miss(level)) for k in (0, 1))
        assert truth <= risk * (1 + 1e-10) and less > risk * (1 - 1e-10)
        yield error(plan.consumer_risk, truth)


@method("Two classical risks", 1e-9)
def _():
    for (bad, good), risk in itertools.product([(0.5, 0.9), (0.99999999, 0.999999999)], RISKS):
        plan = binomial.two_risk_plan(
            acceptable=good, rejectable=bad, producer_risk=risk, consumer_risk=risk
        )
        test = plan.units, plan.max_failures
        yield error(plan.consumer_risk, passing(*test, miss(bad)))
        yield error(plan.producer_risk, 1 - passing(*test, miss(good)))


def joint(n, most, level, a, b):
    """P(pass), and P(pass and the reliability is below the level)."""
    weights = [beta_binomial(n, y, a, b) for y in range(most + 1)]
    tails = (beta_below(mp.mpf(b) + n - y, mp.mpf(a) + y, 1 - miss(level)) for y in range(most + 1))
    return mp.fsum(weights), mp.fdot(weights, tails)


@method("Bayesian pass/fail plans, and failure modes", 1e-8)
def _():
    for level, risk, (a, b) in itertools.product(LEVELS, RISKS, PRIORS):
        given = dict(reliabilities=[level], consumer_risk=risk, max_failures=[2])
        try:
            plan = multistate.mode_plan(priors=[Beta(failures=a, successes=b)], **given)
        except NoPlanError:
            assert a == 1e7 and level == LEVELS[-1]
            continue
        passed, wrongly = joint(plan.units, 2, level, a, b)
        yield error(plan.consumer_risk, wrongly / passed)


@method("Averaged pass/fail risks, and assurance", 1e-6)
def _():
    for level, size, (a, b) in itertools.product(LEVELS, [5, 25], PRIORS):
        n, prior = round(size / (1 - level)), Beta(failures=a, successes=b)
        test = assurance.evaluate(units=n, reliability=level, design_prior=prior)
        passed, wrongly = joint(n, test.max_failures, level, a, b)
        yield error(test.assurance, passed)
        levels = dict(acceptable=level, rejectable=level, criterion="average", prior=prior)
        found = binomial.risks(units=n, max_failures=test.max_failures, **levels)
        yield error(found.consumer_risk, wrongly / beta_below(b, a, 1 - miss(level)))


@method("Two periods (absolute error)", 1e-8)
def _():
    for levels, n, shapes in [
        ([0.8, 0.6], 30, (1e-3, 1e-3, 1e-3)),
        ([0.8, 0.6], 30, (2e6, 2e6, 6e6)),
        ([0.9999, 0.999], 20_000, (0.5, 2, 1e-3)),
        ([0.999999999, 0.999999998], 2 * 10**9, (0.5, 0.5, 1e7)),
    ]:
        first, second = map(miss, levels)
        a, b, c = map(mp.mpf, shapes)
        c += n  # no failure is allowed, so there is one posterior

        def bad(u, first=first, second=second, a=a, b=b, c=c):
            x = first * u ** (1 / min(a, 1))
            density = x**a * (1 - x) ** (b + c - 1) / mp.beta(a, b + c) / (u * min(a, 1))
            return density * beta_below(c, b, (1 - second) / (1 - x))

        with mp.workdps(25):
            if a > 1000:  # all but normal, and the continued fraction is slow
                truth = exact_risks.risks(
                    n, levels, [0, 0], shapes, met=exact_risks.met_quadrature
                )[0]
            else:
                truth = beta_below(b + c, a, 1 - first) + mp.quad(bad, [0, 0.9, 0.99, 0.999, 1])
        prior = Dirichlet(failures=shapes[:2], survivors=shapes[2])
        found = multistate.period_risks(
            units=n, reliabilities=levels, max_failures=[0, 0], prior=prior
        )
        yield abs(found.consumer_risk - truth)


@method("Three to five periods (absolute error)", 1e-6)
def _():
    for periods in (3, 4, 5):
        levels, limits, shapes = (
            [0.95, 0.9, 0.8, 0.75, 0.7][:periods],
            [1, 1, 2, 2, 3][:periods],
            [1] * periods,
        )
        prior = Dirichlet(failures=shapes, survivors=2)
        found = multistate.period_risks(
            units=25, reliabilities=levels, max_failures=limits, prior=prior
        )
        yield abs(found.consumer_risk - exact_risks.risks(25, levels, limits, [*shapes, 2])[0])
    for levels, shapes in [
        ([0.9, 0.8, 0.7, 0.6, 0.5], [1e-3] * 6),
        ([0.9, 0.8, 0.7, 0.6, 0.5], [2e6, 2e6, 2e6, 2e6, 2e6, 1e7]),
        ([0.9999999, 0.7, 0.6999, 0.6998], [1e-3, 3e6, 0.5, 2000.5, 7e6]),
        ([0.999999999, 0.9999999, 0.9999998], [1e-3, 0.5, 0.5, 1e7]),
    ]:
        limits = [0] * (len(levels) - 1) + [1]
        prior = Dirichlet(failures=shapes[:-1], survivors=shapes[-1])
        found = multistate.period_risks(
            units=3, reliabilities=levels, max_failures=limits, prior=prior
        )
        truth = exact_risks.risks(3, levels, limits, shapes, met=exact_risks.met_lattice)
        yield abs(found.consumer_risk - truth[0])


@method("Staged tests", 1e-9)
def _():
    for (bad, good, units), threshold in itertools.product(
        [(0.1, 0.9, (12, 15)), (0.999, 0.999999999, (3000, 20_000))], [1e-9, 1.1, 1e9]
    ):
        producer = consumer = 0
        first, second = (
            [[chance(n, y, miss(r)) for r in (bad, good)] for y in range(min(n, 70) + 1)]
            for n in units
        )
        for (bad1, good1), (bad2, good2) in itertools.product(first, second):
            if_bad, if_good = bad1 * bad2, (bad1 + good1) * good2 / 2
            producer += if_good * (if_bad > threshold * if_good)
            consumer += if_bad * (if_bad <= threshold * if_good)
        found = staged.risks(units=units, acceptable=good, rejectable=bad, threshold=threshold)
        yield from (error(found.producer_risk, producer), error(found.consumer_risk, consumer))


@method("Timed tests, classical and averaged", 1e-7)
def _():
    for mtbf, risk, most in itertools.product(TIMES, RISKS, [0, 20]):
        rates = dict(acceptable_rate=0.1 / mtbf, rejectable_rate=1 / mtbf, max_failures=most)
        time = exponential.one_risk_plan(risk=risk, **rates).duration
        yield error(risk, mp.gammainc(most + 1, mp.mpf(time) / mtbf, regularized=True))
    for mtbf, risk, shape in itertools.product(TIMES, RISKS[::2], [1e-3, 2, 1e7]):
        rates = dict(acceptable_rate=0.1 / mtbf, rejectable_rate=1 / mtbf)
        prior = Gamma(shape=shape, rate=shape * mtbf)
        time = exponential.one_risk_plan(risk=risk, prior=prior, **rates).duration

        def mass(extra, a=mp.mpf(shape), b=mp.mpf(prior.rate) / mtbf):  # noqa: B008
            ends = [1 + k / mp.sqrt(a) for k in (0, 1, 10, 100)]
            return mp.quad(lambda x: x ** (a - 1) * mp.exp(b - (b + extra) * x), [*ends, mp.inf])

        with mp.workdps(20):
            yield error(risk, mass(mp.mpf(time) / mtbf) / mass(0))


@method("Growth fits", 1e-12)
def _():
    for unit, power in itertools.product(TIMES, [0.1, 1, 10]):
        t = [unit * x**power for x in (0.01, 0.2, 0.7)]
        fit = growth.fit_power_law(times=[None, t[0], t[1], None, None, t[2]], end_time=unit)
        u = [mp.mpf(x) / unit for x in t]

        def profile(b, u=u):
            return mp.log(b**3 * (u[0] ** 2 * u[1] * u[2]) ** b * (u[2] ** b - u[1] ** b) ** 2)

        yield error(fit.shape, mp.findroot(lambda b: mp.diff(profile, b), fit.shape))


@method("Finite lots", 1e-8)
def _():
    lots = [(50, 0.9), (10**6, 0.9999), (10**12, 0.5), (10**11, 0.999999999)]
    for (size, level), risk in itertools.product(lots, RISKS):
        goal = dict(lot_size=size, reliability=level, confidence=float(1 - mp.mpf(repr(risk))))
        plan = finite_lot.plan(against="unacceptable", **goal)
        allowed = plan.max_defectives
        clean = mp.binomial(size - allowed - 1, plan.units) / mp.binomial(size, plan.units)
        yield error(plan.consumer_risk, clean)
        for a, b in PRIORS[:-1] if allowed <= 100 else ():
            plan = finite_lot.plan(prior=Beta(failures=a, successes=b), **goal)
            rest = size - plan.units
            terms = (
                beta_binomial(rest, x, a, mp.mpf(b) + plan.units)
                for x in range(min(allowed, rest) + 1)
            )
            yield error(plan.consumer_risk, 1 - mp.fsum(terms))


def weibull_errors(seeds):
    """Absolute, against a dense grid, in units of time from seconds to a billion hours."""
    for seed in seeds:
        data, held, need = awkward_case(seed)
        truth = dense(**data, prior=held, need=need, nodes=200 if len(data["times"]) < 4 else 100)
        factor = TIMES[seed % 3] / need.life
        line = type(held.intercept)(mean=held.intercept.mean - np.log(factor), sd=held.intercept.sd)
        found = weibull.analyse(
            **data | {"times": factor * data["times"]},
            prior=weibull.Prior(
                **{k: v for k, v in vars(held).items() if k[0] != "_"} | {"intercept": line}
            ),
            requirement=weibull.Requirement(**vars(need) | {"life": factor * need.life}),
        )
        yield abs(found.probability - truth)
