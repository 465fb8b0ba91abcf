"""The cheapest pass/fail plan, against the cost of every alternative."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rdtlib import Beta, binomial
from tests.support.result_checks import covers, holds, says
from tests.support.strategies import betas, risk

COSTS = dict(unit_cost=100, redesign_cost=50_000, warranty_cost=50, sales=5000, fixed_cost=700)


def every_test(
    prior, reliability, most, unit_cost, redesign_cost, warranty_cost, sales, fixed_cost=0
):
    """By size and limit on failures: the consumer's risk, and the three parts of the cost."""
    n, y = np.mgrid[1 : most + 1, : most + 1]
    chances = stats.betabinom.pmf(y, n, prior.failures, prior.successes)
    after = stats.beta(prior.successes + np.maximum(n - y, 0), prior.failures + y)
    passing, bad, failing = (
        (chances * part).cumsum(1) for part in (1, after.cdf(reliability), 1 - after.mean())
    )
    parts = (
        fixed_cost + unit_cost * n,
        redesign_cost * (1 - passing),
        warranty_cost * sales * failing,
    )
    return np.where(y <= n, bad / passing, 1), np.array(parts)


@covers(binomial.CheapestPlan)
def test_the_cheapest_plan_s_numbers_and_their_simulation():
    prior = Beta(successes=17, failures=2.5)
    plan = binomial.cheapest_plan(reliability=0.85, consumer_risk=0.12, prior=prior, **COSTS)
    risks, parts = every_test(prior, 0.85, 120, **COSTS)
    i, c = np.unravel_index(np.where(risks <= 0.12, parts.sum(0), np.inf).argmin(), risks.shape)
    test = binomial.bayesian_risks(units=i + 1, max_failures=c, reliability=0.85, prior=prior)
    costs = dict(zip(["testing", "redesign", "warranty"], parts[:, i, c].tolist(), strict=True))
    same = vars(test) | dict(consumer_risk_limit=0.12, searched_to=plan.searched_to)
    holds(plan, cost=sum(costs.values()), **costs, **COSTS, **same)
    chances = risks[i, c], 0.12, test.producer_risk, test.pass_probability
    says(
        plan,
        i + 1,
        c,
        0.85,
        *chances,
        17,
        2.5,
        sum(costs.values()),
        *costs.values(),
        plan.searched_to,
    )

    rng = np.random.default_rng(0)
    failing = rng.beta(2.5, 17, 200_000)
    passed = rng.binomial(plan.units, failing) <= plan.max_failures
    spent = 700 + 100 * plan.units + np.where(passed, 50 * rng.binomial(5000, failing), 50_000)
    assert spent.mean() == pytest.approx(plan.cost, abs=4 * stats.sem(spent))


@settings(max_examples=25)
@given(betas, st.floats(0.5, 0.85), risk, st.floats(0, 400), st.sampled_from([0, 30, 300, 3000]))
def test_no_test_is_cheaper_even_well_past_the_search(prior, reliability, beta, redesign, claims):
    costs = dict(unit_cost=1, redesign_cost=redesign, warranty_cost=claims, sales=1)
    plan = binomial.cheapest_plan(reliability=reliability, consumer_risk=beta, prior=prior, **costs)
    risks, parts = every_test(prior, reliability, plan.searched_to + 40, **costs)
    assert plan.cost == pytest.approx(parts.sum(0)[risks <= beta].min())
    assert plan.consumer_risk <= beta * (1 + 1e-9)


def test_the_running_sums_keep_their_digits_over_a_long_search():
    prior, costs = Beta(successes=300, failures=1), dict(COSTS, unit_cost=0.01, warranty_cost=2000)
    plan = binomial.cheapest_plan(reliability=0.998, consumer_risk=0.05, prior=prior, **costs)
    assert plan.searched_to > 10_000 and plan.consumer_risk <= 0.05
    assert plan.redesign == pytest.approx(50_000 * (1 - plan.pass_probability), rel=1e-8)
