"""Timed tests, against mpmath and a simulation of the test."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from rdtlib import (
    Gamma,
    NoPlanError,
    binomial,
    exponential,
)
from tests.support.result_checks import covers, down, first, holds, mean_of, only_if, root, says, up
from tests.support.sentences import both_risks
from tests.support.strategies import few, only_just, ratio, risk

RATES = dict(acceptable_rate=0.002, rejectable_rate=0.004)
PRIOR = Gamma(shape=2, rate=1000)
LIMITS = dict(producer_risk=0.04, consumer_risk=0.13)


def averaged(duration, units, most, prior, replacement):
    """Both risks as finite sums of incomplete gamma functions, to 200 digits."""
    with mpmath.workdps(200):
        a, b, t = map(mpmath.mpf, (prior.shape, prior.rate, duration))

        def moment(power, time, low, high):
            rate = b + time
            return mpmath.gammainc(a + power, low * rate, high * rate) / rate ** (a + power)

        def passing(*span):
            terms = (
                (units * t) ** y / mpmath.factorial(y) * moment(y, units * t, *span)
                if replacement
                else mpmath.binomial(units, y)
                * mpmath.fsum(
                    (-1) ** j * mpmath.binomial(y, j) * moment(0, (units - y + j) * t, *span)
                    for j in range(y + 1)
                )
                for y in range(most + 1)
            )
            return mpmath.fsum(terms) / moment(0, 0, *span)

        good, bad = map(mpmath.mpf, RATES.values())
        return float(1 - passing(0, good)), float(passing(bad, mpmath.inf))


@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize(("duration", "units", "most"), [(297, 1, 0), (2, 6, 3), (2500, 6, 3)])
@pytest.mark.parametrize(
    ("shape", "rate"), [(2, 1412.3), (1e-3, 1e-3), (2, 1e7), (3000, 100), (0.5, 1e-6), (900, 3e5)]
)
def test_averaged_risks_hold_far_into_the_tails(shape, rate, duration, units, most, replacement):
    prior = Gamma(shape=shape, rate=rate)
    test = dict(duration=duration, units=units, max_failures=most, replacement=replacement)
    found = exponential.risks(prior=prior, **test, **RATES)
    truth = averaged(duration, units, most, prior, replacement)
    assert (found.producer_risk, found.consumer_risk) == pytest.approx(truth, rel=1e-8, abs=1e-150)


@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize("prior", [None, PRIOR])
def test_risks_match_a_simulation_of_the_test(prior, replacement):
    rng = np.random.default_rng(0)
    rates = rng.gamma(2, 1 / 1000, 400_000) if prior else rng.choice([0.002, 0.004], 400_000)
    lives = rng.standard_exponential((3 if replacement else 1, 4, len(rates))) / rates
    passed = (lives.cumsum(axis=0) < 250).sum(axis=(0, 1)) <= 2
    truth = 1 - passed[rates <= 0.002].mean(), passed[rates >= 0.004].mean()
    test = dict(duration=250, units=4, max_failures=2, replacement=replacement)
    found = exponential.risks(prior=prior, **test, **RATES)
    assert (found.producer_risk, found.consumer_risk) == pytest.approx(truth, abs=0.006)


@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize("prior", [None, PRIOR])
def test_each_plan_is_what_it_says(prior, replacement):
    given = dict(units=40, prior=prior, replacement=replacement, **RATES)
    equal = exponential.equal_risk_plan(max_failures=2, **given)
    assert equal.producer_risk == pytest.approx(equal.consumer_risk)
    longest = exponential.one_risk_plan(risk=0.01, party="producer", max_failures=2, **given)
    assert longest.producer_risk == pytest.approx(0.01)
    for most in itertools.count():
        shortest = exponential.one_risk_plan(risk=0.05, max_failures=most, **given)
        assert shortest.consumer_risk == pytest.approx(0.05)
        if shortest.producer_risk <= 0.1:
            break
    both = exponential.two_risk_plan(producer_risk=0.1, consumer_risk=0.05, **given)
    assert (both.duration, both.max_failures) == (shortest.duration, most)


def test_too_few_units_without_replacement_have_no_plan():
    with pytest.raises(NoPlanError, match="Test more units"):
        exponential.two_risk_plan(
            producer_risk=0.1, consumer_risk=0.1, units=3, replacement=False, **RATES
        )


@pytest.mark.parametrize(("most", "time"), [(0, 2995.7), (2, 6295.8)])
def test_mtbf_times(most, time):
    plan = exponential.classical_plan(mtbf=1000, confidence=0.95, max_failures=most)
    assert round(plan.total_time, 1) == time
    tie = exponential.allowed_failures(total_time=plan.total_time, mtbf=1000, confidence=0.95)
    assert tie.max_failures == most


@pytest.mark.parametrize(("ended_by", "freedom"), [("time", 8), ("failure", 6)])
def test_mtbf_bounds(ended_by, freedom):
    seen = dict(total_time=5000, failures=3, confidence=0.9, ended_by=ended_by)
    one, two = exponential.demonstrated(**seen), exponential.demonstrated(**seen, two_sided=True)
    assert (one.lower, one.upper) == (pytest.approx(1e4 / stats.chi2.ppf(0.9, freedom)), math.inf)
    assert (two.lower, two.upper) == pytest.approx(1e4 / stats.chi2.ppf([0.95, 0.05], [freedom, 6]))
    plan = exponential.classical_plan(
        mtbf=one.lower, confidence=0.9, max_failures=3, ended_by=ended_by
    )
    assert plan.total_time == pytest.approx(5000)


@pytest.mark.parametrize(
    ("good", "alpha", "time", "most"), [(2000, 0.2, 14206, 9), (3000, 0.1, 9275, 5)]
)
def test_two_risks_for_mtbf(good, alpha, time, most):
    rates = dict(acceptable_rate=1 / good, rejectable_rate=1 / 1000)
    plan = exponential.two_risk_plan(producer_risk=alpha, consumer_risk=0.1, **rates)
    assert (round(plan.duration), plan.max_failures) == (time, most)
    shorter = exponential.one_risk_plan(risk=0.1, max_failures=most - 1, **rates)
    assert shorter.producer_risk > alpha


def test_too_little_is_no_plan_and_not_zero_failures():
    assert (
        exponential.allowed_failures(total_time=19_520, mtbf=1500, confidence=0.9).max_failures == 8
    )
    with pytest.raises(NoPlanError, match=r"2,302\.6"):
        exponential.allowed_failures(total_time=100, mtbf=1000, confidence=0.9)
    with pytest.raises(NoPlanError, match="59"):
        binomial.allowed_failures(units=58, reliability=0.95, confidence=0.95)


@covers(exponential.MtbfLevels)
@pytest.mark.parametrize("replacement", [True, False])
def test_the_levels_of_an_mtbf_test(replacement):
    def passing(mtbf):
        if replacement:
            return stats.poisson.cdf(2, 3 * 700 / mtbf)
        return stats.binom.cdf(2, 7, stats.expon.cdf(300, scale=mtbf))

    good, bad = (root(lambda m, p=p: passing(m) - p, 10, 1e5) for p in (0.96, 0.13))
    asked = dict(total_time=700, max_failures=2, units=7, replacement=replacement, acceleration=3)
    found = exponential.quality_levels(**asked, **LIMITS)
    holds(found, acceptable=good, rejectable=bad, **asked, **LIMITS)
    says(found, 700, 2, up(good), 0.04, down(bad), 0.13, 3)


@covers(exponential.BayesianMtbfPlan)
def test_a_bayesian_mtbf_plan():
    before = stats.gamma(2.5, scale=1 / 1400)

    def short(time):
        joint = [
            mean_of(lambda x: stats.poisson.pmf(2, 3 * time * x), before, low, 0.05)
            for low in (1 / 600, 0)
        ]
        return joint[0] / joint[1]

    time = root(lambda t: short(t) - 0.15, 100, 3000)
    passing = mean_of(lambda x: stats.poisson.cdf(2, 3 * time * x), before, 0, 0.05)
    asked = dict(mtbf=600, confidence=0.85, max_failures=2, acceleration=3)
    found = exponential.bayesian_plan(prior=Gamma(shape=2.5, rate=1400), **asked)
    holds(found, 1e-7, total_time=time, consumer_risk=0.15, pass_probability=passing, **asked)
    says(found, up(time), 2, passing, 600, 0.15, 0.15, 2.5, 1400, 3)


@given(st.floats(0.3, 9), st.floats(0.1, 20), few, risk)
def test_a_bayesian_mtbf_plan_only_just_meets_its_risk(shape, rate, most, beta):
    asked = dict(mtbf=1, confidence=1 - beta, max_failures=most)
    plan = exponential.bayesian_plan(prior=Gamma(shape=shape, rate=rate), **asked)
    exact, less = stats.gamma.sf(rate + plan.total_time * np.array([1, 0.999]), shape + most)
    assert plan.consumer_risk == pytest.approx(exact) and exact <= beta * (1 + 1e-9)
    assert less > beta if plan.total_time else "No test is needed" in str(plan)


@pytest.mark.parametrize("prior", [None, Gamma(shape=2, rate=900)])
@pytest.mark.parametrize("replacement", [True, False])
def test_acceleration_only_shortens_a_plan_with_two_risks(prior, replacement):
    asked = dict(acceptable_rate=1e-3, rejectable_rate=4e-3, units=30, prior=prior, **LIMITS)
    slow, fast = (
        exponential.two_risk_plan(replacement=replacement, acceleration=k, **asked) for k in (1, 40)
    )
    assert (40 * fast.duration, fast.producer_risk) == pytest.approx(
        (slow.duration, slow.producer_risk)
    )


@covers(exponential.ConstantRate)
@pytest.mark.parametrize("form", ["mtbf", "failure_rate", "fit"])
def test_a_rate_in_three_forms(form):
    forms = dict(mtbf=4e6, failure_rate=2.5e-7, fit=250.0)
    found = exponential.constant_rate(**{form: forms[form]})
    holds(found, **forms)
    says(found, *forms.values())


@given(st.floats(1e-3, 1e9), ratio, risk, risk)
def test_timed(mtbf, times, alpha, beta):
    rates = dict(acceptable_rate=1 / (times * mtbf), rejectable_rate=1 / mtbf)
    plan = exponential.two_risk_plan(producer_risk=alpha, consumer_risk=beta, **rates)
    most, expected = plan.max_failures, plan.duration / mtbf
    only_just(plan.consumer_risk, beta, *stats.poisson.cdf(most, [expected, 0.9999 * expected]))
    fewer = stats.poisson.sf(most - 1, stats.gamma.isf(beta, most) / times) if most else 1
    only_just(plan.producer_risk, alpha, stats.poisson.sf(most, expected / times), fewer)
    simple = exponential.classical_plan(mtbf=mtbf, confidence=1 - beta, max_failures=most)
    assert simple.total_time == pytest.approx(plan.duration)


@covers(exponential.MtbfPlan)
@pytest.mark.parametrize(("most", "ended_by"), [(0, "time"), (3, "time"), (3, "failure")])
def test_a_classical_mtbf_plan(most, ended_by):
    asked = dict(mtbf=1500, confidence=0.85, max_failures=most, ended_by=ended_by)
    passing = most - (ended_by == "failure")  # the most that may come before the total time
    time = root(lambda t: stats.poisson.cdf(passing, t / 1500) - 0.15, 1, 1e5)
    found = exponential.classical_plan(**asked)
    holds(found, total_time=time, consumer_risk=0.15, **asked)
    rule = (up(time), *only_if(most, most)) if ended_by == "time" else (most, up(time))
    says(found, *rule, 1500, 0.85, 0.15)


@pytest.mark.parametrize("time", [3000, 19_520, 4e6])
def test_the_failures_that_a_total_time_allows(time):
    asked = dict(total_time=time, mtbf=1500, confidence=0.85)
    most = first(lambda c: stats.poisson.cdf(c, time / 1500) > 0.15) - 1
    risk, found = stats.poisson.cdf(most, time / 1500), exponential.allowed_failures(**asked)
    holds(found, max_failures=most, consumer_risk=risk, **asked)
    says(found, time, *only_if(most, most), 1500, 0.85, risk)


@covers(exponential.MtbfBound)
@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize(("ended_by", "freedom"), [("time", 10), ("failure", 8)])
def test_an_mtbf_bound(ended_by, freedom, two_sided):
    asked = dict(total_time=7300, failures=4, confidence=0.9, ended_by=ended_by)
    lower = 14_600 / stats.chi2.ppf(0.95 if two_sided else 0.9, freedom)
    upper = 14_600 / stats.chi2.ppf(0.05, 8)
    found = exponential.demonstrated(two_sided=two_sided, **asked)
    holds(found, lower=lower, upper=upper if two_sided else math.inf, two_sided=two_sided, **asked)
    says(found, 4, 7300, down(lower), *only_if(two_sided, up(upper)), 0.9)
    assert ("two-sided" if two_sided else "one-sided") in str(found)


@covers(exponential.RatePlan)
@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize("held", [None, Gamma(shape=2.5, rate=900)])
def test_a_rate_plan(held, replacement):
    asked = dict(acceptable_rate=1 / 800, rejectable_rate=1 / 250, units=12)
    asked |= dict(prior=held, replacement=replacement)
    law = stats.gamma(2.5, scale=1 / 900)

    def risks(time, most=2):
        def passing(rate):
            if replacement:
                return special.pdtr(most, 12 * rate * time)
            return special.bdtr(most, 12, -np.expm1(-rate * time))

        if held is None:
            return 1 - passing(1 / 800), passing(1 / 250)
        nodes, weights = special.roots_sh_legendre(200)
        sides = nodes / 800, 1 / 250 + nodes / 25
        good, bad = (np.average(passing(r), weights=weights * law.pdf(r)) for r in sides)
        return 1 - good, bad

    def time_for(party, risk, most=2):
        return root(lambda t: risks(t, most)[party] - risk, 1, 3000)

    most = first(lambda c: risks(time_for(1, 0.08, c), c)[0] <= 0.13, 0)
    two = exponential.two_risk_plan(producer_risk=0.13, consumer_risk=0.08, **asked)
    equal, given = root(lambda t: np.subtract(*risks(t)), 1, 3000), dict(max_failures=2, **asked)
    mine, theirs = (
        exponential.one_risk_plan(risk=0.06, party=party, **given)
        for party in ("producer", "consumer")
    )
    for found, time, c, limits, way in [
        (exponential.risks(duration=70, **given), 70, 2, (None, None), up),
        (two, time_for(1, 0.08, most), most, (0.13, 0.08), up),
        (mine, time_for(0, 0.06), 2, (0.06, None), down),
        (theirs, time_for(1, 0.06), 2, (None, 0.06), up),
        (exponential.equal_risk_plan(**given), equal, 2, (None, None), up),
    ]:
        fields, producer, consumer = both_risks(risks(time, c), limits)
        holds(found, 1e-7, duration=time, max_failures=c, **fields, **asked)
        says(found, 12, way(time), c, 800, *producer, 250, *consumer, *only_if(held, 2.5, 900))
