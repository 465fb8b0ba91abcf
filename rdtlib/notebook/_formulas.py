"""Formulas with their numbers put in, as a calculator or a spreadsheet takes them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import stats

from rdtlib._priors import Beta
from rdtlib.worksheets._conditions import Conditions

MOST_TERMS = 30
_BY_HAND = 4  # terms of a sum, past which a spreadsheet's function is given
Step = tuple[str, str, float]  # the quantity and its formula, the same in numbers, and the value


@dataclass
class Working:
    """What a report says of its method.

    Attributes
    ----------
    requirement : str
        Empty if none was given.
    record : tuple of str
        The columns of the sheet on which the test is recorded; none if there is no test to run.
    """

    requirement: str
    method: str
    assumptions: list[str]
    reference: str
    steps: list[Step] = field(default_factory=list)
    record: tuple[str, ...] = ()


def n(value: float) -> str:
    """A number, with enough digits that the result can be checked to five."""
    text = f"{value:.15g}" if 0.999 < value < 1 else f"{value:.9g}"
    return f"({text})" if value < 0 else text


def call(name: str, *arguments: float | str) -> str:
    """A spreadsheet's function."""
    return f"{name}({', '.join(one if isinstance(one, str) else n(one) for one in arguments)})"


def binomial(units: int, most: int, level: float) -> str:
    """The chance of at most so many failures."""
    if most >= _BY_HAND:
        return call("BINOM.DIST", most, units, 1 - level, "TRUE")
    terms = (
        f"{math.comb(units, y)} × {n(1 - level)}^{y} × {n(level)}^{units - y}"
        for y in range(1, min(most, units) + 1)
    )
    return " + ".join([f"{n(level)}^{units}", *terms])


def poisson(most: int, mean: float) -> str:
    """The same, for a Poisson count."""
    if most >= _BY_HAND:
        return call("POISSON.DIST", most, mean, "TRUE")
    terms = (f" + {n(mean)}^{y} / {math.factorial(y)}" for y in range(1, most + 1))
    return f"EXP(-{n(mean)})" + f" × (1{''.join(terms)})" * bool(most)


def predictive(units: int, failures: int, prior: Beta) -> Step:
    """The beta-binomial chance of so many failures, as a ratio of densities at any one point."""
    a, b = prior.successes, prior.failures
    after = a + units - failures, b + failures
    middle = after[0] / sum(after)
    numbers = (
        f"{call('BINOM.DIST', failures, units, 1 - middle, 'FALSE')} × "
        f"{call('BETA.DIST', middle, a, b, 'FALSE')} / {call('BETA.DIST', middle, *after, 'FALSE')}"
    )
    what = f"m{failures} = C(n, y) B(a + n − y, b + y) / B(a, b), for y = {failures}"
    return what, numbers, float(stats.betabinom.pmf(failures, units, b, a))


def posterior(units: int, most: int, level: float, prior: Beta, risk: float) -> list[Step]:
    """The posterior consumer's `risk`, term by term; or for a long sum, only the narrowest pass."""
    steps, counts = [], range(min(most, units) + 1) if most < 6 else [most]
    for y in counts:
        after = prior.successes + units - y, prior.failures + y
        short = call("BETA.DIST", level, *after, "TRUE"), float(stats.beta.cdf(level, *after))
        steps += [predictive(units, y, prior), (f"F{y} = P(below {level:.12g} | y = {y})", *short)]
    if most >= 6:
        return steps
    weights, tails = ([n(step[2]) for step in steps[i::2]] for i in (0, 1))
    products = " + ".join(map("{} × {}".format, weights, tails))
    total = "Posterior consumer's risk = Σ m F / Σ m", f"({products}) / ({' + '.join(weights)})"
    return [*steps, (*total, risk)]


def acceleration(conditions: Conditions) -> list[Step]:
    """The factor, if it comes from a law."""
    names, parts = [], []
    for _, given in conditions.laws:
        if "activation_energy" in given:
            use, test = (n(given[f"{key}_celsius"] + 273.15) for key in ("use", "test"))
            energy = n(given["activation_energy"])
            names.append("exp[(E / k)(1 / T use − 1 / T test)], in kelvin")
            parts.append(f"EXP({energy} / 0.00008617333262 × (1 / {use} - 1 / {test}))")
        if "exponent" in given:
            use, test = (n(given.get(key) or given[f"{key}_humidity"]) for key in ("use", "test"))
            names.append("(stress on test / stress in use)^m")
            parts.append(f"({test} / {use})^{n(given['exponent'])}")
    step = f"Acceleration A = {', times '.join(names)}", " × ".join(parts), conditions.factor
    return [step] * bool(parts)


def exits(looks: Iterable[tuple[float, Sequence[int], int]], whole: bool) -> list[Any]:
    """For each way to accept: its place, its failures, and the share of paths that get there.

    Each of the `looks` has a place, the counts that accept there, and the least that rejects. Given
    the count at a place, every order of the failures is equally likely, whatever the product.
    """
    shares, before, found = np.ones(1), 0.0, []
    for place, accepted, rejected in looks:
        y, earlier = np.arange(rejected)[:, None], np.arange(len(shares))
        if whole:
            came = np.nan_to_num(stats.hypergeom.pmf(earlier, int(place), y, int(before)))
        else:
            came = stats.binom.pmf(earlier, y, before / place)
        shares, before = came @ shares, place
        found += [(place, y, shares[y]) for y in accepted if y < rejected and shares[y] > 0]
        shares[[y for y in accepted if y < rejected]] = 0
    return found


def boundaries(accept: Sequence[float], reject: Sequence[float], whole: bool) -> list[Any]:
    """The `exits` of a test whose failure r rejects if it comes by `reject[r]`."""
    if len(accept) > MOST_TERMS:
        return []
    places = sorted({one for one in (*accept, *reject) if 0 < one <= accept[-1]})
    looks = (
        (
            place,
            [y for y, end in enumerate(accept) if end == place],
            next((r for r, end in enumerate(reject) if end >= place), len(accept)),
        )
        for place in places
    )
    return exits(looks, whole)


def accepted(ways: list[Any], chance: Callable[[float, int], str]) -> str:
    """The sum over the `exits`."""
    return " + ".join(f"{n(share)} × {chance(place, y)}" for place, y, share in ways)
