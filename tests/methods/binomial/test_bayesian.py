"""Pass/fail plans with a prior, against exact fractions and SciPy."""

import dataclasses
from functools import cache

import pytest
from hypothesis import given

from rdtlib import (
    Beta,
    Dirichlet,
    NoPlanError,
    binomial,
    multistate,
)
from tests.support import exact_risks
from tests.support.exact_risks import achieved, binomial_risks, risks
from tests.support.reference_binomial import posterior_risk
from tests.support.result_checks import (
    covers,
    first,
    says,
)
from tests.support.sentences import posterior_risks
from tests.support.strategies import betas, few, level, only_just, risk

FLAT = Beta(successes=1, failures=1)
BETA = Beta(successes=17, failures=2.5)


def plan(reliability=0.8, consumer_risk=0.05, max_failures=0, prior=FLAT):
    return binomial.bayesian_plan(
        reliability=reliability, consumer_risk=consumer_risk, max_failures=max_failures, prior=prior
    )


@pytest.mark.parametrize("limit", [0, 1, 6])
@pytest.mark.parametrize("shapes", [(1, 1), (2, 18), (10, 15)])
def test_the_plan_is_the_first_size_that_exact_fractions_accept(shapes, limit):
    found = plan(max_failures=limit, prior=Beta(failures=shapes[0], successes=shapes[1]))
    truth = [risks(n, [0.8], [limit], shapes) for n in range(max(limit, 1), found.units + 1)]
    assert all(consumer > 0.05 for consumer, _, _ in truth[:-1])
    assert truth[-1][0] <= 0.05
    assert achieved(found) == pytest.approx(truth[-1], abs=1e-12)


@pytest.mark.parametrize(
    ("units", "reliability", "limit", "failures", "successes"),
    [
        (3_000_000, 0.999999, 0, 1, 1),
        (6_695_221, 0.999999, 5, 0.5, 0.5),
        (3_000_000_000, 0.999999999, 2, 0.001, 0.001),
        (500, 0.99, 3, 0.001, 5),
        (2000, 0.9999, 1, 1000, 1e7),
        (21, 0.9, 20, 2, 18),  # fails once in 10 ** 10
        (300, 0.99, 40, 2, 198),
        (10**6, 0.999, 3, 1e-4, 1),  # fails rarely, and then with any number of failures
    ],
)
def test_risks_at_the_extremes(units, reliability, limit, failures, successes):
    prior = Beta(failures=failures, successes=successes)
    given = binomial.bayesian_risks(
        units=units, reliability=reliability, max_failures=limit, prior=prior
    )
    truth = binomial_risks(units, reliability, limit, failures, successes)
    assert achieved(given) == pytest.approx(truth, abs=1e-9)


def test_millions_of_units_are_found_to_the_unit():
    found = plan(reliability=0.999999, max_failures=2).units
    assert binomial_risks(found, 0.999999, 2, 1, 1)[0] <= 0.05
    assert binomial_risks(found - 1, 0.999999, 2, 1, 1)[0] > 0.05


@pytest.mark.parametrize(
    ("reliability", "risk", "units"), [(0.8, 0.4096, 3), (0.9, 0.729, 2), (0.1, 1e-6, 5)]
)
def test_an_exact_tie_meets_the_requirement(reliability, risk, units):
    # With a flat prior and no failure, the risk is reliability ** (units + 1).
    assert plan(reliability, risk).units == units
    assert plan(reliability, risk * (1 - 1e-9)).units == units + 1


def test_a_test_that_cannot_fail_says_so():
    found = plan(max_failures=3, prior=Beta(successes=1000, failures=1))
    assert (found.units, found.producer_risk, found.pass_probability) == (3, 0, 1)
    assert "cannot fail" in str(found)


def test_no_plan_gives_the_best_attainable_risk():
    with pytest.raises(NoPlanError, match=r"1,000,000,000,000 units.*0\.99"):
        plan(reliability=1 - 1e-14)


def test_a_plan_is_frozen_and_reads_as_a_sentence():
    found = plan()
    assert repr(found).startswith("Test 13 units, and pass with no failures.")
    assert f"{100 * 0.8**14:.3g}% (consumer's risk, limit 5%)" in str(found)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.units = 1


@given(level, risk, few, betas)
def test_bayesian_and_its_one_period_and_one_mode(reliability, beta, most, belief):
    plan = binomial.bayesian_plan(
        reliability=reliability, consumer_risk=beta, max_failures=most, prior=belief
    )
    n = plan.units
    less = posterior_risk(n - 1, reliability, most, belief) if n > max(most, 1) else 1
    only_just(plan.consumer_risk, beta, posterior_risk(n, reliability, most, belief), less)
    goal = dict(reliabilities=[reliability], consumer_risk=beta, max_failures=[most])
    one = Dirichlet(failures=[belief.failures], survivors=belief.successes)
    assert multistate.period_plan(prior=one, **goal).units == n
    assert multistate.mode_plan(priors=[belief], **goal).units == n


@covers(binomial.BayesianPlan)
@pytest.mark.parametrize("limit", [None, 0.07])
def test_a_bayesian_plan(limit):
    asked = dict(reliability=0.85, max_failures=2, prior=BETA)
    risks = cache(lambda n: exact_risks.binomial_risks(n, 0.85, 2, 2.5, 17))
    if limit:
        units = first(lambda n: risks(n)[0] <= limit, 3)
        found = binomial.bayesian_plan(consumer_risk=limit, **asked)
    else:
        units, found = 12, binomial.bayesian_risks(units=12, **asked)
    tail = posterior_risks(found, units, risks(units), limit, asked)
    says(found, units, 2, 0.85, *tail, 17, 2.5)
