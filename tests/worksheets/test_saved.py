"""A verdict names the saved plan, and tells of any change to it."""

import datetime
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
    plan = worksheets.solve("plan-pass-fail", **VALVE, date="a date that was typed")
    assert datetime.date.fromisoformat(record.of(plan)["saved_on"])
    name = record.of(plan)["plan_name"]
    judged = reopened(plan, tmp_path, failures=1, units=22)
    assert f"against plan {name}, saved on {record.of(plan)['saved_on']} before" in str(
        judged.verdict
    )
    assert str(reopened(judged, tmp_path).verdict) == str(judged.verdict)
    eased = reopened(judged, tmp_path, reliability=0.8, max_failures=1)
    for answer in (eased, reopened(eased, tmp_path)):
        assert answer.status == "undecided" and "The plan was changed" in str(answer.verdict)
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
    assert "Verdict: undecided, because the plan was changed." in report_text(moved)


def test_another_definition_of_failure_is_a_change_of_plan(tmp_path):
    plan = worksheets.solve("plan-pass-fail", **VALVE, failure_definition="A leak")
    eased = reopened(plan, tmp_path, failures=0, failure_definition="A burst")
    assert "failure_definition from A leak to A burst" in str(eased.verdict)


@pytest.mark.parametrize("saved_first", [True, False])
def test_clearing_the_results_does_not_free_a_plan_to_be_loosened(saved_first, tmp_path):
    results = dict(failures=1, units=38)
    if saved_first:
        judged = reopened(worksheets.solve("plan-pass-fail", **VALVE), tmp_path, **results)
    else:
        judged = worksheets.solve("plan-pass-fail", **VALVE, **results)
    cleared = reopened(judged, tmp_path, failures=None, units=None)
    loosened = reopened(cleared, tmp_path, max_failures=1)
    assert loosened.status is None and "The plan was changed" in str(loosened)
    again = reopened(loosened, tmp_path, **results)
    assert again.status == "undecided" and "before the results" not in str(again.verdict)


def test_a_saved_plan_binds_even_if_its_allowance_was_assumed(tmp_path):
    plan = worksheets.solve("plan-pass-fail", reliability=0.95, confidence=0.95)
    assert reopened(plan, tmp_path, units=59, failures=0).status == "unfinished"


def test_one_sample_that_failed_cannot_be_extended_into_a_pass(tmp_path):
    failed = worksheets.solve("plan-pass-fail", reliability=0.95, units=59, failures=1)
    assert reopened(failed, tmp_path).status == "failed"
    assert reopened(failed, tmp_path, units=120).status == "undecided"


def test_a_definition_of_failure_may_follow_results_that_had_no_saved_plan(tmp_path):
    first = worksheets.solve("plan-pass-fail", **VALVE, failures=0)
    assert reopened(first, tmp_path, failure_definition="A leak").status == "passed"


NINETY = dict(reliability=0.9, confidence=0.9)
MTBF = dict(mtbf=1000, confidence=0.9)
TIMED = NINETY | dict(life=1000, shape=2, max_failures=0)


@pytest.mark.parametrize(
    ("name", "first", "then"),
    [
        ("plan-pass-fail", NINETY | dict(failures=2), dict(units=52)),
        ("plan-pass-fail", NINETY | dict(units=22, failures=1), dict(units=38)),
        ("plan-mtbf", MTBF | dict(failures=3), dict(total_time=6700)),
        ("plan-mtbf", MTBF | dict(failures=1, total_time=3000), dict(total_time=5323, failures=2)),
    ],
)
def test_results_with_no_plan_get_no_second_chance(name, first, then, tmp_path):
    failed = worksheets.solve(name, **first)
    assert failed.status == "failed" and worksheets.solve(name, **first | then).status == "passed"
    extended = reopened(failed, tmp_path, **then)
    assert extended.status == reopened(extended, tmp_path).status == "undecided"


@pytest.mark.parametrize(
    ("name", "plan", "key", "short", "enough"),
    [
        ("plan-pass-fail", NINETY | dict(find="failures", units=100), "units", 22, 105),
        ("plan-pass-fail", TIMED | dict(find="duration-for-units", units=10), "units", 9, 12),
        (
            "plan-pass-fail",
            TIMED | dict(find="units-for-duration", duration=785.55),
            "duration",
            700,
            786,
        ),
        ("plan-mtbf", MTBF | dict(find="failures", total_time=8765.5), "total_time", 5000, 8766),
        ("plan-mtbf", MTBF | dict(find="failures", units=10, duration=500), "units", 9, 11),
        ("plan-mtbf", MTBF | dict(max_failures=2, duration=500), "units", 10, 11),
        ("plan-mtbf", MTBF | dict(max_failures=2, duration=500), "duration", 400, 501),
    ],
)
def test_a_size_that_was_an_input_of_the_saved_plan_may_be_given_as_run(
    name, plan, key, short, enough, tmp_path
):
    saved = worksheets.solve(name, **plan)
    for size, status in [(short, "unfinished"), (enough, "passed")]:
        judged = reopened(saved, tmp_path, failures=0, **{key: size})
        assert judged.status == reopened(judged, tmp_path).status == status
        assert record.plan_name(judged) == record.plan_name(saved)


def test_a_changed_plan_is_not_advised_to_be_completed(tmp_path):
    first = worksheets.solve("plan-pass-fail", **NINETY, units=45, failures=2)
    answer = reopened(first, tmp_path, max_failures=2)
    assert answer.status == "undecided" and "start afresh" in str(answer.verdict)
