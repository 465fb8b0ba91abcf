"""Pass/fail plans with two risks, against sums of beta tails and a scan of every plan."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rdtlib import (
    Beta,
    Gamma,
    InputError,
    binomial,
    exponential,
)
from tests.support.result_checks import covers, holds, only_if, says
from tests.support.sentences import both_risks
from tests.support.strategies import better, few, level, only_just, ratio, risk

LEVELS = dict(acceptable=0.95, rejectable=0.8)
MINE, THEIRS = Beta(successes=12, failures=0.8), Beta(successes=3, failures=1.5)
CRITERIA = ["classical", "average", "posterior", "observed"]
BETA = Beta(successes=17, failures=2.5)


def all_risks(criterion, n, theirs):
    """Both risks for c = 0, ..., n - 1."""
    y = np.arange(n + 1)
    if criterion == "classical":
        return stats.binom.sf(y[:-1], n, 0.05), stats.binom.cdf(y[:-1], n, 0.2)
    good = stats.beta.sf(0.95, MINE.successes + n - y, MINE.failures + y)
    bad = stats.beta.cdf(0.8, theirs.successes + n - y, theirs.failures + y)
    if criterion == "observed":
        return np.maximum.accumulate(good[::-1])[-2::-1], np.maximum.accumulate(bad)[:-1]
    mine, yours = (stats.betabinom.pmf(y, n, p.failures, p.successes) for p in (MINE, theirs))
    failing, passing = (mine * good)[::-1].cumsum()[-2::-1], (yours * bad).cumsum()[:-1]
    if criterion == "average":
        return failing / (mine @ good), passing / (yours @ bad)
    return failing / mine[::-1].cumsum()[-2::-1], passing / yours.cumsum()[:-1]


@pytest.mark.parametrize("theirs", [MINE, THEIRS])
@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_plan_is_the_first_of_a_scan(criterion, theirs):
    priors = {} if criterion == "classical" else dict(prior=MINE, consumer_prior=theirs)
    asked = LEVELS | priors | {"criterion": criterion}
    plan = binomial.two_risk_plan(producer_risk=0.03, consumer_risk=0.02, **asked)
    for n in itertools.count(1):
        producer, consumer = all_risks(criterion, n, theirs)
        if (met := (producer <= 0.03) & (consumer <= 0.02)).any():
            break
    assert (plan.units, plan.max_failures) == (n, met.argmax())
    for c in (0, met.argmax(), n // 2):
        given = binomial.risks(units=n, max_failures=c, **asked)
        truth = producer[c], consumer[c]
        assert (given.producer_risk, given.consumer_risk) == pytest.approx(truth, abs=1e-9)


def test_a_prior_is_needed_or_refused_as_the_criterion_says():
    with pytest.raises(InputError, match="prior is None"):
        binomial.risks(units=5, max_failures=0, criterion="average", **LEVELS)
    with pytest.raises(InputError, match="uses none"):
        binomial.risks(units=5, max_failures=0, prior=MINE, **LEVELS)


def test_a_fail_too_rare_for_a_float_is_not_taken_for_no_risk():
    """After 191 failures in 191, this prior still has a mean reliability of over 0.98."""
    levels = dict(acceptable=0.98, rejectable=0.9, producer_risk=0.1, consumer_risk=0.1)
    sure = Beta(successes=9999, failures=1)
    with pytest.raises(InputError, match="too rare"):
        binomial.two_risk_plan(criterion="posterior", prior=sure, **levels)


def test_two_risks_for_pass_or_fail():
    plan = binomial.two_risk_plan(
        acceptable=0.985, rejectable=0.9, producer_risk=0.05, consumer_risk=0.1
    )
    assert (plan.units, plan.max_failures) == (52, 2)
    chances = binomial.operating_characteristic(
        units=52, max_failures=2, reliabilities=[0.985, 0.9]
    )
    assert chances == pytest.approx(stats.binom.cdf(2, 52, [0.015, 0.1]))


@given(level, ratio, risk, risk)
def test_two_risks(bad, times, alpha, beta):
    levels = dict(acceptable=better(bad, times), rejectable=bad)
    plan = binomial.two_risk_plan(producer_risk=alpha, consumer_risk=beta, **levels)

    def worst(n, c):
        producer = stats.binom.sf(c, n, (1 - bad) / times)
        return np.maximum(producer / alpha, stats.binom.cdf(c, n, 1 - bad) / beta)

    less = worst(np.arange(plan.units)[:, None], np.arange(plan.max_failures + 1)).min()
    ours = max(plan.producer_risk / alpha, plan.consumer_risk / beta)
    only_just(ours, 1, worst(plan.units, plan.max_failures), less)


@given(level, few, st.integers(7, 300))
def test_a_tight_prior_gives_the_classical_risks(bad, most, units):
    test = dict(units=units, max_failures=most, acceptable=better(bad, 2), rejectable=bad)
    mine, theirs = (
        Beta(successes=1e11 * r, failures=1e11 * (1 - r)) for r in (better(bad, 2), bad)
    )
    tight = binomial.risks(criterion="average", prior=mine, consumer_prior=theirs, **test)
    plain = binomial.risks(**test)
    assert tight.producer_risk == pytest.approx(plain.producer_risk, abs=1e-3)
    assert tight.consumer_risk == pytest.approx(plain.consumer_risk, abs=1e-3)
    timed = dict(
        duration=units / 50, units=1, max_failures=most, acceptable_rate=0.5, rejectable_rate=1
    )
    assert exponential.risks(
        prior=Gamma(shape=1e10, rate=1e10), **timed
    ).consumer_risk == pytest.approx(stats.poisson.cdf(most, units / 50), abs=1e-4)


def two_risks(criterion, units, most):
    """For levels of 0.95 and 0.8, with a prior for each party."""
    if criterion == "classical":
        return stats.binom.sf(most, units, 0.05), stats.binom.cdf(most, units, 0.2)
    y, risks = np.arange(units + 1), []
    for (a, b), wrong, narrowest, side in [
        ((2.5, 17), y > most, most + 1, lambda law: law.cdf(0.05)),
        ((1.5, 4), y <= most, most, lambda law: law.sf(0.2)),
    ]:
        chances, after = stats.betabinom.pmf(y, units, a, b), side(stats.beta(a + y, b + units - y))
        given = side(stats.beta(a, b)) if criterion == "average" else chances @ wrong
        observed = criterion == "observed"
        risks.append(after[narrowest] if observed else chances * after @ wrong / given)
    return risks


@covers(binomial.TwoRiskPlan)
@pytest.mark.parametrize("criterion", ["classical", "average", "posterior", "observed"])
def test_a_two_risk_plan(criterion):
    asked = dict(acceptable=0.95, rejectable=0.8, criterion=criterion)
    priors = dict(prior=BETA, consumer_prior=Beta(successes=4, failures=1.5))
    priors, said = ({}, ()) if criterion == "classical" else (priors, (17, 2.5, 4, 1.5))
    tests = ((n, c) for n in itertools.count(1) for c in range(min(n, 5)))
    best = next(t for t in tests if np.less_equal(two_risks(criterion, *t), (0.04, 0.11)).all())
    plan = binomial.two_risk_plan(producer_risk=0.04, consumer_risk=0.11, **asked, **priors)
    given = binomial.risks(units=21, max_failures=3, **asked, **priors)
    for found, (n, c), limits in [(plan, best, (0.04, 0.11)), (given, (21, 3), (None, None))]:
        fields, mine, theirs = both_risks(two_risks(criterion, n, c), limits)
        holds(found, units=n, max_failures=c, **fields, **asked)
        says(found, n, *only_if(c, c), 0.95, *mine, 0.8, *theirs, *said)
        assert re.findall(r"\((\w+)'s risk", str(found)) == ["producer", "consumer"]
