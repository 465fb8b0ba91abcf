"""Round trips: from a prior to an engineer's answers, by SciPy or by simulation, and back."""

import itertools
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from rdtlib import Gamma, InputError, Normal, elicit
from tests.support.reference_weibull import NEED, prior
from tests.support.result_checks import covers, only_if, root, says
from tests.support.sentences import points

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


def implies(found, parameters, rows):
    """Each row has the numbers in a quantity's name, what is implied, and any answer."""
    assert [(one.implies, one.answer) for one in found.implications] == [
        (pytest.approx(value, rel=1e-6), answer) for _, value, answer in rows
    ]
    numbers = list(parameters)
    for name, value, answer in rows:
        differs = answer is not None and f"{value:.4g}" != f"{answer:.4g}"
        numbers += [*name, value, *only_if(differs, answer)]
    says(found, *numbers)


@covers(elicit.Elicited)
def test_what_a_beta_implies():
    answers = {0.1: 0.7, 0.5: 0.86, 0.8: 0.92}
    for found, answered, tail in [
        (elicit.beta_from_mean(mean=0.85, weight=24), {}, False),
        (elicit.sceptical_beta(reliability=0.9, probability=0.2, failures=3), {}, True),
        (
            elicit.beta_from_quantiles(reliabilities=answers.values(), probabilities=[*answers]),
            answers,
            False,
        ),
    ]:
        counts = found.prior.successes, found.prior.failures
        law = stats.beta(*counts)
        rows = [([], law.mean(), None), ([], sum(counts), None)]
        if tail:
            rows.insert(0, ([0.9], law.sf(0.9), 0.2))
        implies(found, counts, rows + points(law.ppf, answered, 0.05, 0.5, 0.95))


def test_what_a_shape_implies():
    answers = {0.25: 0.44, 0.5: 0.52, 0.75: 0.57}
    found = elicit.weibull_shape(ratios=answers.values())
    law = stats.gamma(found.prior.shape, scale=1 / found.prior.rate)

    def ratio(p):
        return np.divide(*stats.weibull_min.ppf([1 / 3, 2 / 3], law.ppf(p)))

    rows = [*points(ratio, answers), *points(law.ppf, {}, 0.05, 0.95), ([1], law.sf(1), None)]
    implies(found, (found.prior.shape, found.prior.rate), rows)


def test_what_a_group_precision_implies():
    known = elicit.group_precision(ratio=2.2, probability=0.8)
    law = stats.lognorm(math.sqrt(2 / known.prior))
    implies(known, [known.prior], points(law.ppf, {0.8: 2.2}, 0.95))
    unsure = elicit.uncertain_group_precision(ratios=[2.85, 20.4])
    law = stats.t(2 * unsure.prior.shape, scale=math.sqrt(2 / unsure.prior.mean))
    rows = points(lambda p: math.exp(law.ppf(p)), {0.75: 2.85, 0.95: 20.4}, 0.99)
    implies(unsure, (unsure.prior.shape, unsure.prior.rate), rows)


def test_what_a_weibull_prior_implies():
    shape = Gamma(shape=20, rate=13)
    shapes, weights = special.roots_genlaguerre(80, 19)

    def outlasts(held, reliability, stress, life):
        line, slope, cross = held.intercept, held.slope, held.correlation
        sd = math.sqrt(
            line.sd**2 + (2 * cross * line.sd + slope.sd * stress) * slope.sd * stress + 1
        )
        edge = np.log(stats.weibull_min.isf(reliability, shapes / 13) / life)
        return np.average(
            stats.norm.cdf(edge, line.mean + slope.mean * stress, sd), weights=weights
        )

    def parameters(held):
        line, slope = held.intercept, held.slope
        return line.mean, line.sd, slope.mean, slope.sd, 20, 13, 1, held.correlation, 1

    lives = {24: [5000, 20000, 80000], 27: [300, 1100, 3300], 31: [3, 17, 90]}
    found = elicit.weibull_prior(
        stresses=[*lives], lives=lives.values(), shape=shape, group_precision=1, reliability=0.6
    )

    def quantile(stress, p):
        return root(lambda life: 1 - outlasts(found.prior, 0.6, stress, life) - p, 0.1, 1e6)

    rows = [
        ([p, stress], quantile(stress, p), answer)
        for stress, given in lives.items()
        for p, answer in zip((0.25, 0.5, 0.75), given, strict=True)
    ]
    implies(found, parameters(found.prior), rows)
    wary = elicit.sceptical_weibull(prior=found.prior, requirement=NEED, probability=0.15)
    after, before = (outlasts(one.prior, 0.5, 25, 4000) for one in (wary, found))
    implies(wary, parameters(wary.prior), [([0.5, 4000, 25], after, 0.15), ([], before, None)])
