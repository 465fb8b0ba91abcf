"""Formulas with their numbers put in, as a calculator or a spreadsheet takes them."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from rdtlib import binomial
from rdtlib._priors import Beta
from rdtlib._priors._base import scipy_stats
from rdtlib.worksheets._engine.working import Step

MOST_TERMS = 30  # of a sum that a report writes out
_MOST_BY_HAND = 4  # terms of a distribution function, past which a spreadsheet's is given
_MOST_POSTERIOR_TERMS = 6  # each takes two lines of the report


def number(value: float) -> str:
    """A number, with enough digits that a result can be checked to five."""
    # Near 1 it is the complement that matters, and so more digits are needed.
    text = f"{value:.15g}" if 0.999 < value < 1 else f"{value:.9g}"
    return f"({text})" if value < 0 else text


def call(function: str, *arguments: float | str) -> str:
    """A call of a spreadsheet's function. An argument that is text is put in as it is."""
    written = (one if isinstance(one, str) else number(one) for one in arguments)
    return f"{function}({', '.join(written)})"


def binomial_sum(units: int, most: int, reliability: float) -> str:
    """The probability of at most `most` failures among so many units."""
    if most >= _MOST_BY_HAND:
        return call("BINOM.DIST", most, units, 1 - reliability, "TRUE")
    works, fails = number(reliability), number(1 - reliability)
    terms = [f"{works}^{units}"]
    for y in range(1, min(most, units) + 1):
        terms.append(f"{math.comb(units, y)} × {fails}^{y} × {works}^{units - y}")
    return " + ".join(terms)


def poisson_sum(most: int, mean: float) -> str:
    """The probability that a Poisson count with this `mean` is at most `most`."""
    if most >= _MOST_BY_HAND:
        return call("POISSON.DIST", most, mean, "TRUE")
    none = f"EXP(-{number(mean)})"
    if most == 0:
        return none
    terms = (f"{number(mean)}^{y} / {math.factorial(y)}" for y in range(1, most + 1))
    return f"{none} × (1 + {' + '.join(terms)})"


class RiskName(NamedTuple):
    """What a line of the calculation is called, and whether it is a probability of failing."""

    text: str
    of_failing: bool = False


CONSUMER = RiskName("Consumer's risk")
PRODUCER = RiskName("Producer's risk", of_failing=True)
CONSUMER_AT_RQL = RiskName("Consumer's risk at the RQL")
PRODUCER_AT_AQL = RiskName("Producer's risk at the AQL", of_failing=True)


def risk(name: RiskName, where: str, numbers: str, passes: float) -> Step:
    """The step for a risk, from the `numbers` for the probability that the product `passes`."""
    if name.of_failing:
        return Step(f"{name.text} = 1 − P(pass), at {where}", f"1 - ({numbers})", 1 - passes)
    return Step(f"{name.text} = P(pass), at {where}", numbers, passes)


def binomial_risk(name: RiskName, units: int, most: int, reliability: float) -> Step:
    """The step for a risk of a pass/fail test, at one true reliability."""
    [passes] = binomial.operating_characteristic(
        units=units, max_failures=most, reliabilities=[reliability]
    )
    where = f"R = {number(reliability)}"
    return risk(name, where, binomial_sum(units, most, reliability), passes)


def beta_below(quantity: str, level: float, successes: float, failures: float) -> Step:
    """The step for the probability that a beta-distributed reliability is below `level`."""
    numbers = call("BETA.DIST", level, successes, failures, "TRUE")
    return Step(quantity, numbers, float(scipy_stats().beta.cdf(level, successes, failures)))


