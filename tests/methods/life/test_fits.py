"""Life fits, against a likelihood written with SciPy's distributions, and by simulation."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from rdtlib import InputError, life
from tests.support.reference_fits import best, law, life_coverage, log_likelihood
from tests.support.result_checks import covers, down, holds, root, says, up

NAN = math.nan
# Made up: known times, two kinds of inspection, and suspensions, at three stresses.
SAMPLES = dict(
    times=[410, 760, 980, 1200, 1200, 150, 300, 520, 700, 40, 90, 100, 210],
    failed=[1, 1, 1, 0, 0, 1, 1, 1, 0, 1, 1, 1, 1],
    last_seen=[NAN, 500, NAN, NAN, NAN, 0, NAN, 300, NAN, NAN, NAN, 50, NAN],
)
STRESSES = np.repeat([60.0, 85.0, 125.0], [5, 4, 4])
DROP = stats.chi2.ppf(0.85, 1) / 2


@covers(life.LifeFit, life.LifeBounds, life.ReliableLife)
@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_the_fit_is_the_peak_and_each_bound_loses_the_stated_likelihood(distribution):
    def height(shape, scale):
        return log_likelihood(law(distribution, shape, scale), **SAMPLES)

    def profile(function):
        return -optimize.minimize_scalar(lambda x: -function(math.exp(x)), (-0.1, 0.1)).fun

    top, logs = best(lambda p: height(*np.exp(p)), [0, 6])
    shape, scale = np.exp(logs)
    found = life.fit(distribution=distribution, **SAMPLES)
    counts = dict(units=13, failures=10, known_shape=False)
    holds(found, 1e-6, shape=shape, scale=scale, log_likelihood=top, **counts)
    says(found, 13, 10, shape, scale)

    bounds = found.bounds(confidence=0.85, method="likelihood ratio")
    b5 = found.reliable_life(
        reliability=0.95, confidence=0.85, two_sided=True, method="likelihood ratio"
    )
    losses = [top - profile(lambda k, b=b: height(b, k * scale)) for b in bounds.shape]
    losses += [top - profile(lambda b, s=s: height(b, s)) for s in bounds.scale]
    losses += [
        top - profile(lambda b, t=t: height(b, t / law(distribution, b, 1).ppf(0.05)))
        for t in (b5.lower, b5.upper)
    ]
    assert losses == pytest.approx([DROP] * 6, abs=1e-6)
    pairs = bounds.shape, bounds.scale, (b5.lower, b5.upper)
    ends = [(down(low), up(high)) for low, high in pairs if low < high]
    says(bounds, 0.85, *ends[0], *ends[1])
    says(b5, 0.95, law(distribution, shape, scale).ppf(0.05), *ends[2], 0.85)
    one_sided = found.reliable_life(reliability=0.95, confidence=0.925, method="likelihood ratio")
    assert (one_sided.lower, one_sided.upper) == pytest.approx((b5.lower, math.inf))
    assert found.reliable_life(
        reliability=0.95, confidence=0.075, method="likelihood ratio"
    ).lower == pytest.approx(b5.upper)


@pytest.mark.parametrize(("arrhenius", "distribution"), [(True, "lognormal"), (False, "weibull")])
def test_a_fit_across_stresses(arrhenius, distribution):
    x = (
        11604.518122 * (1 / (STRESSES + 273.15) - 1 / 313.15)
        if arrhenius
        else -np.log(STRESSES / 40)
    )

    def height(log_shape, log_b10, slope):
        shape = math.exp(log_shape)
        scales = np.exp(log_b10 + slope * x) / law(distribution, shape, 1).ppf(0.1)
        return log_likelihood(law(distribution, shape, scales), **SAMPLES)

    top, (log_shape, log_b10, slope) = best(lambda p: height(*p), [0, 7, 0.4 if arrhenius else 3])
    if arrhenius:
        found = life.fit_arrhenius(celsius=STRESSES, distribution=distribution, **SAMPLES)
    else:
        found = life.fit_inverse_power(stresses=STRESSES, distribution=distribution, **SAMPLES)
    name, use = (
        ("activation_energy", {"celsius": 40}) if arrhenius else ("exponent", {"stress": 40})
    )
    b10 = found.reliable_life(reliability=0.9, confidence=0.925, method="likelihood ratio", **use)
    ours = found.log_likelihood, math.log(found.shape), math.log(b10.life), getattr(found, name)
    assert ours == pytest.approx((top, log_shape, log_b10, slope), abs=1e-5)
    says(found, 13, 10, math.exp(log_shape), slope)
    low = getattr(found.bounds(confidence=0.85, method="likelihood ratio"), name)[0]
    held = [
        best(lambda p: height(*p, low), [log_shape, log_b10])[0],
        best(lambda p: height(p[0], math.log(b10.lower), p[1]), [log_shape, slope])[0],
    ]
    assert top - np.array(held) == pytest.approx(DROP, abs=1e-6)
    with pytest.raises(InputError, match=f"{next(iter(use))} is needed"):
        found.reliable_life(reliability=0.9, confidence=0.9)


def test_it_agrees_with_scipy_s_fit_of_censored_data():
    times = 900 * np.random.default_rng(0).weibull(1.7, 300)
    data = stats.CensoredData.right_censored(np.minimum(times, 800), times > 800)
    shape, _, scale = stats.weibull_min.fit(data, 1.5, scale=800, floc=0)
    found = life.fit(times=pd.Series(np.minimum(times, 800)), failed=pd.Series(times <= 800))
    assert (found.shape, found.scale) == pytest.approx((shape, scale), rel=1e-4)


@pytest.mark.parametrize("failures", [0, 2])
@pytest.mark.parametrize(("distribution", "shape"), [("weibull", 2.5), ("exponential", 1)])
def test_a_known_shape_gives_the_chi_square_bound(distribution, shape, failures):
    times = np.array([30, 45, 80, 80, 80])
    found = life.fit(
        times=times, failed=np.arange(5) < failures, distribution=distribution, shape=shape
    )
    total = (times**shape).sum()
    assert found.scale == pytest.approx((total / failures) ** (1 / shape) if failures else math.inf)
    lower = (2 * total / stats.chi2.ppf(0.9, 2 * failures + 2)) ** (1 / shape)
    assert found.bounds(confidence=0.8).scale[0] == pytest.approx(lower)
    b10 = found.reliable_life(reliability=0.9, confidence=0.9)
    assert b10.lower == pytest.approx(law("weibull", shape, lower).ppf(0.1))
    assert failures or f"{down(total ** (1 / shape)):g} with 63.2%" in str(found)


def test_lognormal_lives_with_no_failure():
    found = life.fit(times=[50, 80], failed=[0, 0], distribution="lognormal", shape=0.7)
    median = root(lambda m: law("lognormal", 0.7, m).sf([50, 80]).prod() - 0.1, 1, 1000)
    assert found.reliable_life(reliability=0.5, confidence=0.9).lower == pytest.approx(median)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
@pytest.mark.parametrize("power", [0.01, 1, 8])
def test_neither_the_unit_of_time_nor_the_spread_matters(unit, power):
    moved = {key: unit * np.array(SAMPLES[key], float) ** power for key in ("times", "last_seen")}
    plain, found = life.fit(**SAMPLES), life.fit(**SAMPLES | moved)
    lower = [one.reliable_life(reliability=0.99, confidence=0.99).lower for one in (plain, found)]
    assert (found.shape * power, lower[1]) == pytest.approx((plain.shape, unit * lower[0] ** power))


def test_counts_stand_for_copies():
    counted = life.fit(times=[5, 9, 20, 7], failed=[1, 1, 0, 1], counts=[2, 1, 3, 0])
    assert counted == life.fit(times=[5, 5, 9, 20, 20, 20], failed=[1, 1, 1, 0, 0, 0])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (dict(times=[5, 9], failed=[0, 0]), "No unit failed.*Give the shape"),
        (dict(times=[5]), "cannot tell the shape"),
        (dict(times=[5, 5, 5]), "cannot tell the shape"),
        (dict(times=[3, 4, 9], failed=[0, 0, 1]), "cannot tell the shape"),
        (dict(times=[9, 9, 9], failed=[1, 1, 0], last_seen=[0, 0, NAN]), "cannot tell the shape"),
        (dict(times=[5, 9], last_seen=[0, 5]), "cannot tell the shape"),
        (dict(times=[5, 9], last_seen=[0, 0], shape=2), "first inspected"),
        (dict(times=[5, 5, 5, 9, 9], failed=[1, 1, 0, 1, 0], last_seen=[0] * 5), "does not rise"),
        (dict(times=[5, 5, 9, 9], failed=[1, 0, 1, 0], last_seen=[0] * 4), "does not rise"),
        (dict(times=[5, 7, 9], failed=[1, 1, 0], stresses=[3, 3, 2]), "only one stress"),
        (dict(times=[5, 7], stresses=[3, 3]), "only one stress"),
        (dict(times=[800, 100], stresses=[1, 2]), "on one line"),
        (dict(times=[800, 100, 12.5], stresses=[1, 2, 4]), "on one line"),
        (dict(times=[5, 7, 1], last_seen=[NAN, NAN, 0], stresses=[1, 1, 2]), "Inspect sooner"),
        (dict(times=[5, 7], last_seen=[6, 1]), r"last_seen\[0\].*after its time"),
        (dict(times=[5, 7], failed=[0, 1], last_seen=[2, 1]), "did not fail"),
        (dict(times=[5, 7, 8], failed=[1, 0.5, 0]), r"failed\[1\]"),
        (dict(times=[5, 7], failed=["F", "S"]), r"failed\[0\]"),
        (dict(times=[5, 7], failed=[1]), "times has 2, failed has 1"),
    ],
)
@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_lives_that_identify_no_fit_are_refused_with_the_reason(data, cause, distribution):
    with pytest.raises(InputError, match=cause):
        (life.fit_inverse_power if "stresses" in data else life.fit)(
            distribution=distribution, **data
        )


def test_the_least_that_does_identify_a_fit():
    assert life.fit(times=[4, 9], failed=[1, 0]).shape > 0
    assert life.fit_inverse_power(times=[800, 100, 20], stresses=[1, 2, 4]).exponent > 2


def test_plotting_positions():
    times, failed = [3, 5, 5, 6, 8, 9, 9], np.array([1, 1, 0, 0, 1, 1, 0], bool)
    steps = stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).cdf.evaluate
    x, y = life.fit(times=times, failed=failed).plotting_positions()
    assert x.tolist() == [3, 5, 8, 9] and y == pytest.approx((steps(x) + steps(x - 0.1)) / 2)
    # Of 10 units, 2 have failed by time 1. Then 4 are withdrawn, and 1 of the other 4 fails.
    data = dict(
        times=[1, 1, 2, 2], failed=[1, 0, 1, 0], last_seen=[0, 1, 1, 2], counts=[2, 4, 1, 3]
    )
    assert life.fit(**data).plotting_positions()[1] == pytest.approx([0.2, 0.4], abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [{}, dict(distribution="lognormal", inspections=4), dict(stressed=True), dict(shape=1.5)],
)
def test_the_bound_on_a_reliable_life_covers(case):
    assert life_coverage(40, 300, **case) == pytest.approx(0.9, abs=3 * math.sqrt(0.09 / 300))
