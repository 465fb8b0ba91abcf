"""An answer's numbers, its remarks on limits, and its stored form."""

import json

import pytest

from rdtlib import NoPlanError, notebook, worksheets
from rdtlib._cli import cli
from rdtlib.worksheets._engine import record
from tests.support.known_answers import KNOWN
from tests.support.paths import DATA
from tests.support.solving import example, solve


@pytest.mark.parametrize(("name", "values", "truths"), KNOWN)
def test_the_answer_its_report_and_its_stored_form(name, values, truths, tmp_path, capsys):
    found = worksheets.solve(name, **values)
    for key, truth in truths.items():
        assert getattr(found.plan, key) == pytest.approx(truth, rel=3e-4), key
    notebook.show_report(found)
    stored = record.of(found)
    assert set(truths) <= set(stored["plan"])
    (path := tmp_path / "stored.json").write_text(json.dumps(stored, allow_nan=False))
    capsys.readouterr()
    assert cli.main(["solve", name, "-f", str(path)]) == 0
    assert capsys.readouterr().out == f"{found}\n"


@pytest.mark.parametrize(
    ("name", "values", "risk"),
    [
        (
            "pass-fail",
            dict(reliability=0.99, confidence=0.9, max_failures=0, acceptable=0.995),
            1 - 0.995**230,
        ),
        ("mtbf", dict(max_failures=0, acceptable_mtbf=2000), 1 - 0.1**0.5),
        (
            "pass-fail",
            dict(
                find="duration-for-units",
                units=9,
                life=5,
                shape=2,
                max_failures=0,
                acceptable=0.95**0.5,
            ),
            1 - 0.05**0.5,
        ),
    ],
)
def test_a_limit_that_is_not_met_is_in_the_plans_sentence(name, values, risk):
    assert f"{risk:.1%} does not meet its limit of 10%" in str(
        solve(name, **values, producer_risk=0.1).plan
    )
    assert f"{risk:.1%} meets its limit of 90%" in str(
        solve(name, **values, producer_risk=0.9).plan
    )


def test_a_limit_with_no_level_gives_the_level_that_meets_it():
    assert f"{0.9 ** (1 / 59):.4%}" in str(
        solve("pass-fail", max_failures=0, producer_risk=0.1).plan
    )
    assert "at least 10,000" in str(solve("mtbf", max_failures=0, producer_risk=1 - 0.1**0.1).plan)
    found = solve("staged", find="equal-risks", units=[5, 5], consumer_risk=0.01)
    assert "does not meet its limit of 1%" in str(found.plan)


def test_no_plan_says_what_was_read_and_assumed():
    with pytest.raises(NoPlanError, match=r"(?s)ceiling.*assurance = 0\.7.*Read 20 rows"):
        solve(
            "assurance",
            design_prior=example("assurance", "design_prior"),
            history_file=DATA / "demands.csv",
        )
