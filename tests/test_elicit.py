"""Round trips: from a prior to an engineer's answers, by SciPy or by simulation, and back."""

import itertools
import re

import numpy as np
import pytest
from references_weibull import NEED, prior
from scipy import optimize, special, stats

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


EVEN = [[5000, 20000, 80000], [250, 1000, 4000], [12.5, 50, 200]]
ROUNDED = [*EVEN[:2], [12, 50, 200]]
CURVED = [[5000, 20000, 80000], [300, 1000, 3300], [10, 50, 250]]


def from_lives(lives, stresses=(24, 27, 30), **more):
    return elicit.weibull_prior(
        stresses=stresses, lives=lives, shape=SHAPE, group_precision=1, **more
    )


def variance(held, stress):
    x, line, slope = stress**held.exponent, held.intercept, held.slope
    return line.sd**2 + 2 * held.correlation * line.sd * slope.sd * x + (slope.sd * x) ** 2


def quartiles(held, stress):
    """Of the life that a third outlast, by Gauss's rule over the shape, for a precision of 1."""
    shapes, weights = special.roots_genlaguerre(80, 19)
    centres = np.log(np.log(3)) * 13 / shapes - held.intercept.mean
    centres -= held.slope.mean * stress**held.exponent

    def gap(log, chance):
        below = special.ndtr((log - centres) / np.sqrt(variance(held, stress) + 1))
        return np.average(below, weights=weights) - chance

    return [np.exp(optimize.brentq(gap, -99, 99, (p,), xtol=1e-14)) for p in QUARTILES]


@pytest.mark.parametrize("exponent", [1, -1, 2])
@pytest.mark.parametrize("scale", [1, 1e-6, 3600, 1 / 24, np.pi])
@pytest.mark.parametrize("lives", [EVEN, ROUNDED, [EVEN[0], [240, 1000, 4000], EVEN[2]]])
def test_equal_spreads_ask_for_the_slopes(lives, scale, exponent):
    for order in map(list, itertools.permutations(range(3))):
        with pytest.raises(InputError, match=r"nothing of the slope's spread.*slope_sd.*unit of"):
            from_lives(
                scale * np.array(lives)[order], np.array([24, 27, 30])[order], exponent=exponent
            )


@pytest.mark.parametrize(("sd", "digits"), [(1e-4, 17), (0.003, 9), (0.03, 6), (0.2, 3)])
def test_precise_answers_still_give_a_small_slope_sd(sd, digits):
    held = prior(-34, slope=Normal(mean=1, sd=sd), correlation=-0.3)
    lives = [[float(f"{q:.{digits}g}") for q in quartiles(held, s)] for s in (24, 27, 30)]
    assert from_lives(lives).prior.slope.sd == pytest.approx(sd, rel=0.1 if digits < 6 else 0.01)
    given = from_lives(lives, slope_sd=sd).prior
    assert variance(given, 27) == pytest.approx(variance(held, 27), rel=10 ** -min(digits - 1, 6))


@pytest.mark.parametrize("sd", [1e-200, 1e-3, 0.1, 0.4])
@pytest.mark.parametrize("lives", [EVEN, ROUNDED, CURVED])
def test_a_given_slope_sd_is_kept_and_the_implications_are_the_priors_own(lives, sd):
    found = from_lives(lives, slope_sd=sd)
    assert found.prior.slope.sd == sd
    _, implied, answers = zip(*found.implications, strict=True)
    truth = [quartiles(found.prior, stress) for stress in (24, 27, 30)]
    assert implied == pytest.approx(np.ravel(truth), rel=1e-6)
    assert answers == tuple(np.ravel(lives))


@pytest.mark.parametrize("sd", [0.01, 0.3])
def test_the_rest_is_fitted_by_least_squares(sd):
    stresses = np.array([24, 27, 30])
    wanted = variance(from_lives(CURVED).prior, stresses)

    def misfits(free):
        x = sd * (stresses - 27)
        return free[0] ** 2 + 2 * free[0] * free[1] * x + x**2 - wanted

    best = optimize.least_squares(misfits, [1, 0], bounds=([0, -1], [9, 1]), xtol=1e-14)
    found = variance(from_lives(CURVED, slope_sd=sd).prior, stresses)
    assert found - wanted == pytest.approx(best.fun, abs=1e-4)


@pytest.mark.parametrize(("exponent", "sd"), [(1, 1), (1, 1e299), (-1, 5000)])
def test_too_large_a_slope_sd_is_refused_with_the_largest(exponent, sd):
    with pytest.raises(InputError, match=r"slope_sd is .* allow at most") as refusal:
        from_lives(EVEN, slope_sd=sd, exponent=exponent)
    most = float(re.search(r"at most (\S+)\. ", str(refusal.value))[1])
    assert from_lives(EVEN, slope_sd=most, exponent=exponent).prior.slope.sd == most
    with pytest.raises(InputError, match="allow at most"):
        from_lives(EVEN, slope_sd=1.011 * most, exponent=exponent)


def test_too_small_a_slope_sd_is_refused_with_the_range():
    lives = [[200, 20000, 2e6], [400, 1000, 2500], [0.5, 50, 5000]]
    with pytest.raises(InputError, match="allow at least") as refusal:
        from_lives(lives, slope_sd=0.01)
    least, most = map(float, re.findall(r"at \w+ (\d\S*\d)", str(refusal.value)))
    assert least < from_lives(lives).prior.slope.sd < most
    assert [from_lives(lives, slope_sd=sd).prior.slope.sd for sd in (least, most)] == [least, most]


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
        (lambda: from_lives([EVEN[0], EVEN[0], EVEN[2]], slope_sd=0.1), "whatever slope_sd is"),
        (lambda: from_lives(EVEN, slope_sd=0), "slope_sd is 0"),
    ],
)
def test_contradictions_are_refused_with_the_reason(ask, reason):
    with pytest.raises(InputError, match=reason):
        ask()
