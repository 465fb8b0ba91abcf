"""Sequential plans: against every rule of tiny problems, exact fractions, and simulation."""

import itertools
import math
import re
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rdtlib import InputError, NoPlanError, binomial, sequential
from rdtlib.sequential import _wald
from tests.support.result_checks import covers, holds, says
from tests.support.strategies import better, ratio, risk

TENTHS = dict(producer_risk=0.1, consumer_risk=0.1)
SMALL = dict(accept_at=[4, 7, 9], reject_at=[0, 1, 5, 9], acceptable=0.9, rejectable=0.55)
# Plans in the style of the standards: the ratio, both lists, both risks and both mean times.
CONTRACTS = [
    (
        2,
        [2.8, 4.18, 5.58, 6.96, 8.34, 9.74, 9.74, 9.74],
        [0, 0, 0.7, 2.08, 3.46, 4.86, 6.24, 7.62, 9.74],
        (0.2231, 0.2250, 4.822, 3.720),
    ),
    (
        3,
        [3.75, 5.4, 7.05, 8.7, 10.35, 10.35, 10.35],
        [0, 0, 0.57, 2.22, 3.87, 5.52, 7.17, 10.35],
        (0.1111, 0.1094, 6.126, 3.980),
    ),
    (3, [2.67, 4.32, 4.5], [0, 0, 0.36, 4.5], (0.1825, 0.1926, 3.431, 2.582)),
]


def walked(decide, reliability):
    """The chance of acceptance and the mean units, in fractions, one unit at a time."""
    works = Fraction(str(reliability))

    @cache
    def ahead(n, f):
        if (decision := decide(n, f)) != "test":
            return int(decision == "accept"), 0
        (p, m), (q, k) = ahead(n + 1, f), ahead(n + 1, f + 1)
        return works * p + (1 - works) * q, 1 + works * m + (1 - works) * k

    return ahead(0, 0)


def chart(accept, reject):
    return lambda n, f: "reject" if f and n <= reject[f] else "accept" if n >= accept[f] else "test"


def exact(plan):
    decide = chart(plan.accept_at, plan.reject_at)
    (good, first), (bad, second) = (
        walked(decide, one) for one in (plan.acceptable, plan.rejectable)
    )
    return dict(
        producer_risk=1 - good,
        consumer_risk=bad,
        mean_if_acceptable=first,
        mean_if_rejectable=second,
    )


@covers(sequential.SequentialPlan, sequential.Performance)
def test_a_given_pass_fail_plan():
    plan = sequential.pass_fail_risks(**SMALL)
    truth = exact(plan)
    holds(plan, max_units=9, **truth, **SMALL)
    alpha, beta, *means = truth.values()
    says(plan, 9, 4, 0, 7, 1, 9, 2, 1, 1, 2, 5, 3, 0.9, alpha, 0.55, beta, *means)
    levels = [0, 0.7, 1]
    accepted, lengths = zip(
        *(walked(chart(plan.accept_at, plan.reject_at), r) for r in levels), strict=True
    )
    found = plan.operating_characteristic(reliabilities=levels)
    holds(found, levels=levels, accepted=list(accepted), mean_length=list(lengths))


@settings(max_examples=12)
@given(
    st.integers(50, 88).map(lambda n: n / 100),
    ratio.map(lambda k: k + 1),
    risk,
    risk,
    st.floats(1, 2),
)
def test_a_plan_keeps_its_risks_and_beats_the_fixed_one(bad, times, alpha, beta, room):
    asked = dict(
        acceptable=round(better(bad, times), 3),
        rejectable=bad,
        producer_risk=alpha,
        consumer_risk=beta,
    )
    fixed = binomial.two_risk_plan(**asked).units
    plan = sequential.pass_fail_plan(max_units=int(room * fixed), **asked)
    truth = exact(plan)
    assert {key: getattr(plan, key) for key in truth} == pytest.approx(
        {k: float(v) for k, v in truth.items()}
    )
    assert truth["producer_risk"] <= alpha + 1e-13 and truth["consumer_risk"] <= beta + 1e-13
    assert plan.max_units <= room * fixed and plan.bound <= plan.mean_length <= fixed


