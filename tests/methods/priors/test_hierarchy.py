"""A hierarchical prior takes any ordinary history, and agrees with brute force."""

import numpy as np
import pytest
from scipy import special, stats

from rdtlib import InputError, assurance, binomial
from tests.support.reference_fleets import (
    KINDS,
    assurance_and_ceiling,
    family,
    history,
    posterior,
    random_fleet,
    telling_test,
)

VAGUE = (1, 1), (1, 0.001)


def agrees(prior, units, reliability):
    found = assurance.evaluate(units=units, reliability=reliability, design_prior=prior)
    truth = assurance_and_ceiling(prior, units, reliability)
    assert (found.assurance, found.ceiling) == pytest.approx(truth, abs=1e-7)
    return found.assurance


def test_sixty_plants_under_a_loose_weight():
    prior = family((78, 2), (2, 0.01), [400] * 60, [0, 2, 4, 6, 8] * 12)
    assert round(agrees(prior, 227, 0.96), 4) == 0.8541


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("plants", "demands"), [(1, (5, 5)), (2, (1e7, 1e7)), (60, (5, 1e7)), (5000, (100, 400))]
)
def test_the_vague_prior_takes_any_history(plants, demands, kind):
    prior = family(*VAGUE, *history(kind, plants, demands, 0.01, np.random.default_rng(0)))
    agrees(prior, *telling_test(prior))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(42))
def test_random_fleets(seed):
    prior = random_fleet(seed)
    agrees(prior, *telling_test(prior))


@pytest.mark.parametrize("failures", [0, 10**5, 10**7])
@pytest.mark.parametrize("plants", [0, 1, 5000])
def test_the_vaguest_prior_with_identical_plants(plants, failures):
    prior = family((0.5, 0.5), (0.5, 0.001), [10**7] * plants, [failures] * plants)
    agrees(prior, 2000, 0.9899)


def test_a_weight_with_two_peaks():
    """Large plants that agree call for a great weight, and small ones that differ for a slight."""
    prior = family(*VAGUE, [10**6] * 43 + [10] * 40, [500_000] * 43 + [0, 10] * 20)
    a, b, weights = posterior(prior, 0.49)
    assert 0.01 < weights[a + b > 100].sum() < 0.99
    agrees(prior, 300, 0.49)


@pytest.mark.parametrize("kind", ["ordinary", "no failures", "identical", "outlier"])
def test_a_vague_fleet_serves_to_plan_and_to_judge(kind):
    prior = family(*VAGUE, *history(kind, 10, (100, 1000), 0.01, np.random.default_rng(1)))
    a, b, weights = posterior(prior, 0.985)

    def joint(units, failures):
        logs = special.betaln(a + failures, b + (units - failures)) - special.betaln(a, b)
        return weights * special.comb(units, failures) * np.exp(logs)

    def short(units, failures):
        return stats.beta.sf(0.015, a + failures, b + (units - failures)) @ joint(units, failures)

    both = dict(design_prior=prior, analysis_prior=prior)
    most = assurance.evaluate(units=600, reliability=0.985, **both).max_failures
    within = [short(600, y) <= 0.05 * joint(600, y).sum() for y in (most, most + 1)]
    assert within == [True, False]
    levels = dict(acceptable=0.99, rejectable=0.985, criterion="posterior")
    test = binomial.risks(units=100, max_failures=1, prior=prior, **levels)
    passing = joint(100, 0).sum() + joint(100, 1).sum()
    assert test.consumer_risk == pytest.approx((short(100, 0) + short(100, 1)) / passing, abs=1e-7)


@pytest.mark.parametrize(
    ("mean", "weight", "words"),
    [
        ((0.01, 0.01), (2, 1), "too vague"),
        ((1, 1), (0.001, 0.001), "too vague"),
        ((1, 1), (2, 1e-11), "nearly identical"),
    ],
)
def test_what_cannot_be_integrated_is_refused(mean, weight, words):
    with pytest.raises(InputError, match=words):
        assurance.evaluate(units=50, reliability=0.9, design_prior=family(mean, weight))
