"""The quality levels of a given pass/fail test."""

import math

from scipy import stats

from rdtlib import binomial
from tests.support.result_checks import covers, holds, root, rounded, says

LIMITS = dict(producer_risk=0.04, consumer_risk=0.13)


@covers(binomial.ReliabilityLevels)
def test_the_levels_of_a_pass_fail_test():
    good, bad = (root(lambda r, p=p: stats.binom.cdf(2, 28, 1 - r) - p, 0, 1) for p in (0.96, 0.13))
    found = binomial.quality_levels(units=28, max_failures=2, **LIMITS)
    holds(found, acceptable=good, rejectable=bad, units=28, max_failures=2, **LIMITS)
    ends = rounded(good, 5, math.ceil), 1 - good, 0.04, rounded(bad, 4, math.floor), 1 - bad, 0.13
    says(found, 28, 2, *ends)
