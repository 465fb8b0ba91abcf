"""The worksheet `plan-lot`."""

import pytest

from rdtlib import InputError, notebook, worksheets
from tests.support.known_answers import LOT
from tests.support.solving import solve, verdict

STEP = dict(find="step", lot_size=100, tested=23, failures=1)


@pytest.mark.parametrize(
    ("values", "plan", "verdict"),
    [
        (STEP, "34 more", None),
        (STEP | dict(prior={"successes": 1, "failures": 1}), "27 more", None),
        (dict(tested=200, failures=3), "failure number 3", "accept"),
        (dict(tested=50, failures=3), "failure number 3", "reject"),
    ],
)
def test_each_question(values, plan, verdict):
    found = solve("lot", **values)
    assert plan in str(found.plan)
    assert verdict in str(found.verdict) if verdict else found.verdict is None
    notebook.show_report(found)


@pytest.mark.parametrize(
    ("values", "passing", "failing"),
    [
        (
            dict(find="shown", lot_size=1000, failures=0, max_defectives=0, confidence=0.95),
            dict(tested=950),
            dict(tested=949),
        ),
        (dict(find="two-risks", **LOT), dict(failures=1), dict(failures=2)),
        (dict(find="two-risks", failures=0, **LOT), dict(tested=46), dict(tested=45)),
    ],
)
def test_the_verdict_turns_where_it_should(values, passing, failing):
    answers = [worksheets.solve("plan-lot", **values, **more) for more in (passing, failing)]
    assert [answer.verdict.passed for answer in answers] == [True, False]
    notebook.show_report(answers[0])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (dict(find="shown", tested=15, failures=0), "lot_size is needed"),
        (dict(find="two-risks", lot_size=100, acceptable=0.99), "reliability is needed"),
        (LOT | dict(find="two-risks", rejectable_defectives=1), "must have more"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        worksheets.solve("plan-lot", **values)


def test_a_lot_that_was_tested_past_its_rule():
    lot = dict(lot_size=1000, reliability=0.95)
    found = verdict("lot", tested=500, failures=3, **lot)
    assert found.decision == "reject" and "did not follow the stopping rule" in str(found)
    assert found.most_defectives < 50  # which is what they would show as one sample
    assert verdict("lot", tested=990, failures=3, **lot).decision == "accept"  # it is surely good
    assert verdict("lot", tested=100, failures=3, **lot).decision == "reject"
    assert verdict("lot", tested=500, failures=24, **lot).decision == "reject"
    with pytest.raises(InputError, match="tested is needed"):
        verdict("lot", failures=3, **lot)