def every_rule(cap, good, bad):
    """Both risks and the mean length of every way to decide at each count of units and failures."""
    points = [(n, f) for n in range(cap) for f in range(n + 1)]
    choices = np.indices([3] * len(points) + [2] * (cap + 1), dtype=np.int8).reshape(
        len(points) + cap + 1, -1
    )
    results = []
    for works in (good, bad):
        ahead = {(cap, f): (choices[len(points) + f], 0) for f in range(cap + 1)}
        for i, (n, f) in reversed(list(enumerate(points))):
            (p, m), (q, k), going = ahead[n + 1, f], ahead[n + 1, f + 1], choices[i] == 2
            ahead[n, f] = (
                np.where(going, works * p + (1 - works) * q, choices[i]),
                going * (1 + works * m + (1 - works) * k),
            )
        results.append(ahead[0, 0])
    return 1 - results[0][0], results[1][0], (results[0][1] + results[1][1]) / 2


def test_on_a_tiny_problem_no_rule_at_all_is_shorter():
    producer, consumer, lengths = every_rule(4, 0.9, 0.3)
    planned = 0
    for alpha, beta in itertools.product([0.02, 0.05, 0.12, 0.2, 0.3], repeat=2):
        best = lengths[(producer <= alpha + 1e-13) & (consumer <= beta + 1e-13)].min(initial=np.inf)
        asked = dict(
            acceptable=0.9, rejectable=0.3, producer_risk=alpha, consumer_risk=beta, max_units=4
        )
        if best == np.inf:
            with pytest.raises(NoPlanError):
                sequential.pass_fail_plan(**asked)
            continue
        plan, planned = sequential.pass_fail_plan(**asked), planned + 1
        assert plan.bound <= best + 1e-12 and plan.mean_length == pytest.approx(best)
    assert 10 < planned < 25


@pytest.mark.parametrize(
    ("good", "bad", "cap", "means"),
    [
        (0.95, 0.85, 60, (39.96, 27.83)),
        (0.95, 0.85, 90, (35.47, 25.91)),
        (0.97, 0.9, 117, (49.30, 35.10)),
    ],
)
def test_it_is_as_short_as_the_best_plans_known(good, bad, cap, means):
    plan = sequential.pass_fail_plan(acceptable=good, rejectable=bad, max_units=cap, **TENTHS)
    assert plan.mean_length <= np.mean(means) + 0.005 and plan.mean_length < 1.011 * plan.bound
    assert "No cap was given" not in str(plan)


def test_the_default_cap_is_stated():
    plan = sequential.pass_fail_plan(acceptable=0.9, rejectable=0.6, **TENTHS)
    assert plan.cap == math.ceil(1.5 * 15) and "No cap was given" in str(plan)


@pytest.mark.parametrize("levels", [(0.95, 0.85), (0.9, 0.6), (0.999, 0.9), (0.6, 0.3)])
def test_the_least_cap_that_the_error_gives_does_and_one_fewer_does_not(levels):
    asked = dict(acceptable=levels[0], rejectable=levels[1], **TENTHS)
    with pytest.raises(NoPlanError) as error:
        sequential.pass_fail_plan(max_units=3, **asked)
    least = int(re.search(r"will do is (\d+)", str(error.value))[1])
    assert sequential.pass_fail_plan(max_units=least, **asked).max_units == least
    with pytest.raises(NoPlanError, match=f"will do is {least}"):
        sequential.pass_fail_plan(max_units=least - 1, **asked)


@covers(sequential.SequentialVerdict)
def test_the_verdict_is_that_of_the_first_boundary_reached():
    plan, decide = (
        sequential.pass_fail_risks(**SMALL),
        chart(SMALL["accept_at"], SMALL["reject_at"]),
    )
    reachable = {}
    for results in itertools.product([0, 1], repeat=10):
        counts = np.cumsum([0, *results]).tolist()
        end = next(n for n, f in enumerate(counts) if decide(n, f) != "test")
        reachable |= {(n, counts[n]): decide(n, counts[n]) for n in range(end + 1)}
        came = np.flatnonzero(results) + 1
        found = plan.verdict(tested=10, failures=counts[10], failed_at=came)
        assert (found.decision, found.ended_at) == (decide(end, counts[end]), (end, counts[end]))
    for f, n in itertools.combinations_with_replacement(range(11), 2):
        found = plan.verdict(tested=n, failures=f)
        assert found.followed == ((n, f) in reachable) == ("past a boundary" not in str(found))
        assert found.decision == reachable.get((n, f), found.decision)
    says(plan.verdict(tested=3, failures=1), 1, 3, 4)
    says(plan.verdict(tested=8, failures=1, failed_at=[6]), 1, 8, 0, 4)
    with pytest.raises(InputError, match="failed_at"):
        plan.verdict(tested=5, failures=2, failed_at=[3])


