"""The exercises on tests that run for a time."""

import math

from rdtlib import Gamma, acceleration, binomial, exponential, life
from rdtlib._core._results import stated
from rdtlib.exercises._exercise import Lesson, Problem

CONSTANT_RATE = Lesson()
LIVES = Lesson()
ACCELERATION = Lesson()


def _arrhenius_factor(energy: float, use: float, test: float) -> float:
    return acceleration.arrhenius(
        activation_energy=energy, use_celsius=use, test_celsius=test
    ).factor


def _duration(units: int, needed: float, shape: float) -> float:
    """The duration of a success run that shows a B10 life with 90% confidence."""
    plan = binomial.duration_for_units(
        units=units, life=needed, shape=shape, reliability=0.9, confidence=0.9
    )
    return plan.duration


@CONSTANT_RATE.add(mtbf=(100_000, 60_000, 75_000, 120_000, 150_000, 200_000), years=(5, 3, 4, 6, 7))
def not_a_life(mtbf: int, years: int) -> Problem:
    mean = 8760 * years / mtbf
    return Problem(
        f"A power supply has an MTBF of {mtbf:,} hours. What share of them fail within {years} "
        f"years of running, at 8,760 hours a year?",
        -math.expm1(-mean),
        {
            "That is the share that survive.": math.exp(-mean),
            "That is the mean number of failures, if each is replaced.": mean,
        },
    )


@CONSTANT_RATE.add(
    mtbf=(5000, 2000, 3000, 8000, 12_000), units=(8, 4, 5, 12), confidence=(0.9, 0.8, 0.95)
)
def no_failure(mtbf: int, units: int, confidence: float) -> Problem:
    total = exponential.classical_plan(mtbf=mtbf, confidence=confidence).total_time
    opposite = -mtbf * math.log(confidence) / units
    return Problem(
        f"You have {units} units. For how many hours must each run with no failure, to show an "
        f"MTBF of {mtbf:,} hours with {stated(confidence)} confidence?",
        total / units,
        {
            "That is the total time. Share it among the units.": total,
            "A total of one MTBF gives only 63% confidence.": mtbf / units,
            "The limit on the risk is one minus the confidence.": opposite,
        },
    )


@CONSTANT_RATE.add(
    total_time=(12_000, 6000, 8000, 15_000, 20_000), failures=(3, 2, 4, 5), confidence=(0.9, 0.8)
)
def lower_bound(total_time: int, failures: int, confidence: float) -> Problem:
    def bound(count: int, sure: float) -> float:
        return exponential.demonstrated(
            total_time=total_time, failures=count, confidence=sure
        ).lower

    ended_by_failure = bound(failures - 1, confidence)
    return Problem(
        f"A test stopped, as planned, after a total of {total_time:,} hours. It had {failures} "
        f"failures. What MTBF does it show with {stated(confidence)} confidence?",
        bound(failures, confidence),
        {
            "That is the estimate. The bound is lower.": total_time / failures,
            "A test that is ended by time has two more degrees of freedom.": ended_by_failure,
            "You took the wrong tail of the chi-square.": bound(failures, 1 - confidence),
            "That is the lower end of a two-sided interval.": bound(failures, (1 + confidence) / 2),
        },
    )


@CONSTANT_RATE.add(seen=(2, 1, 3), time=(5000, 3000, 4000, 4500), mtbf=(2000, 1800, 2200, 2500))
def with_a_prior(seen: int, time: int, mtbf: int) -> Problem:
    goal = {"mtbf": mtbf, "confidence": 0.9}
    prior = Gamma(shape=seen, rate=time)
    total = exponential.bayesian_plan(max_failures=1, prior=prior, **goal).total_time
    classical = exponential.classical_plan(mtbf=mtbf, confidence=0.9, max_failures=1).total_time
    return Problem(
        rf"Your prior for the rate is $\mathrm{{Gamma}}({seen}, {time})$. "
        rf"A test allows one failure. How long "
        f"must it be in all, so that any pass leaves a 90% chance of an MTBF of {mtbf:,} or more?",
        total,
        {
            "The prior's own time counts. Take it off.": total + time,
            "That is the classical test.": classical,
        },
    )


