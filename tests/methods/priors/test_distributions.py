"""What a prior does for itself, against integration, simulation and exact fractions."""

import dataclasses
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, special, stats

from rdtlib import Beta, BetaMixture, Dirichlet, Gamma, HierarchicalBeta, InputError, Normal

BETA, RATE = Beta(successes=18, failures=2), Gamma(shape=2.5, rate=1000)
MIXTURE = BetaMixture(components=[BETA, Beta(successes=3, failures=4)], weights=[0.7, 0.3])
FAMILY = HierarchicalBeta(mean=Beta(successes=40, failures=9), weight=Gamma(shape=30, rate=1))
RELIABILITIES = [BETA, MIXTURE, FAMILY, FAMILY.with_history(units=[50, 80], failures=[2, 9])]
SINGLE = [*RELIABILITIES, RATE, Normal(mean=-40, sd=2)]
PERIODS = Dirichlet(failures=(2, 3, 1), survivors=14)


@pytest.mark.parametrize("prior", SINGLE, ids=str)
def test_density_probability_quantile_and_draws_agree(prior):
    low, high = prior.quantile(0.1), prior.quantile(0.75)
    assert integrate.quad(prior.density, low, high)[0] == pytest.approx(0.65, abs=1e-6)
    assert prior.probability(at_least=low, at_most=high) == pytest.approx(0.65)
    assert prior.probability(at_least=low) == pytest.approx(0.9)
    assert prior.probability(at_most=low) == pytest.approx(0.1)
    draws = prior.draws(size=100_000, seed=1)
    assert [np.mean(draws < low), np.mean(draws < high)] == pytest.approx([0.1, 0.75], abs=0.005)
    assert (prior.draws(size=5, seed=2) == prior.draws(size=5, seed=2)).all()
    if hasattr(prior, "to_scipy"):
        assert prior.to_scipy().cdf(high) == pytest.approx(0.75)


def test_a_beta_is_for_the_reliability_and_keeps_the_digits_of_a_far_tail():
    five = Beta(successes=5, failures=1)  # its distribution function is R ** 5
    assert five.density([0.5, 1]) == pytest.approx([5 / 16, 5])
    assert five.probability(at_most=1e-6) == pytest.approx(1e-30, rel=1e-9, abs=0)
    assert (five.probability(at_least=0), five.probability(at_least=1)) == (1, 0)


def test_a_family_s_draws_are_those_of_its_two_levels():
    rng = np.random.default_rng(0)
    p, m = rng.beta(40, 9, 50_000), rng.gamma(30, 1, 50_000)
    assert stats.ks_2samp(FAMILY.draws(size=50_000), rng.beta(m * p, m * (1 - p))).pvalue > 0.001
    assert FAMILY.mean_reliability == pytest.approx(40 / 49)
    twice = FAMILY.with_history(units=[50], failures=[2]).with_history(units=[80], failures=[9])
    assert twice == RELIABILITIES[-1]


@pytest.mark.parametrize("prior", RELIABILITIES, ids=str)
def test_the_predictive_and_the_update_are_bayes_theorem(prior):
    def joint(r):
        return prior.density(r) * math.comb(12, 3) * r**9 * (1 - r) ** 3

    chance = integrate.quad(joint, 0, 1)[0]
    assert prior.predictive(units=12, failures=3) == pytest.approx(chance)
    assert prior.predictive(units=12, failures=range(13)).sum() == pytest.approx(1)
    after = prior.update(units=5, failures=1).update(units=7, failures=2)
    assert after.density(0.8) == pytest.approx(joint(0.8) / chance)


@pytest.mark.slow
@pytest.mark.parametrize(("units", "failures"), [(300, 0), (300, 290), (10**6, 1000), (10**6, 4e5)])
def test_a_family_follows_its_own_product_far_into_a_tail(units, failures):
    """By a plain grid over p and m, each with the conjugate update."""
    p, m = np.meshgrid(np.linspace(0.002, 0.998, 700), np.linspace(0.5, 90, 400))
    a, b = m * p, m * (1 - p)
    logs = stats.beta.logpdf(p, 40, 9) + stats.gamma.logpdf(m, 30)
    weights = special.softmax(logs + stats.betabinom.logpmf(failures, units, b, a))
    after = FAMILY.update(units=units, failures=failures)
    for below in (0.05, 0.9):
        tails = stats.beta.cdf(after.quantile(below), a + units - failures, b + failures)
        assert (weights * tails).sum() == pytest.approx(below, abs=1e-5)
    sds = np.sqrt(after.mean_reliability * (1 - after.mean_reliability) / units)
    around = np.clip(after.mean_reliability + np.array([-0.5, 0.5]) * sds, 0, 1)
    mass = after.probability(at_least=around[0], at_most=around[1])
    assert integrate.quad(after.density, *around)[0] == pytest.approx(mass, rel=1e-5)
    assert f"{failures:,.0f} of {units:,} failed" in after.weighted(2).sentence


def test_a_mixture_survives_a_result_that_rules_a_component_out():
    sure = [Beta(successes=1e5, failures=1), Beta(successes=1, failures=1)]
    after = BetaMixture(components=sure, weights=[0.5, 0.5]).update(units=2000, failures=1000)
    assert after.mean_reliability == pytest.approx(0.5)


