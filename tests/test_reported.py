"""Every number that a result holds or says, against SciPy, fractions or brute force.

The cases are lopsided on purpose: no two risks, limits or counts are alike, so a swap shows.
"""

import importlib
import itertools
import math
import re
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import references
from calls import PUBLIC
from references_weibull import NEED, dense, prior
from reported import COVERED, covers, down, first, holds, mean_of, root, rounded, says, up
from scipy import optimize, special, stats
from test_growth import TIMES, losing, minus_log_likelihood
from test_staged import frontier, listing

from rdtlib import (
    Beta,
    Dirichlet,
    Gamma,
    NoPlanError,
    assurance,
    binomial,
    elicit,
    exponential,
    finite_lot,
    growth,
    multistate,
    staged,
    weibull,
)
from rdtlib._core._results import Sentence
from rdtlib.weibull import _mcmc, _simulation

BETA = Beta(successes=17, failures=2.5)


def test_every_result_class_is_covered():
    for path in Path(__file__).parent.glob("test_*.py"):
        if "@covers(" in path.read_text("utf-8"):
            importlib.import_module(path.stem)
    results = {
        thing
        for name, thing in PUBLIC.items()
        if isinstance(thing, type) and issubclass(thing, Sentence)
        if not name.startswith(("history.", "display.", "worksheets.", "exercises."))
    }
    assert results == COVERED


@covers(binomial.ClassicalPlan)
@pytest.mark.parametrize("most", [0, 3])
def test_a_classical_pass_fail_plan(most):
    goal = dict(reliability=0.93, confidence=0.8)
    units = first(lambda n: stats.binom.cdf(most, n, 0.07) <= 0.2)
    for found, n in [
        (binomial.classical_plan(max_failures=most, **goal), units),
        (binomial.allowed_failures(units=units + 5, **goal), units + 5),
    ]:
        risk = stats.binom.cdf(most, n, 0.07)
        holds(found, units=n, max_failures=most, consumer_risk=risk, **goal)
        says(found, n, *[most][:most], 0.93, 0.8, risk)


@covers(binomial.ReliabilityBound)
@pytest.mark.parametrize("two_sided", [False, True])
def test_a_reliability_bound(two_sided):
    asked = dict(units=40, failures=6, confidence=0.9, two_sided=two_sided)
    test = stats.binomtest(34, 40, alternative="two-sided" if two_sided else "greater")
    lower, upper = test.proportion_ci(0.9)
    found = binomial.demonstrated(**asked)
    holds(found, lower=lower, upper=upper, **asked)
    ends = rounded(lower, 4, math.floor), rounded(upper, 4, math.ceil)
    says(found, 6, 40, *ends[: 1 + two_sided], 0.9)
    assert ("two-sided" if two_sided else "one-sided") in str(found)


@covers(binomial.TimedPlan)
def test_a_timed_pass_fail_plan():
    asked = dict(reliability=0.9, life=1200, confidence=0.8, shape=1.7, acceleration=3)
    asked |= dict(max_failures=2)
    law = stats.weibull_min(1.7, scale=1200 / stats.weibull_min.isf(0.9, 1.7) / 3)

    def risk(units, duration):
        return stats.binom.cdf(2, units, law.cdf(duration))

    units, time = first(lambda n: risk(n, 650) <= 0.2), root(lambda t: risk(11, t) - 0.2, 1, 1e4)
    for found, n, t in [
        (binomial.units_for_duration(duration=650, **asked), units, 650),
        (binomial.duration_for_units(units=11, **asked), 11, time),
    ]:
        holds(found, units=n, duration=t, consumer_risk=risk(n, t), **asked)
        says(found, n, up(t), 2, 0.9, 1200, 0.8, risk(n, t), 1.7, 3)


@covers(binomial.BayesianPlan)
@pytest.mark.parametrize("limit", [None, 0.07])
def test_a_bayesian_plan(limit):
    asked = dict(reliability=0.85, max_failures=2, prior=BETA)
    risks = cache(lambda n: references.binomial_risks(n, 0.85, 2, 2.5, 17))
    if limit:
        units = first(lambda n: risks(n)[0] <= limit, 3)
        found = binomial.bayesian_plan(consumer_risk=limit, **asked)
    else:
        units, found = 12, binomial.bayesian_risks(units=12, **asked)
    tail = posterior_risks(found, units, risks(units), limit, asked)
    says(found, units, 2, 0.85, *tail, 17, 2.5)


