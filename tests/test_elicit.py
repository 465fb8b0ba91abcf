"""Round trips: from a prior to an engineer's answers, by SciPy or by simulation, and back."""

import numpy as np
import pytest
from references_weibull import NEED, prior
from scipy import stats

from rdtlib import Gamma, InputError, Normal, elicit

QUARTILES = [0.25, 0.5, 0.75]
SHAPE = Gamma(shape=20, rate=13)


@pytest.mark.parametrize("chances", [[0.05, 0.9], QUARTILES])
@pytest.mark.parametrize("counts", [(78, 2), (0.5, 0.5), (2e5, 0.7)])
def test_a_beta_from_its_quantiles(counts, chances):
    answers = stats.beta.ppf(chances, *counts)
    found = elicit.beta_from_quantiles(reliabilities=answers, probabilities=chances).prior
    assert (found.successes, found.failures) == pytest.approx(counts, rel=1e-5)


def test_a_beta_reports_what_it_implies():
    found = elicit.beta_from_mean(mean=0.975, weight=80)
    implied = {quantity: value for quantity, value, _ in found.implications}
    assert implied["the 5% point of the reliability"] == pytest.approx(stats.beta.ppf(0.05, 78, 2))
    sceptic = elicit.sceptical_beta(reliability=0.999, probability=0.1, failures=3).prior
    assert stats.beta.sf(0.999, sceptic.successes, 3) == pytest.approx(0.1)


def test_the_shape():
    ratios = (np.log(2 / 3) / np.log(1 / 3)) ** (1 / stats.gamma.ppf(QUARTILES, 20, scale=1 / 13))
    found = elicit.weibull_shape(ratios=ratios).prior
    assert (found.shape, found.rate) == pytest.approx((20, 13), rel=1e-6)


def test_the_group_precision_known_and_uncertain():
    ratio = np.exp(stats.norm.ppf(0.75, scale=np.sqrt(2 / 4)))
    assert elicit.group_precision(ratio=ratio).prior == pytest.approx(4)
    rng = np.random.default_rng(0)
    first, second = rng.normal(0, rng.gamma(3, 1 / 1.5, 4 * 10**6) ** -0.5, (2, 4 * 10**6))
    ratios = np.quantile(np.exp(second - first), [0.75, 0.99])
    found = elicit.uncertain_group_precision(ratios=ratios, probabilities=[0.75, 0.99]).prior
    assert (found.shape, found.rate) == pytest.approx((3, 1.5), rel=0.03)


def test_the_line():
    rng, size, stresses = np.random.default_rng(0), 2 * 10**6, [0, 3, 6]
    a0, a1 = rng.multivariate_normal([-9, 1], [[4, -0.6], [-0.6, 0.25]], size).T
    rest = np.log(np.log(3)) / rng.gamma(20, 1 / 13, size) - rng.normal(0, 0.5, size)
    lives = [np.exp(np.quantile(rest - a0 - a1 * s, QUARTILES)) for s in stresses]
    found = elicit.weibull_prior(stresses=stresses, lives=lives, shape=SHAPE, group_precision=4)
    line, slope = found.prior.intercept, found.prior.slope
    assert (line.mean, line.sd, slope.mean, slope.sd, found.prior.correlation) == pytest.approx(
        (-9, 2, 1, 0.5, -0.6), abs=0.01
    )


@pytest.mark.parametrize("by", ["intercept", "slope"])
def test_a_sceptic_moves_one_mean(by):
    found = elicit.sceptical_weibull(prior=prior(-40), requirement=NEED, by=by).prior
    assert found.probability(NEED) == pytest.approx(0.1)
    assert (found.slope == Normal(mean=1, sd=0.1)) == (by == "intercept")


def line(*lives):
    return elicit.weibull_prior(stresses=[1, 2, 3], lives=lives, shape=SHAPE, group_precision=4)


@pytest.mark.parametrize(
    ("ask", "reason"),
    [
        (
            lambda: elicit.beta_from_quantiles(reliabilities=[0.9, 0.8], probabilities=[0.1, 0.9]),
            "greater value",
        ),
        (
            lambda: elicit.beta_from_quantiles(
                reliabilities=[0.1, 0.101, 0.99], probabilities=QUARTILES
            ),
            "best fit",
        ),
        (lambda: elicit.weibull_shape(ratios=[0.5, 0.9, 1.2]), "below 1"),
        (lambda: elicit.group_precision(ratio=0.8), "median ratio is 1"),
        (lambda: elicit.uncertain_group_precision(ratios=[2, 2.1]), "heavier tails"),
        (lambda: line([99, 100, 101], [2, 10, 50], [0.2, 1, 5]), "first two stages"),
        (lambda: line([30, 100, 330], [1, 10, 100], [0.3, 1, 3.3]), "middle stress"),
    ],
)
def test_contradictions_are_refused_with_the_reason(ask, reason):
    with pytest.raises(InputError, match=reason):
        ask()
