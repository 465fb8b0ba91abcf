"""Plans over several periods or modes, against exact fractions and simulation."""

import itertools
import math
from functools import cache
from math import prod

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

from rdtlib import Beta, Dirichlet, InputError, NoPlanError, binomial, multistate
from rdtlib._priors._posterior import CountTest
from tests.support import exact_risks
from tests.support.exact_risks import achieved, chance, met_quadrature, met_whole, risks
from tests.support.reference_binomial import posterior_risk
from tests.support.result_checks import (
    covers,
    first,
    holds,
    says,
)
from tests.support.sentences import posterior_risks
from tests.support.strategies import betas, few, level, only_just, risk

GOOD = {
    "reliabilities": [0.8, 0.6],
    "consumer_risk": 0.05,
    "max_failures": [2, 5],
    "prior": Dirichlet(failures=(6, 6), survivors=18),
}
BETA = Beta(successes=17, failures=2.5)
MODES = dict(reliabilities=(0.85, 0.7), max_failures=(2, 3))
MODES |= dict(priors=(BETA, Beta(successes=4, failures=1.5)))


def question(reliabilities, limits, shapes, cumulative):
    prior = Dirichlet(failures=shapes[:-1], survivors=shapes[-1])
    return dict(
        reliabilities=reliabilities, max_failures=limits, prior=prior, cumulative=cumulative
    )


@pytest.mark.parametrize("cumulative", [True, False])
@pytest.mark.parametrize(
    ("units", "reliabilities", "limits", "shapes"),
    [
        (32, (0.8, 0.6), (2, 5), (6, 6, 18)),
        (60, (0.8, 0.6), (0, 3), (12, 3, 15)),
        (4, (0.8, 0.6), (3, 3), (1, 1, 1)),  # fewer units than the limits add up to
        (13, (0.9, 0.8), (12, 12), (1, 1, 60)),  # all but certain to pass
        (30, (0.9, 0.5), (8, 28), (1, 20, 40)),
        (9, (0.999, 0.01), (1, 4), (1, 2, 1)),
        (20, (0.999999999, 0.01), (1, 19), (1, 2, 1)),  # the odds of failing span e ** 25,
        (40, (0.999999999, 0.01), (1, 35), (1, 2, 1)),  # and their 35th power would overflow
        (20, (0.7, 0.7), (1, 2), (2, 1, 6)),
        (25, (0.9, 0.8, 0.6), (1, 2, 3), (1, 2, 3, 10)),
        (8, (0.95, 0.9, 0.8), (5, 5, 6), (1, 1, 2, 50)),
        (15, (0.9, 0.9, 0.7, 0.7), (0, 1, 1, 2), (1, 1, 1, 1, 8)),
        (14, (0.95, 0.9, 0.8, 0.7, 0.5), (0, 1, 1, 2, 2), (1, 1, 2, 1, 3, 9)),
    ],
)
def test_period_risks_equal_exact_fractions(units, reliabilities, limits, shapes, cumulative):
    given = multistate.period_risks(
        units=units, **question(reliabilities, limits, shapes, cumulative)
    )
    truth = risks(units, reliabilities, limits, shapes, cumulative)
    assert achieved(given) == pytest.approx(truth, abs=1e-10 if len(limits) == 2 else 1e-7)


