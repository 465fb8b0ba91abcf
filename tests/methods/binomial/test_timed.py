"""Pass/fail plans that trade units against time."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rdtlib import (
    InputError,
    binomial,
)
from tests.support.reference_binomial import life_law
from tests.support.result_checks import covers, first, holds, root, says, up
from tests.support.strategies import few, level, risk


def test_units_against_time():
    asked = dict(reliability=0.999, life=1000, confidence=0.95, shape=1)
    assert binomial.units_for_duration(duration=3000, **asked).units == 999
    assert binomial.units_for_duration(duration=300, acceleration=10, **asked).units == 999
    asked = dict(units=10, reliability=0.9, life=1000, confidence=0.9, shape=2)
    assert round(binomial.duration_for_units(**asked).duration) == 1478
    time = binomial.duration_for_units(max_failures=2, **asked).duration
    assert stats.binom.cdf(2, 10, 1 - 0.9 ** (time / 1000) ** 2) == pytest.approx(0.1)


@given(st.sampled_from(["weibull", "lognormal"]), st.floats(0.5, 3), st.floats(0.7, 2), few, risk)
def test_a_mean_life_is_met_and_one_unit_fewer_does_not(distribution, shape, lives, most, beta):
    marginal = life_law(distribution, shape, 75 / life_law(distribution, shape).mean())
    asked = dict(shape=shape, distribution=distribution, max_failures=most, confidence=1 - beta)
    plan = binomial.units_for_duration(mean_life=75, duration=25 * lives, acceleration=3, **asked)
    risks = stats.binom.cdf(most, [plan.units, plan.units - 1], marginal.cdf(75 * lives))
    assert plan.consumer_risk == pytest.approx(risks[0]) and risks[0] <= beta < risks[1]
    b10 = dict(reliability=0.9, life=marginal.ppf(0.1))
    time = binomial.duration_for_units(units=9, **b10, **asked).duration
    assert stats.binom.cdf(most, 9, marginal.cdf(time)) == pytest.approx(beta)


def test_the_requirement_is_given_once():
    asked = dict(duration=60, confidence=0.95, shape=1.5)
    assert binomial.units_for_duration(mean_life=75, **asked).units == 5
    for extra in [dict(), dict(mean_life=75, life=5), dict(mean_life=75, reliability=0.9)]:
        with pytest.raises(InputError, match="mean_life"):
            binomial.units_for_duration(**extra, **asked)
    with pytest.raises(InputError, match=r"shape is 1\.5"):
        binomial.units_for_duration(mean_life=75, distribution="exponential", **asked)


@given(level, risk, few, st.floats(0.5, 4), st.floats(0.3, 3))
def test_units_against_time_only_just_meet_the_risk(reliability, beta, most, shape, lives):
    goal = dict(
        reliability=reliability, confidence=1 - beta, life=7, shape=shape, max_failures=most
    )
    plan = binomial.units_for_duration(duration=7 * lives, **goal)
    risks = stats.binom.cdf(most, [plan.units, plan.units - 1], 1 - reliability**lives**shape)
    assert risks[0] <= beta * (1 + 1e-9) < risks[1] * (1 + 2e-9)
    assert binomial.duration_for_units(units=plan.units, **goal).duration <= 7 * lives * (1 + 1e-9)


@covers(binomial.TimedPlan)
def test_a_timed_pass_fail_plan():
    asked = dict(reliability=0.9, life=1200, confidence=0.8, shape=1.7, acceleration=3)
    asked |= dict(max_failures=2)
    law = stats.weibull_min(1.7, scale=1200 / stats.weibull_min.isf(0.9, 1.7) / 3)

    def risk(units, duration):
        return stats.binom.cdf(2, units, law.cdf(duration))

    units, time = first(lambda n: risk(n, 650) <= 0.2), root(lambda t: risk(11, t) - 0.2, 1, 1e4)
    for found, n, t in [
        (binomial.units_for_duration(duration=650, **asked), units, 650),
        (binomial.duration_for_units(units=11, **asked), 11, time),
    ]:
        holds(found, units=n, duration=t, consumer_risk=risk(n, t), **asked)
        says(found, n, up(t), 2, 0.9, 1200, 0.8, risk(n, t), 1.7, 3)