def posterior_risks(found, units, risks, limit, asked):
    """Check the fields, and give the numbers that the sentence should have for the risks."""
    named = dict(zip(("consumer_risk", "producer_risk", "pass_probability"), risks, strict=True))
    holds(found, units=units, consumer_risk_limit=limit, **named, **asked)
    return risks[0], *[limit] * bool(limit), *risks[1:]


def two_risks(criterion, units, most):
    """For levels of 0.95 and 0.8, with a prior for each party."""
    if criterion == "classical":
        return stats.binom.sf(most, units, 0.05), stats.binom.cdf(most, units, 0.2)
    y, risks = np.arange(units + 1), []
    for (a, b), wrong, narrowest, side in [
        ((2.5, 17), y > most, most + 1, lambda law: law.cdf(0.05)),
        ((1.5, 4), y <= most, most, lambda law: law.sf(0.2)),
    ]:
        chances, after = stats.betabinom.pmf(y, units, a, b), side(stats.beta(a + y, b + units - y))
        given = side(stats.beta(a, b)) if criterion == "average" else chances @ wrong
        observed = criterion == "observed"
        risks.append(after[narrowest] if observed else chances * after @ wrong / given)
    return risks


@covers(binomial.TwoRiskPlan)
@pytest.mark.parametrize("criterion", ["classical", "average", "posterior", "observed"])
def test_a_two_risk_plan(criterion):
    asked = dict(acceptable=0.95, rejectable=0.8, criterion=criterion)
    priors = dict(prior=BETA, consumer_prior=Beta(successes=4, failures=1.5))
    priors, said = ({}, ()) if criterion == "classical" else (priors, (17, 2.5, 4, 1.5))
    tests = ((n, c) for n in itertools.count(1) for c in range(min(n, 5)))
    best = next(t for t in tests if np.less_equal(two_risks(criterion, *t), (0.04, 0.11)).all())
    plan = binomial.two_risk_plan(producer_risk=0.04, consumer_risk=0.11, **asked, **priors)
    given = binomial.risks(units=21, max_failures=3, **asked, **priors)
    for found, (n, c), limits in [(plan, best, (0.04, 0.11)), (given, (21, 3), (None, None))]:
        fields, mine, theirs = both_risks(two_risks(criterion, n, c), limits)
        holds(found, units=n, max_failures=c, **fields, **asked)
        says(found, n, *[c][:c], 0.95, *mine, 0.8, *theirs, *said)
        assert re.findall(r"\((\w+)'s risk", str(found)) == ["producer", "consumer"]


def both_risks(risks, limits=(None, None)):
    """The four fields, and then what is said of the producer and of the consumer."""
    names = "producer_risk", "consumer_risk", "producer_risk_limit", "consumer_risk_limit"
    said = ([risk, limit] if limit else [risk] for risk, limit in zip(risks, limits, strict=True))
    return dict(zip(names, (*risks, *limits), strict=True)), *said


@covers(multistate.PeriodPlan)
@pytest.mark.parametrize("cumulative", [True, False])
def test_a_period_plan(cumulative):
    asked = dict(reliabilities=(0.8, 0.6), max_failures=(3, 4), cumulative=cumulative)
    asked |= dict(prior=Dirichlet(failures=(2, 5), survivors=11))
    risks = cache(lambda n: references.risks(n, (0.8, 0.6), (3, 4), (2, 5, 11), cumulative))
    units = first(lambda n: risks(n)[0] <= 0.15, 7)
    for found, n, limit in [
        (multistate.period_plan(consumer_risk=0.15, **asked), units, 0.15),
        (multistate.period_risks(units=9, **asked), 9, None),
    ]:
        tail = posterior_risks(found, n, risks(n), limit, asked)
        says(found, n, 3, 1, 4, 2, 0.8, 1, 0.6, 2, *tail, 2, 5, 11)


MODES = dict(reliabilities=(0.85, 0.7), max_failures=(2, 3))
MODES |= dict(priors=(BETA, Beta(successes=4, failures=1.5)))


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
        references.risks(units, (0.8, 0.6), (1, 3), (2, 5, 11)) if periods else mode_risks(units)
    )
    holds(found, units=units, consumer_risk=risk, standard_error=error, **run)
    assert references.achieved(found.exact) == pytest.approx(exact, rel=1e-8)
    says(found, 3000, 7, units, risk, error, exact[0])