@covers(sequential.SequentialMtbfPlan)
@pytest.mark.parametrize(("times", "accept", "reject", "known"), CONTRACTS)
def test_a_contract_s_true_risks_and_a_shorter_plan_with_the_same(times, accept, reject, known):
    levels = dict(acceptable_mtbf=times, rejectable_mtbf=1)
    plan = sequential.mtbf_risks(accept_times=accept, reject_times=reject, **levels)
    risks = dict(producer_risk=plan.producer_risk, consumer_risk=plan.consumer_risk)
    assert (*risks.values(), plan.mean_if_acceptable, plan.mean_if_rejectable) == pytest.approx(
        known, rel=5e-4
    )
    ours = sequential.mtbf_plan(max_time=accept[-1], **risks, **levels)
    assert ours.mean_length < plan.mean_length and ours.max_time <= plan.max_time
    assert ours.producer_risk <= plan.producer_risk and ours.consumer_risk <= plan.consumer_risk
    if len(accept) == 3:
        says(
            plan,
            4.5,
            2.67,
            0,
            4.32,
            1,
            4.5,
            2,
            2,
            0.36,
            3,
            3,
            plan.producer_risk,
            1,
            plan.consumer_risk,
            3.431,
            2.582,
        )


def test_an_mtbf_plan_in_simulation():
    plan = sequential.mtbf_plan(
        acceptable_mtbf=2500, rejectable_mtbf=1000, producer_risk=0.15, consumer_risk=0.06
    )
    accept, reject, runs = np.array(plan.accept_times), np.array(plan.reject_times[1:]), 100_000
    found = plan.operating_characteristic(mtbfs=[2500, 1000, 1500])
    assert found.accepted[:2] == pytest.approx([1 - plan.producer_risk, plan.consumer_risk])
    assert (plan.producer_risk, plan.consumer_risk) == pytest.approx((0.15, 0.06), rel=1e-3)
    for mtbf, accepted, length in zip(found.levels, found.accepted, found.mean_length, strict=True):
        came = np.random.default_rng(0).exponential(mtbf, (runs, len(accept))).cumsum(axis=1)
        yes, no = (
            np.where(came > accept, accept, np.inf).min(1),
            np.where(came <= reject, came, np.inf).min(1),
        )
        assert (yes < no).mean() == pytest.approx(accepted, abs=2 / math.sqrt(runs))
        assert np.minimum(yes, no).mean() == pytest.approx(length, rel=3 / math.sqrt(runs))
    for times, passed in zip(came[:50], yes < no, strict=False):
        assert (
            plan.verdict(total_time=1e6, failures=len(times), failed_at=times).decision == "accept"
        ) == passed


@settings(max_examples=8)
@given(ratio.map(lambda k: k + 0.5), risk, risk)
def test_the_least_time_that_the_error_gives_does_and_less_does_not(times, alpha, beta):
    asked = dict(acceptable_mtbf=times, rejectable_mtbf=1, producer_risk=alpha, consumer_risk=beta)
    with pytest.raises(NoPlanError) as error:
        sequential.mtbf_plan(max_time=0.1, **asked)
    least = float(re.search(r"will do is ([\d.]+\d)", str(error.value))[1])
    tight, roomy = (sequential.mtbf_plan(max_time=k * least, **asked) for k in (1, 2))
    for plan in tight, roomy:
        assert plan.producer_risk <= alpha * (1 + 1e-12) and plan.consumer_risk <= beta * (
            1 + 1e-12
        )
    assert tight.max_time <= least and roomy.mean_length <= tight.mean_length * 1.001
    with pytest.raises(NoPlanError):
        sequential.mtbf_plan(max_time=0.999 * least, **asked)


