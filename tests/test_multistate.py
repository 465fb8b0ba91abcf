import itertools
from math import prod

import numpy as np
import pytest
from references import achieved, chance, met_quadrature, met_whole, risks
from scipy import stats

from rdtlib import Beta, Dirichlet, NoPlanError, binomial, multistate
from rdtlib._priors._posterior import CountTest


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
