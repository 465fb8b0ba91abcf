"""The exercises of the chapters on multi-state tests and on assurance."""

import itertools
import math

import numpy as np
from scipy import stats

from rdtlib import assurance, binomial, multistate
from rdtlib._core._results import stated
from rdtlib._priors import Beta, Dirichlet
from rdtlib.exercises._exercise import Lesson, Problem

STATES = Lesson()
GENERATORS = Lesson()
VESSELS = Lesson()
_FLAT = Beta(successes=1, failures=1)
_FLAT_DIRICHLET = Dirichlet(failures=(1, 1), survivors=1)


def _clean_run(level: float, risk: float, prior: Beta = _FLAT) -> int:
    """The fewest units that show a reliability of `level` if none fails."""
    plan = binomial.bayesian_plan
    return plan(reliability=level, consumer_risk=risk, max_failures=0, prior=prior).units


@STATES.add(early=(0.9, 0.88, 0.92), late=(0.8, 0.75, 0.85), size=(15, 12, 18, 20))
def two_periods(early: float, late: float, size: int) -> Problem:
    first = early ** (size + 2)
    second = late ** (size + 1) * (size + 2 - (size + 1) * late)
    return Problem(
        f"A pump must have a reliability of {early} at one year and {late} at three. All of {size} "
        "last the three years. Under the flat prior on the triangle, what is the chance that the "
        "pump misses either requirement?",
        multistate.period_risks(
            units=size, reliabilities=(early, late), max_failures=(0, 0), prior=_FLAT_DIRICHLET
        ).consumer_risk,
        {
            "That is the first requirement alone.": first,
            "That is the second requirement alone.": second,
            "That counts twice the pumps which miss both.": first + second,
        },
    )


@STATES.add(modes=(3, 2, 4, 5), level=(0.95, 0.9, 0.98), risk=(0.1, 0.05))
def several_modes(modes: int, level: float, risk: float) -> Problem:
    return Problem(
        f"A valve has {modes} independent failure modes. Each has a flat prior, and must have a "
        f"reliability of {level}. No failure is allowed. How many units keep the consumer's risk "
        f"within {stated(risk)}?",
        multistate.mode_plan(
            reliabilities=[level] * modes,
            consumer_risk=risk,
            max_failures=[0] * modes,
            priors=[_FLAT] * modes,
        ).units,
        {
            "That gives each mode the whole risk.": _clean_run(level, risk),
            "Every unit tests all the modes at once.": modes * _clean_run(level, risk),
        },
    )


@STATES.add(periods=(4, 3, 5, 6), level=(0.8, 0.7, 0.75, 0.85))
def flat_is_not_flat(periods: int, level: float) -> Problem:
    return Problem(
        f"A test has {periods} periods, and a Dirichlet prior in which every pseudo-count is 1. "
        f"The only requirement is a reliability of {level} at the end. No failure is allowed. How "
        "many units keep the consumer's risk within 5%?",
        _clean_run(level, 0.05, Beta(successes=1, failures=periods)),
        {"That takes the prior for the final reliability to be flat.": _clean_run(level, 0.05)},
    )


@STATES.add(early=(0.9, 0.85, 0.92), late=(0.75, 0.7, 0.8), wanted=(0.6, 0.5, 0.7))
def a_fair_chance(early: float, late: float, wanted: float) -> Problem:
    truth = [(1 - early) / 2, (early - late) / 2, (1 + late) / 2]
    sizes = []
    for c in itertools.count():
        units = multistate.period_plan(
            reliabilities=(early, late),
            consumer_risk=0.05,
            max_failures=(c, 2 * c),
            prior=_FLAT_DIRICHLET,
        ).units
        sizes.append(units)
        passes = [(i, j, units - i - j) for i in range(c + 1) for j in range(2 * c - i + 1)]
        if np.sum(stats.multinomial.pmf(passes, units, truth)) >= wanted:
            break
    return Problem(
        f"The requirements are {early} and then {late}, at a risk of 5% under Dirichlet(1, 1, 1). "
        "Your product fails half as often as each allows. You will use Scenario I with "
        "c₁ = c₂ = c, and the fewest units for that c. Raise c from 0 until your product has a "
        f"{stated(wanted)} chance of passing. How many units is that?",
        units,
        {"That is the plan for c = 0, which your product would probably fail.": sizes[0]},
    )


@GENERATORS.add(level=(0.9, 0.95, 0.92, 0.98), wanted=(0.8, 0.75, 0.9))
def a_strong_belief(level: float, wanted: float) -> Problem:
    units = binomial.classical_plan(reliability=level, confidence=0.95).units
    at_mean = 1 / (wanted ** (-1 / units) - 1)
    return Problem(
        f"The test is the shortest success run that shows {level} at the 5% level. Your design "
        f"prior is Beta(a, 1). How large must a be for an assurance of {stated(wanted)}?",
        units * wanted / (1 - wanted),
        {
            "That gives only an even chance.": units,
            "That passes a product at the prior's mean so often. Average over the prior.": at_mean,
        },
    )


@GENERATORS.add(size=(80, 70, 90, 100), successes=(40, 30, 50, 60))
def an_assurance(size: int, successes: int) -> Problem:
    prior = Beta(successes=successes, failures=2)
    test = assurance.evaluate(units=size, reliability=0.9, design_prior=prior)
    no_failure = float(stats.betabinom.pmf(0, size, 2, successes))
    at_mean = float(stats.binom.cdf(test.max_failures or 0, size, 1 - prior.mean))
    return Problem(
        f"You will run {size} demands, judged by the exact binomial test of 0.9 at the 5% level. "
        f"Your design prior is Beta({successes}, 2). What is the assurance?",
        test.assurance,
        {
            "That allows no failure. Find the cutoff first.": no_failure,
            "That is the chance at the prior's mean. Average over the prior.": at_mean,
            "That is the ceiling.": test.ceiling,
        },
    )


