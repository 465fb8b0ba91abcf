"""Someone who enters results as they come, and stops at the first pass, runs the stated risk.

That person goes on after any other verdict, a fail included, and well past the plan's end. Each
test follows every such path through `worksheets.solve`, or simulates them.
"""

import itertools
import math
from collections import defaultdict
from functools import cache

import numpy as np
import pytest
from scipy import stats

from tests.support.solving import example, solve

SLACK = 1e-9


def passes(worksheet, **values):
    answer = solve(worksheet, **values)
    passed = answer.status == "passed"
    fields = vars(answer.verdict)
    assert fields["passed"] == passed
    assert (fields.get("decision", "accept" if passed else "") == "accept") == passed
    return passed


def chance_of_ever_passing(is_pass, next_fails, looks, most_failures=12):
    """Add up the paths of unit after unit, each until `is_pass(tested, failures)` first holds."""
    running, total = {0: 1.0}, 0.0
    for tested in range(1, looks + 1):
        after = defaultdict(float)
        for failures, chance in running.items():
            fails = next_fails(tested - 1, failures)
            after[failures] += chance * (1 - fails)
            after[failures + 1] += chance * fails
        running = {}
        for failures, chance in after.items():
            if chance and failures <= most_failures:
                if is_pass(tested, failures):
                    total += chance
                else:
                    running[failures] = chance
    return total


def at(reliability):
    return lambda tested, failures: 1 - reliability


def from_lot(size, defectives):
    return lambda tested, failures: (defectives - failures) / (size - tested)


def test_the_recursion_finds_the_risk_of_judging_each_look_as_one_sample():
    """This is the practice that the rule forbids, and so the tests below can fail."""

    def shows(tested, failures):
        return failures <= 3 and stats.binom.cdf(failures, tested, 0.1) <= 0.1

    assert chance_of_ever_passing(shows, at(0.9), 65) == pytest.approx(0.196, abs=5e-4)


GOAL = dict(reliability=0.8, confidence=0.9)
TIMED = GOAL | dict(life=100, shape=2, max_failures=1)


@pytest.mark.parametrize(
    ("worksheet", "values"),
    [
        ("pass-fail", GOAL | dict(max_failures=3)),
        ("pass-fail", GOAL | dict(find="two-risks", acceptable=0.96)),
        ("pass-fail", TIMED | dict(find="units-for-duration", duration=100)),
        ("assurance", dict(reliability=0.8, significance=0.1, design_prior="19 of 20 working")),
    ],
)
def test_a_plan_of_so_many_units(worksheet, values):
    plan = solve(worksheet, **values).plan
    risk = chance_of_ever_passing(
        lambda units, failures: passes(worksheet, **values, units=units, failures=failures),
        at(0.8),
        looks=2 * plan.units,
        most_failures=plan.max_failures + 3,
    )
    assert (
        risk == pytest.approx(stats.binom.cdf(plan.max_failures, plan.units, 0.2)) and risk <= 0.1
    )


@pytest.mark.parametrize("find", ["units", "cheapest"])
def test_a_plan_with_a_prior(find):
    """Its risk is that of falling short after a pass, over all the products of the prior."""
    values = GOAL | dict(find=find, prior={"successes": 4, "failures": 1})
    costs = dict(unit_cost=1, redesign_cost=20, warranty_cost=1, sales=100)
    values |= costs if find == "cheapest" else dict(max_failures=2)
    plan = solve("pass-fail", **values).plan
    is_pass = cache(
        lambda units, failures: passes("pass-fail", **values, units=units, failures=failures)
    )

    def passing_between(low, high):
        points, weights = np.polynomial.legendre.leggauss(40)
        truths = low + (high - low) * (points + 1) / 2
        looks = 2 * plan.units
        chances = [chance_of_ever_passing(is_pass, at(truth), looks, 6) for truth in truths]
        return (high - low) * weights @ (chances * stats.beta.pdf(truths, 4, 1))

    short, good = passing_between(0, 0.8), passing_between(0.8, 1)
    assert 0.02 < short / (short + good) <= plan.consumer_risk + SLACK


