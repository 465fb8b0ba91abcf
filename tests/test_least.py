"""The cheapest pass/fail plan and the smallest staged one, against every alternative."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reported import covers, holds, says
from scipy import stats
from test_properties import betas, risk

from rdtlib import Beta, binomial, staged
from rdtlib.staged import _charts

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


def charts(first, second):
    """The producer's and the consumer's risk of every chart in which no failure helps."""
    allowed = np.array([*itertools.combinations_with_replacement(range(second, -2, -1), first + 1)])

    def passing(before, after):
        steps = stats.binom.cdf(np.arange(-1, second + 1), second, 1 - after)
        return steps[allowed + 1] @ stats.binom.pmf(np.arange(first + 1), first, 1 - before)

    return 1 - (passing(0.9, 0.9) + passing(0.6, 0.9)) / 2, passing(0.6, 0.6)


def test_the_smallest_chart_is_the_smallest_of_all_charts():
    every, saved = {total: charts(total // 2, total - total // 2) for total in range(2, 17)}, 0
    for alpha, beta in itertools.product([0.13, 0.2, 0.25, 0.33], [0.15, 0.2, 0.3]):
        least = next(n for n, (a, b) in every.items() if ((a <= alpha) & (b <= beta)).any())
        plan = staged.smallest_plan(
            acceptable=0.9, rejectable=0.6, producer_risk=alpha, consumer_risk=beta
        )
        assert sum(plan.units) == least == plan.fewest_possible and plan.proved
        assert plan.producer_risk <= alpha and plan.consumer_risk <= beta
        saved += least < plan.threshold_trials
    assert saved > 2


@covers(staged.SmallestPlan)
def test_a_chart_that_is_no_threshold():
    asked = dict(acceptable=0.9, rejectable=0.6, producer_risk=0.2, consumer_risk=0.1)
    plan, allowed = staged.smallest_plan(**asked), (3, 1, 1, 1, 0, 0, 0, 0)

    def passing(before, after):
        return stats.binom.pmf(range(8), 7, 1 - before) @ stats.binom.cdf(allowed, 8, 1 - after)

    alpha, beta = 1 - (passing(0.9, 0.9) + passing(0.6, 0.9)) / 2, passing(0.6, 0.6)
    limits = dict(
        producer_risk_limit=0.2, consumer_risk_limit=0.1, weights=[0.5, 0.5], threshold=math.nan
    )
    found = dict(
        units=(7, 8), allowed=allowed, proved=True, fewest_possible=15, threshold_trials=16
    )
    holds(plan, **asked | dict(producer_risk=alpha, consumer_risk=beta), **limits, **found)
    says(plan, 15, 2, 7, 8, *range(8), *allowed, 0.9, alpha, 0.2, 0.6, beta, 0.1, 16)
    assert plan.pass_probability(reliabilities=[0.7, 0.8]) == pytest.approx(passing(0.7, 0.8))
    assert tuple(plan.chart().values()) == allowed and sum(staged.plan(**asked).units) == 16
    for seen in itertools.product(range(8), range(9)):
        assert plan.verdict(failures=seen).passed == (seen[1] <= allowed[seen[0]])


def test_three_stages_in_simulation():
    plan = staged.smallest_plan(
        acceptable=0.9, rejectable=0.6, producer_risk=0.2, consumer_risk=0.15, shares=[1, 1, 1]
    )
    assert plan.allowed and sum(plan.units) < plan.threshold_trials
    rng, chart = np.random.default_rng(0), plan.chart()

    def passing(start):
        seen = rng.binomial(
            plan.units, np.where(np.arange(3) >= start, 0.1, 0.4), (20_000, 3)
        ).tolist()
        return np.mean([chart[a, b] is not None and c <= chart[a, b] for a, b, c in seen])

    assert passing(3) == pytest.approx(plan.consumer_risk, abs=0.008)
    assert 1 - np.mean([*map(passing, range(3))]) == pytest.approx(plan.producer_risk, abs=0.008)


def test_a_size_that_cannot_be_settled_is_not_called_proved(monkeypatch):
    monkeypatch.setattr(_charts, "MOST_UNDECIDED", 1)
    plan = staged.smallest_plan(
        acceptable=0.9, rejectable=0.6, producer_risk=0.05, consumer_risk=0.1
    )
    assert not plan.proved and plan.fewest_possible <= 27 < sum(plan.units) == 29
    assert "smallest found" in str(plan)
