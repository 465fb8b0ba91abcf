"""The life that a finished timed test has shown."""

import math

import pytest
from scipy import stats

from rdtlib import binomial
from tests.support.reference_binomial import life_law
from tests.support.result_checks import covers, down, holds, root, rounded, says


@covers(binomial.LifeBound)
@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
@pytest.mark.parametrize("life", [None, 700])
def test_the_life_that_a_timed_test_showed(distribution, life):
    scale = root(
        lambda s: stats.binom.cdf(2, 13, life_law(distribution, 1.7, s).cdf(1200)) - 0.15, 99, 1e6
    )
    lives = life_law(distribution, 1.7, scale)
    asked = dict(units=13, failures=2, duration=400, confidence=0.85, shape=1.7, acceleration=3)
    found = binomial.demonstrated_life(life=life, distribution=distribution, **asked)
    bounds = dict(b10_life=lives.ppf(0.1), mean_life=lives.mean(), lower=life and lives.sf(life))
    holds(found, life=life, **bounds, **asked)
    shown = (
        (life, rounded(lives.sf(life), 4, math.floor))
        if life
        else (down(lives.ppf(0.1)), down(lives.mean()))
    )
    says(found, 2, 13, 400, *shown, 0.85, 1.7, 3)
