"""The reliability and the confidence that a finished test has shown."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rdtlib import binomial, exponential
from tests.support.result_checks import covers, holds, rounded, says
from tests.support.strategies import few, level


def test_a_bound_is_one_sided_unless_asked():
    shown = binomial.demonstrated(units=30, failures=1, confidence=0.95)
    assert (
        round(shown.lower, 4) == 0.8514 and "one-sided" in str(shown) and "82.7" not in str(shown)
    )
    both = binomial.demonstrated(units=30, failures=1, confidence=0.95, two_sided=True)
    assert (both.lower, both.upper) == pytest.approx(stats.binomtest(29, 30).proportion_ci())


@given(st.integers(7, 400), few, level)
def test_the_confidence_reached_is_the_inverse_of_the_bound(units, failures, confidence):
    seen = dict(units=units, failures=failures)
    lower = binomial.demonstrated(confidence=confidence, **seen).lower
    reached = binomial.confidence_reached(reliability=lower, **seen).confidence
    assert reached == pytest.approx(confidence) == stats.binom.sf(failures, units, 1 - lower)
    for ended_by in ["time", "failure"][: 1 + bool(failures)]:
        seen = dict(total_time=units, failures=failures, ended_by=ended_by, acceleration=7)
        lower = exponential.demonstrated(confidence=confidence, **seen).lower
        assert stats.poisson.sf(
            failures - (ended_by != "time"), 7 * units / lower
        ) == pytest.approx(exponential.confidence_reached(mtbf=lower, **seen).confidence)


def test_a_computed_confidence_is_rounded_down_and_is_never_certainty():
    assert "90.152% confidence" in str(
        binomial.confidence_reached(units=22, failures=0, reliability=0.9)
    )
    sure = exponential.confidence_reached(total_time=1e6, failures=0, mtbf=1000)
    assert "over 99.9999% confidence" in str(sure) and "1,000,000" in str(sure)


@covers(binomial.ReliabilityBound)
@pytest.mark.parametrize("two_sided", [False, True])
def test_a_reliability_bound(two_sided):
    asked = dict(units=40, failures=6, confidence=0.9, two_sided=two_sided)
    test = stats.binomtest(34, 40, alternative="two-sided" if two_sided else "greater")
    lower, upper = test.proportion_ci(0.9)
    found = binomial.demonstrated(**asked)
    holds(found, lower=lower, upper=upper, **asked)
    ends = rounded(lower, 4, math.floor), rounded(upper, 4, math.ceil)
    says(found, 6, 40, *ends[: 1 + two_sided], 0.9)
    assert ("two-sided" if two_sided else "one-sided") in str(found)
