"""Each method's worst error at the extremes is within its stated bound."""

import pytest

from tests.support import extremes


@pytest.mark.parametrize("name", extremes.METHODS)
def test_the_worst_error_is_within_its_bound(name):
    worst, bound = extremes.METHODS[name]
    assert worst() < bound


@pytest.mark.slow
def test_awkward_weibull_verdicts_match_a_dense_grid():
    assert max(extremes.weibull_errors(range(12))) < 0.002