def predictive(units: int, failures: int, prior: Beta) -> Step:
    """The step for the beta-binomial probability of exactly so many failures.

    Spreadsheets have no beta function. By Bayes's rule, though, this probability is the likelihood
    times the prior density over the posterior density, at any one reliability. The posterior mean
    is used, since neither density underflows there.
    """
    a, b = prior.successes, prior.failures
    a_after, b_after = a + units - failures, b + failures
    mean = a_after / (a_after + b_after)
    likelihood = call("BINOM.DIST", failures, units, 1 - mean, "FALSE")
    before = call("BETA.DIST", mean, a, b, "FALSE")
    after = call("BETA.DIST", mean, a_after, b_after, "FALSE")
    return Step(
        f"m{failures} = C(n, y) B(a + n − y, b + y) / B(a, b), for y = {failures}",
        f"{likelihood} × {before} / {after}",
        float(scipy_stats().betabinom.pmf(failures, units, b, a)),
    )


def posterior_risk(units: int, most: int, level: float, prior: Beta, value: float) -> list[Step]:
    """The posterior consumer's risk term by term, or for a long sum only the narrowest pass."""

    def terms(y: int) -> tuple[Step, Step]:
        quantity = f"F{y} = P(below {level:.12g} | y = {y})"
        short = beta_below(quantity, level, prior.successes + units - y, prior.failures + y)
        return predictive(units, y, prior), short

    if most >= _MOST_POSTERIOR_TERMS:
        return list(terms(most))
    pairs = [terms(y) for y in range(min(most, units) + 1)]
    products = " + ".join(f"{number(m.value)} × {number(short.value)}" for m, short in pairs)
    weights = " + ".join(number(m.value) for m, _ in pairs)
    total = Step("Posterior consumer's risk = Σ m F / Σ m", f"({products}) / ({weights})", value)
    return [*(step for pair in pairs for step in pair), total]


class Look(NamedTuple):
    """A place at which a sequential test may stop, in units or in time."""

    place: float
    accepting: Sequence[int]  # the counts of failures that accept there
    rejecting: int  # the least count that rejects there


class Exit(NamedTuple):
    """One way to accept, and the share of the orders of its failures that get that far."""

    place: float
    failures: int
    share: float


def exits(looks: Iterable[Look], in_units: bool) -> list[Exit]:
    """Every way in which a test with these looks can accept.

    Given the count at a look, every order of the failures is equally likely, whatever the product.
    So the shares need no reliability, and the probability of accepting is a short sum.
    """
    stats = scipy_stats()
    found = []
    shares = np.ones(1)  # by the count so far, the share of its orders that are still running
    previous = 0.0
    for place, accepting, rejecting in looks:
        now = np.arange(rejecting)[:, None]
        earlier = np.arange(len(shares))
        # The probability of each count at the previous look, given each count at this one.
        if in_units:
            split = np.nan_to_num(stats.hypergeom.pmf(earlier, int(place), now, int(previous)))
        else:
            split = stats.binom.pmf(earlier, now, previous / place)
        shares = split @ shares
        previous = place
        for failures in accepting:
            if failures < rejecting and shares[failures] > 0:
                found.append(Exit(place, failures, shares[failures]))
                shares[failures] = 0
    return found


def boundary_exits(accept: Sequence[float], reject: Sequence[float], in_units: bool) -> list[Exit]:
    """The exits of a test in which r failures accept at `accept[r]`, and reject by `reject[r]`.

    There are none if the sum would be too long to write out.
    """
    if len(accept) > MOST_TERMS:
        return []
    looks = []
    for place in sorted({one for one in (*accept, *reject) if 0 < one <= accept[-1]}):
        accepting = [failures for failures, end in enumerate(accept) if end == place]
        rejecting = next((r for r, end in enumerate(reject) if end >= place), len(accept))
        looks.append(Look(place, accepting, rejecting))
    return exits(looks, in_units)


def acceptance_sum(ways: Iterable[Exit], chance: Callable[[float, int], str]) -> str:
    """The probability of accepting, given the `chance` of so many failures at a place."""
    return " + ".join(f"{number(way.share)} × {chance(way.place, way.failures)}" for way in ways)
