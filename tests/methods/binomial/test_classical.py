"""Classical pass/fail plans, against published sizes and the binomial distribution."""

import pytest
from hypothesis import given
from scipy import stats

from rdtlib import binomial
from tests.support.result_checks import covers, first, holds, only_if, says
from tests.support.strategies import few, level, only_just, risk


@pytest.mark.parametrize(
    ("reliability", "confidence", "most", "units"),
    [(0.95, 0.95, 0, 59), (0.95, 0.95, 1, 93), (0.999, 0.95, 0, 2995), (0.8, 0.5904, 0, 4)],
)
def test_sample_sizes(reliability, confidence, most, units):
    levels = dict(reliability=reliability, confidence=confidence)
    assert binomial.classical_plan(max_failures=most, **levels).units == units
    assert binomial.allowed_failures(units=units, **levels).max_failures == most


@given(level, risk, few)
def test_classical(reliability, beta, most):
    goal = dict(reliability=reliability, confidence=1 - beta)
    plan = binomial.classical_plan(max_failures=most, **goal)
    only_just(
        plan.consumer_risk,
        beta,
        *stats.binom.cdf(most, [plan.units, plan.units - 1], 1 - reliability),
    )
    assert binomial.allowed_failures(units=plan.units, **goal).max_failures == most


@covers(binomial.ClassicalPlan)
@pytest.mark.parametrize("most", [0, 3])
def test_a_classical_pass_fail_plan(most):
    goal = dict(reliability=0.93, confidence=0.8)
    units = first(lambda n: stats.binom.cdf(most, n, 0.07) <= 0.2)
    for found, n in [
        (binomial.classical_plan(max_failures=most, **goal), units),
        (binomial.allowed_failures(units=units + 5, **goal), units + 5),
    ]:
        risk = stats.binom.cdf(most, n, 0.07)
        holds(found, units=n, max_failures=most, consumer_risk=risk, **goal)
        says(found, n, *only_if(most, most), 0.93, 0.8, risk)