@covers(assurance.AssurancePlan)
@pytest.mark.parametrize("analysis", ["exact", "normal", "prior", "either"])
def test_an_assurance_plan(analysis):
    held = [Beta(successes=5, failures=4), Beta(successes=19, failures=1.5)]
    either = assurance.PossiblePriors(priors=held, probabilities=(0.3, 0.7))
    asked = dict(reliability=0.75, significance=0.1, design_prior=BETA)
    asked |= dict(analysis_prior=dict(prior=held[0], either=either).get(analysis))
    asked |= dict(normal_approximation=analysis == "normal")

    def test(n):
        y = np.arange(n + 1)
        tails = [stats.beta.sf(0.25, one.failures + y, one.successes + n - y) for one in held]
        tails = dict(
            exact=[stats.binom.cdf(y, n, 0.25)],
            normal=[stats.norm.cdf(y, n / 4, math.sqrt(n * 3 / 16))],
            prior=tails[:1],
            either=tails,
        )[analysis]
        cutoffs = tuple(int((tail <= 0.1).sum()) - 1 for tail in tails)
        chances = stats.betabinom.cdf(cutoffs, n, 2.5, 17)
        return cutoffs, np.average(chances, weights=(0.3, 0.7)[: len(cutoffs)])

    ceiling = stats.beta.cdf(0.25, 2.5, 17)
    for found, n, target in [
        (assurance.plan(assurance=0.78, **asked), first(lambda n: test(n)[1] >= 0.78), 0.78),
        (assurance.evaluate(units=60, **asked), 60, None),
    ]:
        cutoffs, chance = test(n)
        fields = dict(max_failures=min(cutoffs), cutoffs=cutoffs, assurance=chance, ceiling=ceiling)
        holds(found, units=n, target=target, **fields, **asked)
        rule = dict(
            prior=(*cutoffs, 0.1, 0.75, 5, 4),
            either=(cutoffs[0], 1, cutoffs[-1], 2, 0.1, 0.75, 5, 4, 19, 1.5, 0.3, 0.7),
        ).get(analysis, (*cutoffs, 0.75, 0.1))
        says(found, n, *rule, chance, *[target] * bool(target), ceiling, 17, 2.5)


@covers(exponential.MtbfPlan)
@pytest.mark.parametrize(("most", "ended_by"), [(0, "time"), (3, "time"), (3, "failure")])
def test_a_classical_mtbf_plan(most, ended_by):
    asked = dict(mtbf=1500, confidence=0.85, max_failures=most, ended_by=ended_by)
    passing = most - (ended_by == "failure")  # the most that may come before the total time
    time = root(lambda t: stats.poisson.cdf(passing, t / 1500) - 0.15, 1, 1e5)
    found = exponential.classical_plan(**asked)
    holds(found, total_time=time, consumer_risk=0.15, **asked)
    rule = (up(time), *[most][:most]) if ended_by == "time" else (most, up(time))
    says(found, *rule, 1500, 0.85, 0.15)


@pytest.mark.parametrize("time", [3000, 19_520, 4e6])
def test_the_failures_that_a_total_time_allows(time):
    asked = dict(total_time=time, mtbf=1500, confidence=0.85)
    most = first(lambda c: stats.poisson.cdf(c, time / 1500) > 0.15) - 1
    risk, found = stats.poisson.cdf(most, time / 1500), exponential.allowed_failures(**asked)
    holds(found, max_failures=most, consumer_risk=risk, **asked)
    says(found, time, *[most][:most], 1500, 0.85, risk)


@covers(exponential.MtbfBound)
@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize(("ended_by", "freedom"), [("time", 10), ("failure", 8)])
def test_an_mtbf_bound(ended_by, freedom, two_sided):
    asked = dict(total_time=7300, failures=4, confidence=0.9, ended_by=ended_by)
    lower = 14_600 / stats.chi2.ppf(0.95 if two_sided else 0.9, freedom)
    upper = 14_600 / stats.chi2.ppf(0.05, 8)
    found = exponential.demonstrated(two_sided=two_sided, **asked)
    holds(found, lower=lower, upper=upper if two_sided else math.inf, two_sided=two_sided, **asked)
    says(found, 4, 7300, down(lower), *[up(upper)] * two_sided, 0.9)
    assert ("two-sided" if two_sided else "one-sided") in str(found)


