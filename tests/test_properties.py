"""For every planner: the plan meets its risks, one less does not, and special cases collapse."""

import math

import numpy as np
import pytest
import references
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from references_weibull import NEED, prior
from scipy import stats

from rdtlib import (
    Beta,
    Dirichlet,
    Gamma,
    assurance,
    binomial,
    exponential,
    finite_lot,
    multistate,
    staged,
    weibull,
)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=30)
settings.load_profile("seeded")

level = st.integers(500, 995).map(lambda n: n / 1000)
risk = st.integers(1, 40).map(lambda n: n / 100)
ratio = st.floats(1.6, 8)
few = st.integers(0, 6)
weight = st.floats(0.2, 30)
betas = st.builds(Beta, successes=weight, failures=st.floats(0.2, 3))


def only_just(ours, limit, exact, less):
    """`exact` is the plan's risk worked out here, and `less` that of the next smaller plan."""
    assert ours == pytest.approx(exact, rel=1e-7)
    assert ours <= limit * (1 + 1e-9) and less > limit * (1 - 1e-9)


def better(reliability, times):
    return 1 - (1 - reliability) / times


@given(level, risk, few)
def test_classical(reliability, beta, most):
    goal = dict(reliability=reliability, confidence=1 - beta)
    plan = binomial.classical_plan(max_failures=most, **goal)
    only_just(
        plan.consumer_risk,
        beta,
        *stats.binom.cdf(most, [plan.units, plan.units - 1], 1 - reliability),
    )
    assert binomial.allowed_failures(units=plan.units, **goal).max_failures == most


@given(level, risk, few, st.floats(0.5, 4), st.floats(0.3, 3))
def test_units_against_time(reliability, beta, most, shape, lives):
    goal = dict(
        reliability=reliability, confidence=1 - beta, life=7, shape=shape, max_failures=most
    )
    plan = binomial.units_for_duration(duration=7 * lives, **goal)
    risks = stats.binom.cdf(most, [plan.units, plan.units - 1], 1 - reliability**lives**shape)
    assert risks[0] <= beta * (1 + 1e-9) < risks[1] * (1 + 2e-9)
    assert binomial.duration_for_units(units=plan.units, **goal).duration <= 7 * lives * (1 + 1e-9)


@given(level, ratio, risk, risk)
def test_two_risks(bad, times, alpha, beta):
    levels = dict(acceptable=better(bad, times), rejectable=bad)
    plan = binomial.two_risk_plan(producer_risk=alpha, consumer_risk=beta, **levels)

    def worst(n, c):
        producer = stats.binom.sf(c, n, (1 - bad) / times)
        return np.maximum(producer / alpha, stats.binom.cdf(c, n, 1 - bad) / beta)

    less = worst(np.arange(plan.units)[:, None], np.arange(plan.max_failures + 1)).min()
    ours = max(plan.producer_risk / alpha, plan.consumer_risk / beta)
    only_just(ours, 1, worst(plan.units, plan.max_failures), less)


def posterior_risk(n, reliability, most, belief):
    y = np.arange(most + 1)
    weights = stats.betabinom.pmf(y, n, belief.failures, belief.successes)
    tails = stats.beta.cdf(reliability, belief.successes + n - y, belief.failures + y)
    return weights @ tails / weights.sum()


@given(level, risk, few, betas)
def test_bayesian_and_its_one_period_and_one_mode(reliability, beta, most, belief):
    plan = binomial.bayesian_plan(
        reliability=reliability, consumer_risk=beta, max_failures=most, prior=belief
    )
    n = plan.units
    less = posterior_risk(n - 1, reliability, most, belief) if n > max(most, 1) else 1
    only_just(plan.consumer_risk, beta, posterior_risk(n, reliability, most, belief), less)
    goal = dict(reliabilities=[reliability], consumer_risk=beta, max_failures=[most])
    one = Dirichlet(failures=[belief.failures], survivors=belief.successes)
    assert multistate.period_plan(prior=one, **goal).units == n
    assert multistate.mode_plan(priors=[belief], **goal).units == n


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
        return references.risks(n, [0.8, 0.6], limits, shapes, cumulative)[0]

    less = exact(plan.units - 1) if plan.units > max(sum(counts), 1) else 1
    only_just(plan.consumer_risk, beta, exact(plan.units), less)
    tight = Dirichlet(failures=(2e7, 2e7), survivors=6e7)
    assert multistate.pass_probability(units=9, **goal) == pytest.approx(
        multistate.period_risks(units=9, prior=tight, **goal).pass_probability, rel=1e-5
    )


