"""What a finished test showed and what a given plan is worth; and the plans that go with them."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reported import covers, down, first, holds, mean_of, root, rounded, says, up
from scipy import stats
from test_properties import few, level, risk

from rdtlib import Gamma, InputError, acceleration, binomial, elicit, exponential, finite_lot

LIMITS = dict(producer_risk=0.04, consumer_risk=0.13)
HEAT = dict(activation_energy=0.7, use_celsius=55, test_celsius=125)


def accepted(size, defectives, units, most):
    ways = (
        math.comb(defectives, y) * math.comb(size - defectives, units - y)
        for y in range(min(most, units) + 1)
    )
    return Fraction(sum(ways), math.comb(size, units))


@covers(binomial.ReliabilityLevels)
def test_the_levels_of_a_pass_fail_test():
    good, bad = (root(lambda r, p=p: stats.binom.cdf(2, 28, 1 - r) - p, 0, 1) for p in (0.96, 0.13))
    found = binomial.quality_levels(units=28, max_failures=2, **LIMITS)
    holds(found, acceptable=good, rejectable=bad, units=28, max_failures=2, **LIMITS)
    ends = rounded(good, 5, math.ceil), 1 - good, 0.04, rounded(bad, 4, math.floor), 1 - bad, 0.13
    says(found, 28, 2, *ends)


@covers(exponential.MtbfLevels)
@pytest.mark.parametrize("replacement", [True, False])
def test_the_levels_of_an_mtbf_test(replacement):
    def passing(mtbf):
        if replacement:
            return stats.poisson.cdf(2, 3 * 700 / mtbf)
        return stats.binom.cdf(2, 7, stats.expon.cdf(300, scale=mtbf))

    good, bad = (root(lambda m, p=p: passing(m) - p, 10, 1e5) for p in (0.96, 0.13))
    asked = dict(total_time=700, max_failures=2, units=7, replacement=replacement, acceleration=3)
    found = exponential.quality_levels(**asked, **LIMITS)
    holds(found, acceptable=good, rejectable=bad, **asked, **LIMITS)
    says(found, 700, 2, up(good), 0.04, down(bad), 0.13, 3)


@covers(finite_lot.LotLevels, finite_lot.SamplePlan, finite_lot.LotBound)
def test_one_sample_from_a_lot():
    sample = dict(lot_size=90, units=31, max_failures=2)
    good = first(lambda d: accepted(90, d, 31, 2) < 0.96) - 1
    bad = first(lambda d: accepted(90, d, 31, 2) <= 0.13)
    found = finite_lot.quality_levels(**sample, **LIMITS)
    counts = dict(acceptable_defectives=good, rejectable_defectives=bad)
    holds(found, acceptable=1 - good / 90, rejectable=1 - bad / 90, **counts, **sample, **LIMITS)
    says(found, 31, 90, 2, good, good / 90, 0.04, bad, bad / 90, 0.13)

    levels = dict(acceptable=0.95, rejectable=0.85)  # 4.5 and 13.5 defectives
    risks = dict(producer_risk=1 - accepted(90, 4, 31, 2), consumer_risk=accepted(90, 14, 31, 2))
    found = finite_lot.risks(**sample, **levels)
    holds(found, acceptable_defectives=4, rejectable_defectives=14, **sample, **levels, **risks)
    says(found, 31, 90, 2, 4, risks["producer_risk"], 14, risks["consumer_risk"])

    seen = dict(lot_size=90, units=31, failures=2)
    found = finite_lot.demonstrated(confidence=0.87, **seen)
    holds(found, most_defectives=bad - 1, lower=1 - (bad - 1) / 90, confidence=0.87, **seen)
    says(found, 2, 31, 90, bad - 1, rounded(1 - (bad - 1) / 90, 4, math.floor), 0.87)
    reached = finite_lot.confidence_reached(reliability=0.9, **seen)
    holds(reached, most_defectives=9, lower=0.9, confidence=1 - accepted(90, 10, 31, 2), **seen)


@given(st.integers(2, 70), st.data(), risk, risk)
def test_a_lot_plan_is_the_smallest_of_all_samples(size, data, alpha, beta):
    good = data.draw(st.integers(0, size - 1))
    bad = data.draw(st.integers(good + 1, size))
    limits = [Fraction(str(one)) for one in (alpha, beta)]
    best = next(
        (n, c)
        for n in range(1, size + 1)
        for c in range(n)
        if 1 - accepted(size, good, n, c) <= limits[0] and accepted(size, bad, n, c) <= limits[1]
    )
    levels = dict(acceptable=1 - good / size, rejectable=1 - bad / size)
    plan = finite_lot.two_risk_plan(
        lot_size=size, producer_risk=alpha, consumer_risk=beta, **levels
    )
    assert (plan.units, plan.max_failures) == best


def test_a_huge_lot_is_a_binomial_one():
    asked = dict(acceptable=0.999, rejectable=0.998, **LIMITS)
    lot, endless = (
        finite_lot.two_risk_plan(lot_size=10**12, **asked),
        binomial.two_risk_plan(**asked),
    )
    assert (lot.units, lot.max_failures) == (endless.units, endless.max_failures)
    assert lot.producer_risk == pytest.approx(endless.producer_risk, rel=1e-6)


def test_a_lot_that_may_hold_no_defective():
    asked = dict(lot_size=1000, reliability=1, confidence=0.95)
    assert (
        finite_lot.stopping_rule(**asked).accept_at == (finite_lot.plan(**asked).units,) == (950,)
    )


@pytest.mark.parametrize("defectives", [1, 4, 11, 30])
def test_a_lot_s_bound_covers_in_simulation(defectives):
    seen = np.random.default_rng(0).hypergeometric(defectives, 60 - defectives, 15, 20_000)
    bounds = [
        finite_lot.demonstrated(lot_size=60, units=15, failures=y, confidence=0.9).most_defectives
        for y in range(16)
    ]
    assert (np.take(bounds, seen) >= defectives).mean() >= 0.9 - 0.007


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


def law(distribution, shape, scale=1):
    return (stats.lognorm if distribution == "lognormal" else stats.weibull_min)(shape, scale=scale)


@given(st.sampled_from(["weibull", "lognormal"]), st.floats(0.5, 3), st.floats(0.7, 2), few, risk)
def test_a_mean_life_is_met_and_one_unit_fewer_does_not(distribution, shape, lives, most, beta):
    marginal = law(distribution, shape, 75 / law(distribution, shape).mean())
    asked = dict(shape=shape, distribution=distribution, max_failures=most, confidence=1 - beta)
    plan = binomial.units_for_duration(mean_life=75, duration=25 * lives, acceleration=3, **asked)
    risks = stats.binom.cdf(most, [plan.units, plan.units - 1], marginal.cdf(75 * lives))
    assert plan.consumer_risk == pytest.approx(risks[0]) and risks[0] <= beta < risks[1]
    b10 = dict(reliability=0.9, life=marginal.ppf(0.1))
    time = binomial.duration_for_units(units=9, **b10, **asked).duration
    assert stats.binom.cdf(most, 9, marginal.cdf(time)) == pytest.approx(beta)


@covers(binomial.LifeBound)
@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
@pytest.mark.parametrize("life", [None, 700])
def test_the_life_that_a_timed_test_showed(distribution, life):
    scale = root(
        lambda s: stats.binom.cdf(2, 13, law(distribution, 1.7, s).cdf(1200)) - 0.15, 99, 1e6
    )
    lives = law(distribution, 1.7, scale)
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


def test_the_requirement_is_given_once():
    asked = dict(duration=60, confidence=0.95, shape=1.5)
    assert binomial.units_for_duration(mean_life=75, **asked).units == 5
    for extra in [dict(), dict(mean_life=75, life=5), dict(mean_life=75, reliability=0.9)]:
        with pytest.raises(InputError, match="mean_life"):
            binomial.units_for_duration(**extra, **asked)
    with pytest.raises(InputError, match=r"shape is 1\.5"):
        binomial.units_for_duration(mean_life=75, distribution="exponential", **asked)


@covers(exponential.BayesianMtbfPlan)
def test_a_bayesian_mtbf_plan():
    before = stats.gamma(2.5, scale=1 / 1400)

    def short(time):
        joint = [
            mean_of(lambda x: stats.poisson.pmf(2, 3 * time * x), before, low, 0.05)
            for low in (1 / 600, 0)
        ]
        return joint[0] / joint[1]

    time = root(lambda t: short(t) - 0.15, 100, 3000)
    passing = mean_of(lambda x: stats.poisson.cdf(2, 3 * time * x), before, 0, 0.05)
    asked = dict(mtbf=600, confidence=0.85, max_failures=2, acceleration=3)
    found = exponential.bayesian_plan(prior=Gamma(shape=2.5, rate=1400), **asked)
    holds(found, 1e-7, total_time=time, consumer_risk=0.15, pass_probability=passing, **asked)
    says(found, up(time), 2, passing, 600, 0.15, 0.15, 2.5, 1400, 3)


@given(st.floats(0.3, 9), st.floats(0.1, 20), few, risk)
def test_a_bayesian_mtbf_plan_only_just_meets_its_risk(shape, rate, most, beta):
    asked = dict(mtbf=1, confidence=1 - beta, max_failures=most)
    plan = exponential.bayesian_plan(prior=Gamma(shape=shape, rate=rate), **asked)
    exact, less = stats.gamma.sf(rate + plan.total_time * np.array([1, 0.999]), shape + most)
    assert plan.consumer_risk == pytest.approx(exact) and exact <= beta * (1 + 1e-9)
    assert less > beta if plan.total_time else "No test is needed" in str(plan)


@pytest.mark.parametrize("prior", [None, Gamma(shape=2, rate=900)])
@pytest.mark.parametrize("replacement", [True, False])
def test_acceleration_only_shortens_a_plan_with_two_risks(prior, replacement):
    asked = dict(acceptable_rate=1e-3, rejectable_rate=4e-3, units=30, prior=prior, **LIMITS)
    slow, fast = (
        exponential.two_risk_plan(replacement=replacement, acceleration=k, **asked) for k in (1, 40)
    )
    assert (40 * fast.duration, fast.producer_risk) == pytest.approx(
        (slow.duration, slow.producer_risk)
    )


@covers(exponential.ConstantRate)
@pytest.mark.parametrize("form", ["mtbf", "failure_rate", "fit"])
def test_a_rate_in_three_forms(form):
    forms = dict(mtbf=4e6, failure_rate=2.5e-7, fit=250.0)
    found = exponential.constant_rate(**{form: forms[form]})
    holds(found, **forms)
    says(found, *forms.values())


@covers(acceleration.Acceleration)
def test_the_three_laws():
    heat = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    holds(found := acceleration.arrhenius(**HEAT), factor=heat, **HEAT)
    says(found, 0.7, 125, heat, 55)
    load = dict(exponent=2.5, use=4, test=9)
    holds(found := acceleration.inverse_power(**load), factor=1.5**5, **load)
    says(found, 2.5, 9, 1.5**5, 4)
    for scale in (1, 100):
        found = acceleration.peck(
            exponent=3, use_humidity=0.4 * scale, test_humidity=0.8 * scale, **HEAT
        )
        holds(found, factor=8 * heat, exponent=3, use=0.4, test=0.8, **HEAT)
        says(found, 0.7, 3, 125, 0.8, 8 * heat, 55, 0.4)


def test_conditions_on_the_wrong_scale_are_refused():
    with pytest.raises(InputError, match="both must be fractions"):
        acceleration.peck(exponent=3, use_humidity=0.4, test_humidity=85, **HEAT)
    with pytest.raises(InputError, match="kJ/mol"):
        acceleration.arrhenius(**HEAT | dict(activation_energy=67))
    with pytest.raises(InputError, match="absolute zero"):
        acceleration.arrhenius(**HEAT | dict(use_celsius=-300))


@given(st.floats(0.5, 0.999), st.floats(1.2, 8), st.floats(0, 0.9))
def test_a_prior_from_a_range_peaks_at_the_likely_value_and_is_no_surer(likely, worse, better):
    worst, best = max(1 - (1 - likely) * worse, 0.1), 1 - (1 - likely) * better
    held = elicit.beta_from_range(worst=worst, likely=likely, best=best).prior
    rate = elicit.gamma_from_range(worst=1 / worse, likely=1, best=1 / (better + 0.01)).prior
    a, b, beta, gamma = held.successes, held.failures, held.to_scipy(), rate.to_scipy()
    assert ((a - 1) / (a + b - 2), (rate.shape - 1) / rate.rate) == pytest.approx(
        (likely, 1), rel=1e-5
    )
    for low, high in [
        (beta.cdf(worst), beta.sf(best)),
        (gamma.sf(worse), gamma.cdf(better + 0.01)),
    ]:
        assert min(low - 0.05, low + high - 0.1) == pytest.approx(0, abs=1e-8)


def test_results_with_no_failure_give_the_classical_bound():
    found = elicit.beta_from_results(working=20, of=20)
    assert found.prior.quantile(0.1) == pytest.approx(0.1 ** (1 / 20)) and "in place of 0" in str(
        found
    )