@pytest.mark.parametrize("cumulative", [True, False])
@pytest.mark.parametrize(
    ("units", "reliabilities", "limits", "shapes"),
    [
        (20, (0.8, 0.6), (1, 3), (0.5, 0.5, 0.5)),
        (12, (0.9, 0.7), (2, 2), (0.01, 0.02, 0.03)),
        (40, (0.95, 0.9), (1, 2), (2.7, 0.3, 31.4)),
        (900, (0.9999, 0.99), (0, 2), (0.2, 0.7, 120)),
        (30, (0.8, 0.6), (5, 9), (20_000.5, 19_900.5, 60_000)),
        (10, (0.8, 0.7999), (2, 2), (2e6, 0.5, 8e6)),
        (15, (0.9, 0.8, 0.6), (0, 1, 1), (0.5, 0.3, 0.7, 2.5)),
        (15, (0.9, 0.89, 0.6), (1, 1, 1), (0.05, 0.02, 0.03, 0.4)),
        (9, (0.9, 0.8, 0.7), (1, 1, 1), (1000.5, 990.5, 1000.5, 7000)),
    ],
)
def test_period_risks_for_any_positive_prior(units, reliabilities, limits, shapes, cumulative):
    given = multistate.period_risks(
        units=units, **question(reliabilities, limits, shapes, cumulative)
    )
    truth = risks(units, reliabilities, limits, shapes, cumulative, met=met_quadrature)
    assert achieved(given) == pytest.approx(truth, abs=1e-8 if len(limits) == 2 else 1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limits", "cumulative"), [((5, 10, 15, 20, 25), True), ((5, 5, 5, 5, 5), False)]
)
def test_five_periods_against_a_simulation_of_the_test(limits, cumulative):
    reliabilities, shapes = (0.95, 0.9, 0.85, 0.8, 0.75), (0.6, 0.4, 0.7, 0.5, 0.3, 12)
    plan = multistate.period_plan(
        consumer_risk=0.1, **question(reliabilities, limits, shapes, cumulative)
    )
    rng = np.random.default_rng(0)
    products = rng.dirichlet(shapes, 1_000_000)
    failures = rng.multinomial(plan.units, products)[:, :-1]
    passed = ((failures.cumsum(axis=1) if cumulative else failures) <= limits).all(axis=1)
    good = (1 - products[:, :-1].cumsum(axis=1) >= reliabilities).all(axis=1)
    for value, events in zip(achieved(plan), [~good[passed], good[~passed], passed], strict=True):
        assert value == pytest.approx(events.mean(), abs=4 * events.std() / len(events) ** 0.5)


def test_the_minimum_is_found_before_the_risk_rises():
    asked = question((0.8, 0.6), (6, 0), (3, 3, 24), cumulative=False)
    risk = {n: risks(n, (0.8, 0.6), (6, 0), (3, 3, 24), False)[0] for n in (6, 11, 20)}
    assert risk[6] < 0.058 < risk[11] and risk[20] < 0.058
    assert multistate.period_plan(consumer_risk=0.058, **asked).units == 6


@pytest.mark.parametrize("seed", range(40))
def test_the_search_equals_a_scan_of_every_size(seed):
    rng = np.random.default_rng(seed)
    limits, cumulative = rng.integers(0, 7, 2), seed % 4 == 0
    shapes = np.exp(rng.uniform(-2, 2, 3)) * (1, 1, 8)
    asked = question((0.8, 0.6), limits.cumsum() if cumulative else limits, shapes, cumulative)
    sizes = range(max(1, limits.sum()), 80)
    scan = np.array([multistate.period_risks(units=n, **asked).consumer_risk for n in sizes])
    for limit in scan[::7] * (1 + 1e-7):
        found = multistate.period_plan(consumer_risk=min(limit, 1 - 1e-9), **asked)
        assert found.units == sizes[(scan <= min(limit, 1 - 1e-9)).argmax()]


@pytest.mark.parametrize("limit", [0.058, 0.04])
def test_a_wrong_guess_does_not_change_the_plan(limit, monkeypatch):
    asked = question((0.8, 0.6), (6, 0), (3, 3, 24), cumulative=False)
    sizes = itertools.count(6)
    least = next(n for n in sizes if risks(n, (0.8, 0.6), (6, 0), (3, 3, 24), False)[0] <= limit)
    for guess in [(0, 0), (0, 50), (8, 30), (15, 25), (60, 70), (10**12, 10**12)]:
        monkeypatch.setattr(CountTest, "_guess", lambda *_, guess=guess: guess)
        assert multistate.period_plan(consumer_risk=limit, **asked).units == least


def test_one_period_and_one_mode_are_the_binomial_test():
    prior = Beta(successes=3.5, failures=0.4)
    plain = binomial.bayesian_plan(reliability=0.95, consumer_risk=0.1, max_failures=2, prior=prior)
    period = multistate.period_plan(consumer_risk=0.1, **question([0.95], [2], (0.4, 3.5), True))
    mode = multistate.mode_plan(
        reliabilities=[0.95], consumer_risk=0.1, max_failures=[2], priors=[prior]
    )
    assert period.units == mode.units == plain.units
    assert achieved(period) == achieved(plain) == pytest.approx(achieved(mode))


