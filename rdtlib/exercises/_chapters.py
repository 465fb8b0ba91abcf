"""The exercises of the chapters on two stages, lost data and finite lots."""

import math

from scipy import stats

from rdtlib import exponential, finite_lot, staged
from rdtlib._core._results import stated
from rdtlib._priors import Beta, Gamma
from rdtlib.exercises._exercise import Lesson, Problem
from rdtlib.growth import fit_power_law

STAGES = Lesson()
LOST_DATA = Lesson()
LOTS = Lesson()


@STAGES.add(good=(0.95, 0.85, 0.92, 0.98), bad=(0.7, 0.5, 0.65), weight=(0.25, 0.2, 0.4, 0.75))
def miss_then_hit(good: float, bad: float, weight: float) -> Problem:
    def ratio(weights: tuple[float, float]) -> float:
        test = staged.risks(
            units=(1, 1), acceptable=good, rejectable=bad, weights=weights, threshold=1
        )
        return test.verdict(failures=(1, 0)).ratio

    return Problem(
        f"A good missile hits with chance {good}, and a bad one {bad}. Of those that end up good, "
        f"{stated(weight)} were so from the start. There is one trial in each stage: a miss, and "
        f"then a hit. What is the optimal likelihood ratio?",
        ratio((weight, 1 - weight)),
        {
            "The two weights are the wrong way round.": ratio((1 - weight, weight)),
            "That is the pooled ratio, which ignores the fix.": ratio((1, 0)),
            "That is good over bad. Turn it over.": 1 / ratio((weight, 1 - weight)),
        },
    )


@STAGES.add(first=(4, 3, 5, 6), second=(8, 6, 7, 9, 10), bad=(0.7, 0.65, 0.75))
def risk_of_a_chart(first: int, second: int, bad: float) -> Problem:
    clean, one = (float(stats.binom.pmf(y, second, 1 - bad)) for y in (0, 1))
    return Problem(
        f"A contract has {first} trials and then {second}. It passes a clean second stage, "
        f"whatever came before. It forgives one failure in the second stage only after a clean "
        f"first. What is the consumer's risk, at a reliability of {bad}?",
        clean + one * bad**first,
        {
            "That leaves out the failure which may be forgiven.": clean,
            "That forgives the failure after any first stage.": clean + one,
        },
    )


@STAGES.add(strict=(0.3, 0.26, 0.34, 0.38), lenient=(0.24, 0.2, 0.28, 0.32))
def randomised(strict: float, lenient: float) -> Problem:
    share = (strict - 0.12) / (strict - 0.12 + lenient - 0.16)
    return Problem(
        f"One threshold has a producer's risk of {strict} and a consumer's of 0.12. The next has "
        f"0.16 and {lenient}. With what chance must a randomised test use the second, for the two "
        f"risks to be equal?",
        share,
        {
            "That is the chance of using the first.": 1 - share,
            "That is the risk itself.": 0.12 + share * (lenient - 0.12),
        },
    )


@STAGES.add(total=(20, 16, 18, 22, 24), bad=(0.7, 0.6, 0.65), good=(0.92, 0.9, 0.95))
def where_to_fix(total: int, bad: float, good: float) -> Problem:
    def risk(first: int) -> float:
        units = first, total - first
        return staged.equal_risks(units=units, acceptable=good, rejectable=bad).risk

    least = math.ceil(math.log(0.1) / math.log(bad))
    return Problem(
        f"You have {total} trials, to tell {good} from {bad} with equal weights. Engineers can "
        f"fix only what they have seen fail, so a bad product must fail in the first stage with a "
        f"chance of 90% or more. Split the trials as well as you can. What are the equal risks of "
        f"the optimal rule, "
        "if randomised as in equation 5?",
        min(map(risk, range(least, total))),
        {"That first stage is too small to show the fault.": risk(1)},
    )


@LOST_DATA.add(first=(20, 10, 30, 50), second=(150, 120, 200, 300), lost=(2, 1, 3))
def a_lost_time(first: int, second: int, lost: int) -> Problem:
    shape = fit_power_law(times=[math.nan] * lost + [first, second], end_time=1000).shape
    return Problem(
        f"A record ends at 1,000 hours. It has failures at {first} and {second}, and before those "
        f"another {lost} with no time. Estimate the shape.",
        shape,
        {
            "That leaves the lost failures out.": 2 / math.log(1000**2 / (first * second)),
            "Only the known times count in the numerator.": shape * (2 + lost) / 2,
        },
    )


@LOST_DATA.add(failures=(20, 12, 16, 25), end=(3000, 2000, 4000, 5000), shape=(0.6, 0.4, 0.5, 0.7))
def mtbf_now(failures: int, end: int, shape: float) -> Problem:
    return Problem(
        f"A system had {failures} failures in {end:,} hours of development, and the fitted shape "
        f"is {shape}. What is its MTBF now, as one over the "
        "intensity at the end?",
        end / (failures * shape),
        {
            "That is the average over the whole record, early days and all.": end / failures,
            "Growth makes the final MTBF longer than the average.": end * shape / failures,
        },
    )


