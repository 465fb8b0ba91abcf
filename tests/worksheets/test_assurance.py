"""The worksheet `plan-assurance`."""

import numpy as np
import pytest
from scipy import stats

from rdtlib import InputError, notebook
from tests.support.paths import DATA
from tests.support.solving import example, solve, verdict

BETA = {"successes": 18, "failures": 2}
FAMILY = {"mean": {"successes": 78, "failures": 2}, "weight": {"shape": 200, "rate": 1}}


@pytest.mark.parametrize(
    ("values", "plan", "verdict"),
    [
        (
            dict(
                reliability=0.96,
                assurance=0.5,
                design_prior=FAMILY,
                analysis_prior={"successes": 6.45, "failures": 2},
            ),
            "319 units",
            None,
        ),
    ],
)
def test_each_question(values, plan, verdict):
    found = solve("assurance", **values)
    assert plan in str(found.plan)
    assert verdict in str(found.verdict) if verdict else found.verdict is None
    notebook.show_report(found)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (dict(design_prior=BETA, history_file=DATA / "demands.csv"), "history_file.*mean"),
        (dict(design_prior=BETA, history_columns={"units": "X"}), "only if a file"),
    ],
)
def test_bad_or_unused_input_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        solve("assurance", **values)


@pytest.mark.parametrize("failures", [0, 3, 9])
def test_an_analysis_prior_judges_the_test_that_was_run(failures):
    parts = [(18, 2), (1, 1)]
    mixture = dict(components=[dict(successes=a, failures=b) for a, b in parts], weights=[0.5, 0.5])
    asked = dict(reliability=0.8, design_prior=BETA, analysis_prior=mixture, assurance=0.8)
    found = verdict("assurance", units=30, failures=failures, **asked)
    weights = [stats.betabinom.pmf(failures, 30, b, a) for a, b in parts]
    tails = [stats.beta.cdf(0.8, a + 30 - failures, b + failures) for a, b in parts]
    short = np.average(tails, weights=weights)
    assert f"less than 0.8 is {100 * short:.3g}%" in str(found)
    # The plan is for 120 units, so these results only would pass if 30 had been the plan.
    assert ("would meet" in str(found)) == (short <= 0.05) == (failures < 9) and not found.passed


def test_a_prior_that_outweighs_the_history_is_noted(tmp_path):
    (tmp_path / "a.csv").write_text("units,failures\n30,2\n25,1")
    values = dict(
        design_prior=example("assurance", "design_prior"), history_file=tmp_path / "a.csv"
    )
    assert "outweighs the history" in str(solve("assurance", assurance=0.5, **values))
    (tmp_path / "a.csv").write_text("units,failures\n" + "400,8\n" * 9)
    assert not solve("assurance", assurance=0.5, **values).notes
