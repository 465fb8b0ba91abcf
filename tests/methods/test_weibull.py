"""The Weibull model, against brute force, JAGS and a plain simulation."""

import itertools
import math
import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from rdtlib import Gamma, InputError, NoPlanError, Normal, weibull
from rdtlib.weibull import _analysis, _mcmc, _screen, _simulation, _slices
from tests.support import jags
from tests.support.programs import need
from tests.support.reference_weibull import NEED, dense, prior
from tests.support.result_checks import covers, holds, mean_of, rounded, says

SETTING = dict(design_prior=prior(-34.5), analysis_prior=prior(), requirement=NEED)
HALVES = {27: 8, 29: 8}
LIVES = dict(times=[510, 930, 1100, 70, 145], stresses=[27, 27, 27, 29, 29])
LIVES |= dict(failed=[True, True, False, True, False])
SIMULATED = dict(design_prior=prior(-34.5, group_precision=2), analysis_prior=prior())
SIMULATED |= dict(requirement=NEED, duration=2500, confidence=0.8, seed=3)


def history(censored=True):
    rng = np.random.default_rng(3)
    stresses, groups = np.resize([25.5, 27.6, 29.7], 48), np.arange(48) % 8
    times = np.exp(34 - stresses - rng.normal(0, 1, 8)[groups]) * rng.weibull(1.5, 48)
    end = 6000 if censored else np.inf
    return dict(times=np.minimum(times, end), stresses=stresses, failed=times < end), groups


@pytest.mark.slow
def test_the_verdict_matches_jags():
    need("JAGS", shutil.which("jags"))
    data, _ = history()
    wanted = weibull.Requirement(life=6500, reliability=0.5, stress=25)
    found = weibull.analyse(**data, prior=prior(), requirement=wanted).probability
    assert 0.1 < found < 0.9
    sampled = jags.probability(**data, prior=prior(), need=wanted, draws=100_000)
    assert found == pytest.approx(sampled, abs=0.015)


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_workers_do_not_change_the_result():
    designs = [{27: n, 29: 20} for n in range(20, 41)]  # enough to be worth other processes
    one, two = (
        weibull.compare(allocations=designs, simulations=2500, workers=workers, **SETTING)
        for workers in (1, 2)
    )
    assert one == two
    assert weibull.assurance(allocation=designs[3], simulations=2500, **SETTING) == one[3]
    assert weibull.assurance(allocation=designs[3], simulations=2500, seed=1, **SETTING) != one[3]


