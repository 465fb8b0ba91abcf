"""Pass/fail assurance, against sums, brute-force grids and simulation."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rdtlib import Beta, BetaMixture, HierarchicalBeta, InputError, NoPlanError, assurance
from tests.support.reference_assurance import FAMILY, grid, passing
from tests.support.result_checks import covers, first, holds, only_if, says
from tests.support.strategies import better, level, only_just, ratio, risk, weight

DESIGN = HierarchicalBeta(**FAMILY)
PARTS = Beta(successes=106, failures=2), Beta(successes=38, failures=2)
MIXTURE = BetaMixture(components=PARTS, weights=(0.6, 0.4))
SCEPTIC = Beta(successes=6.45, failures=2)
BETA = Beta(successes=17, failures=2.5)


def cutoff(n, analysis):
    """The last passing count, with Bayes' theorem written out."""
    y = np.arange(n + 1)
    if analysis is None:
        return (stats.binom.cdf(y, n, 0.04) <= 0.05).sum() - 1
    parts = getattr(analysis, "components", [analysis])
    joint = np.array(
        [
            weight * stats.betabinom.pmf(y, n, part.failures, part.successes)
            for part, weight in zip(parts, getattr(analysis, "weights", [1]), strict=True)
        ]
    )
    tails = [stats.beta.cdf(0.96, part.successes + n - y, part.failures + y) for part in parts]
    return ((joint * tails).sum(axis=0) <= 0.05 * joint.sum(axis=0)).sum() - 1


@pytest.mark.parametrize("analysis", [None, SCEPTIC, MIXTURE])
def test_the_plan_is_the_first_size_of_a_scan(analysis):
    design = Beta(successes=60, failures=1.5)
    priors = dict(reliability=0.96, design_prior=design, analysis_prior=analysis)
    found = assurance.plan(assurance=0.6, **priors)
    sizes = np.arange(1, found.units + 1)
    truth = [stats.betabinom.cdf(cutoff(n, analysis), n, 1.5, 60) for n in sizes]
    assert max(truth[:-1]) < 0.6 <= truth[-1]
    assert found.max_failures == cutoff(found.units, analysis)
    assert assurance.curve(units=sizes, **priors) == pytest.approx(truth, abs=1e-9)


@pytest.mark.parametrize(("analysis", "units"), [(None, 227), (SCEPTIC, 319), (MIXTURE, 80)])
def test_the_hierarchical_prior_matches_a_grid(analysis, units):
    found = assurance.plan(
        reliability=0.96, assurance=0.5, design_prior=DESIGN, analysis_prior=analysis
    )
    assert found.units == units
    truth = passing(units, found.max_failures, *grid(DESIGN, failure=(1e-8, 0.4)))
    assert found.assurance == pytest.approx(truth, abs=1e-7)


@pytest.mark.parametrize(
    ("rows", "failure", "weight"),
    [(60, (0.003, 0.03), (110, 320)), (50_000, (0.0097, 0.0103), (135, 170))],
)
def test_a_history_matches_a_grid_however_narrow(rows, failure, weight):
    rng = np.random.default_rng(1)
    units = rng.choice([100, 400], rows)
    prior = HierarchicalBeta(
        **FAMILY, units=units, failures=rng.binomial(units, rng.beta(1.5, 148.5, rows))
    )
    a, b, weights = grid(prior, failure, weight, nodes=70)
    found = assurance.evaluate(units=300, reliability=0.96, design_prior=prior)
    assert found.assurance == pytest.approx(
        passing(300, cutoff(300, None), a, b, weights), abs=1e-7
    )
    assert found.ceiling == pytest.approx(stats.beta.cdf(0.04, a, b) @ weights, abs=1e-7)

    def miss(y):
        joint = weights * stats.betabinom.pmf(y, 300, a, b)
        return stats.beta.sf(0.015, a + y, b + 300 - y) @ joint / joint.sum()

    both = dict(design_prior=prior, analysis_prior=prior)
    limit = assurance.evaluate(units=300, reliability=0.985, **both).max_failures
    assert miss(limit) <= 0.05 < miss(limit + 1)


def test_a_huge_test_matches_a_simulation_of_it():
    found = assurance.evaluate(units=100_000, reliability=0.96, design_prior=DESIGN)
    rng = np.random.default_rng(0)
    q, m = rng.beta(2, 78, 10**6), rng.gamma(200, 1, 10**6)
    failures = rng.binomial(100_000, rng.beta(m * q, m * (1 - q)))
    assert found.max_failures == cutoff(100_000, None)
    assert found.assurance == pytest.approx((failures <= found.max_failures).mean(), abs=0.0016)


