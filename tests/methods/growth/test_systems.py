"""Growth of several systems, and the bounds and tests of fit that all growth fits share."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from rdtlib import InputError, growth
from tests.support.reference_fits import best, growth_coverage
from tests.support.result_checks import covers, holds, says

TIMES, ENDS = [[4, 9, 30, 85, 160], [], [2, 21, 70], [12, 15, 110]], [200, 40, None, 150]
GROUPED = dict(ends=[62, 100, 187, 210, 350, 500], failures=[12, 6, 15, 3, 18, 16])


def of_systems(shape, rate):
    """The log likelihood, given the rate at age 200."""
    ages, ends = np.concatenate(TIMES) / 200, np.array([200, 40, 70, 150]) / 200
    return np.log(rate * ages ** (shape - 1)).sum() - 200 * rate / shape * (ends**shape).sum()


def of_counts(shape, rate):
    means = 500 * rate / shape * np.diff((np.array(GROUPED["ends"]) / 500) ** shape, prepend=0)
    return stats.poisson.logpmf(GROUPED["failures"], means).sum()


@covers(growth.SystemsFit)
def test_several_systems():
    shape, rate = np.exp(best(lambda p: of_systems(*np.exp(p)), [0, -4])[1])
    scale = 200 * (200 * rate / shape) ** (-1 / shape)
    found = growth.fit_systems(times=TIMES, end_times=ENDS)
    holds(found, 1e-5, shape=shape, scale=scale, rate=rate, failures=11, end_times=tuple(ENDS))
    says(found, 11, 4, 200, shape, scale, rate, 1 / found.rate)


@pytest.mark.parametrize("end", [None, 200])
def test_one_system_is_the_usual_fit(end):
    one = growth.fit_power_law(times=TIMES[0], end_time=end)
    many = growth.fit_systems(times=TIMES[:1], end_times=[end])
    assert (many.shape, many.scale, many.rate) == pytest.approx((one.shape, one.scale, one.rate))
    assert many.goodness_of_fit().p_value == one.goodness_of_fit().p_value


@pytest.mark.parametrize("grouped", [False, True])
def test_each_bound_loses_the_stated_likelihood(grouped):
    fit = (
        growth.fit_grouped(**GROUPED)
        if grouped
        else growth.fit_systems(times=TIMES, end_times=ENDS)
    )
    height, found = (
        of_counts if grouped else of_systems,
        fit.bounds(confidence=0.85, two_sided=True),
    )

    def loss(function):
        held = optimize.minimize_scalar(lambda x: -function(math.exp(x)), (-0.1, 0.1)).fun
        return height(fit.shape, fit.rate) + held

    losses = [loss(lambda k, b=b: height(b, k * fit.rate)) for b in found.shape]
    losses += [loss(lambda b, rate=rate: height(b, rate)) for rate in found.rate]
    assert losses == pytest.approx([stats.chi2.ppf(0.85, 1) / 2] * 4, abs=1e-6)
    assert found.shape[0] < fit.shape < found.shape[1] and found.rate[0] < fit.rate < found.rate[1]
    assert fit.bounds(confidence=0.925).rate == pytest.approx((0, found.rate[1]))


@pytest.mark.slow
@pytest.mark.parametrize("grouped", [False, True])
def test_the_bound_on_the_rate_covers(grouped):
    assert growth_coverage(60, 400, grouped) == pytest.approx(0.9, abs=3 * math.sqrt(0.09 / 400))


@covers(growth.GoodnessOfFit)
def test_the_cramer_von_mises_test():
    shares = np.r_[np.divide(TIMES[0], 200), np.divide(TIMES[2][:2], 70), np.divide(TIMES[3], 150)]

    def statistic(z):
        return stats.cramervonmises(z, stats.powerlaw.cdf, [-9 / np.log(z).sum()]).statistic

    found = growth.fit_systems(times=TIMES, end_times=ENDS).goodness_of_fit(seed=3)
    others = [statistic(z) for z in np.random.default_rng(1).random((600, 10)) ** 3]
    assert found.p_value == pytest.approx(np.mean(others >= statistic(shares)), abs=0.06)
    error = math.sqrt(found.p_value * (1 - found.p_value) / 10_000)
    holds(found, statistic=statistic(shares), p_value=found.p_value, standard_error=error, seed=3)
    bent = growth.fit_power_law(times=[*range(1, 16), *range(985, 1000)], end_time=1000)
    assert "is rejected" in str(bent.goodness_of_fit()) and "not rejected" in str(found)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: growth.fit_systems(times=[[5, 3]], end_times=[9]), "in order"),
        (lambda: growth.fit_systems(times=[[3, 5]], end_times=[4]), "before the failure at 5"),
        (lambda: growth.fit_systems(times=[[3], []], end_times=[4, None]), "no failure to end at"),
        (lambda: growth.fit_systems(times=[[], []], end_times=[4, 5]), "number of times"),
        (lambda: growth.fit_systems(times=[[4], [4]], end_times=[4, None]), "before the end"),
        (lambda: growth.fit_systems(times=[[3], [2]], end_times=[4]), "each system"),
        (lambda: growth.fit_power_law(times=[1, None, 3, 9, 20]).goodness_of_fit(), "were lost"),
        (lambda: growth.fit_power_law(times=[1, 3, 9]).goodness_of_fit(), "at least 3"),
        (
            lambda: growth.fit_grouped(ends=[1, 2, 3], failures=[4, 2, 1]).goodness_of_fit(),
            "expect 5",
        ),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