def test_a_test_that_is_too_small_says_what_it_takes_and_shows():
    with pytest.raises(NoPlanError) as refusal:
        binomial.allowed_failures(units=9, reliability=0.93, confidence=0.8)
    shown = rounded(0.2 ** (1 / 9), 4, math.floor)
    says(refusal.value, first(lambda n: 0.93**n <= 0.2), 0, 9, shown, 0.8)
    with pytest.raises(NoPlanError) as refusal:
        exponential.allowed_failures(total_time=900, mtbf=1500, confidence=0.85)
    hazard = stats.expon.ppf(0.85)
    says(refusal.value, up(1500 * hazard), 0, 900, down(900 / hazard), 0.85)


def test_no_plan_at_all_says_the_best_that_can_be_had():
    with pytest.raises(NoPlanError) as refusal:
        binomial.classical_plan(reliability=0.999999999999, confidence=0.9)
    says(refusal.value, 10**12, stats.poisson.sf(0, 1))
    with pytest.raises(NoPlanError) as refusal:
        assurance.plan(reliability=0.75, assurance=0.99, design_prior=BETA)
    says(refusal.value, 0.99, stats.beta.cdf(0.25, 2.5, 17), 0.75)

    # Under this prior the count of failures is geometric, to eleven digits.
    sure = Beta(successes=2e11, failures=1)
    with pytest.raises(NoPlanError) as refusal:
        assurance.plan(reliability=0.99999999999, assurance=0.8, design_prior=sure)
    tests = []
    for most in range(5):  # a fifth failure would take over 10 ** 12 units
        units = math.ceil(
            root(lambda n, c=most: special.betaincc(c + 1, n - c, 1e-11) - 0.05, 9, 1e13)
        )
        tests.append((stats.geom.cdf(most + 1, 2e11 / (2e11 + units)), units))
    says(refusal.value, 0.8, 10**12, *max(tests), stats.expon.cdf(2))


@covers(exponential.RatePlan)
@pytest.mark.parametrize("replacement", [True, False])
@pytest.mark.parametrize("held", [None, Gamma(shape=2.5, rate=900)])
def test_a_rate_plan(held, replacement):
    asked = dict(acceptable_rate=1 / 800, rejectable_rate=1 / 250, units=12)
    asked |= dict(prior=held, replacement=replacement)
    law = stats.gamma(2.5, scale=1 / 900)

    def risks(time, most=2):
        def passing(rate):
            if replacement:
                return special.pdtr(most, 12 * rate * time)
            return special.bdtr(most, 12, -np.expm1(-rate * time))

        if held is None:
            return 1 - passing(1 / 800), passing(1 / 250)
        nodes, weights = special.roots_sh_legendre(200)
        sides = nodes / 800, 1 / 250 + nodes / 25
        good, bad = (np.average(passing(r), weights=weights * law.pdf(r)) for r in sides)
        return 1 - good, bad

    def time_for(party, risk, most=2):
        return root(lambda t: risks(t, most)[party] - risk, 1, 3000)

    most = first(lambda c: risks(time_for(1, 0.08, c), c)[0] <= 0.13, 0)
    two = exponential.two_risk_plan(producer_risk=0.13, consumer_risk=0.08, **asked)
    equal, given = root(lambda t: np.subtract(*risks(t)), 1, 3000), dict(max_failures=2, **asked)
    mine, theirs = (
        exponential.one_risk_plan(risk=0.06, party=party, **given)
        for party in ("producer", "consumer")
    )
    for found, time, c, limits, way in [
        (exponential.risks(duration=70, **given), 70, 2, (None, None), up),
        (two, time_for(1, 0.08, most), most, (0.13, 0.08), up),
        (mine, time_for(0, 0.06), 2, (0.06, None), down),
        (theirs, time_for(1, 0.06), 2, (None, 0.06), up),
        (exponential.equal_risk_plan(**given), equal, 2, (None, None), up),
    ]:
        fields, producer, consumer = both_risks(risks(time, c), limits)
        holds(found, 1e-7, duration=time, max_failures=c, **fields, **asked)
        says(found, 12, way(time), c, 800, *producer, 250, *consumer, *[2.5, 900] * bool(held))


LOT = dict(lot_size=60, reliability=0.9, confidence=0.8)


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
    asked = LOT | dict(tested=tested, failures=failures, clean=clean, restart=False) | method
    sample = first(lambda n: step_risk(tested - clean, failures, n, **method) <= 0.2)
    risk, found = step_risk(tested - clean, failures, sample, **method), finite_lot.plan(**asked)
    step = dict(decision="test", units=sample - clean, whole_lot=False)
    holds(found, max_defectives=6, consumer_risk=risk, **step, **asked)
    why = (risk, 17, 2.5) if "prior" in method else (6 + bool(method), risk)
    says(found, sample - clean, 60, 0.9, 6, *[failures, tested] * bool(tested), *why, 0.2)