def test_rare_failures_make_the_two_kinds_of_plan_alike():
    units = sequential.pass_fail_plan(acceptable=0.997, rejectable=0.99, max_units=1000, **TENTHS)
    time = sequential.mtbf_plan(
        acceptable_mtbf=1000 / 3, rejectable_mtbf=100, max_time=1000, **TENTHS
    )
    assert time.mean_length == pytest.approx(units.bound, rel=0.01)


def batches(units, most, reject, reliability):
    """The chance of acceptance and the mean units, over every outcome."""
    accepted = length = 0
    for counts in itertools.product(*(range(n + 1) for n in units)):
        chance, totals = stats.binom.pmf(counts, units, 1 - reliability).prod(), np.cumsum(counts)
        end = np.flatnonzero((totals <= most) | (totals >= reject))[0]
        accepted, length = (
            accepted + chance * (totals[end] <= most[end]),
            length + chance * sum(units[: end + 1]),
        )
    return accepted, length


@covers(sequential.BatchPlan)
def test_a_given_plan_in_batches():
    rule = dict(units=(5, 4, 6), max_failures=(-1, 1, 3), reject_failures=(3, 3, 4))
    (good, first), (bad, second) = (batches(*rule.values(), level) for level in (0.9, 0.6))
    plan = sequential.batch_risks(
        acceptable=0.9, rejectable=0.6, **rule | dict(max_failures=[None, 1, 3])
    )
    means = dict(mean_if_acceptable=first, mean_if_rejectable=second)
    holds(
        plan,
        producer_risk=1 - good,
        consumer_risk=bad,
        acceptable=0.9,
        rejectable=0.6,
        **rule,
        **means,
    )
    says(plan, 5, 3, 4, 1, 3, 6, 3, 4, 0.9, 1 - good, 0.6, bad, first, second)
    for tested, failures, came, decision, followed in [
        (5, 0, None, "test", True),
        (3, 3, None, "reject", True),
        (9, 1, None, "accept", True),
        (12, 1, None, "accept", False),
        (15, 3, None, "accept", True),
        (15, 3, [1, 2, 8], "reject", False),
        (15, 4, [2, 11, 12, 13], "accept", False),
        (15, 4, None, "reject", True),
        (20, 4, None, "reject", False),
    ]:
        found = plan.verdict(tested=tested, failures=failures, failed_at=came)
        assert (found.decision, found.followed) == (decision, followed), (tested, failures)


@pytest.mark.parametrize(
    ("good", "bad", "alpha", "beta"),
    [(0.9, 0.6, 0.1, 0.1), (0.8, 0.45, 0.15, 0.05), (0.95, 0.7, 0.03, 0.2), (0.999, 0.8, 0.1, 0.1)],
)
def test_the_double_plan_is_the_best_of_all(good, bad, alpha, beta):
    asked = dict(acceptable=good, rejectable=bad, producer_risk=alpha, consumer_risk=beta)
    best = fixed = binomial.two_risk_plan(**asked).units
    first, second = np.mgrid[1:fixed, 1 : 5 * fixed][..., None]
    for c1, c2 in itertools.combinations(range(14), 2):
        y, p = np.arange(c1 + 1, c2 + 1), 1 - np.array([good, bad])[:, None, None, None]
        going = stats.binom.pmf(y, first[:, :1], p)
        passing = stats.binom.cdf(c1, first[:, :1, 0], p[..., 0]) + (
            going * stats.binom.cdf(c2 - y, second[:1], p)
        ).sum(-1)
        means = first[..., 0] + second[..., 0] * going.sum(-1).mean(0)
        best = means[(1 - passing[0] <= alpha) & (passing[1] <= beta)].min(initial=best)
    plan = sequential.double_plan(**asked)
    assert (
        plan.mean_length == pytest.approx(best)
        and plan.producer_risk <= alpha
        and plan.consumer_risk <= beta
    )
    assert ("would save nothing" in str(plan)) == (best == fixed)