@given(level, risk, st.floats(0.1, 0.85), ratio, weight)
def test_assurance(reliability, alpha, share, times, failures):
    mean = better(reliability, times)
    belief = Beta(successes=failures * mean / (1 - mean), failures=failures)
    target = share * stats.beta.sf(reliability, belief.successes, failures)
    plan = assurance.plan(
        reliability=reliability, assurance=target, significance=alpha, design_prior=belief
    )

    def missed(n):
        y = np.arange(min(n, plan.max_failures + 2) + 1)
        passing = y[stats.binom.cdf(y, n, 1 - reliability) <= alpha * (1 + 1e-12)]
        return 1 - stats.betabinom.pmf(passing, n, failures, belief.successes).sum()

    only_just(1 - plan.assurance, 1 - target, missed(plan.units), missed(plan.units - 1))


@given(level, few, st.integers(7, 300))
def test_a_tight_prior_gives_the_classical_risks(bad, most, units):
    test = dict(units=units, max_failures=most, acceptable=better(bad, 2), rejectable=bad)
    mine, theirs = (
        Beta(successes=1e11 * r, failures=1e11 * (1 - r)) for r in (better(bad, 2), bad)
    )
    tight = binomial.risks(criterion="average", prior=mine, consumer_prior=theirs, **test)
    plain = binomial.risks(**test)
    assert tight.producer_risk == pytest.approx(plain.producer_risk, abs=1e-3)
    assert tight.consumer_risk == pytest.approx(plain.consumer_risk, abs=1e-3)
    timed = dict(
        duration=units / 50, units=1, max_failures=most, acceptable_rate=0.5, rejectable_rate=1
    )
    assert exponential.risks(
        prior=Gamma(shape=1e10, rate=1e10), **timed
    ).consumer_risk == pytest.approx(stats.poisson.cdf(most, units / 50), abs=1e-4)


@given(st.floats(1e-3, 1e9), ratio, risk, risk)
def test_timed(mtbf, times, alpha, beta):
    rates = dict(acceptable_rate=1 / (times * mtbf), rejectable_rate=1 / mtbf)
    plan = exponential.two_risk_plan(producer_risk=alpha, consumer_risk=beta, **rates)
    most, expected = plan.max_failures, plan.duration / mtbf
    only_just(plan.consumer_risk, beta, *stats.poisson.cdf(most, [expected, 0.9999 * expected]))
    fewer = stats.poisson.sf(most - 1, stats.gamma.isf(beta, most) / times) if most else 1
    only_just(plan.producer_risk, alpha, stats.poisson.sf(most, expected / times), fewer)
    simple = exponential.classical_plan(mtbf=mtbf, confidence=1 - beta, max_failures=most)
    assert simple.total_time == pytest.approx(plan.duration)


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


@settings(max_examples=4)
@given(st.floats(0.3, 0.55), st.integers(0, 99))
def test_weibull_to_within_simulation_error(target, seed):
    setting = dict(design_prior=prior(-34.5), analysis_prior=prior(), requirement=NEED)
    plan = weibull.plan(stresses=[26], assurance=target, simulations=1250, seed=seed, **setting)
    designs = [{26: plan.units}, {26: max(plan.units - 1, 1)}]
    same, less = weibull.compare(allocations=designs, simulations=5000, seed=100, **setting)
    assert plan.assurance >= target
    assert same.assurance == pytest.approx(plan.assurance, abs=4 * plan.standard_error)
    assert plan.units == 1 or less.assurance < target + 4 * plan.standard_error
