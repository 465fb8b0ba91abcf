"""Timed tests, against mpmath and a simulation of the test."""

import itertools

import mpmath
import numpy as np
import pytest

from rdtlib import Gamma, NoPlanError, exponential

RATES = dict(acceptable_rate=0.002, rejectable_rate=0.004)
PRIOR = Gamma(shape=2, rate=1000)


def averaged(duration, units, most, prior, replacement):
    """Both risks as finite sums of incomplete gamma functions, to 200 digits."""
    with mpmath.workdps(200):
        a, b, t = map(mpmath.mpf, (prior.shape, prior.rate, duration))

        def moment(power, time, low, high):
            rate = b + time
            return mpmath.gammainc(a + power, low * rate, high * rate) / rate ** (a + power)

        def passing(*span):
            terms = (
                (units * t) ** y / mpmath.factorial(y) * moment(y, units * t, *span)
                if replacement
                else mpmath.binomial(units, y)
                * mpmath.fsum(
                    (-1) ** j * mpmath.binomial(y, j) * moment(0, (units - y + j) * t, *span)
                    for j in range(y + 1)
                )
                for y in range(most + 1)
            )
            return mpmath.fsum(terms) / moment(0, 0, *span)

        good, bad = map(mpmath.mpf, RATES.values())
        return float(1 - passing(0, good)), float(passing(bad, mpmath.inf))


@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize(("duration", "units", "most"), [(297, 1, 0), (2, 6, 3), (2500, 6, 3)])
@pytest.mark.parametrize(
    ("shape", "rate"), [(2, 1412.3), (1e-3, 1e-3), (2, 1e7), (3000, 100), (0.5, 1e-6), (900, 3e5)]
)
def test_averaged_risks_hold_far_into_the_tails(shape, rate, duration, units, most, replacement):
    prior = Gamma(shape=shape, rate=rate)
    test = dict(duration=duration, units=units, max_failures=most, replacement=replacement)
    found = exponential.risks(prior=prior, **test, **RATES)
    truth = averaged(duration, units, most, prior, replacement)
    assert (found.producer_risk, found.consumer_risk) == pytest.approx(truth, rel=1e-8, abs=1e-150)


@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize("prior", [None, PRIOR])
def test_risks_match_a_simulation_of_the_test(prior, replacement):
    rng = np.random.default_rng(0)
    rates = rng.gamma(2, 1 / 1000, 400_000) if prior else rng.choice([0.002, 0.004], 400_000)
    lives = rng.standard_exponential((3 if replacement else 1, 4, len(rates))) / rates
    passed = (lives.cumsum(axis=0) < 250).sum(axis=(0, 1)) <= 2
    truth = 1 - passed[rates <= 0.002].mean(), passed[rates >= 0.004].mean()
    test = dict(duration=250, units=4, max_failures=2, replacement=replacement)
    found = exponential.risks(prior=prior, **test, **RATES)
    assert (found.producer_risk, found.consumer_risk) == pytest.approx(truth, abs=0.006)


@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize("prior", [None, PRIOR])
def test_each_plan_is_what_it_says(prior, replacement):
    given = dict(units=40, prior=prior, replacement=replacement, **RATES)
    equal = exponential.equal_risk_plan(max_failures=2, **given)
    assert equal.producer_risk == pytest.approx(equal.consumer_risk)
    longest = exponential.one_risk_plan(risk=0.01, party="producer", max_failures=2, **given)
    assert longest.producer_risk == pytest.approx(0.01)
    for most in itertools.count():
        shortest = exponential.one_risk_plan(risk=0.05, max_failures=most, **given)
        assert shortest.consumer_risk == pytest.approx(0.05)
        if shortest.producer_risk <= 0.1:
            break
    both = exponential.two_risk_plan(producer_risk=0.1, consumer_risk=0.05, **given)
    assert (both.duration, both.max_failures) == (shortest.duration, most)


def test_too_few_units_without_replacement_have_no_plan():
    with pytest.raises(NoPlanError, match="Test more units"):
        exponential.two_risk_plan(
            producer_risk=0.1, consumer_risk=0.1, units=3, replacement=False, **RATES
        )