@CONSTANT_RATE.add(mtbf=(2000, 1500, 2500, 3000, 4000), times=(2.5, 2, 3), weeks=(6, 4, 5, 8))
def units_to_build(mtbf: int, times: float, weeks: int) -> Problem:
    rates = {"acceptable_rate": 1 / (times * mtbf), "rejectable_rate": 1 / mtbf}
    total = exponential.two_risk_plan(
        producer_risk=0.1, consumer_risk=0.1, units=1, prior=None, replacement=True, **rates
    ).duration
    units = math.ceil(total / (168 * weeks))
    no_failure_allowed = math.ceil(mtbf * math.log(10) / (168 * weeks))
    return Problem(
        f"The contract asks for an MTBF of {mtbf:,} hours, and you expect {times * mtbf:,.0f}. "
        f"Both risks are to be 10% at most. The test must end in {weeks} weeks, running day and "
        f"night, with repairs that take no time. How many units must be on test? What would that "
        f"test miss?",
        units,
        {
            "Round up, or the total time falls short.": units - 1,
            "That allows no failure, which protects only the customer.": no_failure_allowed,
        },
    )


@LIVES.add(scale=(8000, 3000, 5000, 6500, 12_000, 20_000), shape=(2.5, 1.5, 1.8, 3, 3.5))
def b10(scale: int, shape: float) -> Problem:
    b90 = scale * math.log(10) ** (1 / shape)
    return Problem(
        f"Bearings have Weibull lives with a scale of {scale:,} hours and a shape of {shape}. What "
        "is their B10 life?",
        scale * (-math.log(0.9)) ** (1 / shape),
        {
            "That is when only 10% are left. B10 is when 10% have failed.": b90,
            "To undo the power, raise to one over the shape.": scale * (-math.log(0.9)) ** shape,
            "That is for a constant failure rate.": -scale * math.log(0.9),
        },
    )


@LIVES.add(first=(420, 250, 330, 510), second=(760, 640, 850, 930), running=(6, 4, 8, 10))
def suspensions(first: int, second: int, running: int) -> Problem:
    def scale(suspended: int, failed: int) -> float:
        times = [first, second] + [1000] * (suspended + failed)
        return life.fit(
            times=times, failed=[1] * (2 + failed) + [0] * suspended, shape=2
        ).scale_at()

    return Problem(
        f"Two units failed, at {first} and {second} hours. Another {running} were still working "
        f"when the test stopped at 1,000. The shape is known to be 2. What is the estimate of the "
        f"scale?",
        scale(running, 0),
        {
            "You dropped the suspensions. Their time counts too.": scale(0, 0),
            "Divide by the failures, and not by the units.": scale(0, running),
        },
    )


@LIVES.add(age=(4000, 3000, 3500, 4500, 5000), more=(1000, 500, 1500), shape=(3, 2, 2.5))
def survivor(age: int, more: int, shape: float) -> Problem:
    before, after = (math.exp(-((time / 6000) ** shape)) for time in (age, age + more))
    return Problem(
        f"Belts have a scale of 6,000 hours and a shape of {shape}. One has run for {age:,} "
        f"hours. What is the chance that it fails in the next {more:,}?",
        1 - after / before,
        {
            "That is a share of all belts. Divide by those that reach this age.": before - after,
            "That is for a new belt.": -math.expm1(-((more / 6000) ** shape)),
            "That is the chance that it survives.": after / before,
        },
    )


@LIVES.add(units=(6, 4, 5, 8, 12), needed=(2000, 1500, 2500, 5000), shape=(2.5, 1.5, 3))
def longer_test(units: int, needed: int, shape: float) -> Problem:
    return Problem(
        f"You must show a B10 life of {needed:,} hours with 90% confidence. You have {units} "
        f"units, and the shape is {shape}. For how long must they all survive?",
        _duration(units, needed, shape),
        {
            "That is for a constant failure rate. Use the shape.": _duration(units, needed, 1),
            "To undo the power, raise to one over the shape.": _duration(units, needed, 1 / shape),
        },
    )


@LIVES.add(units=(60, 40, 50, 80), low=(1.4, 1.2, 1.6), high=(2.8, 2.4, 3.2))
def cautious_shape(units: int, low: float, high: float) -> Problem:
    at_low = _duration(units, 1000, low)
    at_middle = _duration(units, 1000, (low + high) / 2)
    return Problem(
        f"Units are cheap and time is short, so you will test {units} to show a B10 life of 1,000 "
        f"hours with 90% confidence. All you know of the shape is that it lies between {low} and "
        f"{high}. "
        "How long must the success run be, to hold whichever it is? Would the same end be the "
        "cautious one with 6 units?",
        _duration(units, 1000, high),
        {
            "For a test that is shorter than the life, a low shape is the hopeful one.": at_low,
            "It must hold at both ends, and not only in the middle.": at_middle,
        },
    )


