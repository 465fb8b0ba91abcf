"""Finite lots, against exact fractions, every order of a small lot, and simulation."""

import itertools
from fractions import Fraction
from functools import cache
from math import comb

import numpy as np
import pytest
from references import rising
from scipy import stats

from rdtlib import Beta, InputError, binomial, finite_lot

FLAT = Beta(successes=1, failures=1)
LOT = dict(lot_size=100, reliability=0.95, confidence=0.9)
METHODS = [{}, {"against": "unacceptable"}, {"prior": FLAT}, {"prior": FLAT, "restart": True}]


def risk(left, spare, n, tested, failures, prior=None, restart=False, against="allowed"):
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
            n for n in sizes if risk(left, spare, n, tested, failures, **method) <= 1 - confidence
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
