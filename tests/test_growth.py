"""Power-law fits, against a direct maximisation, and their bounds against simulation."""

import itertools

import numpy as np
import pytest
from scipy import optimize

from rdtlib import InputError, growth

TIMES = np.array([55, 166, 205, 341, 488, 567, 731, 1308, 2050, 2453, 3115, 4017, 4596.0])
CASES = [([], None), ([0, 1, 2], None), ([5, 6, 7], None), ([0, 4, 5, 9, 12], 5000), ([], 6000)]


def losing(times, lost):
    return np.where(np.isin(np.arange(len(times)), lost), np.nan, times)


def minus_log_likelihood(logs, times, end):
    """Known failures give their intensity; lost ones, the Poisson count of their gap."""
    shape, scale = np.exp(logs)
    known = [(-1, 0.0), *((i, t) for i, t in enumerate(times) if t == t), (len(times), end)]
    total = sum(np.log(shape / t * (t / scale) ** shape) for _, t in known[1:-1])
    for (i, low), (j, high) in itertools.pairwise(known):
        mean = (high / scale) ** shape - (low / scale) ** shape
        total += (j - i - 1) * np.log(mean) - mean if j > i + 1 else -mean
    return -total


@pytest.mark.parametrize(("lost", "end"), CASES)
def test_the_fit_maximises_the_likelihood_and_mcem_finds_it(lost, end):
    times = losing(TIMES, lost)
    fit = growth.fit_power_law(times=times, end_time=end)
    best = optimize.minimize(
        minus_log_likelihood, [0, 5], (times, end or 4596), method="Nelder-Mead", tol=1e-10
    )
    assert (fit.shape, fit.scale) == pytest.approx(np.exp(best.x), rel=1e-6)
    runs = [growth.mcem(times=times, end_time=end, seed=seed) for seed in range(40)]
    errors = np.array([run.shape - fit.shape for run in runs])
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(runs[0].standard_error, rel=0.35, abs=1e-12)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("lost", [[], [0, 1, 2], [1, 2, 3, 5]])
def test_the_bounds_cover(lost, timed):
    rng, shape, runs, missed = np.random.default_rng(1), 0.6, 600, []
    for _ in range(runs):
        counts = rng.standard_exponential(60).cumsum()
        counts = counts[counts < 15] if timed else counts[:8]
        times, end = counts ** (1 / shape), 15 ** (1 / shape) if timed else None
        fit = growth.fit_power_law(times=losing(times, lost), end_time=end)
        found = fit.bounds(confidence=0.6, two_sided=True)
        rate = shape * (end or times[-1]) ** (shape - 1)
        missed.append([shape < found.shape[0], shape > found.shape[1]])
        missed[-1] += [rate < found.rate[0], rate > found.rate[1]]
    excess = (np.mean(missed, axis=0) - 0.2) / np.sqrt(0.2 * 0.8 / runs)
    assert (excess < 3).all() and (excess[: 2 if timed else 4] > -3).all()


def test_a_one_sided_bound_is_the_top_of_a_wider_interval():
    fit = growth.fit_power_law(times=TIMES)
    one, two = fit.bounds(confidence=0.95), fit.bounds(confidence=0.9, two_sided=True)
    assert one.rate == pytest.approx((0, two.rate[1])) and "one-sided" in str(one)


@pytest.mark.parametrize(
    ("times", "end", "words"),
    [
        ([5, np.nan, 4], None, r"times\[2\].*in order"),
        ([5, np.nan], None, "end_time must"),
        ([5, 9], 8, "end_time is 8"),
        ([np.nan, 9], None, "known time"),
        ([0, 9], None, r"times\[0\]"),
    ],
)
def test_bad_logs_are_named(times, end, words):
    with pytest.raises(InputError, match=words):
        growth.fit_power_law(times=times, end_time=end)


@pytest.mark.parametrize("failures", [[4, 0], [0, 4], [0, 0]])
def test_counts_that_cannot_tell_the_shape_are_refused(failures):
    with pytest.raises(InputError, match="a fit needs"):
        growth.fit_grouped(ends=[1, 2], failures=failures)