@ACCELERATION.add(energy=(0.5, 0.4, 0.6, 0.8, 0.9), use=(40, 30, 35, 45), test=(105, 85, 95))
def arrhenius(energy: float, use: int, test: int) -> Problem:
    factor = _arrhenius_factor(energy, use, test)
    return Problem(
        f"A mechanism has an activation energy of {energy} eV. What is the acceleration factor of "
        f"a test at {test} °C, for use at {use} °C?",
        factor,
        {
            "That is upside down: the test is the faster.": 1 / factor,
            "Put the temperatures in kelvin.": math.exp(energy / 8.617e-5 * (1 / use - 1 / test)),
            "That is the exponent. Raise e to it.": math.log(factor),
        },
        step=0.005,
    )


@ACCELERATION.add(
    cool=(6200, 4800, 5500, 7400, 9000), hot=(900, 600, 750, 1100), test=(130, 125, 140)
)
def energy_from_two(cool: int, hot: int, test: int) -> Problem:
    found = life.fit_arrhenius(times=[cool, hot], celsius=[90, test], shape=1).activation_energy
    assert found is not None
    in_celsius = 8.617e-5 * math.log(cool / hot) / (1 / 90 - 1 / test)
    return Problem(
        f"The Weibull scale is {cool:,} hours at 90 °C, and {hot:,} hours at {test} °C. What is "
        f"the activation energy, in eV?",
        found,
        {
            "Put the temperatures in kelvin.": in_celsius,
            "Take the natural logarithm, and not that to base 10.": found / math.log(10),
        },
    )


@ACCELERATION.add(swing=(35, 25, 30, 40, 45), exponent=(2, 1.9, 2.2, 2.5), years=(10, 8, 15))
def thermal_cycles(swing: int, exponent: float, years: int) -> Problem:
    cycles = 2 * 365 * years
    factor = acceleration.inverse_power(exponent=exponent, use=swing, test=125).factor
    from_the_top = cycles * (swing / 100) ** exponent
    return Problem(
        f"A board warms by {swing} °C and cools again twice a day. How many test cycles from −25 "
        f"°C to 100 °C stand for {years} years of 365 days? The Coffin-Manson exponent is "
        f"{exponent}. Do not round.",
        cycles / factor,
        {
            "That is the acceleration factor. Divide the cycles in use by it.": factor,
            "The stress is the range of the cycle, and not its top.": from_the_top,
            "There are two cycles a day.": cycles / factor / 2,
        },
        step=0.005,
    )


@ACCELERATION.add(units=(231, 77, 135, 154), energy=(0.7, 0.5, 0.6, 0.8), use=(65, 45, 50, 60))
def fit_rate(units: int, energy: float, use: int) -> Problem:
    def fit(factor: float, confidence: float) -> float:
        test = {"total_time": 1000 * units, "acceleration": factor, "confidence": confidence}
        shown = exponential.demonstrated(failures=0, ended_by="time", two_sided=False, **test)
        return 1e9 / shown.lower  # a FIT is one failure in 1e9 hours

    factor = _arrhenius_factor(energy, use, 125)
    return Problem(
        f"{units} chips ran for 1,000 hours at 125 °C with no failure. With {energy} eV and a "
        f"constant rate, at most how many FIT do they have at {use} °C, with 60% confidence?",
        fit(factor, 0.6),
        {
            "That is the rate on test. Allow for the acceleration.": fit(1, 0.6),
            "The limit on the risk is one minus the confidence.": fit(factor, 0.4),
            "That is for 90% confidence.": fit(factor, 0.9),
        },
        step=0.005,
    )


@ACCELERATION.add(units=(12, 8, 10, 16), low=(0.5, 0.45, 0.55, 0.6), hottest=(110, 100, 105, 115))
def oven(units: int, low: float, hottest: int) -> Problem:
    in_use = _duration(units, 40_000, 2)
    at_150 = in_use / _arrhenius_factor(low, 45, 150)
    at_the_life = 40_000 / _arrhenius_factor(low, 45, hottest)
    at_high_energy = in_use / _arrhenius_factor(0.8, 45, hottest)
    return Problem(
        f"You must show a B10 life of 40,000 hours at 45 °C with 90% confidence, with {units} "
        f"units whose shape is 2. The activation energy lies between {low} and 0.8 eV. The oven "
        f"reaches 150 °C, but a seal is safe only up to {hottest} °C, margin included. How many "
        f"hours is the shortest success run that you could defend?",
        in_use / _arrhenius_factor(low, 45, hottest),
        {
            "The lower energy is the cautious one.": at_high_energy,
            "Above the seal's limit, units fail in another way than in use.": at_150,
            "So few units must outlast more than the B10 life.": at_the_life,
        },
        step=0.005,
    )