def test_a_lot_that_is_decided_or_needs_testing_whole():
    common = dict(max_defectives=6, units=0, whole_lot=False, restart=False, **LOT)
    seen = dict(tested=20, failures=7, clean=0)
    rejected = finite_lot.plan(**LOT, **seen)
    holds(rejected, decision="reject", consumer_risk=0.0, **common, **seen)
    says(rejected, 60, 0.9, 6, 7, 20)
    seen = dict(tested=35, failures=1, clean=25)
    accepted, risk = finite_lot.plan(**LOT, **seen), step_risk(10, 1, 25)
    holds(accepted, decision="accept", consumer_risk=risk, **common, **seen)
    says(accepted, 60, 0.9, 6, 1, 35, 6, risk, 0.2)
    seen = dict(tested=20, failures=6, clean=0)
    whole = finite_lot.plan(**LOT, **seen)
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
    rule = finite_lot.stopping_rule(max_failures=most, **LOT)
    risks = dict(consumer_risk=consumer, producer_risk=producer)
    holds(rule, accept_at=points, max_failures=most, max_defectives=6, **risks, **LOT)
    steps = itertools.chain(*zip(points, itertools.count()))
    says(rule, 60, *steps, most + 1, 6, 0.9, consumer, 0.2, *[producer] * (most < 6))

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

    found = finite_lot.operating_characteristic(defectives=(4, 9), sequential=sequential, **LOT)
    performs(found, [onward(defectives, 0, 0) for defectives in (4, 9)])


STAGES = dict(acceptable=0.9, rejectable=0.6, weights=(1, 3))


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


def power_law(shape, scale, times, end):
    """The fields of a fit to 13 failures with 3 lost times, and the numbers that it says."""
    rate = shape / scale * ((end or times[-1]) / scale) ** (shape - 1)
    gap = scale * (13 ** (1 / shape) - 12 ** (1 / shape))
    fields = dict(shape=shape, scale=scale, rate=rate, last_gap_rate=1 / gap)
    fields |= dict(failures=13, lost=3, times=times, end_time=end)
    return fields, (13, *[end] * bool(end), 3, shape, scale, rate, 1 / rate)


@covers(growth.GroupedFit)
@pytest.mark.parametrize(
    ("ends", "failures"),
    [
        ([62, 100, 187, 210, 350, 500], [12, 6, 15, 3, 18, 16]),
        ([100, 250, 500, 900], [5, 4, 3, 2]),
        ([1, 2, 3, 50], [0, 1, 0, 40]),
    ],
)
def test_a_fit_to_counts(ends, failures):
    def cost(logs):
        means = np.diff(np.r_[0, (np.array(ends) / np.exp(logs[1])) ** np.exp(logs[0])])
        return -stats.poisson.logpmf(failures, means).sum()

    best = optimize.minimize(cost, [0, 1], method="Nelder-Mead", tol=1e-11)
    (shape, scale), fit = np.exp(best.x), growth.fit_grouped(ends=ends, failures=failures)
    rate = shape / scale * (ends[-1] / scale) ** (shape - 1)
    holds(fit, 1e-5, shape=shape, scale=scale, rate=rate, ends=ends, failures=failures)
    says(fit, sum(failures), len(ends), ends[-1], shape, scale, rate, 1 / rate)


@covers(growth.PowerLawFit)
@pytest.mark.parametrize("end", [None, 5200])
def test_a_power_law_fit(end):
    times = losing(TIMES, [0, 5, 6])
    best = optimize.minimize(
        minus_log_likelihood, [0, 5], (times, end or 4596), method="Nelder-Mead", tol=1e-10
    )
    fields, numbers = power_law(*np.exp(best.x), times, end)
    found = growth.fit_power_law(times=times, end_time=end)
    holds(found, 1e-6, **fields)
    says(found, *numbers)


