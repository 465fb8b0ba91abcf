"""Power-law fits, against a direct maximisation, and their bounds against simulation."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from rdtlib import InputError, growth
from tests.support.reference_growth import TIMES, losing, minus_log_likelihood, power_law
from tests.support.result_checks import covers, holds, mean_of, root, says

CASES = [([], None), ([0, 1, 2], None), ([5, 6, 7], None), ([0, 4, 5, 9, 12], 5000), ([], 6000)]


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


@pytest.mark.slow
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


@covers(growth.PowerLawFit)
@pytest.mark.parametrize("end", [None, 5200])
def test_a_power_law_fit(end):
    times = losing(TIMES, [0, 5, 6])
    best = optimize.minimize(
        minus_log_likelihood, [0, 5], (times, end or 4596), method="Nelder-Mead", tol=1e-10
    )
    fields, numbers = power_law(*np.exp(best.x), times, end)
    found = growth.fit_power_law(times=times, end_time=end)
    holds(found, 1e-6, **fields)
    says(found, *numbers)


@covers(growth.GrowthBounds)
@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("end", [None, 5200])
def test_growth_bounds(end, two_sided):
    total, tail = np.log((end or 4596) / TIMES).sum(), 0.05 if two_sided else 0.1
    pivot = stats.gamma(13 if end else 12)

    def rate(count, below):
        def gap(product):
            return mean_of(lambda g: special.gammainc(count, product / g), pivot, 0, 99) - below

        return root(gap, 10, 1000) / total / (end or 4596)

    shapes = [pivot.ppf(tail) / total * two_sided, pivot.isf(tail) / total]
    rates = [rate(13, tail) if two_sided else 0, rate(14 if end else 13, 1 - tail)]
    asked = dict(confidence=0.9, two_sided=two_sided)
    found = growth.fit_power_law(times=TIMES, end_time=end).bounds(**asked)
    numbers = [0.9, *shapes[not two_sided :], *rates[not two_sided :]]
    if end:
        # Given the sum of logs W, n failures have a weight of (T W / M)^n / n! (n - 1)!.
        counts = np.arange(1, 200)

        def so_few(mtbf):
            logs = counts * np.log(end * total / mtbf)
            weights = special.softmax(logs - special.gammaln(counts + 1) - special.gammaln(counts))
            return weights[:13].sum() - tail

        asked["crow_mtbf_lower"] = crow = root(so_few, 100, 5000)
        # Both bounds are rounded down, and 189 is the handbook's number.
        numbers += [np.floor(100 / rates[1]) / 100, 189, np.floor(100 * crow) / 100]
    holds(found, 1e-7, shape=shapes, rate=rates, **asked)
    says(found, *numbers)
    assert ("two-sided" if two_sided else "one-sided") in str(found)
