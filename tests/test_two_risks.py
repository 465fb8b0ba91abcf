"""Pass/fail plans with two risks, against sums of beta tails and a scan of every plan."""

import itertools

import numpy as np
import pytest
from scipy import stats

from rdtlib import Beta, InputError, binomial

LEVELS = dict(acceptable=0.95, rejectable=0.8)
MINE, THEIRS = Beta(successes=12, failures=0.8), Beta(successes=3, failures=1.5)
CRITERIA = ["classical", "average", "posterior", "observed"]


def all_risks(criterion, n, theirs):
    """Both risks for c = 0, ..., n - 1."""
    y = np.arange(n + 1)
    if criterion == "classical":
        return stats.binom.sf(y[:-1], n, 0.05), stats.binom.cdf(y[:-1], n, 0.2)
    good = stats.beta.sf(0.95, MINE.successes + n - y, MINE.failures + y)
    bad = stats.beta.cdf(0.8, theirs.successes + n - y, theirs.failures + y)
    if criterion == "observed":
        return np.maximum.accumulate(good[::-1])[-2::-1], np.maximum.accumulate(bad)[:-1]
    mine, yours = (stats.betabinom.pmf(y, n, p.failures, p.successes) for p in (MINE, theirs))
    failing, passing = (mine * good)[::-1].cumsum()[-2::-1], (yours * bad).cumsum()[:-1]
    if criterion == "average":
        return failing / (mine @ good), passing / (yours @ bad)
    return failing / mine[::-1].cumsum()[-2::-1], passing / yours.cumsum()[:-1]


@pytest.mark.parametrize("theirs", [MINE, THEIRS])
@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_plan_is_the_first_of_a_scan(criterion, theirs):
    priors = {} if criterion == "classical" else dict(prior=MINE, consumer_prior=theirs)
    asked = LEVELS | priors | {"criterion": criterion}
    plan = binomial.two_risk_plan(producer_risk=0.03, consumer_risk=0.02, **asked)
    for n in itertools.count(1):
        producer, consumer = all_risks(criterion, n, theirs)
        if (met := (producer <= 0.03) & (consumer <= 0.02)).any():
            break
    assert (plan.units, plan.max_failures) == (n, met.argmax())
    for c in (0, met.argmax(), n // 2):
        given = binomial.risks(units=n, max_failures=c, **asked)
        truth = producer[c], consumer[c]
        assert (given.producer_risk, given.consumer_risk) == pytest.approx(truth, abs=1e-9)


def test_a_prior_is_needed_or_refused_as_the_criterion_says():
    with pytest.raises(InputError, match="prior is None"):
        binomial.risks(units=5, max_failures=0, criterion="average", **LEVELS)
    with pytest.raises(InputError, match="uses none"):
        binomial.risks(units=5, max_failures=0, prior=MINE, **LEVELS)


def test_a_fail_too_rare_for_a_float_is_not_taken_for_no_risk():
    """After 191 failures in 191, this prior still has a mean reliability of over 0.98."""
    levels = dict(acceptable=0.98, rejectable=0.9, producer_risk=0.1, consumer_risk=0.1)
    sure = Beta(successes=9999, failures=1)
    with pytest.raises(InputError, match="too rare"):
        binomial.two_risk_plan(criterion="posterior", prior=sure, **levels)