@covers(growth.McemFit)
def test_a_fit_by_monte_carlo_em():
    times, rng, shapes = losing(TIMES, [0, 5, 6]), np.random.default_rng(4), [1.3]
    low, high = np.array([[0, 488, 488], [166, 1308, 1308]])

    def step(shape, uniform):
        """The sum of log(end / time) over all 13, for each way to fill in the lost times."""
        filled = (high**shape - uniform * (high**shape - low**shape)) ** (1 / shape)
        return np.nansum(np.log(5200 / times)) + np.log(5200 / filled).sum(axis=1)

    for _ in range(6):
        sums = step(shapes[-1], rng.random((500, 3)))
        shapes.append(13 / sums.mean())
    scales = 5200 / 13 ** (1 / np.array(shapes))
    # Each step passes on a share of the error before it, which is the slope of the EM map.
    even = (np.arange(10**5)[:, None] + 0.5) / 10**5
    slope = np.diff([13 / step(shapes[-1] + h, even).mean() for h in (-1e-4, 1e-4)])[0] / 2e-4
    error = shapes[-1] * stats.sem(sums) / sums.mean() / math.sqrt(1 - slope**2)
    run = dict(draws=500, seed=4)
    found = growth.mcem(times=times, end_time=5200, start_shape=1.3, steps=6, **run)
    fields, numbers = power_law(shapes[-1], scales[-1], times, 5200)
    fields |= dict(shapes=shapes, scales=scales, standard_error=pytest.approx(error, rel=1e-3))
    holds(found, **fields, **run)
    says(found, *numbers, 6, 4, rounded(error, 2))


@covers(growth.GrowthBounds)
@pytest.mark.parametrize("two_sided", [False, True])
@pytest.mark.parametrize("end", [None, 5200])
def test_growth_bounds(end, two_sided):
    total, tail = np.log((end or 4596) / TIMES).sum(), 0.05 if two_sided else 0.1
    pivot = stats.gamma(13 if end else 12)

    def rate(count, below):
        def gap(product):
            return mean_of(lambda g: special.gammainc(count, product / g), pivot, 0, 99) - below

        return root(gap, 10, 1000) / total / (end or 4596)

    shapes = [pivot.ppf(tail) / total * two_sided, pivot.isf(tail) / total]
    rates = [rate(13, tail) if two_sided else 0, rate(14 if end else 13, 1 - tail)]
    asked = dict(confidence=0.9, two_sided=two_sided)
    found = growth.fit_power_law(times=TIMES, end_time=end).bounds(**asked)
    holds(found, 1e-7, shape=shapes, rate=rates, **asked)
    says(found, 0.9, *shapes[not two_sided :], *rates[not two_sided :])
    assert ("two-sided" if two_sided else "one-sided") in str(found)


LIVES = dict(times=[510, 930, 1100, 70, 145], stresses=[27, 27, 27, 29, 29])
LIVES |= dict(failed=[True, True, False, True, False])


@covers(weibull.Analysis)
@pytest.mark.parametrize(("confidence", "passed"), [(0.4, True), (0.95, False)])
def test_a_weibull_verdict(confidence, passed):
    found = weibull.analyse(**LIVES, prior=prior(), requirement=NEED, confidence=confidence)
    truth = pytest.approx(dense(**LIVES, prior=prior(), need=NEED), abs=0.002)
    holds(found, probability=truth, passed=passed, units=5, failures=3, confidence=confidence)
    says(found, 3, 5, 0.5, 4000, 25, found.probability, confidence)
    assert ("is passed" if passed else "is failed") in str(found)


@pytest.mark.parametrize(("life", "words"), [(1, "over 99.9%"), (1e7, "under 0.1%")])
def test_a_weibull_verdict_beyond_doubt(life, words):
    need = weibull.Requirement(life=life, reliability=0.5, stress=25)
    assert words in str(weibull.analyse(**LIVES, prior=prior(), requirement=need))


SIMULATED = dict(design_prior=prior(-34.5, group_precision=2), analysis_prior=prior())
SIMULATED |= dict(requirement=NEED, duration=2500, confidence=0.8, seed=3)


def judged(allocation, count, stream=0):
    """The share that `analyse` passes, of the very tests that the simulation draws."""
    run = _simulation.Simulator(*SIMULATED.values())
    logs = np.concatenate(run.tests(allocation, (stream, 0), count).log_times)
    stresses = [stress for stress, units in allocation.items() for _ in range(units)]
    setting = dict(stresses=stresses, prior=prior(), requirement=NEED, confidence=0.8)
    tests = 4000 * np.exp(logs.T)
    return np.mean([weibull.analyse(times=t, failed=t < 2499.99, **setting).passed for t in tests])