def test_possible_priors_each_keep_their_cutoff():
    either = assurance.PossiblePriors(priors=PARTS, probabilities=(0.6, 0.4))
    priors = dict(reliability=0.96, design_prior=PARTS[0], analysis_prior=either)
    found = assurance.plan(assurance=0.8, **priors)
    truth = [
        np.dot([0.6, 0.4], [stats.betabinom.cdf(cutoff(n, part), n, 2, 106) for part in PARTS])
        for n in range(1, found.units + 1)
    ]
    assert max(truth[:-1]) < 0.8 <= truth[-1] == pytest.approx(found.assurance)


@pytest.mark.parametrize("n", [10, 65, 227, 5000])
def test_the_normal_cutoff(n):
    y = np.arange(n + 1)
    passes = y[(y / n - 0.04) / np.sqrt(0.04 * 0.96 / n) < stats.norm.ppf(0.05)]
    found = assurance.evaluate(
        units=n, reliability=0.96, design_prior=SCEPTIC, normal_approximation=True
    )
    assert found.max_failures == max(passes, default=None)


def test_a_target_above_the_ceiling_states_it():
    with pytest.raises(NoPlanError, match=r"ceiling of 80\.4%"):
        assurance.plan(reliability=0.96, assurance=0.81, design_prior=DESIGN)


def test_a_history_with_more_failures_than_units_is_refused():
    with pytest.raises(InputError, match=r"failures\[1\]"):
        HierarchicalBeta(**FAMILY, units=[5, 5], failures=[0, 6])


@given(level, risk, st.floats(0.1, 0.85), ratio, weight)
def test_assurance(reliability, alpha, share, times, failures):
    mean = better(reliability, times)
    belief = Beta(successes=failures * mean / (1 - mean), failures=failures)
    target = share * stats.beta.sf(reliability, belief.successes, failures)
    plan = assurance.plan(
        reliability=reliability, assurance=target, significance=alpha, design_prior=belief
    )

    def missed(n):
        y = np.arange(min(n, plan.max_failures + 2) + 1)
        passing = y[stats.binom.cdf(y, n, 1 - reliability) <= alpha * (1 + 1e-12)]
        return 1 - stats.betabinom.pmf(passing, n, failures, belief.successes).sum()

    only_just(1 - plan.assurance, 1 - target, missed(plan.units), missed(plan.units - 1))


@covers(assurance.AssurancePlan)
@pytest.mark.parametrize("analysis", ["exact", "normal", "prior", "either"])
def test_an_assurance_plan(analysis):
    held = [Beta(successes=5, failures=4), Beta(successes=19, failures=1.5)]
    either = assurance.PossiblePriors(priors=held, probabilities=(0.3, 0.7))
    asked = dict(reliability=0.75, significance=0.1, design_prior=BETA)
    asked |= dict(analysis_prior=dict(prior=held[0], either=either).get(analysis))
    asked |= dict(normal_approximation=analysis == "normal")

    def test(n):
        y = np.arange(n + 1)
        tails = [stats.beta.sf(0.25, one.failures + y, one.successes + n - y) for one in held]
        tails = dict(
            exact=[stats.binom.cdf(y, n, 0.25)],
            normal=[stats.norm.cdf(y, n / 4, math.sqrt(n * 3 / 16))],
            prior=tails[:1],
            either=tails,
        )[analysis]
        cutoffs = tuple(int((tail <= 0.1).sum()) - 1 for tail in tails)
        chances = stats.betabinom.cdf(cutoffs, n, 2.5, 17)
        return cutoffs, np.average(chances, weights=(0.3, 0.7)[: len(cutoffs)])

    ceiling = stats.beta.cdf(0.25, 2.5, 17)
    for found, n, target in [
        (assurance.plan(assurance=0.78, **asked), first(lambda n: test(n)[1] >= 0.78), 0.78),
        (assurance.evaluate(units=60, **asked), 60, None),
    ]:
        cutoffs, chance = test(n)
        fields = dict(max_failures=min(cutoffs), cutoffs=cutoffs, assurance=chance, ceiling=ceiling)
        holds(found, units=n, target=target, **fields, **asked)
        rule = dict(
            prior=(*cutoffs, 0.1, 0.75, 5, 4),
            either=(cutoffs[0], 1, cutoffs[-1], 2, 0.1, 0.75, 5, 4, 19, 1.5, 0.3, 0.7),
        ).get(analysis, (*cutoffs, 0.75, 0.1))
        says(found, n, *rule, chance, *only_if(target, target), ceiling, 17, 2.5)
