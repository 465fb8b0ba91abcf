"""The worksheet `plan-mtbf`."""

import math

import pytest
from scipy import stats

from rdtlib import InputError, notebook, worksheets
from tests.support.known_answers import OVEN
from tests.support.paths import DATA
from tests.support.solving import solve, verdict

TWO = dict(find="two-risks", acceptable_mtbf=2000)


@pytest.mark.parametrize(
    ("values", "plan", "verdict"),
    [
        (dict(failures=3, **TWO), "14,206", "passed"),
        (dict(find="failures", total_time=19520, mtbf=1500), "at most 8", None),
        (dict(ended_by="failure", time_taken=3889), "3,889.8", "failed"),
        (dict(history_file=str(DATA / "log.csv"), **TWO), "Gamma(shape=1, rate=699.7", None),
    ],
)
def test_each_question(values, plan, verdict):
    found = solve("mtbf", **values)
    assert plan in str(found.plan)
    assert verdict in str(found.verdict) if verdict else found.verdict is None
    notebook.show_report(found)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (TWO | dict(end_time=5), "only if a history_file"),
        (TWO | dict(acceptable_mtbf=500), "swapped"),
    ],
)
def test_bad_or_unused_input_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        solve("mtbf", **values)


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("mtbf", dict(units=4), "1,330.6 each"),
        ("mtbf", dict(prior={"shape": 1, "rate": 97}, **TWO), "only shortens"),
    ],
)
def test_cautions(name, values, words):
    assert words in " ".join(solve(name, **values).notes)


@pytest.mark.parametrize(
    ("values", "passing", "failing"),
    [
        (
            dict(find="shown", total_time=5000, failures=4, confidence=0.6),
            dict(mtbf=954),
            dict(mtbf=955),
        ),
        (
            dict(fit=153.3, max_failures=0, failures=0, units=77, confidence=0.6, **OVEN),
            dict(duration=1000),
            dict(duration=990),
        ),
        (
            dict(prior={"shape": 2, "rate": 1400}, failures=1, mtbf=600, confidence=0.8),
            dict(total_time=1168),
            dict(total_time=1167),
        ),
    ],
)
def test_the_verdict_turns_where_it_should(values, passing, failing):
    answers = [worksheets.solve("plan-mtbf", **values, **more) for more in (passing, failing)]
    assert [answer.verdict.passed for answer in answers] == [True, False]
    notebook.show_report(answers[0])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (
            dict(find="risks", units=9, max_failures=0, total_time=9, replacement=False),
            "Give the duration",
        ),
        (dict(mtbf=5, fit=9), "same thing"),
        (dict(acceleration=9, **OVEN), "acceleration is not given"),
        (dict(activation_energy=0.7, use_celsius=55), "test_celsius is needed"),
        (dict(find="shown", units=5, duration=9, failures=1, replacement=False), "total_time"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        worksheets.solve("plan-mtbf", **values)


def test_a_shorter_timed_test_shows_less():
    found = verdict("mtbf", mtbf=1000, failures=2, total_time=3000)
    assert not found.passed and found.followed is False
    assert f"at least {math.floor(600_000 / stats.chi2.ppf(0.9, 6)) / 100}" in str(found)
    assert verdict("mtbf", mtbf=1000, failures=0, total_time=3000).passed


def test_without_replacement_and_ended_by_a_failure():
    values = dict(find="two-risks", acceptable_mtbf=3000, units=20, replacement=False, failures=0)
    assert f"at least {math.floor(2e5 / math.log(10)) / 100}" in str(
        verdict("mtbf", duration=100, **values)
    )
    # The plan is 3,889.8 by the second failure. A test stopped before it is ended by time.
    for time, failures, passed in [
        (3000, 2, False),
        (3900, 1, True),
        (3000, 1, False),
        (2400, 0, True),
    ]:
        assert (
            verdict("mtbf", ended_by="failure", time_taken=time, failures=failures).passed == passed
        )


def test_a_logs_own_end_is_used():
    values = dict(find="two-risks", mtbf=300, acceptable_mtbf=600)
    values["history_file"] = DATA / "field/log-start-and-end.txt"
    shape = 4 / sum(stats.expon.isf([t / 1200 for t in (42, 155, 390, 810)]))
    found = solve("mtbf", **values)
    assert (
        found.plan.prior.mean == pytest.approx(4 * shape / 1200)
        and "ends at 1,200" in found.read[0]
    )
    with pytest.raises(InputError, match="ends at 1,200"):
        solve("mtbf", **values, end_time=900)
    assert "same unit" in str(solve("mtbf", **values | dict(mtbf=0.3, acceptable_mtbf=0.6)))
    assert "14 failures in 4" in str(
        solve("mtbf", **values | dict(history_file=DATA / "field/log-grouped.csv"))
    )