@covers(weibull.Assurance)
def test_a_weibull_assurance():
    def met(shape):
        edge = math.log(math.log(2)) / shape - math.log(4000)
        return stats.norm.cdf(edge, -34.5 + 25, math.sqrt(1 + 2.5**2 + 1 / 2))

    ceiling, share = mean_of(met, stats.gamma(20, scale=1 / 13), 0, 9), judged({27: 4, 29: 2}, 30)
    error = math.sqrt(stats.bernoulli.var((30 * share + 0.5) / 31) / 30)
    asked = dict(allocation={27: 4, 29: 2}, simulations=30, **SIMULATED)
    found = weibull.assurance(**asked)
    holds(found, 1e-7, units=6, assurance=share, standard_error=error, ceiling=ceiling, **asked)
    test = 6, 2500, 4, 27, 2, 29, 0.5, 4000, 25, 0.8
    says(found, *test, share, ceiling, rounded(100 * error, 2), 30, 3)


@covers(weibull.SmoothedAssurance)
def test_a_smoothed_assurance():
    designs = [{27: 1}, {27: 4}, {27: 9}]
    shares = [judged(design, 11, 2 + i) for i, design in enumerate(designs)]
    # With designs only at its three knots the spline is free, but for having to rise.
    smooth = optimize.isotonic_regression(shares).x
    assert len(set(smooth)) > 1 and (smooth != shares).any()
    found = weibull.smoothed_assurance(allocations=designs, replicates=11, **SIMULATED)
    errors = stats.bernoulli.std(smooth) / math.sqrt(11)
    fields = dict(proportions=shares, assurances=smooth, standard_errors=errors)
    holds(found, replicates=11, seed=3, **fields)
    says(found, 3, 11, 3, smooth[0], smooth[-1])


def diagnostics(draws):
    """Split R-hat and effective draws, lag by lag, after Vehtari and others (2021)."""
    split = np.hstack(np.split(draws, 2))
    scores = stats.norm.ppf((stats.rankdata(split).reshape(split.shape) - 0.5) / split.size)
    n, centred = len(scores), scores - scores.mean(axis=0)
    within = scores.var(axis=0, ddof=1).mean()
    total = within * (n - 1) / n + scores.mean(axis=0).var(ddof=1)
    lags = [
        1 - (within - (centred[k:] * centred[: n - k]).sum(0).mean() / n) / total for k in range(n)
    ]
    pairs = itertools.accumulate(np.add(lags[::2], lags[1::2]), min)
    time = 2 * sum(itertools.takewhile(lambda pair: pair > 0, pairs)) - 1
    return math.sqrt(total / within), split.size / max(time, 1)


@covers(weibull.Posterior)
def test_a_weibull_posterior(monkeypatch):
    sample, chains = _mcmc.sample, []

    def watched(*arguments):
        chains.append(sample(*arguments)[0])
        return chains[0], 0.004

    monkeypatch.setattr(_mcmc, "sample", watched)
    found = weibull.posterior(**LIVES, groups=[*"abaab"], prior=prior(-33), draws=6400, seed=8)
    watching = [found.intercept.reshape(400, 16), *np.moveaxis(chains[0], -1, 0)]
    r_hats, sizes = zip(*map(diagnostics, watching), strict=True)
    fields = dict(r_hat=max(r_hats), effective_draws=min(sizes), divergent=0.004, trusted=True)
    holds(found, units=5, failures=3, groups=2, seed=8, **fields)
    says(found, 5, 2, 3, 6400, 8, min(sizes), max(r_hats), 0.004)
    edge = np.log(stats.weibull_min.median(found.shape) / 4000)
    law = stats.norm(found.intercept + 25 * found.slope, found.group_precision**-0.5)
    assert found.probability(NEED) == pytest.approx(law.cdf(edge).mean())


def test_the_share_of_steps_that_diverged():
    def cliff(points):
        """Flat, with a sheer drop beyond 1."""
        return np.where(points[:, 0] > 1, -1e9, 0), 0 * points

    rng = np.random.default_rng(0)
    diverged = _mcmc._run(cliff, np.zeros((40_000, 1)), np.eye(1), 0.5, 1, rng)[2]
    # Four leaps of 0.3 to 0.6 each, at a normal speed.
    truth = mean_of(lambda way: stats.norm.sf(1 / way), stats.uniform(1.2, 1.2), 1.2, 2.4)
    assert diverged == pytest.approx(truth, abs=0.01)


