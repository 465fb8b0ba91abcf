"""What a verdict says about the test that was really run, in every worksheet."""

import math
import re

import pytest

from rdtlib._app import views
from rdtlib.worksheets._engine import record
from rdtlib.worksheets._report.headline import headline
from tests.support.reports import report_text
from tests.support.solving import solve, verdict


@pytest.mark.parametrize(
    ("name", "values", "size"),
    [
        ("pass-fail", dict(failures=1), dict(units=93)),
        ("mtbf", dict(mtbf=1000, failures=2), dict(total_time=5322.4)),
        ("mtbf", dict(mtbf=1000, failures=2, units=4), dict(duration=1330.6)),
        (
            "assurance",
            dict(design_prior={"successes": 59, "failures": 1}, assurance=0.5, failures=0),
            dict(units=59),
        ),
        (
            "staged",
            dict(rejectable=0.6, producer_risk=0.1, shares=[1, 1], failures=[0, 1]),
            dict(units=[10, 11]),
        ),
        (
            "multi-state",
            dict(
                reliabilities=[0.8],
                consumer_risk=0.05,
                max_failures=[0],
                prior={"failures": [1], "survivors": 1},
                failures=[0],
            ),
            dict(units=13),
        ),
    ],
)
def test_with_only_the_failures_it_assumes_the_plan_and_says_so(name, values, size):
    assumed, stated = verdict(name, **values), verdict(name, **values | size)
    assert assumed.passed and "assumes that the plan was followed" in str(assumed)
    assert stated.passed and "assumes" not in str(stated) and "differs" not in str(stated)


def test_a_pass_says_what_it_falls_short_of():
    stages = dict(
        find="equal-risks", acceptable=0.95, rejectable=0.8, units=[2, 2], failures=[0, 0]
    )
    assert verdict("staged", **stages).passed
    found = verdict("staged", consumer_risk=0.1, **stages)
    assert not found.passed and f"{0.8**4:.0%} of the time" in str(found)
    averaged = dict(find="two-risks", acceptable_mtbf=2000, prior={"shape": 1, "rate": 97})
    assert "does not demonstrate the MTBF" in str(verdict("mtbf", failures=0, **averaged))


NINETY = dict(reliability=0.9, confidence=0.9)
LOT = dict(lot_size=200, reliability=0.95, confidence=0.9)
TWO_LOTS = dict(find="two-risks", lot_size=500, acceptable=0.99, reliability=0.94, confidence=0.9)
BY_FAILURE = dict(mtbf=1000, confidence=0.9, ended_by="failure", max_failures=2)
SKEWED = [21, 34, 28, 55, 19, 42, 31, 25, 68, 37, 23, 30, 47, 26, 33, 18, 39, 29, 81, 24, 36, 27]
SKEWED += [44, 22, 32]


@pytest.mark.parametrize(
    ("name", "values", "status", "words"),
    [
        ("pass-fail", NINETY | dict(max_failures=3, units=22, failures=0), "unfinished", "shown"),
        ("pass-fail", NINETY | dict(max_failures=0, units=38, failures=1), "failed", "find shown"),
        ("pass-fail", dict(units=59, failures=1), "failed", "one sample"),
        ("pass-fail", dict(units=59, failures=0), "passed", "one sample"),
        ("pass-fail", dict(prior="like 3999 of 4000 working", failures=1), "undecided", "reject"),
        ("lot", TWO_LOTS | dict(tested=125, failures=3), "failed", "does not undo"),
        ("lot", LOT | dict(max_failures=2, tested=130, failures=4), "failed", "find shown"),
        ("lot", LOT | dict(tested=130), "undecided", "never assumed"),
        ("lot", LOT | dict(find="step", tested=130), "undecided", "never assumed"),
        (
            "sequential",
            dict(acceptable=0.95, rejectable=0.85, tested=90, failures=5),
            "undecided",
            "failed_at",
        ),
        ("mtbf", BY_FAILURE | dict(total_time=5400, failures=3), "undecided", "808.28"),
        ("mtbf", BY_FAILURE | dict(time_taken=5400), "undecided", "never assumed"),
        (
            "measured",
            dict(values=SKEWED, upper_limit=90, reliability=0.99, confidence=0.95),
            "undecided",
            "logarithms",
        ),
    ],
)
def test_no_pass_that_the_test_does_not_support(name, values, status, words):
    answer = solve(name, **values)
    assert answer.status == record.of(answer)["status"] == status
    assert words in str(answer.verdict)
    word = (
        {"failed": "rejected"}.get(status, status)
        if hasattr(answer.verdict, "decision")
        else status
    )
    assert headline(answer).startswith(f"Verdict: {word}")
    assert views.download(answer, "json")["name"].endswith(f"-{word}.json")


def test_a_plan_that_was_only_assumed_is_neither_advised_nor_reported():
    answer = solve("pass-fail", units=59, failures=1)
    assert answer.plan.units == 93
    for text in (str(answer), report_text(answer)):
        assert "93 units" not in text and "completed" not in text


@pytest.mark.parametrize(("units", "failures"), [(22, 0), (38, 1), (52, 2)])
def test_every_pass_with_no_allowance_given_says_that_the_size_must_be_fixed(units, failures):
    results = dict(reliability=0.9, confidence=0.9, units=units, failures=failures)
    assumed = solve("pass-fail", **results)
    assert assumed.status == "passed" and "not chosen after" in str(assumed.verdict)
    stated = solve("pass-fail", **results, max_failures=failures)
    assert stated.status == "passed" and "not chosen after" not in str(stated.verdict)


def test_a_fail_that_the_values_themselves_show_needs_no_normality():
    values = dict(values=[10.02, 9.98, 10.01, 10.3, 10.03, 9.99, 10], reliability=0.9)
    assert solve("measured", **values, upper_limit=10.1).status == "failed"
    assert solve("measured", **values, upper_limit=10.31).status == "undecided"


@pytest.mark.parametrize(
    ("name", "values", "key", "each"),
    [
        ("pass-fail", NINETY | dict(find="duration-for-units", life=500, shape=2), "duration", 1),
        ("mtbf", dict(mtbf=1000), "duration", 1),
        ("mtbf", dict(mtbf=1000), "total_time", 7),
    ],
)
def test_a_time_rounded_up_to_a_whole_hour_follows_the_plan(name, values, key, each):
    values = values | dict(units=7, max_failures=0)
    plan = solve(name, **values).plan
    whole = math.ceil(getattr(plan, "duration", None) or plan.total_time / 7)
    assert verdict(name, **values, failures=0, **{key: whole * each}).followed
    assert not verdict(name, **values, failures=0, **{key: (whole + 1) * each}).followed


def test_an_assumed_allowance_leads_with_the_usual_sizes():
    answer = solve("pass-fail", reliability=0.99, confidence=0.9)
    first_line = str(answer).splitlines()[0]
    assert re.findall(r"(\d+) units", first_line) == ["230", "388", "531", "667"]
    assert answer.plan.units == 388 and first_line in report_text(answer)
    assert str(solve("pass-fail", reliability=0.99, max_failures=1)).startswith("Test ")


def test_a_step_states_the_risk_of_its_whole_procedure():
    plan = solve("lot", **LOT, find="step").plan
    assert plan.overall_consumer_risk == pytest.approx(0.43, abs=5e-4) and "43%" in str(plan)
