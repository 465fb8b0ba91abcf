"""The worksheet `plan-multi-state`."""

import numpy as np
import pytest

from rdtlib import notebook
from tests.support.solving import solve, verdict

PERIODS = {"failures": [0.2, 0.3, 0.5], "survivors": 19}


@pytest.mark.parametrize(
    ("values", "plan", "verdict"),
    [
        (dict(kind="separate", failures=[1, 1, 2], prior=PERIODS), "in period 3", "is passed"),
        (dict(kind="separate", failures=[1, 2, 4], prior=PERIODS), "in period 3", "is undecided"),
        (dict(failures=[1, 2, 0], prior=PERIODS), "by the end of period 3", "failed"),
        (
            dict(
                kind="modes",
                reliabilities=[0.8, 0.6],
                consumer_risk=0.05,
                max_failures=[6, 0],
                mode_priors=[{"successes": 10, "failures": 10}] * 2,
            ),
            "90 units",
            None,
        ),
    ],
)
def test_each_question(values, plan, verdict):
    found = solve("multi-state", **values)
    assert plan in str(found.plan)
    assert verdict in str(found.verdict) if verdict else found.verdict is None
    notebook.show_report(found)


def test_several_periods_are_judged_by_their_posterior():
    prior = {"failures": [0.2, 0.3, 0.5], "survivors": 19}
    values = dict(reliabilities=[0.95, 0.9, 0.8], prior=prior, failures=[1, 1, 2])
    draws = np.random.default_rng(0).dirichlet([1.2, 1.3, 2.5, 19], 1_000_000).cumsum(axis=1)
    shown = float(str(verdict("multi-state", **values)).split("requirement is ")[1].split("%")[0])
    assert shown == pytest.approx(
        100 * (draws[:, :3] > [0.05, 0.1, 0.2]).any(axis=1).mean(), abs=0.3
    )
    assert "Do not accept" in str(verdict("multi-state", **values))
    values |= dict(prior={"failures": [1, 1, 1], "survivors": 1})
    assert not verdict("multi-state", units=4, **values).passed
