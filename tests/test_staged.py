"""Staged tests, against a listing of every outcome in fractions, and a simulation."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from rdtlib import InputError, staged

LEVELS = dict(acceptable=0.9, rejectable=0.6)
RULES = ["optimal", "min", "max", "pooled"]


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
