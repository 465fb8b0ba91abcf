"""The worksheet `plan-pass-fail`."""

import itertools
import math

import pytest
from scipy import stats

from rdtlib import InputError, notebook, worksheets
from tests.support.known_answers import COSTS
from tests.support.solving import solve, verdict

BETA = {"successes": 18, "failures": 2}
TIMED = dict(reliability=0.9, confidence=0.9, life=1000, shape=2, max_failures=0)


@pytest.mark.parametrize(
    ("values", "plan", "verdict"),
    [
        (dict(failures=2), "93 units", "failed"),
        (dict(find="failures", units=93, failures=1), "at most 1 failure", "passed"),
        (dict(reliability=0.9, prior=BETA), "37 units", None),
        (
            dict(
                find="two-risks",
                acceptable=0.985,
                reliability=0.9,
                confidence=0.9,
                producer_risk=0.05,
            ),
            "52 units",
            None,
        ),
        (dict(find="duration-for-units", units=10, **TIMED), "1,478.4", None),
        (dict(find="units-for-duration", duration=1478.4, **TIMED), "10 units", None),
    ],
)
def test_each_question(values, plan, verdict):
    found = solve("pass-fail", **values)
    assert plan in str(found.plan)
    assert verdict in str(found.verdict) if verdict else found.verdict is None
    notebook.show_report(found)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (dict(units=100), "units is 100.*only if the failures seen are given"),
        (dict(find="two-risks"), "acceptable is needed"),
        (dict(reliability=95), r"Did you mean 0\.95"),
        (dict(failures=94), "failures is 94"),
    ],
)
def test_bad_or_unused_input_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        solve("pass-fail", **values)


def test_neighbours_use_the_plans_own_levels():
    found = solve("pass-fail", find="two-risks", reliability=0.9, acceptable=0.98, prior=BETA)
    assert (
        found._question.neighbour(found.plan.max_failures).producer_risk == found.plan.producer_risk
    )


@pytest.mark.parametrize(
    ("values", "passing", "failing"),
    [
        (
            dict(find="shown", failures=0, reliability=0.9, confidence=0.9),
            dict(units=22),
            dict(units=21),
        ),
    ],
)
def test_the_verdict_turns_where_it_should(values, passing, failing):
    answers = [worksheets.solve("plan-pass-fail", **values, **more) for more in (passing, failing)]
    assert [answer.verdict.passed for answer in answers] == [True, False]
    notebook.show_report(answers[0])


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (dict(find="shown", units=22), "failures is needed"),
        (dict(find="risks", units=22), "max_failures is needed"),
        (dict(find="shown", units=22, failures=0, max_failures=0), "used only if"),
        (dict(find="shown", units=22, failures=0, life=5), "with a duration"),
        (dict(find="duration-for-units", units=9, shape=2, life=5, mean_life=9), "same thing"),
        (
            dict(find="duration-for-units", units=9, shape=2, b10_life=5, reliability=0.95),
            "reliability is 0.95",
        ),
        (dict(find="duration-for-units", units=9, shape=2, fit=5), "shape is 2"),
        (dict(prior="pretty good"), "like 18 of 20 working"),
        (dict(prior=dict(worst=80, likely=95, best=99)), r"In prior: worst.*0\.8"),
        (dict(prior="2 of 20"), "like 18 of 20 working"),
        (dict(find="risks", units=9, max_failures=0, duration=9, fit=9), "plan-mtbf"),
        (dict(find="cheapest", **COSTS), "prior is needed"),
        (dict(sales=9), "only if find is cheapest"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(InputError, match=cause):
        worksheets.solve("plan-pass-fail", **values)


@pytest.mark.parametrize(
    ("units", "failures"), list(itertools.product([40, 59, 150, 400], range(0, 15, 2)))
)
def test_another_number_of_units_is_one_sample_unless_a_plan_was_stated(units, failures):
    run, enough = (
        dict(units=units, failures=failures),
        stats.binom.cdf(failures, units, 0.05) <= 0.05,
    )
    assert verdict("pass-fail", **run).passed == enough
    by_plan = units >= 93 and failures <= 1
    assert verdict("pass-fail", max_failures=1, **run).passed == by_plan
    prior = {"successes": 99, "failures": 1}
    assert verdict("assurance", design_prior=prior, **run).passed == by_plan


def test_a_strong_prior_does_not_pass_a_large_bad_test():
    found = verdict("pass-fail", prior={"successes": 98, "failures": 1}, units=1000, failures=80)
    assert not found.passed and f"{stats.beta.cdf(0.95, 1018, 81):.2%}" in str(found)


def test_a_timed_test_that_was_cut_short():
    values = dict(
        find="duration-for-units", units=10, life=1000, shape=2, max_failures=0, failures=0
    )
    found = verdict("pass-fail", reliability=0.9, confidence=0.9, duration=1000, **values)
    assert not found.passed and f"at least {math.floor(1e4 * 0.1**0.1) / 1e2}%" in str(found)