@pytest.mark.slow
def test_the_search_finds_what_a_table_of_all_designs_does():
    found = weibull.plan(stresses=[27, 29], assurance=0.51, simulations=5000, **SETTING)
    smaller = [{27: a, 29: found.units // 2 - a} for a in range(1, found.units // 2)]
    assert found.assurance >= 0.51 and smaller
    others = weibull.compare(allocations=smaller, simulations=5000, **SETTING)
    assert max(test.assurance for test in others) < 0.51
    with pytest.raises(NoPlanError, match="ceiling"):
        weibull.plan(stresses=[27, 29], assurance=0.99, **SETTING)


@pytest.mark.slow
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


@pytest.mark.slow
@settings(max_examples=4)
@given(st.floats(0.3, 0.55), st.integers(0, 99))
def test_weibull_to_within_simulation_error(target, seed):
    setting = dict(design_prior=prior(-34.5), analysis_prior=prior(), requirement=NEED)
    plan = weibull.plan(stresses=[26], assurance=target, simulations=1250, seed=seed, **setting)
    designs = [{26: plan.units}, {26: max(plan.units - 1, 1)}]
    same, less = weibull.compare(allocations=designs, simulations=5000, seed=100, **setting)
    assert plan.assurance >= target
    assert same.assurance == pytest.approx(plan.assurance, abs=4 * plan.standard_error)
    assert plan.units == 1 or less.assurance < target + 4 * plan.standard_error


@covers(weibull.Analysis)
@pytest.mark.parametrize(("confidence", "passed"), [(0.4, True), (0.95, False)])
def test_a_weibull_verdict(confidence, passed):
    found = weibull.analyse(**LIVES, prior=prior(), requirement=NEED, confidence=confidence)
    truth = pytest.approx(dense(**LIVES, prior=prior(), need=NEED), abs=0.002)
    holds(found, probability=truth, passed=passed, units=5, failures=3, confidence=confidence)
    says(found, 3, 5, 0.5, 4000, 25, found.probability, confidence)
    assert ("is passed" if passed else "is failed") in str(found)


@pytest.mark.parametrize(("life", "words"), [(1, "over 99.9%"), (1e7, "under 0.1%")])
def test_a_weibull_verdict_beyond_doubt(life, words):
    need = weibull.Requirement(life=life, reliability=0.5, stress=25)
    assert words in str(weibull.analyse(**LIVES, prior=prior(), requirement=need))


def judged(allocation, count, stream=0):
    """The share that `analyse` passes, of the very tests that the simulation draws."""
    run = _simulation.Simulator(*SIMULATED.values())
    logs = np.concatenate(run.tests(allocation, (stream, 0), count).log_times)
    stresses = [stress for stress, units in allocation.items() for _ in range(units)]
    setting = dict(stresses=stresses, prior=prior(), requirement=NEED, confidence=0.8)
    tests = 4000 * np.exp(logs.T)
    return np.mean([weibull.analyse(times=t, failed=t < 2499.99, **setting).passed for t in tests])


@covers(weibull.Assurance)
def test_a_weibull_assurance():
    def met(shape):
        edge = math.log(math.log(2)) / shape - math.log(4000)
        return stats.norm.cdf(edge, -34.5 + 25, math.sqrt(1 + 2.5**2 + 1 / 2))

    ceiling, share = mean_of(met, stats.gamma(20, scale=1 / 13), 0, 9), judged({27: 4, 29: 2}, 30)
    error = math.sqrt(stats.bernoulli.var((30 * share + 0.5) / 31) / 30)
    asked = dict(allocation={27: 4, 29: 2}, simulations=30, **SIMULATED)
    found = weibull.assurance(**asked)
    holds(found, 1e-7, units=6, assurance=share, standard_error=error, ceiling=ceiling, **asked)
    test = 6, 2500, 4, 27, 2, 29, 0.5, 4000, 25, 0.8
    says(found, *test, share, ceiling, rounded(100 * error, 2), 30, 3)


@covers(weibull.SmoothedAssurance)
def test_a_smoothed_assurance():
    designs = [{27: 1}, {27: 4}, {27: 9}]
    shares = [judged(design, 11, 2 + i) for i, design in enumerate(designs)]
    # With designs only at its three knots the spline is free, but for having to rise.
    smooth = optimize.isotonic_regression(shares).x
    assert len(set(smooth)) > 1 and (smooth != shares).any()
    found = weibull.smoothed_assurance(allocations=designs, replicates=11, **SIMULATED)
    errors = stats.bernoulli.std(smooth) / math.sqrt(11)
    fields = dict(proportions=shares, assurances=smooth, standard_errors=errors)
    holds(found, replicates=11, seed=3, **fields)
    says(found, 3, 11, 3, smooth[0], smooth[-1])


def diagnostics(draws):
    """Split R-hat and effective draws, lag by lag, after Vehtari and others (2021)."""
    split = np.hstack(np.split(draws, 2))
    scores = stats.norm.ppf((stats.rankdata(split).reshape(split.shape) - 0.5) / split.size)
    n, centred = len(scores), scores - scores.mean(axis=0)
    within = scores.var(axis=0, ddof=1).mean()
    total = within * (n - 1) / n + scores.mean(axis=0).var(ddof=1)
    lags = [
        1 - (within - (centred[k:] * centred[: n - k]).sum(0).mean() / n) / total for k in range(n)
    ]
    pairs = itertools.accumulate(np.add(lags[::2], lags[1::2]), min)
    time = 2 * sum(itertools.takewhile(lambda pair: pair > 0, pairs)) - 1
    return math.sqrt(total / within), split.size / max(time, 1)


@covers(weibull.Posterior)
def test_a_weibull_posterior(monkeypatch):
    sample, chains = _mcmc.sample, []

    def watched(*arguments):
        chains.append(sample(*arguments)[0])
        return chains[0], 0.004

    monkeypatch.setattr(_mcmc, "sample", watched)
    found = weibull.posterior(**LIVES, groups=[*"abaab"], prior=prior(-33), draws=6400, seed=8)
    watching = [found.intercept.reshape(400, 16), *np.moveaxis(chains[0], -1, 0)]
    r_hats, sizes = zip(*map(diagnostics, watching), strict=True)
    fields = dict(r_hat=max(r_hats), effective_draws=min(sizes), divergent=0.004, trusted=True)
    holds(found, units=5, failures=3, groups=2, seed=8, **fields)
    says(found, 5, 2, 3, 6400, 8, min(sizes), max(r_hats), 0.004)
    edge = np.log(stats.weibull_min.median(found.shape) / 4000)
    law = stats.norm(found.intercept + 25 * found.slope, found.group_precision**-0.5)
    assert found.probability(NEED) == pytest.approx(law.cdf(edge).mean())


def test_the_share_of_steps_that_diverged():
    def cliff(points):
        """Flat, with a sheer drop beyond 1."""
        return np.where(points[:, 0] > 1, -1e9, 0), 0 * points

    rng = np.random.default_rng(0)
    diverged = _mcmc._run(cliff, np.zeros((40_000, 1)), np.eye(1), 0.5, 1, rng)[2]
    # Four leaps of 0.3 to 0.6 each, at a normal speed.
    truth = mean_of(lambda way: stats.norm.sf(1 / way), stats.uniform(1.2, 1.2), 1.2, 2.4)
    assert diverged == pytest.approx(truth, abs=0.01)