def test_a_gamma_s_predictive_and_update_are_bayes_theorem():
    def joint(rate):
        return RATE.density(rate) * stats.poisson.pmf(3, 700 * rate)

    chance = integrate.quad(joint, 0, 0.1, points=[0.003])[0]
    assert RATE.predictive(failures=[3], total_time=700) == pytest.approx([chance])
    after = RATE.update(failures=3, total_time=700)
    assert after.density(0.004) == pytest.approx(joint(0.004) / chance)


def test_a_dirichlet_against_its_draws_and_an_urn():
    left = 1 - PERIODS.draws(size=400_000).cumsum(axis=1)
    for levels in ([0.9, 0.75, 0.7], [0.7, 0.7, 0.7]):
        share = (left >= levels).all(axis=1).mean()
        assert PERIODS.probability(at_least=levels) == pytest.approx(share, abs=0.003)
    assert [one.mean for one in PERIODS.marginals] == pytest.approx(left.mean(axis=0), abs=0.001)
    orders = len(set(itertools.permutations("aabs")))
    urn = orders * Fraction(2 * 3 * 3 * 14, 20 * 21 * 22 * 23)
    assert PERIODS.predictive(units=4, failures=[2, 1, 0]) == pytest.approx(urn)
    at, after = [0.1, 0.2, 0.1], PERIODS.update(units=4, failures=[2, 1, 0])
    joint = PERIODS.density(at) * orders * 0.1**2 * 0.2 * 0.6
    assert after.density(at) == pytest.approx(joint / urn)


@pytest.mark.parametrize("prior", [BETA, MIXTURE, FAMILY, RATE, PERIODS], ids=str)
def test_more_weight_keeps_the_mean_and_narrows_the_prior(prior):
    before, after = (one.draws(size=100_000) for one in (prior, prior.weighted(4)))
    assert after.mean(axis=0) == pytest.approx(before.mean(axis=0), rel=0.015)
    assert np.all(after.std(axis=0) < 0.95 * before.std(axis=0))


@pytest.mark.parametrize("prior", [*SINGLE, PERIODS], ids=str)
def test_a_plot_holds_the_density_and_its_legend_can_be_set(prior):
    ax = prior.plot(Figure().add_subplot(), ls="--")
    for line in ax.lines:
        x, y = line.get_data()
        assert y.sum() * (x[1] - x[0]) == pytest.approx(0.998, abs=1e-3)
    assert len(ax.legend().texts) == (3 if prior is PERIODS else 1)
    ax.figure.draw_without_rendering()


def test_a_prior_shows_as_mathematics_and_words():
    assert BETA._repr_markdown_().startswith(r"$\mathrm{Beta}(18, 2)$. It is like having seen 18")
    assert Normal(mean=-40, sd=0.1).latex == r"\mathrm{N}(-40, 0.1^2)"
    assert RATE.latex == r"\mathrm{Gamma}(2.5, 1000)"
    assert PERIODS.latex == r"\mathrm{Dirichlet}(2, 3, 1, 14)"
    assert repr(Normal(mean=-40, sd=0.1)) == "Normal(mean=-40, sd=0.1)"
    assert Normal(mean=0, sd=1).sentence.endswith("a 90% chance of -1.645 to 1.645.")
    assert "reliability is 75.9%" in MIXTURE.sentence  # 0.7 * 18 / 20 + 0.3 * 3 / 7
    assert "given 2 earlier tests" in RELIABILITIES[-1].sentence
    assert PERIODS.sentence.endswith("is 90%, 75% and 70%.")


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: BETA.probability(at_least=95), "at_least"),
        (lambda: BETA.probability(), "at_least"),
        (lambda: BETA.probability(at_least=0.9, at_most=0.8), "at_most"),
        (lambda: BETA.density([0.5, math.nan]), r"values\[1\]"),
        (lambda: BETA.density("0.5"), "values"),
        (lambda: BETA.update(units=3, failures=4), "failures"),
        (lambda: BETA.predictive(units=3, failures=[4]), "failures"),
        (lambda: BETA.quantile(1), "probability"),
        (lambda: BETA.draws(size=10**9), "size"),
        (lambda: BETA.weighted(0), "factor"),
        (lambda: RATE.density(-1), "values"),
        (lambda: FAMILY.with_history(units=[5], failures=[6]), "failures"),
        (lambda: FAMILY.update(units=5, failures=6), "failures"),
        (lambda: dataclasses.replace(FAMILY, own=(5, 6)), "own"),
        (lambda: dataclasses.replace(FAMILY, own=(5,)), "own"),
        (lambda: PERIODS.probability(at_least=[0.7, 0.8, 0.6]), "at_least"),
        (lambda: PERIODS.probability(at_least=[0.7]), "at_least"),
        (lambda: PERIODS.update(units=3, failures=[2, 1, 1]), "failures"),
        (lambda: PERIODS.density([0.5, 0.4, 0.3]), "values"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(InputError, match=name):
        call()


@pytest.mark.parametrize("value", [0, -1, float("inf"), None])
def test_priors_are_positive(value):
    with pytest.raises(InputError, match="successes"):
        Beta(successes=value, failures=1)
    with pytest.raises(InputError, match=r"failures\[1\]"):
        Dirichlet(failures=(1, value), survivors=1)
