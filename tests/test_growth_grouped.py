"""The growth fit from counts, against a direct maximisation of the Poisson likelihood."""

import numpy as np
import pytest
from scipy import optimize, stats

from rdtlib import InputError, growth


@pytest.mark.parametrize(
    ("ends", "failures"),
    [
        ([62, 100, 187, 210, 350, 500], [12, 6, 15, 3, 18, 16]),
        ([100, 250, 500, 900], [5, 4, 3, 2]),
        ([1, 2, 3, 50], [0, 1, 0, 40]),
    ],
)
def test_it_maximises_the_likelihood(ends, failures):
    def cost(logs):
        means = np.diff(np.r_[0, (np.array(ends) / np.exp(logs[1])) ** np.exp(logs[0])])
        return -stats.poisson.logpmf(failures, means).sum()

    best = optimize.minimize(cost, [0, 1], method="Nelder-Mead", tol=1e-11)
    (shape, scale), fit = np.exp(best.x), growth.fit_grouped(ends=ends, failures=failures)
    rate = shape / scale * (ends[-1] / scale) ** (shape - 1)
    assert (fit.shape, fit.scale, fit.rate) == pytest.approx((shape, scale, rate), rel=1e-5)
    assert f"{sum(failures)} failures in {len(ends)} intervals" in str(fit)
    assert f"the shape is {shape:.4g} and the scale {scale:.4g}" in str(fit)


@pytest.mark.parametrize("failures", [[4, 0], [0, 4], [0, 0]])
def test_counts_that_cannot_tell_the_shape_are_refused(failures):
    with pytest.raises(InputError, match="a fit needs"):
        growth.fit_grouped(ends=[1, 2], failures=failures)
