"""Tests of measured values, against SciPy, direct quadrature and simulation of the rule."""

import math

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

from rdtlib import InputError, NoPlanError, variables
from tests.support.reference_fits import two_sided_factor
from tests.support.result_checks import covers, down, holds, root, rounded, says, up
from tests.support.strategies import better, level, ratio, risk

RUNS = 40_000
VALUES = [10.2, 9.8, 10.1, 10.4, 9.9, 10.0]


def passing(units, factor, share, known_sd=False):
    z, scale = stats.norm.ppf(share), math.sqrt(units)
    return (
        stats.norm.cdf(scale * (z - factor))
        if known_sd
        else stats.nct.sf(factor * scale, units - 1, z * scale)
    )


def samples(units, known_sd):
    """The means and standard deviations of simulated standard normal samples."""
    values = np.random.default_rng(0).normal(size=(RUNS, units))
    return values.mean(axis=1), 1 if known_sd else values.std(axis=1, ddof=1)


def near(chance):
    return pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / RUNS))


@covers(variables.ToleranceFactor)
@pytest.mark.parametrize(
    ("units", "reliability", "confidence"),
    [(2, 0.9, 0.95), (3, 0.5, 0.6), (10, 0.9, 0.95), (43, 0.9, 0.99), (5000, 0.999999, 0.999)],
)
def test_tolerance_factors(units, reliability, confidence):
    asked = dict(units=units, reliability=reliability, confidence=confidence)
    one = root(
        lambda k: passing(units, k, reliability) - 1 + confidence, 0, 30 if units < 99 else 5
    )
    for both, factor in [(False, one), (True, two_sided_factor(**asked))]:
        found = variables.tolerance_factor(two_sided=both, **asked)
        holds(found, factor=factor, two_sided=both, known_sd=False, **asked)
        says(found, units, up(factor), reliability, confidence)


@pytest.mark.parametrize("known_sd", [False, True])
@pytest.mark.parametrize("two_sided", [False, True])
def test_the_interval_covers_its_share_as_often_as_stated(two_sided, known_sd):
    kind = dict(two_sided=two_sided, known_sd=known_sd)
    k = variables.tolerance_factor(units=5, reliability=0.9, confidence=0.8, **kind).factor
    mean, sd = samples(5, known_sd)
    covered = stats.norm.sf(mean - k * sd) - two_sided * stats.norm.sf(mean + k * sd)
    assert (covered >= 0.9).mean() == near(0.8)


@covers(variables.MeasuredBound)
@pytest.mark.parametrize("limit", [dict(lower_limit=9.5), dict(upper_limit=10.55)])
def test_what_a_sample_shows_against_one_limit(limit):
    mean, sd, [place] = np.mean(VALUES), np.std(VALUES, ddof=1), limit.values()
    margin = abs(mean - place) / sd
    lower = root(lambda share: passing(6, margin, share) - 0.15, 0.5, 0.9999)
    found = variables.demonstrated(values=VALUES, confidence=0.85, **limit)
    fields = dict(mean=mean, sd=sd, margin=margin, units=6, confidence=0.85, known_sd=False)
    holds(found, lower=lower, **fields, **limit)
    says(found, 6, mean, sd, down(margin), rounded(lower, 5, math.floor), place, 0.85)


@pytest.mark.parametrize("sd", [None, 0.3])
def test_with_two_limits_the_tolerance_interval_must_fit_between_them(sd):
    asked = dict(units=6, reliability=0.95, confidence=0.9, two_sided=True, known_sd=bool(sd))
    reach = variables.tolerance_factor(**asked).factor * (sd or np.std(VALUES, ddof=1))
    limits = dict(lower_limit=np.mean(VALUES) - reach, upper_limit=np.mean(VALUES) + 2 * reach)
    found = variables.demonstrated(values=VALUES, confidence=0.9, sd=sd, **limits)
    assert found.lower == pytest.approx(0.95)


def test_a_mean_far_inside_or_outside_its_limits():
    def lower(**limits):
        return variables.demonstrated(values=VALUES, confidence=0.9, **limits).lower

    assert lower(lower_limit=1e6) == lower(lower_limit=11, upper_limit=12) == 0
    assert 0.01 < lower(lower_limit=10.1) < 0.5
    assert 1 - 1e-14 < lower(lower_limit=-1e9) == lower(lower_limit=-1e9, upper_limit=1e9) < 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (dict(lower_limit=None), "lower_limit or upper_limit"),
        (dict(upper_limit=8), "swapped"),
        (dict(values=[3, 3, 3]), "no spread"),
        (dict(values=[3]), "at least 2"),
    ],
)
def test_a_sample_that_shows_nothing_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        variables.demonstrated(**dict(values=VALUES, confidence=0.9, lower_limit=9) | changes)


@pytest.mark.parametrize("known_sd", [False, True])
@given(level, ratio, risk, risk)
def test_a_plan_meets_both_risks_and_no_factor_does_with_one_unit_fewer(
    known_sd, bad, times, alpha, beta
):
    good, limits = better(bad, times), dict(producer_risk=alpha, consumer_risk=beta)
    plan = variables.two_risk_plan(acceptable=good, rejectable=bad, known_sd=known_sd, **limits)
    chances = passing(plan.units, plan.factor, np.array([good, bad]), known_sd)
    assert chances == pytest.approx([1 - plan.producer_risk, beta]) and plan.producer_risk <= alpha
    if (fewer := plan.units - 1) >= 2 - known_sd:
        least = root(
            lambda k: passing(fewer, k, bad, known_sd) - beta,
            plan.factor - 0.01,
            20 * plan.factor + 20,
        )
        assert 1 - passing(fewer, least, good, known_sd) > alpha


@covers(variables.MeasuredPlan)
@pytest.mark.parametrize("known_sd", [False, True])
def test_a_plan_for_two_limits_keeps_its_risks_however_the_process_is_centred(known_sd):
    asked = dict(acceptable=0.97, rejectable=0.8, known_sd=known_sd, two_sided=True)
    plan = variables.two_risk_plan(producer_risk=0.12, consumer_risk=0.07, **asked)
    (mean, sd), allowed = samples(plan.units, known_sd), stats.norm.sf(plan.factor)

    def passed(outside, split):
        low, high = stats.norm.ppf(outside * split), stats.norm.isf(outside * (1 - split))
        return (stats.norm.cdf(low, mean, sd) + stats.norm.sf(high, mean, sd) <= allowed).mean()

    splits = (0.5, 0.3, 0.1, 0.01, 1e-9)
    assert max(passed(0.2, split) for split in splits) == near(0.07)
    assert max(1 - passed(0.03, split) for split in splits) == near(plan.producer_risk)
    test = dict(units=plan.units, factor=plan.factor, known_sd=known_sd, two_sided=True)
    assert passed(0.1, 0.5) == near(
        variables.operating_characteristic(reliabilities=[0.9], **test)[0]
    )
    says(plan, plan.units, down(allowed), 0.97, plan.producer_risk, 0.12, 0.8, 0.07, 0.07)


def test_levels_too_close_for_any_plan():
    with pytest.raises(NoPlanError, match="1,000,000 units"):
        variables.two_risk_plan(
            acceptable=0.90001, rejectable=0.9, producer_risk=0.1, consumer_risk=0.1
        )
