"""Where no plan exists, each method says the best that can be had."""

import math

import pytest
from scipy import special, stats

from rdtlib import (
    Beta,
    NoPlanError,
    assurance,
    binomial,
    exponential,
)
from tests.support.result_checks import down, first, root, rounded, says, up

BETA = Beta(successes=17, failures=2.5)


def test_a_test_that_is_too_small_says_what_it_takes_and_shows():
    with pytest.raises(NoPlanError) as refusal:
        binomial.allowed_failures(units=9, reliability=0.93, confidence=0.8)
    shown = rounded(0.2 ** (1 / 9), 4, math.floor)
    says(refusal.value, first(lambda n: 0.93**n <= 0.2), 0, 9, shown, 0.8)
    with pytest.raises(NoPlanError) as refusal:
        exponential.allowed_failures(total_time=900, mtbf=1500, confidence=0.85)
    hazard = stats.expon.ppf(0.85)
    says(refusal.value, up(1500 * hazard), 0, 900, down(900 / hazard), 0.85)


def test_no_plan_at_all_says_the_best_that_can_be_had():
    with pytest.raises(NoPlanError) as refusal:
        binomial.classical_plan(reliability=0.999999999999, confidence=0.9)
    says(refusal.value, 10**12, stats.poisson.sf(0, 1))
    with pytest.raises(NoPlanError) as refusal:
        assurance.plan(reliability=0.75, assurance=0.99, design_prior=BETA)
    says(refusal.value, 0.99, stats.beta.cdf(0.25, 2.5, 17), 0.75)

    # Under this prior the count of failures is geometric, to eleven digits.
    sure = Beta(successes=2e11, failures=1)
    with pytest.raises(NoPlanError) as refusal:
        assurance.plan(reliability=0.99999999999, assurance=0.8, design_prior=sure)
    tests = []
    for most in range(5):  # a fifth failure would take over 10 ** 12 units
        units = math.ceil(
            root(lambda n, c=most: special.betaincc(c + 1, n - c, 1e-11) - 0.05, 9, 1e13)
        )
        tests.append((stats.geom.cdf(most + 1, 2e11 / (2e11 + units)), units))
    says(refusal.value, 0.8, 10**12, *max(tests), stats.expon.cdf(2))