def implies(found, parameters, rows):
    """Each row has the numbers in a quantity's name, what is implied, and any answer."""
    assert [(one.implies, one.answer) for one in found.implications] == [
        (pytest.approx(value, rel=1e-6), answer) for _, value, answer in rows
    ]
    numbers = list(parameters)
    for name, value, answer in rows:
        differs = answer is not None and f"{value:.4g}" != f"{answer:.4g}"
        numbers += [*name, value, *[answer] * differs]
    says(found, *numbers)


def points(quantile, answers, *also):
    return [([p], quantile(p), answers.get(p)) for p in sorted({*answers, *also})]


@covers(elicit.Elicited)
def test_what_a_beta_implies():
    answers = {0.1: 0.7, 0.5: 0.86, 0.8: 0.92}
    for found, given, tail in [
        (elicit.beta_from_mean(mean=0.85, weight=24), {}, False),
        (elicit.sceptical_beta(reliability=0.9, probability=0.2, failures=3), {}, True),
        (
            elicit.beta_from_quantiles(reliabilities=answers.values(), probabilities=[*answers]),
            answers,
            False,
        ),
    ]:
        counts = found.prior.successes, found.prior.failures
        law = stats.beta(*counts)
        rows = [([0.9], law.sf(0.9), 0.2)] * tail + [
            ([], law.mean(), None),
            ([], sum(counts), None),
        ]
        implies(found, counts, rows + points(law.ppf, given, 0.05, 0.5, 0.95))


def test_what_a_shape_implies():
    answers = {0.25: 0.44, 0.5: 0.52, 0.75: 0.57}
    found = elicit.weibull_shape(ratios=answers.values())
    law = stats.gamma(found.prior.shape, scale=1 / found.prior.rate)

    def ratio(p):
        return np.divide(*stats.weibull_min.ppf([1 / 3, 2 / 3], law.ppf(p)))

    rows = [*points(ratio, answers), *points(law.ppf, {}, 0.05, 0.95), ([1], law.sf(1), None)]
    implies(found, (found.prior.shape, found.prior.rate), rows)


def test_what_a_group_precision_implies():
    known = elicit.group_precision(ratio=2.2, probability=0.8)
    law = stats.lognorm(math.sqrt(2 / known.prior))
    implies(known, [known.prior], points(law.ppf, {0.8: 2.2}, 0.95))
    unsure = elicit.uncertain_group_precision(ratios=[2.85, 20.4])
    law = stats.t(2 * unsure.prior.shape, scale=math.sqrt(2 / unsure.prior.mean))
    rows = points(lambda p: math.exp(law.ppf(p)), {0.75: 2.85, 0.95: 20.4}, 0.99)
    implies(unsure, (unsure.prior.shape, unsure.prior.rate), rows)


def test_what_a_weibull_prior_implies():
    shape = Gamma(shape=20, rate=13)
    shapes, weights = special.roots_genlaguerre(80, 19)

    def outlasts(held, reliability, stress, life):
        line, slope, cross = held.intercept, held.slope, held.correlation
        sd = math.sqrt(
            line.sd**2 + (2 * cross * line.sd + slope.sd * stress) * slope.sd * stress + 1
        )
        edge = np.log(stats.weibull_min.isf(reliability, shapes / 13) / life)
        return np.average(
            stats.norm.cdf(edge, line.mean + slope.mean * stress, sd), weights=weights
        )

    def parameters(held):
        line, slope = held.intercept, held.slope
        return line.mean, line.sd, slope.mean, slope.sd, 20, 13, 1, held.correlation, 1

    lives = {24: [5000, 20000, 80000], 27: [300, 1100, 3300], 31: [3, 17, 90]}
    found = elicit.weibull_prior(
        stresses=[*lives], lives=lives.values(), shape=shape, group_precision=1, reliability=0.6
    )

    def quantile(stress, p):
        return root(lambda life: 1 - outlasts(found.prior, 0.6, stress, life) - p, 0.1, 1e6)

    rows = [
        ([p, stress], quantile(stress, p), answer)
        for stress, given in lives.items()
        for p, answer in zip((0.25, 0.5, 0.75), given, strict=True)
    ]
    implies(found, parameters(found.prior), rows)
    wary = elicit.sceptical_weibull(prior=found.prior, requirement=NEED, probability=0.15)
    after, before = (outlasts(one.prior, 0.5, 25, 4000) for one in (wary, found))
    implies(wary, parameters(wary.prior), [([0.5, 4000, 25], after, 0.15), ([], before, None)])
