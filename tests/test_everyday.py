"""Published answers, and faults that other tools have had."""

import math

import pytest
from scipy import stats

from rdtlib import NoPlanError, binomial, exponential


@pytest.mark.parametrize(
    ("reliability", "confidence", "most", "units"),
    [(0.95, 0.95, 0, 59), (0.95, 0.95, 1, 93), (0.999, 0.95, 0, 2995), (0.8, 0.5904, 0, 4)],
)
def test_sample_sizes(reliability, confidence, most, units):
    levels = dict(reliability=reliability, confidence=confidence)
    assert binomial.classical_plan(max_failures=most, **levels).units == units
    assert binomial.allowed_failures(units=units, **levels).max_failures == most


def test_a_bound_is_one_sided_unless_asked():
    shown = binomial.demonstrated(units=30, failures=1, confidence=0.95)
    assert (
        round(shown.lower, 4) == 0.8514 and "one-sided" in str(shown) and "82.7" not in str(shown)
    )
    both = binomial.demonstrated(units=30, failures=1, confidence=0.95, two_sided=True)
    assert (both.lower, both.upper) == pytest.approx(stats.binomtest(29, 30).proportion_ci())


def test_units_against_time():
    asked = dict(reliability=0.999, life=1000, confidence=0.95, shape=1)
    assert binomial.units_for_duration(duration=3000, **asked).units == 999
    assert binomial.units_for_duration(duration=300, acceleration=10, **asked).units == 999
    asked = dict(units=10, reliability=0.9, life=1000, confidence=0.9, shape=2)
    assert round(binomial.duration_for_units(**asked).duration) == 1478
    time = binomial.duration_for_units(max_failures=2, **asked).duration
    assert stats.binom.cdf(2, 10, 1 - 0.9 ** (time / 1000) ** 2) == pytest.approx(0.1)


def test_two_risks_for_pass_or_fail():
    plan = binomial.two_risk_plan(
        acceptable=0.985, rejectable=0.9, producer_risk=0.05, consumer_risk=0.1
    )
    assert (plan.units, plan.max_failures) == (52, 2)
    chances = binomial.operating_characteristic(
        units=52, max_failures=2, reliabilities=[0.985, 0.9]
    )
    assert chances == pytest.approx(stats.binom.cdf(2, 52, [0.015, 0.1]))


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
