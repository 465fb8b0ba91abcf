"""The Weibull model, against brute force, JAGS and a plain simulation."""

import shutil

import jags
import numpy as np
import pytest
from references_weibull import NEED, prior
from scipy import stats

from conftest import need
from rdtlib import Gamma, InputError, NoPlanError, Normal, weibull
from rdtlib.weibull import _analysis, _screen, _simulation, _slices

SETTING = dict(design_prior=prior(-34.5), analysis_prior=prior(), requirement=NEED)
HALVES = {27: 8, 29: 8}


def history(censored=True):
    rng = np.random.default_rng(3)
    stresses, groups = np.resize([25.5, 27.6, 29.7], 48), np.arange(48) % 8
    times = np.exp(34 - stresses - rng.normal(0, 1, 8)[groups]) * rng.weibull(1.5, 48)
    end = 6000 if censored else np.inf
    return dict(times=np.minimum(times, end), stresses=stresses, failed=times < end), groups


def test_the_verdict_matches_jags():
    need("JAGS", shutil.which("jags"))
    data, _ = history()
    wanted = weibull.Requirement(life=6500, reliability=0.5, stress=25)
    found = weibull.analyse(**data, prior=prior(), requirement=wanted).probability
    assert 0.1 < found < 0.9
    sampled = jags.probability(**data, prior=prior(), need=wanted, draws=100_000)
    assert found == pytest.approx(sampled, abs=0.015)


def test_the_design_posterior_matches_jags():
    need("JAGS", shutil.which("jags"))
    data, groups = history()
    ours = weibull.posterior(**data, groups=groups, prior=prior(-35), seed=1)
    theirs = jags.sample(**data, groups=groups, prior=prior(-35), draws=60_000)
    assert ours.trusted
    for name in ("intercept", "slope", "shape", "group_precision"):
        assert stats.ks_2samp(getattr(ours, name), theirs[name]).statistic < 0.025, name


def test_too_few_draws_are_not_trusted():
    data, groups = history()
    with pytest.warns(weibull.ConvergenceWarning):
        found = weibull.posterior(**data, groups=groups, prior=prior(-35), draws=200, seed=1)
    assert not found.trusted and "cannot be trusted" in str(found)


@pytest.mark.parametrize("duration", [None, 600])
def test_assurance_matches_a_plain_simulation(duration):
    rng, size, end = np.random.default_rng(5), 10_000, np.log((duration or np.inf) / 4000)
    intercept = rng.normal(-34.5, 1, size) + rng.normal(0, rng.gamma(2, 1 / 2, size) ** -0.5)
    slope, shape = rng.normal(1, 0.1, size), rng.gamma(20, 1 / 13, size)
    y = [np.log(rng.weibull(shape, (8, size)) / 4000) - intercept - slope * s for s in HALVES]
    failed = np.array(y) <= end
    tests = _slices.Tests(
        np.array([2.0, 4.0]),
        list(np.minimum(y, end)),
        failed.sum(axis=1, dtype=float),
        np.sum(y, axis=(0, 1), where=failed),
    )
    passed = _screen.quick(_slices.Judge(prior(), NEED), tests, 0.95) >= 0.95
    found = weibull.assurance(allocation=HALVES, duration=duration, **SETTING)
    assert found.assurance == pytest.approx(passed.mean(), abs=4 * found.standard_error)


@pytest.mark.parametrize(
    ("allocation", "duration"), [({27: 1}, None), (HALVES, None), ({27: 20, 29: 2}, 300)]
)
def test_the_shortcut_gives_the_verdicts_of_the_full_integral(allocation, duration):
    run = _simulation.Simulator(*SETTING.values(), duration, 0.95, 0)
    tests = run.tests(allocation, (0, 0), 1250)
    quick = _screen.quick(run.judge, tests, 0.95)
    # The closest calls, and a sample of the rest.
    some = np.r_[np.argsort(abs(quick - 0.95))[:15], np.arange(25)]
    full = np.array([_analysis.precise(run.judge, tests[some[[i]]]) for i in range(len(some))])
    assert abs(quick[some] - full)[:5].max() < 0.002
    assert ((quick[some] >= 0.95) == (full >= 0.95))[abs(full - 0.95) > 5e-4].all()


def test_the_workers_do_not_change_the_result():
    designs = [{27: n, 29: 20} for n in range(20, 41)]  # enough to be worth other processes
    one, two = (
        weibull.compare(allocations=designs, simulations=2500, workers=workers, **SETTING)
        for workers in (1, 2)
    )
    assert one == two
    assert weibull.assurance(allocation=designs[3], simulations=2500, **SETTING) == one[3]
    assert weibull.assurance(allocation=designs[3], simulations=2500, seed=1, **SETTING) != one[3]


def test_the_search_finds_what_a_table_of_all_designs_does():
    found = weibull.plan(stresses=[27, 29], assurance=0.51, simulations=5000, **SETTING)
    smaller = [{27: a, 29: found.units // 2 - a} for a in range(1, found.units // 2)]
    assert found.assurance >= 0.51 and smaller
    others = weibull.compare(allocations=smaller, simulations=5000, **SETTING)
    assert max(test.assurance for test in others) < 0.51
    with pytest.raises(NoPlanError, match="ceiling"):
        weibull.plan(stresses=[27, 29], assurance=0.99, **SETTING)


def test_the_smooth_never_falls_and_follows_the_precise_curve():
    designs = [{27: n} for n in range(1, 41)]
    fit = weibull.smoothed_assurance(allocations=designs, replicates=200, **SETTING)
    precise = weibull.compare(allocations=designs[::13], **SETTING)
    assert (np.diff(fit.assurances) > -1e-12).all()
    assert fit.assurances[::13] == pytest.approx([t.assurance for t in precise], abs=0.06)


def test_the_prior_probability_matches_draws_under_arrhenius():
    held = prior(intercept=2, slope=Normal(mean=-3500, sd=400), correlation=-0.6, exponent=-1)
    rng = np.random.default_rng(0)
    a0, a1 = rng.multivariate_normal([2, -3500], [[1, -240], [-240, 160_000]], 10**6).T
    effect = rng.normal(0, rng.gamma(2, 1 / 2, 10**6) ** -0.5)
    lives = (-np.log(0.9)) ** (1 / rng.gamma(20, 1 / 13, 10**6)) / np.exp(a0 + a1 / 330 + effect)
    wanted = weibull.Requirement(life=1000, reliability=0.9, stress=330)
    assert held.probability(wanted) == pytest.approx((lives >= 1000).mean(), abs=0.002)


def test_bad_input_is_named():
    with pytest.raises(InputError, match=r"times\[1\]"):
        weibull.analyse(times=[1, 0], stresses=[27, 27], prior=prior(), requirement=NEED)
    with pytest.raises(InputError, match=r"allocation\[27\]"):
        weibull.assurance(allocation={27: 1.5}, **SETTING)
    with pytest.raises(InputError, match="shape"):
        prior(shape=Gamma(shape=0.001, rate=0.001))
