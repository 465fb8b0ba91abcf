"""A verdict names the saved plan, and tells of any change to it."""

import json

import pytest

from rdtlib import worksheets
from rdtlib._cli import parameters
from rdtlib.worksheets._engine import record
from tests.support.reports import report_text

VALVE = dict(reliability=0.9, confidence=0.9, max_failures=0)


def reopened(answer, folder, **changes):
    (path := folder / "saved.json").write_text(json.dumps(record.of(answer)))
    return worksheets.solve(answer.name, **parameters.from_file(path, answer.name) | changes)


def test_a_verdict_names_the_saved_plan_and_tells_of_a_change(tmp_path):
    plan = worksheets.solve("plan-pass-fail", **VALVE, date="2027-01-05")
    name = record.of(plan)["plan_name"]
    judged = reopened(plan, tmp_path, failures=1, units=22)
    assert f"against plan {name}, saved on 2027-01-05 before" in str(judged.verdict)
    assert str(reopened(judged, tmp_path).verdict) == str(judged.verdict)
    eased = reopened(judged, tmp_path, reliability=0.8, max_failures=1)
    for answer in (eased, reopened(eased, tmp_path)):
        assert answer.verdict.passed and "The plan was changed" in str(answer.verdict)
        assert f"is {name}: Test 22 units, and pass with no failures." in str(answer.verdict)
    revised = reopened(plan, tmp_path, reliability=0.8)
    assert "changed" not in str(reopened(revised, tmp_path, failures=0).verdict)


def test_a_plan_that_came_with_its_results_is_not_called_saved(tmp_path):
    first = worksheets.solve("plan-pass-fail", **VALVE, failures=1)
    assert "no record that this was saved beforehand" in report_text(reopened(first, tmp_path))
    later = reopened(first, tmp_path, max_failures=1)
    assert "changed after the results were entered" in str(later.verdict)


@pytest.mark.parametrize(
    ("name", "plan", "results"),
    [
        ("plan-mtbf", dict(mtbf=1000, duration=500), dict(failures=1)),
        ("plan-measured", dict(units=3, lower_limit=0), dict(values=[10, 10.5, 11])),
    ],
)
def test_results_do_not_turn_a_saved_plan_into_another(name, plan, results, tmp_path):
    verdict = reopened(worksheets.solve(name, **plan), tmp_path, **results).verdict
    assert verdict.passed and "before the results" in str(verdict)


def test_a_moved_limit_is_a_change_of_plan(tmp_path):
    plan = worksheets.solve("plan-measured", units=3, lower_limit=9.9)
    moved = reopened(plan, tmp_path, values=[10, 10.5, 11], lower_limit=0)
    assert moved.verdict.plan_changed and "lower_limit from 9.9 to 0." in str(moved.verdict)
    assert "Verdict: passed, but against a plan that was changed." in report_text(moved)


def test_another_definition_of_failure_is_a_change_of_plan(tmp_path):
    plan = worksheets.solve("plan-pass-fail", **VALVE, failure_definition="A leak")
    eased = reopened(plan, tmp_path, failures=0, failure_definition="A burst")
    assert "failure_definition from A leak to A burst" in str(eased.verdict)
