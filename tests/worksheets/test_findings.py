"""An answer is data: its rule, status, cautions and quantities, and a plan of its own class."""

import dataclasses
import json
import pickle

import pytest

from rdtlib import InputError, binomial, worksheets
from rdtlib._core._results import Sentence
from rdtlib.worksheets._engine import record
from rdtlib.worksheets._engine.declaration import Topic
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._report.headline import headline
from tests.support.paths import FIELD
from tests.support.reports import report_text
from tests.support.solving import solve
from tests.support.typed_answers import EXAMPLES

GOAL = dict(reliability=0.9, confidence=0.9)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_plan_has_a_rule_and_every_answer_its_quantities(name):
    worksheet, values = EXAMPLES[name]
    answer = worksheets.solve(worksheet, **values)
    is_plan = answer._question.DECLARATION.topic is not Topic.RESULTS
    assert bool(answer.rule) == is_plan
    assert answer.quantities and {one.unit for one in answer.quantities} <= set(Unit)
    stored = json.loads(json.dumps(record.of(answer)))
    assert (stored["rule"], stored["status"]) == (answer.rule, answer.status)
    assert [one["name"] for one in stored["quantities"]] == [one.name for one in answer.quantities]


def test_the_test_record_of_a_given_plan_has_its_rule():
    answer = solve("pass-fail", find="risks", units=68, max_failures=2)
    assert answer.rule == "Test 68 units, and pass with at most 2 failures."
    assert answer.rule in report_text(answer).partition("Test record")[2]


def test_a_rule_has_the_whole_size_of_the_test():
    timed = dict(find="risks", units=10, duration=1500, max_failures=1, life=1000, shape=2)
    assert "1,500 each" in solve("pass-fail", **timed, acceptable=0.99, reliability=0.8).rule
    assert "5 units" in solve("mtbf", mtbf=1000, max_failures=0, duration=500).rule


def test_a_quantity_has_its_value_and_its_kind_of_unit():
    answer = solve("mtbf", find="shown", total_time=2e6, failures=0, confidence=0.6)
    found = {one.name: (one.value, one.unit) for one in answer.quantities}
    # With no failure the bound is T / -ln(1 - confidence).
    assert found["lower"] == (pytest.approx(2e6 / 0.916290732), "time")
    assert found["fit"] == (pytest.approx(458.145366), "fit")


def test_a_plan_with_a_remark_keeps_its_class():
    plan = solve("pass-fail", **GOAL, max_failures=0, acceptable=0.99).plan
    bare = binomial.classical_plan(**GOAL)
    assert type(plan) is binomial.ClassicalPlan and plan == bare
    assert dataclasses.asdict(plan) == dataclasses.asdict(bare)
    assert str(plan).startswith(f"{bare} A product of reliability 99% fails")
    assert str(pickle.loads(pickle.dumps(plan))) == str(plan)


@pytest.mark.parametrize(
    ("worksheet", "values", "status"),
    [
        ("pass-fail", GOAL, None),
        ("pass-fail", GOAL | dict(max_failures=0, failures=0, units=22), "passed"),
        ("pass-fail", GOAL | dict(max_failures=0, failures=1, units=22), "failed"),
        ("pass-fail", GOAL | dict(max_failures=0, failures=0, units=10), "unfinished"),
        ("lot", dict(tested=5, failures=0), "unfinished"),
        ("lot", dict(tested=5, failures=3), "failed"),
        ("staged", dict(rejectable=0.7, failures=[0, 0]), "passed"),
    ],
)
def test_the_status_is_that_of_the_verdict(worksheet, values, status):
    assert solve(worksheet, **values).status == status


def test_a_pass_that_rests_on_averaged_risks_has_no_clean_headline():
    levels = dict(find="two-risks", mtbf=1000, acceptable_mtbf=3000, confidence=0.9)
    prior = dict(prior={"shape": 1, "rate": 1000})
    most = solve("mtbf", **levels, **prior).plan.max_failures
    answer = solve("mtbf", **levels, **prior, failures=most)
    assert "rests_on_prior" in {caution.doubt for caution in answer.cautions}
    assert headline(answer) != "Verdict: passed."


def test_no_data_depend_on_how_a_result_is_worded(monkeypatch):
    """With every result's sentence replaced, the status, the doubts and the plan's name stay."""
    odd = [60, 60.2, 59.8, 60.1, 59.9, 60.3, 59.7, 60, 60.1, 49.9]
    cases = [
        ("pass-fail", dict(reliability=0.9)),
        ("pass-fail", GOAL | dict(max_failures=0, failures=1, units=22)),
        ("measured", dict(values=odd, lower_limit=50, reliability=0.8)),
        ("sequential", dict(acceptable=0.9, rejectable=0.6, tested=4, failures=1)),
    ]

    def data():
        answers = [solve(worksheet, **values) for worksheet, values in cases]
        return [
            (one.rule, one.status and headline(one), one.cautions, record.plan_name(one))
            for one in answers
        ]

    before = data()
    monkeypatch.setattr(Sentence, "__str__", lambda self: "Other words.")
    assert data() == before


@pytest.mark.parametrize(
    ("worksheet", "values", "parameter"),
    [
        ("plan-pass-fail", dict(reliability=95), "reliability"),
        ("plan-pass-fail", dict(find="failures"), "units"),
        ("plan-pass-fail", dict(prior={"successes": 0, "failures": 1}), "prior"),
        ("plan-multi-state", dict(reliabilities=[0.9, 7]), "reliabilities"),
        ("plan-measured", dict(results_file="no such file.csv"), "results_file"),
        ("plan-pass-fail", dict(reliabilty=0.9), None),
    ],
)
def test_a_refusal_carries_the_parameter_at_fault(worksheet, values, parameter):
    with pytest.raises(InputError) as refusal:
        worksheets.solve(worksheet, **values)
    assert refusal.value.parameter == parameter
    assert pickle.loads(pickle.dumps(refusal.value)).parameter == parameter


@pytest.mark.parametrize(
    ("worksheet", "values"),
    [
        ("fit-life", dict(history_file=str(FIELD / "lives-cens-column.csv"))),
        ("plan-multi-state", dict(reliabilities=[0.9, 0.8], max_failures=[0, 1])),
    ],
)
def test_each_option_of_a_refusal_settles_it(worksheet, values):
    with pytest.raises(InputError) as refusal:
        worksheets.solve(worksheet, **values)
    assert refusal.value.options
    for option in refusal.value.options:
        try:
            worksheets.solve(worksheet, **values | {option.parameter: option.value})
        except InputError as error:  # such as on a further doubt
            assert str(error) != str(refusal.value)