def listed_mode_risks(units, reliabilities, limits, shapes):
    """Every outcome of every mode, passing or not, in fractions."""
    table = [
        [
            (chance([y], units, (a, b)), met_whole((a + y, b + units - y), [r]))
            for y in range(units + 1)
        ]
        for r, (a, b) in zip(reliabilities, shapes, strict=True)
    ]
    mass, good = {True: 0, False: 0}, {True: 0, False: 0}
    for counts in itertools.product(range(units + 1), repeat=len(limits)):
        terms = [mode[y] for mode, y in zip(table, counts, strict=True)]
        passed = all(y <= limit for y, limit in zip(counts, limits, strict=True))
        mass[passed] += prod(weight for weight, _ in terms)
        good[passed] += prod(weight * met for weight, met in terms)
    return float(1 - good[True] / mass[True]), float(good[False] / mass[False]), float(mass[True])


@pytest.mark.parametrize(
    ("reliabilities", "limits", "shapes"),
    [
        ((0.8, 0.6), (2, 1), [(1, 1), (4, 6)]),
        ((0.8, 0.6, 0.7), (0, 2, 1), [(2, 18), (1, 1), (1, 3)]),
    ],
)
def test_mode_plans_equal_a_listing_of_every_outcome(reliabilities, limits, shapes):
    priors = [Beta(failures=a, successes=b) for a, b in shapes]
    plan = multistate.mode_plan(
        reliabilities=reliabilities, consumer_risk=0.05, max_failures=limits, priors=priors
    )
    truth = listed_mode_risks(plan.units, reliabilities, limits, shapes)
    assert achieved(plan) == pytest.approx(truth, abs=1e-12)
    assert truth[0] <= 0.05 < listed_mode_risks(plan.units - 1, reliabilities, limits, shapes)[0]


def test_the_sentence_says_which_limits_are_checked():
    for cumulative, words in [(True, "by the end of period 2"), (False, "in period 2")]:
        asked = question((0.8, 0.6), (0, 1), (1, 1, 1), cumulative)
        assert f"at most 1 failure {words}." in str(multistate.period_risks(units=9, **asked))


def first_size_by_equation_2(draws, missed, limits, likelihood):
    outcomes = list(itertools.product(*(range(limit + 1) for limit in limits)))
    for units in itertools.count(sum(limits)):
        passing = sum(likelihood(units, np.array(counts), draws) for counts in outcomes)
        if (risk := passing[missed].sum() / passing.sum()) <= 0.05:
            return units, pytest.approx(risk)


def test_the_simulations_are_the_papers_formulas():
    rng = np.random.default_rng(3)
    draws = rng.dirichlet((6, 6, 18), 2000)
    missed = (draws[:, 0] > 0.2) | (draws[:, 2] < 0.6)
    asked = question((0.8, 0.6), (3, 2), (6, 6, 18), cumulative=False)
    run = multistate.simulated_period_plan(consumer_risk=0.05, draws=2000, seed=3, **asked)
    assert (run.units, run.consumer_risk) == first_size_by_equation_2(
        draws, missed, (3, 2), lambda n, y, p: stats.multinomial.pmf([*y, n - y.sum()], n, p)
    )

    rng = np.random.default_rng(3)
    draws = np.column_stack([rng.beta(4, 16, 2000), rng.beta(10, 15, 2000)])
    run = multistate.simulated_mode_plan(
        reliabilities=(0.8, 0.6),
        consumer_risk=0.05,
        max_failures=(3, 2),
        priors=[Beta(failures=4, successes=16), Beta(failures=10, successes=15)],
        draws=2000,
        seed=3,
    )
    assert (run.units, run.consumer_risk) == first_size_by_equation_2(
        draws,
        (draws > (0.2, 0.4)).any(axis=1),
        (3, 2),
        lambda n, y, p: stats.binom.pmf(y, n, p).prod(axis=1),
    )


