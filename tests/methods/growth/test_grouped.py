"""Growth fitted to counts of failures in intervals."""

import numpy as np
import pytest
from scipy import optimize, stats

from rdtlib import InputError, growth
from tests.support.result_checks import covers, holds, says

GROUPED = dict(ends=[62, 100, 187, 210, 350, 500], failures=[12, 6, 15, 3, 18, 16])


@pytest.mark.parametrize("failures", [[4, 0], [0, 4], [0, 0]])
def test_counts_that_cannot_tell_the_shape_are_refused(failures):
    with pytest.raises(InputError, match="a fit needs"):
        growth.fit_grouped(ends=[1, 2], failures=failures)


def test_the_chi_square_test_merges_small_intervals():
    merged = dict(ends=[62, 100, 187, 350, 500], failures=[12, 6, 15, 21, 16])
    fit = growth.fit_grouped(**merged)
    means = np.diff((np.array(merged["ends"]) / fit.scale) ** fit.shape, prepend=0)
    statistic, chance = stats.chisquare(merged["failures"], means, ddof=1)
    holds(growth.fit_grouped(**GROUPED).goodness_of_fit(), statistic=statistic, p_value=chance)


@covers(growth.GroupedFit)
@pytest.mark.parametrize(
    ("ends", "failures"),
    [
        ([62, 100, 187, 210, 350, 500], [12, 6, 15, 3, 18, 16]),
        ([100, 250, 500, 900], [5, 4, 3, 2]),
        ([1, 2, 3, 50], [0, 1, 0, 40]),
    ],
)
def test_a_fit_to_counts(ends, failures):
    def cost(logs):
        means = np.diff(np.r_[0, (np.array(ends) / np.exp(logs[1])) ** np.exp(logs[0])])
        return -stats.poisson.logpmf(failures, means).sum()

    best = optimize.minimize(cost, [0, 1], method="Nelder-Mead", tol=1e-11)
    (shape, scale), fit = np.exp(best.x), growth.fit_grouped(ends=ends, failures=failures)
    rate = shape / scale * (ends[-1] / scale) ** (shape - 1)
    holds(fit, 1e-5, shape=shape, scale=scale, rate=rate, ends=ends, failures=failures)
    says(fit, sum(failures), len(ends), ends[-1], shape, scale, rate, 1 / rate)
