"""Finite lots, against exact fractions, every order of a small lot, and simulation."""

import itertools
import math
from fractions import Fraction
from functools import cache
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from rdtlib import (
    Beta,
    InputError,
    binomial,
    finite_lot,
)
from tests.support.exact_risks import rising
from tests.support.result_checks import covers, first, holds, only_if, rounded, says
from tests.support.strategies import level, only_just, risk

FLAT = Beta(successes=1, failures=1)
LOT = dict(lot_size=100, reliability=0.95, confidence=0.9)
METHODS = [{}, {"against": "unacceptable"}, {"prior": FLAT}, {"prior": FLAT, "restart": True}]
LIMITS = dict(producer_risk=0.04, consumer_risk=0.13)
BETA = Beta(successes=17, failures=2.5)
LOPSIDED_LOT = dict(lot_size=60, reliability=0.9, confidence=0.8)


def exact_risk(left, spare, n, tested, failures, prior=None, restart=False, against="allowed"):
    if prior is None:
        return Fraction(comb(left - spare - (against != "allowed"), n), comb(left, n))
    a, b = (1, 1 + n) if restart else (1 + failures, 1 + n + tested - failures)
    rest = left - n
    terms = (comb(rest, x) * rising(a, x) * rising(b, rest - x) for x in range(spare + 1, rest + 1))
    return Fraction(sum(terms), rising(a + b, rest))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("percents", [(90, 90), (80, 50), (95, 75), (70, 99.999)])
def test_every_step_matches_fractions(percents, method):
    reliability, confidence = (Fraction(str(p)) / 100 for p in percents)
    for size, tested, failures in itertools.product([1, 9, 10, 19, 40], [0, 4, 9], [0, 1, 3]):
        if not failures <= tested <= size or (tested and not failures):
            continue
        levels = dict(lot_size=size, reliability=float(reliability), confidence=float(confidence))
        plan = finite_lot.plan(tested=tested, failures=failures, **levels, **method)
        left, spare = size - tested, int(size * (1 - reliability)) - failures
        if spare < 0 or left <= spare:
            assert (plan.decision, plan.units) == ("reject" if spare < 0 else "accept", 0)
            continue
        sizes = range(not tested, left + 1)
        enough = (
            n
            for n in sizes
            if exact_risk(left, spare, n, tested, failures, **method) <= 1 - confidence
        )
        assert plan.units == next(enough, left), (size, tested, failures)
        assert plan.whole_lot == (plan.units == left)


def test_ties_and_rounding():
    assert finite_lot.plan(lot_size=10, reliability=0.9, confidence=0.9).units == 9
    assert finite_lot.plan(lot_size=100, reliability=0.9, confidence=0.9).max_defectives == 10
    assert finite_lot.plan(lot_size=3, reliability=2 / 3, confidence=0.9).max_defectives == 1
    assert "all that is left, 9" in str(
        finite_lot.plan(lot_size=9, reliability=0.9, confidence=0.9)
    )