def test_the_standard_error_is_the_scatter_of_the_estimate():
    asked = question((0.8, 0.6), (1, 2), (3, 3, 12), cumulative=True)
    runs = [
        multistate.simulated_period_plan(consumer_risk=0.05, seed=seed, **asked)
        for seed in range(100)
    ]
    scores = [(run.consumer_risk - run.exact.consumer_risk) / run.standard_error for run in runs]
    assert np.std(scores) == pytest.approx(1, abs=0.25)


def test_a_simulation_with_no_good_draw_says_so():
    asked = question((0.99, 0.98), (0, 0), (50, 50, 50), cumulative=True)
    with pytest.raises(NoPlanError, match="0 of its 15,000 draws"):
        multistate.simulated_period_plan(consumer_risk=0.05, seed=0, **asked)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("consumer_risk", 5, "Did you mean 0.05"),
        ("consumer_risk", 0, "above 0"),
        ("consumer_risk", float("nan"), "finite"),
        ("consumer_risk", "0.05", "a number"),
        ("consumer_risk", True, "a number"),
        ("reliabilities", 0.8, "a list"),
        ("reliabilities", {0.8, 0.6}, "a list"),
        ("reliabilities", [], "at least one"),
        ("reliabilities", [0.6, 0.8], "above the one before"),
        ("reliabilities", [0.8, 0.7, 0.6], "each period"),
        ("max_failures", [5, 2], "cannot fall"),
        ("max_failures", [-1, 2], "whole number"),
        ("max_failures", [0.5, 2], "whole number"),
        ("max_failures", [0, 5000], "at most 300"),
        ("prior", (6, 6, 18), "Dirichlet"),
        ("cumulative", "no", "True or False"),
    ],
)
def test_bad_input_is_named(name, value, words):
    with pytest.raises(InputError, match=f"{name}.*{words}|{words}.*{name}"):
        multistate.period_plan(**GOOD | {name: value})


def test_more_failures_than_units_are_refused():
    with pytest.raises(InputError, match=r"max_failures is 5.*units, 4"):
        multistate.period_risks(
            units=4, reliabilities=[0.8, 0.6], max_failures=[2, 5], prior=GOOD["prior"]
        )


@pytest.mark.parametrize("container", [tuple, np.array, np.float32, lambda v: pd.Series(v, [7, 3])])
def test_arrays_and_series_give_the_same_plan(container):
    converted = {name: container(GOOD[name]) for name in ("reliabilities", "max_failures")}
    assert multistate.period_plan(**GOOD | converted) == multistate.period_plan(**GOOD)


@given(st.lists(st.tuples(level, few, betas), min_size=2, max_size=4), risk)
def test_modes(modes, beta):
    levels, limits, priors = zip(*modes, strict=True)
    plan = multistate.mode_plan(
        reliabilities=levels, consumer_risk=beta, max_failures=limits, priors=priors
    )

    def exact(n):
        return 1 - math.prod(1 - posterior_risk(n, *mode) for mode in modes)

    assume(plan.consumer_risk > 1e-6)
    less = exact(plan.units - 1) if plan.units > max(sum(limits), 1) else 1
    only_just(plan.consumer_risk, beta, exact(plan.units), less)


@given(
    st.tuples(*[st.integers(0, 2)] * 2), st.tuples(*[st.integers(1, 4)] * 3), risk, st.booleans()
)
def test_periods(counts, shapes, beta, cumulative):
    limits = list(np.cumsum(counts).tolist() if cumulative else counts)
    goal = dict(reliabilities=[0.8, 0.6], max_failures=limits, cumulative=cumulative)
    belief = Dirichlet(failures=shapes[:2], survivors=shapes[2])
    plan = multistate.period_plan(consumer_risk=beta, prior=belief, **goal)

    def exact(n):
        return exact_risks.risks(n, [0.8, 0.6], limits, shapes, cumulative)[0]

    less = exact(plan.units - 1) if plan.units > max(sum(counts), 1) else 1
    only_just(plan.consumer_risk, beta, exact(plan.units), less)
    tight = Dirichlet(failures=(2e7, 2e7), survivors=6e7)
    assert multistate.pass_probability(units=9, **goal) == pytest.approx(
        multistate.period_risks(units=9, prior=tight, **goal).pass_probability, rel=1e-5
    )