@pytest.mark.parametrize(
    ("good", "bad", "alpha", "beta"),
    [(0.95, 0.75, 0.1, 0.1), (0.9, 0.6, 0.05, 0.1), (0.8, 0.5, 0.1, 0.05), (0.7, 0.3, 0.05, 0.2)],
)
def test_so_is_the_one_whose_first_batch_rejects_early(good, bad, alpha, beta):
    asked = dict(acceptable=good, rejectable=bad, producer_risk=alpha, consumer_risk=beta)
    best = fixed = binomial.two_risk_plan(**asked).units
    first, second = np.arange(1, fixed)[:, None, None], np.arange(1, 5 * fixed)[:, None]
    p = 1 - np.array([good, bad])[:, None, None, None]
    for c1, top, c2 in itertools.combinations_with_replacement(range(14), 3):
        y = np.arange(c1 + 1, top + 1)
        going = stats.binom.pmf(y, first, p)
        later = (going * stats.binom.cdf(c2 - y, second, p)).sum(-1)
        passing = stats.binom.cdf(c1, first[..., 0], p[..., 0]) + later
        means = first[..., 0] + second[..., 0] * going.sum(-1).mean(0)
        best = means[(1 - passing[0] <= alpha) & (passing[1] <= beta)].min(initial=best)
    plan = sequential.double_plan(reject_early=True, **asked)
    assert plan.mean_length == pytest.approx(best)
    assert plan.producer_risk <= alpha and plan.consumer_risk <= beta


def test_plans_are_read_as_the_tables_print_them():
    levels = dict(acceptable=0.98, rejectable=0.9)
    plans = [
        sequential.batch_risks(units=[9, 9], max_failures=[c, 1], **levels) for c in ("#", None)
    ]
    assert [plan.max_failures for plan in plans] == [(-1, 1)] * 2
    fixed = sequential.pass_fail_risks(
        accept_at=[None, None, 50], reject_at=[0, 0, 0, 50], **levels
    )
    assert fixed.consumer_risk == pytest.approx(stats.binom.cdf(2, 50, 0.1))
    with pytest.raises(InputError, match="make the last max_failures 3"):
        sequential.batch_risks(
            units=[32, 32], max_failures=[0, 1], reject_failures=[3, 4], **levels
        )


def test_a_time_copied_from_the_plan_is_on_its_boundary():
    levels = dict(acceptable_mtbf=3000, rejectable_mtbf=1000)
    plan = sequential.mtbf_plan(producer_risk=0.1, consumer_risk=0.1, max_time=9177.5, **levels)
    assert plan.verdict(total_time=float(f"{plan.max_time:.10g}"), failures=0).decision == "accept"
    given = sequential.mtbf_risks(accept_times=[2, 4], reject_times=[0, 0.5, 4], **levels)
    assert given.verdict(total_time=4, failures=2).followed
    assert "not as multiples" in str(given)


def test_wald_s_plan_is_his_ratio_test_and_is_followed_to_its_end():
    rule = _wald.boundaries(0.05, 0.15, (0.05, 0.1), whole=True)
    for n, f in itertools.product(range(20, 120), range(1, 15)):
        odds = stats.binom.pmf(f, n, 0.15) / stats.binom.pmf(f, n, 0.05)
        assert rule.decision(n, f) == (
            "reject" if odds >= 18 else "accept" if odds <= 0.1 / 0.95 else "test"
        )
    longer = type(rule)(rule.accept[:-20], (*rule.reject[:-21], rule.accept[-21]), True)
    rates = np.array([0.09])
    assert longer.performance(rates)[2] == pytest.approx(rule.performance(rates)[2], rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (dict(reject_at=[0, 1, 5]), "what follows failure number 3"),
        (dict(reject_at=[0, 1, 5, 8]), "at least 9"),
        (dict(reject_at=[1, 5, 9, 9]), "must be 0"),
        (dict(accept_at=[4, 3, 9]), "never fall"),
        (dict(accept_at=[0, 0, 0]), "an entry above 0"),
    ],
)
def test_boundaries_that_are_no_plan(changes, cause):
    with pytest.raises(InputError, match=cause):
        sequential.pass_fail_risks(**SMALL | changes)
    padded = sequential.pass_fail_risks(**SMALL | dict(accept_at=[4, 7, 9, None]))
    assert padded == sequential.pass_fail_risks(**SMALL)
