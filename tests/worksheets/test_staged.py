"""The worksheet `plan-staged`."""

import itertools

import pytest
from scipy import stats

from rdtlib import InputError, notebook
from tests.support.solving import solve, verdict


@pytest.mark.parametrize(
    ("values", "plan", "verdict"),
    [
        (
            dict(find="equal-risks", units=[5, 5], rejectable=0.6, failures=[3, 0]),
            "17.9%",
            "passed",
        ),
    ],
)
def test_each_question(values, plan, verdict):
    found = solve("staged", **values)
    assert plan in str(found.plan)
    assert verdict in str(found.verdict) if verdict else found.verdict is None
    notebook.show_report(found)


def test_fixed_stages_keep_the_consumers_risk():
    levels, accepted = dict(find="equal-risks", acceptable=0.9, rejectable=0.6, units=[4, 6]), 0
    levels["consumer_risk"] = 0.1
    for seen in itertools.product(range(5), range(7)):
        passed = verdict("staged", failures=seen, **levels).passed
        accepted += passed * stats.binom.pmf(seen, [4, 6], 0.4).prod()
    assert 0.04 < accepted <= 0.1


def test_a_staged_verdict_needs_the_users_own_level():
    with pytest.raises(InputError, match="rejectable is needed"):
        solve("staged", acceptable=0.99, failures=[0, 0])
    assert "assumed reliability" in str(solve("pass-fail", failures=0).verdict)
