"""Crow's lower bound on the final MTBF, against its formula and by its coverage."""

import math

import numpy as np
import pytest
from scipy import optimize, special

from rdtlib import growth

TIMES = [2, 15, 40, 170, 560]


def crow_by_bessel(times, end, risk):
    """As Crow wrote it: a sum over the counts, divided by a Bessel function."""
    counts = np.arange(1, len(times) + 1)
    log_divisors = special.gammaln(counts) + special.gammaln(counts + 1)

    def excess(x):
        logs = (2 * counts - 1) * math.log(x / 2) - log_divisors - x
        return np.exp(logs).sum() / special.ive(1, x) - risk

    x = optimize.brentq(excess, 0.01, 100 + 4 * len(times), xtol=1e-12)
    return 4 * end * np.log(end / np.array(times)).sum() / x**2


def test_the_bound_stands_beside_ours():
    bounds = growth.fit_power_law(times=TIMES, end_time=1000).bounds(confidence=0.9)
    assert bounds.crow_mtbf_lower == pytest.approx(272.496, abs=5e-4)
    assert 1 / bounds.rate[1] == pytest.approx(293.044, abs=5e-4)
    assert "at least 293.04, where Crow's bound (MIL-HDBK-189) is 272.49." in str(bounds)


@pytest.mark.parametrize("failures", [1, 2, 30, 5000])
@pytest.mark.parametrize("confidence", [0.2, 0.9, 0.999999])
def test_it_solves_crow_s_equation(failures, confidence):
    times = np.linspace(1, 900, failures)
    bounds = growth.fit_power_law(times=times, end_time=1000).bounds(confidence=confidence)
    assert bounds.crow_mtbf_lower == pytest.approx(crow_by_bessel(times, 1000, 1 - confidence))


def test_a_two_sided_bound_has_half_of_the_risk():
    bounds = growth.fit_power_law(times=TIMES, end_time=1000).bounds(confidence=0.8, two_sided=True)
    assert bounds.crow_mtbf_lower == pytest.approx(crow_by_bessel(TIMES, 1000, 0.1))


@pytest.mark.parametrize(
    "fit",
    [
        growth.fit_power_law(times=TIMES),
        growth.fit_power_law(times=[2, math.nan, 40, 170], end_time=1000),
        growth.fit_systems(times=[TIMES, [7]], end_times=[1000, 800]),
        growth.fit_grouped(ends=[100, 200, 400], failures=[14, 9, 11]),
    ],
    ids=["ended at a failure", "a lost time", "two systems", "counts"],
)
def test_there_is_none_where_it_does_not_apply(fit):
    bounds = fit.bounds(confidence=0.9)
    assert bounds.crow_mtbf_lower is None
    assert "Crow" not in str(bounds)


@pytest.mark.parametrize("expected", [3, 10, 40])
def test_it_keeps_its_confidence(expected):
    # The log ends at time 1, where the true rate is the shape times the failures expected.
    shape = 0.6
    runs = 20_000
    rng = np.random.default_rng(0)
    counts = rng.poisson(expected, runs)
    held = []
    for count in np.unique(counts[counts > 0]):
        logs = np.sort(rng.random(((counts == count).sum(), count))) ** (1 / shape)
        # For one count the bound is in proportion to the sum of ln(1 / t), so one fit gives all.
        sums = -np.log(logs).sum(axis=1)
        first = growth.fit_power_law(times=logs[0], end_time=1).bounds(confidence=0.9)
        held.extend(first.crow_mtbf_lower * sums / sums[0] <= 1 / (shape * expected))
    assert np.mean(held) >= 0.9 - 3 * math.sqrt(0.09 / runs)
    # It is cautious only because counts are whole, so one count's probability bounds the excess.
    assert np.mean(held) <= 0.9 + np.bincount(counts).max() / runs