def test_several_requirements_pass_only_as_their_plan_does():
    values = dict(reliabilities=[0.8, 0.6], consumer_risk=0.1, max_failures=[1, 2])
    values |= dict(prior={"failures": [1, 1], "survivors": 3})
    planned = solve("multi-state", **values).plan.units
    sizes = (planned // 2, planned - 1, planned, 3 * planned)
    for units, first, second in itertools.product(sizes, range(3), range(3)):
        expected = units >= planned and first <= 1 and first + second <= 2
        assert passes("multi-state", **values, units=units, failures=[first, second]) == expected


@pytest.mark.parametrize(
    "values",
    [
        dict(max_defectives=5, max_failures=2),
        dict(find="two-risks", acceptable_defectives=1, rejectable_defectives=6),
    ],
)
def test_a_lot(values):
    values = values | dict(lot_size=50, confidence=0.9)
    risk = chance_of_ever_passing(
        lambda tested, failures: passes("lot", **values, tested=tested, failures=failures),
        from_lot(50, 6),
        looks=50,
    )
    assert risk == pytest.approx(solve("lot", **values).plan.consumer_risk)


@pytest.mark.parametrize(
    "given",
    [
        dict(accept_at=[6, 10, 14], reject_at=[0, 1, 4, 14]),
        dict(units=[5, 8], max_failures=[0, 2], reject_failures=[2, 3]),
    ],
)
def test_a_sequential_plan_with_and_without_the_order(given):
    values = given | dict(acceptable=0.9, rejectable=0.6)
    stated = solve("sequential", **values).plan.consumer_risk
    by_counts = chance_of_ever_passing(
        lambda tested, failures: passes("sequential", **values, tested=tested, failures=failures),
        at(0.6),
        looks=30,
        most_failures=4,
    )
    assert 0 < by_counts <= stated + SLACK

    # With the order, a pass stays one, so it is enough to look once all 14 units are known.
    in_order = 0
    for count in range(5):
        for failed_at in itertools.combinations(range(1, 15), count):
            if passes("sequential", **values, tested=14, failed_at=list(failed_at)):
                in_order += 0.4**count * 0.6 ** (14 - count)
    assert by_counts * 0.5 < in_order <= stated + SLACK


def chance_in_time(is_pass, mtbf, step, looks, most_failures=7):
    """The same sum for failures at a constant rate, with a look after each `step` of time."""
    more = stats.poisson.pmf(range(most_failures + 1), step / mtbf)
    running, total = np.eye(most_failures + 1)[0], 0.0
    for look in range(1, looks + 1):
        running = np.convolve(running, more)[: most_failures + 1]
        for failures in range(most_failures + 1):
            if is_pass(look * step, failures):
                total += running[failures]
                running[failures] = 0
    return total


@pytest.mark.parametrize(
    "values", [dict(max_failures=2), dict(find="two-risks", acceptable_mtbf=4000)]
)
def test_an_mtbf_test(values):
    values = values | dict(mtbf=1000, confidence=0.9)
    plan = solve("mtbf", **values).plan
    length = getattr(plan, "total_time", None) or plan.duration
    risk = chance_in_time(
        lambda time, failures: passes("mtbf", **values, total_time=time, failures=failures),
        mtbf=1000,
        step=length / 20,
        looks=50,
    )
    assert risk == pytest.approx(plan.consumer_risk)


def test_an_mtbf_test_that_ends_at_a_failure():
    """Its results are entered at each failure, and at times before the one that ends it."""
    values = dict(mtbf=1000, confidence=0.9, ended_by="failure", max_failures=2)
    length = solve("mtbf", **values).plan.total_time
    for time, failures in itertools.product([0.5, 0.7, 0.99, 1, 1.4, 3], range(6)):
        passed = passes("mtbf", **values, total_time=time * length, failures=failures)
        # A pass needs the second failure to come after the planned time, which 10% of tests have.
        assert passed == (time >= 1 and failures <= 2)
    assert stats.gamma.sf(length / 1000, 2) == pytest.approx(0.1)


def test_a_sequential_mtbf_test():
    values = dict(acceptable_mtbf=3000, rejectable_mtbf=1000)
    values |= dict(accept_times=[2600, 4300, 4500], reject_times=[0, 0, 400, 4500])
    risk = chance_in_time(
        lambda time, failures: passes("sequential", **values, total_time=time, failures=failures),
        mtbf=1000,
        step=100,
        looks=70,
        most_failures=4,
    )
    assert 0 < risk <= solve("sequential", **values).plan.consumer_risk + SLACK


def test_a_few_units_that_run_for_a_time():
    values = TIMED | dict(find="duration-for-units", units=5)
    length = solve("pass-fail", **values).plan.duration
    for time, failures in itertools.product([0.5, 0.8, 0.99, 1, 1.5, 3], range(5)):
        passed = passes("pass-fail", **values, duration=time * length, failures=failures)
        assert passed == (time >= 1 and failures <= 1)
    fails = 1 - 0.8 ** ((length / 100) ** 2)
    assert stats.binom.cdf(1, 5, fails) == pytest.approx(0.1)


def test_a_test_in_stages():
    values = dict(
        acceptable=0.9, rejectable=0.5, producer_risk=0.2, consumer_risk=0.1, shares=[1, 1]
    )
    plan = solve("staged", **values).plan
    first, last = plan.units
    risk = 0
    for earlier in range(first + 1):

        def is_pass(units, failures, earlier=earlier):
            return passes("staged", **values, units=[first, units], failures=[earlier, failures])

        later = chance_of_ever_passing(is_pass, at(0.5), 2 * last, most_failures=3)
        risk += stats.binom.pmf(earlier, first, 0.5) * later
    assert 0.5 * plan.consumer_risk < risk <= plan.consumer_risk + SLACK


@pytest.mark.slow
def test_measured_values():
    values = dict(find="factor", units=5, reliability=0.9, confidence=0.8, lower_limit=0)
    factor = solve("measured", **values).plan.factor
    samples = np.random.default_rng(0).normal(stats.norm.ppf(0.9), 1, (300, 12))
    planned = samples[:, :5]
    by_plan = planned.mean(axis=1) >= factor * planned.std(axis=1, ddof=1)
    ever = np.array(
        [
            any(passes("measured", **values, values=row[:size].tolist()) for size in range(3, 13))
            for row in samples
        ]
    )
    assert not (ever & ~by_plan).any()
    assert abs(ever.mean() - 0.2) < 3 * math.sqrt(0.2 * 0.8 / 300)


@pytest.mark.slow
def test_an_accelerated_test_passes_only_with_its_planned_units(tmp_path):
    prior = example("weibull", "design_prior")
    values = dict(life=4000, stress=25, confidence=0.8, assurance=0.6, design_prior=prior)
    values |= dict(stresses=[26], duration=3000, simulations=200)
    planned = solve("weibull", **values).plan.units
    assert planned > 1
    statuses = []
    for units in (planned - 1, planned, planned + 1):
        (file := tmp_path / "a.csv").write_text(
            "time,stress,status\n" + "3000,26,running\n" * units
        )
        words = {"keep_rows": [f"2-{units + 1}"]}
        statuses.append(
            solve("weibull", **values, results_file=str(file), results_columns=words).status
        )
    assert statuses == ["unfinished", "passed", "undecided"]