@covers(multistate.PeriodPlan)
@pytest.mark.parametrize("cumulative", [True, False])
def test_a_period_plan(cumulative):
    asked = dict(reliabilities=(0.8, 0.6), max_failures=(3, 4), cumulative=cumulative)
    asked |= dict(prior=Dirichlet(failures=(2, 5), survivors=11))
    risks = cache(lambda n: exact_risks.risks(n, (0.8, 0.6), (3, 4), (2, 5, 11), cumulative))
    units = first(lambda n: risks(n)[0] <= 0.15, 7)
    for found, n, limit in [
        (multistate.period_plan(consumer_risk=0.15, **asked), units, 0.15),
        (multistate.period_risks(units=9, **asked), 9, None),
    ]:
        tail = posterior_risks(found, n, risks(n), limit, asked)
        says(found, n, 3, 1, 4, 2, 0.8, 1, 0.6, 2, *tail, 2, 5, 11)


def mode_risks(units):
    passing = good = both = 1
    for edge, most, a, b in [(0.15, 2, 2.5, 17), (0.3, 3, 1.5, 4)]:
        y = np.arange(most + 1)
        chances = stats.betabinom.pmf(y, units, a, b)
        passing, good = passing * chances.sum(), good * stats.beta.cdf(edge, a, b)
        both *= chances @ stats.beta.cdf(edge, a + y, b + units - y)
    return 1 - both / passing, (good - both) / (1 - passing), passing


@covers(multistate.ModePlan)
def test_a_mode_plan():
    units = first(lambda n: mode_risks(n)[0] <= 0.12, 5)
    for found, n, limit in [
        (multistate.mode_plan(consumer_risk=0.12, **MODES), units, 0.12),
        (multistate.mode_risks(units=9, **MODES), 9, None),
    ]:
        tail = posterior_risks(found, n, mode_risks(n), limit, MODES)
        says(found, n, 2, 1, 3, 2, 0.85, 1, 0.7, 2, *tail, 17, 2.5, 4, 1.5)


@covers(multistate.SimulatedPlan)
@pytest.mark.parametrize("periods", [False, True])
def test_a_simulated_plan(periods):
    rng, run = np.random.default_rng(7), dict(draws=3000, seed=7)
    if periods:
        shares = rng.dirichlet([2, 5, 11], 3000)
        missed = (shares[:, 0] > 0.2) | (shares[:, 2] < 0.6)
        found = multistate.simulated_period_plan(
            reliabilities=(0.8, 0.6),
            max_failures=(1, 3),
            prior=Dirichlet(failures=(2, 5), survivors=11),
            consumer_risk=0.12,
            **run,
        )
    else:
        one, two = rng.beta(2.5, 17, 3000), rng.beta(1.5, 4, 3000)
        missed = (one > 0.15) | (two > 0.3)
        found = multistate.simulated_mode_plan(consumer_risk=0.12, **MODES, **run)

    def passing(n):
        if not periods:
            return stats.binom.cdf(2, n, one) * stats.binom.cdf(3, n, two)
        later = shares[:, 1] / (1 - shares[:, 0])
        early = (stats.binom.pmf(y, n, shares[:, 0]) for y in (0, 1))
        return sum(p * stats.binom.cdf(3 - y, n - y, later) for y, p in enumerate(early))

    units = first(lambda n: np.average(missed, weights=passing(n)) <= 0.12, 5)
    chances = passing(units)
    risk = np.average(missed, weights=chances)
    error = np.std(chances * (missed - risk)) / chances.mean() / math.sqrt(3000)
    exact = (
        exact_risks.risks(units, (0.8, 0.6), (1, 3), (2, 5, 11)) if periods else mode_risks(units)
    )
    holds(found, units=units, consumer_risk=risk, standard_error=error, **run)
    assert exact_risks.achieved(found.exact) == pytest.approx(exact, rel=1e-8)
    says(found, 3000, 7, units, risk, error, exact[0])