@LOST_DATA.add(hours=(800, 600, 1000, 1200), time=(400, 300, 500), mtbf=(200, 250, 350))
def averaged_risk(hours: int, time: int, mtbf: int) -> Problem:
    def risk(prior: Gamma | None) -> float:
        return exponential.risks(
            duration=time,
            units=1,
            max_failures=0,
            acceptable_rate=0.5 / mtbf,
            rejectable_rate=1 / mtbf,
            prior=prior,
        ).consumer_risk

    return Problem(
        rf"The prior for the rate is $\mathrm{{Gamma}}(1, {hours})$. "
        rf"One unit runs for {time} hours, and may not fail. An MTBF below {mtbf} is bad. "
        rf"What is the averaged consumer's risk?",
        risk(Gamma(shape=1, rate=hours)),
        {
            "That is the classical risk, for a product right on the limit.": risk(None),
            "That is the chance of passing, over good and bad alike.": hours / (hours + time),
        },
    )


@LOST_DATA.add(hours=(150, 100, 120, 200), bad=(0.004, 0.005, 0.006))
def a_poor_record(hours: int, bad: float) -> Problem:
    test = exponential.equal_risk_plan(
        acceptable_rate=0.002,
        rejectable_rate=bad,
        units=1,
        max_failures=0,
        prior=Gamma(shape=2, rate=hours),
    )
    return Problem(
        rf"A poor record gives the prior $\mathrm{{Gamma}}(2, {hours})$. "
        rf"The two rates are 0.002 and {bad}. Find the test of one unit, with no failure allowed, "
        rf"whose averaged risks are equal. Enter its *classical* consumer's risk. Would you sign, "
        rf"as the customer?",
        math.exp(-bad * test.duration),
        {"That is the averaged risk.": test.consumer_risk, "That is the duration.": test.duration},
    )


@LOTS.add(size=(24, 20, 28, 36, 48, 64), confidence=(0.9, 0.8, 0.95))
def a_perfect_lot(size: int, confidence: float) -> Problem:
    units = finite_lot.plan(
        lot_size=size, reliability=1, confidence=confidence, against="unacceptable"
    ).units
    return Problem(
        f"A lot of {size} must hold no defective at all. How many must you test, so that a lot "
        f"with one is caught with a chance of {stated(confidence)}?",
        units,
        {"Round up, or the chance falls short.": units - 1},
    )


@LOTS.add(size=(30, 20, 25, 40), units=(12, 8, 10, 15), defectives=(3, 2, 4))
def a_clean_sample(size: int, units: int, defectives: int) -> Problem:
    chance = float(stats.hypergeom.pmf(0, size, defectives, units))
    with_replacement = (1 - defectives / size) ** units
    return Problem(
        f"A lot of {size} holds {defectives} defectives. What is the chance that a sample of "
        f"{units} has none?",
        chance,
        {
            "That is the binomial chance, which puts each unit back.": with_replacement,
            "That is the chance of finding one or more.": 1 - chance,
        },
    )


@LOTS.add(size=(50, 40, 60, 80), left=(4, 3, 5, 6), failed=(2, 1, 3))
def the_rest(size: int, left: int, failed: int) -> Problem:
    def chance(lost: int) -> float:
        after = Beta(successes=1, failures=1).update(units=size - left, failures=lost)
        return float(after.predictive(units=left, failures=0))

    return Problem(
        f"Under a flat prior, you have tested {size - left} of a lot of {size}, and {failed} "
        f"failed. What is the chance that all the rest work?",
        chance(failed),
        {
            "That forgets the results, and starts afresh.": 1 / (left + 1),
            "That leaves the failures out of the posterior.": chance(0),
        },
    )


@LOTS.add(size=(300, 200, 240, 400), confidence=(0.9, 0.95, 0.85))
def many_chances(size: int, confidence: float) -> Problem:
    def accepted(sequential: bool) -> float:
        return finite_lot.operating_characteristic(
            lot_size=size,
            reliability=0.95,
            confidence=confidence,
            defectives=[size // 20 + 1],
            sequential=sequential,
        ).accepted[0]

    return Problem(
        f"A contract uses the non-Bayesian method with sequential sampling, for lots of {size} at "
        f"95% reliability and {stated(confidence)} confidence. How often does it accept a lot "
        f"with one defective too many? What would you write into the contract instead?",
        accepted(True),
        {
            "That is for lot sampling.": accepted(False),
            "That is the limit for one sample, and not for the whole procedure.": 1 - confidence,
        },
    )
