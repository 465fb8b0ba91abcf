"""Staged tests, against a listing of every outcome in fractions, and a simulation."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rdtlib import (
    InputError,
    binomial,
    staged,
)
from rdtlib.staged import _charts
from tests.support.result_checks import covers, first, holds, root, says
from tests.support.sentences import both_risks
from tests.support.strategies import better, risk

LEVELS = dict(acceptable=0.9, rejectable=0.6)
RULES = ["optimal", "min", "max", "pooled"]
STAGES = dict(acceptable=0.9, rejectable=0.6, weights=(1, 3))


def listing(units, rule, weights):
    """For each outcome: its ratio, and its chance for a good product and for a bad one."""
    weights = [Fraction(w, sum(weights)) for w in weights]

    def chance(failures, first_good):
        return math.prod(
            math.comb(n, y) * q**y * (1 - q) ** (n - y)
            for stage, (n, y) in enumerate(zip(units, failures, strict=True))
            for q in [Fraction(1 if stage >= first_good else 4, 10)]
        )

    found = {}
    for failures in itertools.product(*(range(n + 1) for n in units)):
        *goods, bad = (chance(failures, j) for j in range(len(units) + 1))
        good = sum(w * g for w, g in zip(weights, goods, strict=True))
        ratios = [bad / g for w, g in zip(weights, goods, strict=True) if w]
        ratio = dict(optimal=bad / good, min=min(ratios), max=max(ratios), pooled=bad / goods[0])
        found[failures] = ratio[rule], good, bad
    return found


def frontier(outcomes):
    """The risks of every test that a threshold can give."""
    producer, consumer, points = Fraction(1), Fraction(0), [(1, 0)]
    for _, tied in itertools.groupby(sorted(outcomes.values()), key=lambda row: row[0]):
        for _, good, bad in tied:
            producer, consumer = producer - good, consumer + bad
        points.append((producer, consumer))
    return points


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("units", "weights"),
    [((7,), (1,)), ((5, 5), (1, 1)), ((2, 6, 3), (0, 1, 3)), ((3, 1, 2, 2, 3), (2, 0, 1, 4, 0))],
)
def test_risks_chart_and_verdicts_match_a_listing(units, weights, rule):
    outcomes = listing(units, rule, weights)
    ratios = sorted(ratio for ratio, _, _ in outcomes.values())
    # Each threshold is a ratio that occurs, so every case has a tie.
    for threshold in (ratios[0], ratios[len(ratios) // 5], ratios[len(ratios) // 2]):
        test = staged.risks(
            units=units, threshold=float(threshold), rule=rule, weights=weights, **LEVELS
        )
        passing = {key: row for key, row in outcomes.items() if row[0] <= threshold}
        _, good, bad = map(sum, zip(*passing.values(), strict=True))
        assert (test.producer_risk, test.consumer_risk) == pytest.approx((1 - good, bad), abs=1e-13)
        chart = test.chart()
        for key in outcomes:
            most = chart[key[:-1]]
            assert (most is not None and key[-1] <= most) == (key in passing)
            assert test.verdict(failures=key).passed == (key in passing)


@pytest.mark.parametrize("rule", RULES)
def test_equal_risks_lie_between_neighbouring_real_tests(rule):
    found = staged.equal_risks(units=(5, 5), rule=rule, **LEVELS)
    points = frontier(listing((5, 5), rule, (1, 1)))
    i = next(i for i, (producer, consumer) in enumerate(points) if consumer > producer)
    for test, truth in zip((found.strict, found.lenient), points[i - 1 : i + 1], strict=True):
        assert (test.producer_risk, test.consumer_risk) == pytest.approx(truth)
    mixed = np.array([1 - found.lenient_share, found.lenient_share]) @ points[i - 1 : i + 1]
    assert list(mixed) == pytest.approx([found.risk] * 2)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("alpha", "beta"), [(0.1, 0.1), (0.3, 0.05), (0.12, 0.3)])
def test_the_plan_is_the_first_total_of_a_scan(alpha, beta, rule):
    plan = staged.plan(producer_risk=alpha, consumer_risk=beta, rule=rule, **LEVELS)
    for total in itertools.count(2):
        units = total // 2, total - total // 2
        if any(p <= alpha and c <= beta for p, c in frontier(listing(units, rule, (1, 1)))):
            break
    assert plan.units == units
    assert plan.producer_risk <= alpha and plan.consumer_risk <= beta


@pytest.mark.slow
def test_many_stages_match_a_simulation():
    units, rng = np.array([20, 12, 30, 25, 15, 40]), np.random.default_rng(0)
    test = staged.risks(units=units, acceptable=0.95, rejectable=0.88, threshold=1.5)
    passed = []
    for first_good in (rng.integers(6, size=10**6), np.full(10**6, 6)):
        y = rng.binomial(units, np.where(np.arange(6) >= first_good[:, None], 0.05, 0.12))
        odds = (0.05 / 0.12) ** y * (0.95 / 0.88) ** (units - y)
        passed.append(np.mean(1 / odds[:, ::-1].cumprod(axis=1).mean(axis=1) <= 1.5))
    assert (1 - test.producer_risk, test.consumer_risk) == pytest.approx(passed, abs=0.002)
    each = [test.pass_probability(reliabilities=[0.88] * j + [0.95] * (6 - j)) for j in range(6)]
    assert np.mean(each) == pytest.approx(1 - test.producer_risk)


def test_too_many_outcomes_are_refused():
    with pytest.raises(InputError, match="Merge stages"):
        staged.risks(units=[50] * 12, threshold=1, **LEVELS)


def charts(first, second):
    """The producer's and the consumer's risk of every chart in which no failure helps."""
    allowed = np.array([*itertools.combinations_with_replacement(range(second, -2, -1), first + 1)])

    def passing(before, after):
        steps = stats.binom.cdf(np.arange(-1, second + 1), second, 1 - after)
        return steps[allowed + 1] @ stats.binom.pmf(np.arange(first + 1), first, 1 - before)

    return 1 - (passing(0.9, 0.9) + passing(0.6, 0.9)) / 2, passing(0.6, 0.6)


def test_the_smallest_chart_is_the_smallest_of_all_charts():
    every, saved = {total: charts(total // 2, total - total // 2) for total in range(2, 17)}, 0
    for alpha, beta in itertools.product([0.13, 0.2, 0.25, 0.33], [0.15, 0.2, 0.3]):
        least = next(n for n, (a, b) in every.items() if ((a <= alpha) & (b <= beta)).any())
        plan = staged.smallest_plan(
            acceptable=0.9, rejectable=0.6, producer_risk=alpha, consumer_risk=beta
        )
        assert sum(plan.units) == least == plan.fewest_possible and plan.proved
        assert plan.producer_risk <= alpha and plan.consumer_risk <= beta
        saved += least < plan.threshold_trials
    assert saved > 2


@covers(staged.SmallestPlan)
def test_a_chart_that_is_no_threshold():
    asked = dict(acceptable=0.9, rejectable=0.6, producer_risk=0.2, consumer_risk=0.1)
    plan, allowed = staged.smallest_plan(**asked), (3, 1, 1, 1, 0, 0, 0, 0)

    def passing(before, after):
        return stats.binom.pmf(range(8), 7, 1 - before) @ stats.binom.cdf(allowed, 8, 1 - after)

    alpha, beta = 1 - (passing(0.9, 0.9) + passing(0.6, 0.9)) / 2, passing(0.6, 0.6)
    limits = dict(
        producer_risk_limit=0.2, consumer_risk_limit=0.1, weights=[0.5, 0.5], threshold=math.nan
    )
    found = dict(
        units=(7, 8), allowed=allowed, proved=True, fewest_possible=15, threshold_trials=16
    )
    holds(plan, **asked | dict(producer_risk=alpha, consumer_risk=beta), **limits, **found)
    says(plan, 15, 2, 7, 8, *range(8), *allowed, 0.9, alpha, 0.2, 0.6, beta, 0.1, 16)
    assert plan.pass_probability(reliabilities=[0.7, 0.8]) == pytest.approx(passing(0.7, 0.8))
    assert tuple(plan.chart().values()) == allowed and sum(staged.plan(**asked).units) == 16
    for seen in itertools.product(range(8), range(9)):
        assert plan.verdict(failures=seen).passed == (seen[1] <= allowed[seen[0]])


def test_three_stages_in_simulation():
    plan = staged.smallest_plan(
        acceptable=0.9, rejectable=0.6, producer_risk=0.2, consumer_risk=0.15, shares=[1, 1, 1]
    )
    assert plan.allowed and sum(plan.units) < plan.threshold_trials
    rng, chart = np.random.default_rng(0), plan.chart()

    def passing(start):
        seen = rng.binomial(
            plan.units, np.where(np.arange(3) >= start, 0.1, 0.4), (20_000, 3)
        ).tolist()
        return np.mean([chart[a, b] is not None and c <= chart[a, b] for a, b, c in seen])

    assert passing(3) == pytest.approx(plan.consumer_risk, abs=0.008)
    assert 1 - np.mean([*map(passing, range(3))]) == pytest.approx(plan.producer_risk, abs=0.008)


def test_a_size_that_cannot_be_settled_is_not_called_proved(monkeypatch):
    monkeypatch.setattr(_charts, "MOST_UNDECIDED", 1)
    plan = staged.smallest_plan(
        acceptable=0.9, rejectable=0.6, producer_risk=0.05, consumer_risk=0.1
    )
    assert not plan.proved and plan.fewest_possible <= 27 < sum(plan.units) == 29
    assert "smallest found" in str(plan)


@given(st.floats(0.5, 0.95), st.floats(2.5, 8), risk, risk)
def test_one_stage_is_the_binomial_and_two_meet_their_risks(bad, times, alpha, beta):
    asked = dict(
        acceptable=better(bad, times), rejectable=bad, producer_risk=alpha, consumer_risk=beta
    )
    single = binomial.two_risk_plan(**asked).units
    assert staged.plan(shares=[1], **asked).units == (single,)
    plan = staged.plan(**asked)
    assert plan.producer_risk <= alpha * (1 + 1e-9) and plan.consumer_risk <= beta * (1 + 1e-9)
    assert sum(plan.units) >= single or single == 1
    assert plan.units[1] <= single


def staged_test(found, units, limits=(None, None)):
    """Check it at its own threshold, and give its risks."""
    rows = listing(units, "optimal", (1, 3)).values()
    good, bad = np.sum([row[1:] for row in rows if row[0] <= found.threshold], axis=0)
    fields, mine, theirs = both_risks((1 - good, bad), limits)
    carried = STAGES | dict(weights=[0.25, 0.75], threshold=found.threshold)
    holds(found, units=units, **fields, **carried)
    says(found, sum(units), 2, *units, found.threshold, 0.9, *mine, 0.6, *theirs)
    return 1 - good, bad


@covers(staged.StagedPlan, staged.StagedVerdict)
def test_a_staged_plan_and_its_verdicts():
    given = staged.risks(units=(4, 7), threshold=0.8, **STAGES)
    staged_test(given, (4, 7))
    for failures, passed in [((3, 0), True), ((1, 4), False)]:
        ratio = listing((4, 7), "optimal", (1, 3))[failures][0]
        verdict = given.verdict(failures=failures)
        holds(verdict, passed=passed, ratio=ratio, threshold=0.8, failures=failures)
        says(verdict, *failures, ratio, 0.8)
        assert ("is passed" if passed else "is failed") in str(verdict)

    def enough(total):
        points = frontier(listing((total // 2, total - total // 2), "optimal", (1, 3)))
        return any(mine <= 0.2 and theirs <= 0.12 for mine, theirs in points)

    total, plan = first(enough, 2), staged.plan(producer_risk=0.2, consumer_risk=0.12, **STAGES)
    mine, theirs = staged_test(plan, (total // 2, total - total // 2), (0.2, 0.12))
    assert mine <= 0.2 and theirs <= 0.12


@covers(staged.EqualRisks)
def test_equal_staged_risks():
    points = itertools.pairwise(frontier(listing((4, 7), "optimal", (1, 3))))
    strict, lenient = next(pair for pair in points if pair[1][0] < pair[1][1])
    found = staged.equal_risks(units=(4, 7), **STAGES)
    assert [staged_test(test, (4, 7)) for test in (found.strict, found.lenient)] == [
        strict,
        lenient,
    ]
    share = root(lambda s: np.subtract(*np.dot([1 - s, s], [strict, lenient])), 0, 1)
    risk = (1 - share) * strict[0] + share * lenient[0]
    holds(found, risk=risk, lenient_share=share)
    says(found, found.strict.threshold, *strict, found.lenient.threshold, *lenient, risk, share)