@GENERATORS.add(size=(100, 80, 120, 150), successes=(60, 50, 70, 80))
def a_hopeful_analysis(size: int, successes: int) -> Problem:
    def passes(prior: Beta | None) -> float:
        test = assurance.evaluate(
            units=size, reliability=0.93, design_prior=_FLAT, analysis_prior=prior
        )
        return float(stats.binom.cdf(test.max_failures or 0, size, 0.07))

    return Problem(
        f"A customer accepts Beta({successes}, 2) as the analysis prior, for a target of 0.93 at "
        f"the 5% level. There are {size} demands. How often does a product that is exactly on the "
        "target pass?",
        passes(Beta(successes=successes, failures=2)),
        {
            "The 5% is a posterior probability, and not this risk.": 0.05,
            "That uses the cutoff of the binomial test.": passes(None),
        },
    )


@GENERATORS.add(prize=(2000, 1000, 1500, 3000), successes=(40, 30, 50, 60))
def what_a_pass_is_worth(prize: int, successes: int) -> Problem:
    sizes = np.arange(1, 601)
    prior = Beta(successes=successes, failures=2)
    chances = assurance.curve(units=sizes, reliability=0.9, design_prior=prior)
    return Problem(
        f"Each demand costs 1, and a pass wins a contract worth {prize:,}. The analysis is the "
        f"exact binomial test of 0.9 at the 5% level, and your design prior is Beta({successes}, "
        "2). How many demands give the greatest expected profit?",
        int(sizes[np.argmax(prize * chances - sizes)]),
        {"That is the shortest test, which is a poor bet.": int(sizes[np.argmax(chances > 0)])},
    )


@VESSELS.add(shape=(3, 1.5, 2.5, 4), median=(2000, 1000, 5000), level=(0.9, 0.95))
def one_unit(shape: float, median: int, level: float) -> Problem:
    multiple = -math.log2(1 - level)
    return Problem(
        f"One unit is run to failure at the stress of use. The shape is {shape}, and the prior for "
        f"ln ρ is flat. How long must it last, to show a median life of {median:,} hours with a "
        f"posterior probability of {stated(level)}?",
        median * multiple ** (1 / shape),
        {
            "That takes the shape to be 1.": median * multiple,
            "That takes the median for the scale.": median * (-math.log(1 - level)) ** (1 / shape),
        },
    )


@VESSELS.add(size=(3, 2, 4, 5), better=(1.8, 1.5, 2), belief=(0.7, 0.6, 0.8))
def two_products(size: int, better: float, belief: float) -> Problem:
    def passes(multiple: float) -> float:
        return float(stats.gamma.sf(stats.gamma.ppf(0.95, size) / multiple**2, size))

    return Problem(
        f"You run {size} units to failure at the stress of use. The shape is 2, the analysis prior "
        f"is flat in ln λ, and a pass needs 95%. You believe with {stated(belief)} that the median "
        f"life is {better} times the required one, and otherwise that it just equals it. What is "
        "the assurance?",
        belief * passes(better) + (1 - belief) * passes(1),
        {
            "That is the chance for the better product alone.": passes(better),
            "The borderline product passes now and then too.": belief * passes(better),
            "Average the chances, and not the medians.": passes(belief * better + 1 - belief),
        },
    )


@VESSELS.add(first=(500, 400, 600, 700), end=(900, 800, 1000), slope=(0.8, 0.7, 0.9))
def a_stopped_test(first: int, end: int, slope: float) -> Problem:
    def met(times: list[int], failures: int, factor: float) -> float:
        exposure = sum((factor * t / 4000) ** 1.5 for t in times)
        return float(stats.gamma.cdf(math.log(2) * exposure, failures))

    times = [first, 750, end, end]
    factor = math.exp(2 * slope)
    return Problem(
        f"Four vessels run at 27 MPa. Two fail, at {first} and 750 hours, and the test stops at "
        f"{end:,}. The shape is known to be 1.5 and the slope {slope} per MPa, with k = 1. Under a "
        "prior that is flat in ln λ, what is the chance that the median life at 25 MPa is 4,000 "
        "hours or more?",
        met(times, 2, factor),
        {
            "That leaves out the acceleration.": met(times, 2, 1),
            "That counts the two survivors as failures.": met(times, 4, factor),
            "That drops the two survivors.": met(times[:2], 2, factor),
        },
    )


@VESSELS.add(size=(10, 6, 15, 20), shape=(1.5, 1.2, 2), risk=(0.2, 0.15, 0.25))
def how_hard_to_push(size: int, shape: float, risk: float) -> Problem:
    room = math.log(stats.gamma.ppf(0.95, size) / stats.gamma.isf(risk, size))
    return Problem(
        f"You run {size} units to failure at one stress. The analysis takes the shape as {shape} "
        "and the slope as 1 per MPa, with k = 1. Its prior is flat in ln λ, and a pass needs 95%. "
        "Suppose that the slope is "
        "really 0.8, and that the product only just meets the requirement. By how many MPa may the "
        f"test exceed the stress of use, before that product passes {stated(risk)} of the time?",
        room / (0.2 * shape),
        {
            "The shape multiplies the error in the factor.": room / 0.2,
            "Only the error in the slope flatters the product.": room / shape,
        },
    )