@pytest.mark.parametrize("size", [10**7, 10**12])
def test_a_huge_lot_tends_to_the_binomial(size):
    levels = dict(reliability=0.99, confidence=0.95)
    assert finite_lot.plan(lot_size=size, **levels).units == binomial.classical_plan(**levels).units
    prior = Beta(successes=9, failures=0.7)
    limit = binomial.bayesian_plan(
        reliability=0.99, consumer_risk=0.05, max_failures=0, prior=prior
    )
    found = finite_lot.plan(lot_size=size, prior=prior, **levels)
    assert found.units == limit.units
    assert found.consumer_risk == pytest.approx(limit.consumer_risk, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_clean_sample_ends_in_acceptance(method):
    first = finite_lot.plan(**LOT, **method).units
    assert finite_lot.plan(**LOT, **method, tested=first - 3).units == 3
    more = finite_lot.plan(**LOT, **method, tested=first, failures=1).units
    done = finite_lot.plan(**LOT, **method, tested=first + more, failures=1, clean=more)
    assert done.decision == "accept"


def follow(lot, plan, sequential):
    """Test one lot as the paper says: whether it is accepted, and the units used."""
    tested = failures = clean = 0
    while (step := plan(tested, failures, clean)).decision == "test":
        sample = lot[tested : tested + (1 if sequential else step.units)]
        tested, failures = tested + len(sample), failures + sum(sample)
        clean = 0 if any(sample) else clean + len(sample)
    return step.decision == "accept", tested


def follow_rule(lot, rule):
    for tested, failures in enumerate(itertools.accumulate(lot), 1):
        if (decision := rule.verdict(tested=tested, failures=failures).decision) != "test":
            return decision == "accept", tested


def orders(size, defectives):
    places = itertools.combinations(range(size), defectives)
    return [[int(i in some) for i in range(size)] for some in places]


def planner(**given):
    return cache(lambda t, f, clean: finite_lot.plan(tested=t, failures=f, clean=clean, **given))


@pytest.mark.parametrize("sequential", [False, True])
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("confidence", [0.7, 0.999])
def test_the_procedure_matches_every_order_of_a_small_lot(confidence, method, sequential):
    given = dict(lot_size=12, reliability=0.75, confidence=confidence, **method)
    found = finite_lot.operating_characteristic(
        defectives=range(13), sequential=sequential, **given
    )
    plan = planner(**given)
    truth = [
        np.mean([follow(lot, plan, sequential) for lot in orders(12, d)], 0) for d in range(13)
    ]
    assert np.c_[found.accepted, found.expected_units] == pytest.approx(np.array(truth))


@pytest.mark.parametrize("most", [0, 1, None])
def test_the_stopping_rule_matches_every_order_and_keeps_its_risk(most):
    rule = finite_lot.stopping_rule(
        lot_size=12, reliability=0.75, confidence=0.7, max_failures=most
    )
    found = rule.operating_characteristic(defectives=range(13))
    truth = np.array([np.mean([follow_rule(o, rule) for o in orders(12, d)], 0) for d in range(13)])
    assert np.c_[found.accepted, found.expected_units] == pytest.approx(truth)
    assert truth[4:, 0].max() == pytest.approx(rule.consumer_risk) and rule.consumer_risk <= 0.3
    assert 1 - truth[:4, 0].min() == pytest.approx(rule.producer_risk)


def test_the_papers_lot_matches_a_simulation():
    rng, plan, rule = (
        np.random.default_rng(0),
        planner(**LOT, prior=FLAT),
        finite_lot.stopping_rule(**LOT),
    )
    lots = [(rng.permutation(100) < 6).astype(int).tolist() for _ in range(3000)]
    for found, runs in [
        (
            finite_lot.operating_characteristic(**LOT, prior=FLAT, defectives=[6]),
            [follow(lot, plan, False) for lot in lots],
        ),
        (rule.operating_characteristic(defectives=[6]), [follow_rule(lot, rule) for lot in lots]),
    ]:
        gaps = np.mean(runs, axis=0) - (found.accepted + found.expected_units)
        assert (abs(gaps) < 3.5 * stats.sem(runs)).all()


def test_the_moments():
    left = finite_lot.defectives_left(**{"lot_size": 100}, prior=FLAT, tested=23, failures=1)
    assert (left.mean, left.variance) == pytest.approx(stats.betabinom.stats(77, 2, 23))


def test_impossible_results_are_refused():
    with pytest.raises(InputError, match="failures is 3"):
        finite_lot.plan(**LOT, tested=2, failures=3)
    with pytest.raises(InputError, match="tested is 101"):
        finite_lot.plan(**LOT, tested=101)


def accepted(size, defectives, units, most):
    ways = (
        math.comb(defectives, y) * math.comb(size - defectives, units - y)
        for y in range(min(most, units) + 1)
    )
    return Fraction(sum(ways), math.comb(size, units))


@covers(finite_lot.LotLevels, finite_lot.SamplePlan, finite_lot.LotBound)
def test_one_sample_from_a_lot():
    sample = dict(lot_size=90, units=31, max_failures=2)
    good = first(lambda d: accepted(90, d, 31, 2) < 0.96) - 1
    bad = first(lambda d: accepted(90, d, 31, 2) <= 0.13)
    found = finite_lot.quality_levels(**sample, **LIMITS)
    counts = dict(acceptable_defectives=good, rejectable_defectives=bad)
    holds(found, acceptable=1 - good / 90, rejectable=1 - bad / 90, **counts, **sample, **LIMITS)
    says(found, 31, 90, 2, good, good / 90, 0.04, bad, bad / 90, 0.13)

    levels = dict(acceptable=0.95, rejectable=0.85)  # 4.5 and 13.5 defectives
    risks = dict(producer_risk=1 - accepted(90, 4, 31, 2), consumer_risk=accepted(90, 14, 31, 2))
    found = finite_lot.risks(**sample, **levels)
    holds(found, acceptable_defectives=4, rejectable_defectives=14, **sample, **levels, **risks)
    says(found, 31, 90, 2, 4, risks["producer_risk"], 14, risks["consumer_risk"])

    seen = dict(lot_size=90, units=31, failures=2)
    found = finite_lot.demonstrated(confidence=0.87, **seen)
    holds(found, most_defectives=bad - 1, lower=1 - (bad - 1) / 90, confidence=0.87, **seen)
    says(found, 2, 31, 90, bad - 1, rounded(1 - (bad - 1) / 90, 4, math.floor), 0.87)
    reached = finite_lot.confidence_reached(reliability=0.9, **seen)
    holds(reached, most_defectives=9, lower=0.9, confidence=1 - accepted(90, 10, 31, 2), **seen)


@given(st.integers(2, 70), st.data(), risk, risk)
def test_a_lot_plan_is_the_smallest_of_all_samples(size, data, alpha, beta):
    good = data.draw(st.integers(0, size - 1))
    bad = data.draw(st.integers(good + 1, size))
    limits = [Fraction(str(one)) for one in (alpha, beta)]
    best = next(
        (n, c)
        for n in range(1, size + 1)
        for c in range(n)
        if 1 - accepted(size, good, n, c) <= limits[0] and accepted(size, bad, n, c) <= limits[1]
    )
    levels = dict(acceptable=1 - good / size, rejectable=1 - bad / size)
    plan = finite_lot.two_risk_plan(
        lot_size=size, producer_risk=alpha, consumer_risk=beta, **levels
    )
    assert (plan.units, plan.max_failures) == best


def test_a_huge_lot_is_a_binomial_one():
    asked = dict(acceptable=0.999, rejectable=0.998, **LIMITS)
    lot, endless = (
        finite_lot.two_risk_plan(lot_size=10**12, **asked),
        binomial.two_risk_plan(**asked),
    )
    assert (lot.units, lot.max_failures) == (endless.units, endless.max_failures)
    assert lot.producer_risk == pytest.approx(endless.producer_risk, rel=1e-6)


def test_a_lot_that_may_hold_no_defective():
    asked = dict(lot_size=1000, reliability=1, confidence=0.95)
    assert (
        finite_lot.stopping_rule(**asked).accept_at == (finite_lot.plan(**asked).units,) == (950,)
    )


@pytest.mark.parametrize("defectives", [1, 4, 11, 30])
def test_a_lot_s_bound_covers_in_simulation(defectives):
    seen = np.random.default_rng(0).hypergeometric(defectives, 60 - defectives, 15, 20_000)
    bounds = [
        finite_lot.demonstrated(lot_size=60, units=15, failures=y, confidence=0.9).most_defectives
        for y in range(16)
    ]
    assert (np.take(bounds, seen) >= defectives).mean() >= 0.9 - 0.007


@given(st.integers(20, 3000), level, risk)
def test_lots(size, reliability, beta):
    goal = dict(reliability=reliability, confidence=1 - beta)
    plan = finite_lot.plan(lot_size=size, against="unacceptable", **goal)
    risks = stats.hypergeom.pmf(0, size, plan.max_defectives + 1, [plan.units, plan.units - 1])
    only_just(plan.consumer_risk, beta, risks[0], risks[1] if plan.units > 1 else 1)
    assert finite_lot.stopping_rule(lot_size=size, max_failures=0, **goal).accept_at == (
        plan.units,
    )
    rule = finite_lot.stopping_rule(lot_size=size, max_failures=min(plan.max_defectives, 4), **goal)
    assert rule.consumer_risk <= beta * (1 + 1e-9)
    assert finite_lot.plan(lot_size=10**12, **goal).units == binomial.classical_plan(**goal).units


def step_risk(tested, failures, more, prior=None, restart=False, against="allowed"):
    """Of a lot of 60 that may hold 6, after so many `more` have passed."""
    left, spare = 60 - tested, 6 - failures
    if prior is None:
        return stats.hypergeom.pmf(0, left, spare + (against != "allowed"), more)
    bad, good = (0, more) if restart else (failures, tested - failures + more)
    return stats.betabinom.sf(spare, left - more, prior.failures + bad, prior.successes + good)


@covers(finite_lot.LotPlan)
@pytest.mark.parametrize(("tested", "failures", "clean"), [(0, 0, 0), (11, 2, 0), (14, 2, 3)])
@pytest.mark.parametrize(
    "method", [{}, dict(against="unacceptable"), dict(prior=BETA), dict(prior=BETA, restart=True)]
)
def test_a_lot_plan(method, tested, failures, clean):
    asked = (
        LOPSIDED_LOT | dict(tested=tested, failures=failures, clean=clean, restart=False) | method
    )
    sample = first(lambda n: step_risk(tested - clean, failures, n, **method) <= 0.2)
    risk, found = step_risk(tested - clean, failures, sample, **method), finite_lot.plan(**asked)
    step = dict(decision="test", units=sample - clean, whole_lot=False)
    holds(found, max_defectives=6, consumer_risk=risk, **step, **asked)
    why = (risk, 17, 2.5) if "prior" in method else (6 + bool(method), risk)
    says(found, sample - clean, 60, 0.9, 6, *only_if(tested, failures, tested), *why, 0.2)


def test_a_lot_that_is_decided_or_needs_testing_whole():
    common = dict(max_defectives=6, units=0, whole_lot=False, restart=False, **LOPSIDED_LOT)
    seen = dict(tested=20, failures=7, clean=0)
    rejected = finite_lot.plan(**LOPSIDED_LOT, **seen)
    holds(rejected, decision="reject", consumer_risk=0.0, **common, **seen)
    says(rejected, 60, 0.9, 6, 7, 20)
    seen = dict(tested=35, failures=1, clean=25)
    accepted, risk = finite_lot.plan(**LOPSIDED_LOT, **seen), step_risk(10, 1, 25)
    holds(accepted, decision="accept", consumer_risk=risk, **common, **seen)
    says(accepted, 60, 0.9, 6, 1, 35, 6, risk, 0.2)
    seen = dict(tested=20, failures=6, clean=0)
    whole = finite_lot.plan(**LOPSIDED_LOT, **seen)
    holds(whole, consumer_risk=0.0, **common | dict(units=40, whole_lot=True), **seen)
    says(whole, 40, 60, 0.9, 6, 6, 20)


@covers(finite_lot.Defectives)
def test_the_defectives_left():
    found = finite_lot.defectives_left(lot_size=60, prior=BETA, tested=11, failures=3)
    mean, variance = stats.betabinom.stats(49, 5.5, 25)
    after = Beta(successes=25, failures=5.5)
    holds(found, untested=49, mean=mean, variance=variance, posterior=after)
    says(found, 49, mean, variance, 25, 5.5)


def walk(accept_at, defectives):
    """The chance of acceptance and the mean units, a unit at a time, in fractions."""

    @cache
    def onward(tested, failures):
        if failures >= len(accept_at) or tested >= accept_at[failures]:
            return np.array([Fraction(failures < len(accept_at)), tested])
        bad = Fraction(defectives - failures, 60 - tested)
        moves = [(bad, failures + 1), (1 - bad, failures)]
        return sum(chance * onward(tested + 1, count) for chance, count in moves if chance)

    return onward(0, 0)


@covers(finite_lot.StoppingRule, finite_lot.LotVerdict, finite_lot.Performance)
@pytest.mark.parametrize("most", [2, 6])
def test_a_stopping_rule(most):
    points = ()
    for k in range(most + 1):
        share, start = Fraction(k + 1, 5 * (most + 1)), max(points, default=0) + 1
        points += (next(n for n in range(start, 61) if walk((*points, n), 7)[0] <= share),)
    consumer, producer = walk(points, 7)[0], 1 - walk(points, 6)[0]
    rule = finite_lot.stopping_rule(max_failures=most, **LOPSIDED_LOT)
    risks = dict(consumer_risk=consumer, producer_risk=producer)
    holds(rule, accept_at=points, max_failures=most, max_defectives=6, **risks, **LOPSIDED_LOT)
    steps = itertools.chain(*zip(points, itertools.count()))
    says(rule, 60, *steps, most + 1, 6, 0.9, consumer, 0.2, *only_if((most < 6), producer))

    verdict = rule.verdict(tested=9, failures=2)
    holds(
        verdict,
        decision="test",
        units=points[2] - 9,
        tested=9,
        failures=2,
        followed=True,
        confidence=0.8,
    )
    says(verdict, 2, 9, points[2] - 9)
    performs(rule.operating_characteristic(defectives=(4, 9)), [walk(points, d) for d in (4, 9)])


def test_a_long_stopping_rule_says_its_first_steps_and_its_last():
    rule = finite_lot.stopping_rule(lot_size=60, reliability=0.85, confidence=0.8)
    steps = [number for k in (0, 1, 2, 3, 9) for number in (rule.accept_at[k], k)]
    says(rule, 60, *steps, 10, 9, 0.85, walk(rule.accept_at, 10)[0], 0.2)


def performs(found, truths):
    accepted, units = np.array(truths, dtype=float).T
    holds(found, defectives=(4, 9), accepted=accepted, expected_units=units)
    says(found, 4, 9, *accepted, *units.round(1))


@pytest.mark.parametrize("sequential", [False, True])
def test_the_performance_of_planning_anew(sequential):
    @cache
    def onward(defectives, tested, failures):
        if failures > 6:
            return np.array([0, tested])
        left, hidden = 60 - tested, defectives - failures
        enough = (n for n in range(1, left) if step_risk(tested, failures, n) <= 0.2 + 1e-12)
        sample = next(enough, left)
        if sequential:  # it stops once the lot is sure to be good, or at a failure
            sample = min(sample, max(left - (6 - failures), 0))
            clean = [math.comb(left - hidden, n) / math.comb(left, n) for n in range(sample + 1)]
            moves = [(clean[n - 1] - clean[n], n, 1) for n in range(1, sample + 1)]
        else:
            clean = stats.hypergeom.pmf(range(sample + 1), left, hidden, sample)[::-1]
            moves = [(clean[-1 - y], sample, y) for y in range(1, sample + 1)]
        later = sum(p * onward(defectives, tested + n, failures + y) for p, n, y in moves if p)
        return clean[-1] * np.array([1, tested + sample]) + later

    found = finite_lot.operating_characteristic(
        defectives=(4, 9), sequential=sequential, **LOPSIDED_LOT
    )
    performs(found, [onward(defectives, 0, 0) for defectives in (4, 9)])


@pytest.mark.parametrize(
    ("size", "tested", "failures"),
    [(1000, 500, 3), (60, 60, 4), (90, 80, 0), (10**6, 10**5, 4000), (300, 9, 9)],
)
def test_the_bound_on_a_lot_is_the_hypergeometric_one(size, tested, failures):
    rule = finite_lot.stopping_rule(lot_size=size, reliability=0.95, confidence=0.9, max_failures=1)
    most = rule.verdict(tested=tested, failures=failures).most_defectives
    assert stats.hypergeom.cdf(failures, size, most, tested) > 0.1
    assert most == size or stats.hypergeom.cdf(failures, size, most + 1, tested) <= 0.1
