"""The exercises on tests that count failures."""

import math

from rdtlib import Beta, Gamma, HierarchicalBeta, binomial, sequential
from rdtlib._core._results import stated
from rdtlib.exercises._exercise import Lesson, Problem

PRIMER = Lesson()
BAYES = Lesson()
LIKELIHOOD = Lesson()
SIMULATION = Lesson()
_OPPOSITE = "That is the chance of the opposite."


def _success_run_units(reliability: float, confidence: float) -> int:
    return binomial.classical_plan(reliability=reliability, confidence=confidence).units


def _pass_probability(units: int, most: int, reliability: float) -> float:
    test = {"units": units, "max_failures": most}
    return float(binomial.operating_characteristic(reliabilities=[reliability], **test)[0])


@PRIMER.add(
    reliability=(0.98, 0.93, 0.94, 0.96, 0.97, 0.985, 0.99, 0.995),
    confidence=(0.9, 0.8, 0.85, 0.95),
)
def success_run(reliability: float, confidence: float) -> Problem:
    units = _success_run_units(reliability, confidence)
    swapped = _success_run_units(confidence, reliability)
    opposite = _success_run_units(reliability, 1 - confidence)
    return Problem(
        f"A contract asks for a reliability of {stated(reliability)} with {stated(confidence)} "
        "confidence. How many units must all work, in a success run?",
        units,
        {
            "Round up: with that many, the risk is still just over its limit.": units - 1,
            "You swapped the reliability and the confidence.": swapped,
            "The limit on the risk is one minus the confidence.": opposite,
        },
    )


@PRIMER.add(units=(45, 29, 38, 59, 76, 90), reliability=(0.99, 0.975, 0.98, 0.994, 0.996))
def good_product(units: int, reliability: float) -> Problem:
    mean_failures = units * (1 - reliability)
    return Problem(
        f"Your product has a true reliability of {stated(reliability)}. What is the chance that it "
        f"fails a success run of {units} units?",
        1 - reliability**units,
        {
            "That is the chance that it passes.": reliability**units,
            "That is the mean number of failures, not the chance of any.": mean_failures,
            "That is the chance for one unit, but any of them may fail.": 1 - reliability,
        },
    )


@PRIMER.add(units=(30, 18, 24, 36, 40, 50), reliability=(0.88, 0.8, 0.85, 0.9, 0.92))
def one_failure(units: int, reliability: float) -> Problem:
    risk = _pass_probability(units, 1, reliability)
    clean = reliability**units
    return Problem(
        f"A test of {units} units allows one failure. What is its consumer's risk, for a required "
        f"reliability of {stated(reliability)}?",
        risk,
        {
            "A test with no failure passes too.": risk - clean,
            "A test with one failure passes too.": clean,
            "The failure may be at any of the units.": clean + (risk - clean) / units,
            "That is the confidence.": 1 - risk,
        },
    )


@PRIMER.add(units=(22, 12, 15, 18, 20, 25), reliability=(0.9, 0.88, 0.89, 0.91, 0.92))
def second_try(units: int, reliability: float) -> Problem:
    once = reliability**units
    return Problem(
        f"A producer who fails a success run of {units} says nothing, and runs it once more with "
        f"new units. What is the chance that a product of reliability {stated(reliability)} ends "
        f"up passing?",
        1 - (1 - once) ** 2,
        {
            "That is the chance for one run.": once,
            "The second run takes place only if the first is failed.": 2 * once,
            "One pass is enough. It need not pass both.": once**2,
        },
    )


@PRIMER.add(
    reliability=(0.85, 0.8, 0.82, 0.88, 0.9),
    acceptable=(0.96, 0.955, 0.965, 0.97),
    producer_risk=(0.05, 0.1),
)
def fair_test(reliability: float, acceptable: float, producer_risk: float) -> Problem:
    plan = binomial.two_risk_plan(
        acceptable=acceptable,
        rejectable=reliability,
        producer_risk=producer_risk,
        consumer_risk=0.1,
    )
    run_length = _success_run_units(reliability, 0.9)
    return Problem(
        f"The customer wants {stated(reliability)} with 90% confidence. You expect "
        f"{stated(acceptable)}, and will bear a "
        f"chance of {stated(producer_risk)} of failing. What is the smallest number of units that "
        "suits you both? Why would the customer not mind the failures that it allows?",
        plan.units,
        {
            "That is the success run, which protects only the customer.": run_length,
            "That is the failures to allow. Give the units.": plan.max_failures,
        },
    )


@BAYES.add(share=(0.2, 0.1, 0.15, 0.25, 0.3, 0.4), units=(10, 6, 8, 12, 15))
def two_kinds(share: float, units: int) -> Problem:
    bad, good = 0.8**units, 0.98**units
    return Problem(
        f"Of a supplier's batches, {stated(share)} have a reliability of 80%, and the rest 98%. "
        f"You test {units} units from one batch, and all work. What is the chance that it is a "
        f"poor batch?",
        share * bad / (share * bad + (1 - share) * good),
        {
            "That is the chance of the result given a poor batch. Turn it round.": bad,
            "You left out the prior: poor batches are the rarer kind.": bad / (bad + good),
            "Divide by the chance of the result over both kinds.": share * bad,
        },
    )


@BAYES.add(successes=(27, 17, 37, 47, 57), units=(12, 8, 10, 15, 20), failed=(2, 3, 4))
def update(successes: int, units: int, failed: int) -> Problem:
    total = successes + 3
    return Problem(
        f"Your prior is like having seen {successes} of {total} work. In a test, {failed} of "
        f"{units} units fail. What is now the chance that the next unit fails?",
        (3 + failed) / (total + units),
        {
            "That is the test alone. Add the prior's counts.": failed / units,
            "That is the prior alone. Add the test's counts.": 3 / total,
            "That is the chance that it works.": 1 - (3 + failed) / (total + units),
        },
    )


@BAYES.add(successes=(9, 5, 14, 19, 24), units=(20, 10, 15, 25), reliability=(0.92, 0.9, 0.95))
def falling_short(successes: int, units: int, reliability: float) -> Problem:
    risk = reliability ** (successes + units)
    return Problem(
        rf"Your prior is $\mathrm{{Beta}}({successes}, 1)$, and then {units} units all work. "
        rf"What is "
        f"the posterior chance of a reliability below {stated(reliability)}?",
        risk,
        {
            "That is the classical risk, which has no prior.": reliability**units,
            _OPPOSITE: 1 - risk,
        },
    )


@BAYES.add(successes=(24, 14, 19, 29, 39, 49), units=(45, 22, 29, 38, 59))
def will_we_pass(successes: int, units: int) -> Problem:
    at_mean = (successes / (successes + 1)) ** units
    return Problem(
        rf"Your prior is $\mathrm{{Beta}}({successes}, 1)$. "
        rf"What is your chance of passing a success "
        f"run of {units} units?",
        successes / (successes + units),
        {
            "You took the reliability as known. Each success makes the next more likely.": at_mean,
            _OPPOSITE: units / (successes + units),
        },
    )


@BAYES.add(successes=(58, 48, 68, 78, 88), reliability=(0.97, 0.965, 0.975, 0.98), risk=(0.1, 0.05))
def discounted(successes: int, reliability: float, risk: float) -> Problem:
    def units(factor: float) -> int:
        prior = Beta(successes=successes, failures=2).weighted(factor)
        goal = {"reliability": reliability, "consumer_risk": risk}
        return binomial.bayesian_plan(max_failures=0, prior=prior, **goal).units

    classical = _success_run_units(reliability, 1 - risk)
    return Problem(
        f"Of {successes + 2} units of last year's model, {successes} worked. The design has "
        f"changed, so the customer will count each of those results as half of one. How many new "
        f"units must all work, to leave a chance of at most {stated(risk)} of a reliability below "
        f"{stated(reliability)}? Would you rather have counted them in full?",
        units(0.5),
        {
            "That counts the old results in full.": units(1),
            "That is the classical test, which has no prior.": classical,
        },
    )


@LIKELIHOOD.add(units=(12, 8, 10, 14, 16, 20), failed=(2, 1, 3), bad=(0.8, 0.75, 0.85))
def ratio(units: int, failed: int, bad: float) -> Problem:
    failures = ((1 - bad) / 0.05) ** failed
    found = failures * (bad / 0.95) ** (units - failed)
    verb = "fails" if failed == 1 else "fail"
    return Problem(
        f"A good product has a reliability of 95%, and a bad one {stated(bad)}. Of {units} units, "
        f"{failed} {verb}. What is the likelihood ratio of bad to good?",
        found,
        {"That is good to bad.": 1 / found, "The units that worked are evidence too.": failures},
    )


@LIKELIHOOD.add(
    good=(0.98, 0.96, 0.97, 0.99), bad=(0.9, 0.88, 0.92, 0.93), consumer_risk=(0.1, 0.05)
)
def clean_run(good: float, bad: float, consumer_risk: float) -> Problem:
    units = math.ceil(math.log(consumer_risk / 0.95) / math.log(bad / good))
    run_length = _success_run_units(bad, 1 - consumer_risk)
    return Problem(
        f"Wald's test is set up for {stated(good)} against {stated(bad)}, with a producer's risk "
        f"of 5% and a consumer's risk of {stated(consumer_risk)}. If no unit fails, at which does "
        f"it accept?",
        units,
        {
            "Round up: the ratio has not yet reached the boundary.": units - 1,
            "That is the success run. Wald's ratio also has the good product in it.": run_length,
        },
    )


@LIKELIHOOD.add(first=(22, 18, 20, 24, 26), more=(16, 12, 14, 18, 20), bad=(0.9, 0.89))
def second_look(first: int, more: int, bad: float) -> Problem:
    risk = sequential.batch_risks(
        units=[first, more], max_failures=[0, 1], acceptable=0.99, rejectable=bad
    ).consumer_risk
    whole = _pass_probability(first + more, 1, bad)
    return Problem(
        f"Test {first} units, and accept if none fails. If just one does, test {more} more, and "
        f"accept if none of those fails. What is the consumer's risk at a reliability of "
        f"{stated(bad)}?",
        risk,
        {
            "That is the first look alone. The second adds to it.": bad**first,
            "That is one test of all the units. Here a clean first batch ends it.": whole,
            "The two tests overlap, so their risks do not add up.": whole + bad**first,
        },
    )


@LIKELIHOOD.add(good=(0.98, 0.96, 0.97, 0.99), bad=(0.9, 0.88, 0.92, 0.93), risk=(0.1, 0.05))
def mean_length(good: float, bad: float, risk: float) -> Problem:
    def drift(true: float) -> float:
        return true * math.log(bad / good) + (1 - true) * math.log((1 - bad) / (1 - good))

    end = (1 - 2 * risk) * math.log((1 - risk) / risk)
    one_end = -end / (1 - 2 * risk) / drift(good)
    return Problem(
        f"Wald's test is set up for {stated(good)} against {stated(bad)}, with both risks "
        f"{stated(risk)}. "
        "By his approximation, how many units does a good product need on average? Do not round.",
        -end / drift(good),
        {
            "That is for the bad product.": end / drift(bad),
            "A good product is sometimes rejected, so weigh both ends.": one_end,
        },
    )


@LIKELIHOOD.add(good=(0.97, 0.96, 0.975, 0.98), bad=(0.88, 0.85, 0.87, 0.9), risk=(0.1, 0.05))
def two_batches(good: float, bad: float, risk: float) -> Problem:
    asked = {"acceptable": good, "rejectable": bad, "producer_risk": risk, "consumer_risk": 0.1}
    plan = sequential.double_plan(reject_early=True, **asked)
    return Problem(
        f"Each run of your test chamber takes a week, however many units are in it, and you have "
        f"two weeks. To tell {stated(good)} from {stated(bad)}, with a producer's risk of "
        f"{stated(risk)} and a consumer's of 10%, ask `sequential.double_plan` for two batches, "
        f"with `reject_early=True`. Enter the mean units for a good product. Then consider how "
        f"many you must have built.",
        plan.mean_if_acceptable,
        {
            "That is how many to build. Enter the mean.": sum(plan.units),
            "That is for the bad product.": plan.mean_if_rejectable,
            "That is the first batch, which does not always settle it.": plan.units[0],
        },
    )


@SIMULATION.add(draws=(2000, 500, 800, 1000, 1500, 4000), share=(0.06, 0.04, 0.08, 0.11, 0.15))
def standard_error(draws: int, share: float) -> Problem:
    variance = share * (1 - share)
    return Problem(
        f"In {draws:,} simulated tests of a bad product, {round(share * draws)} pass. What is the "
        "standard error of that estimate of the consumer's risk?",
        math.sqrt(variance / draws),
        {
            "That is the variance. Take its root.": variance / draws,
            "That is the spread of one draw, and not of their mean.": math.sqrt(variance),
            "That is the error of the count. Divide it by the draws.": math.sqrt(variance * draws),
        },
    )


@SIMULATION.add(risk=(0.05, 0.01, 0.02, 0.1, 0.2), within=(0.002, 0.0005, 0.001, 0.0025, 0.004))
def enough_draws(risk: float, within: float) -> Problem:
    draws = risk * (1 - risk) / within**2
    return Problem(
        f"A risk is near {risk}. How many draws make two standard errors of its estimate equal to "
        f"{within}?",
        4 * draws,  # a float, so that an answer need not be exact
        {"That makes one standard error so small.": draws, "The 2 is squared too.": 2 * draws},
    )


@SIMULATION.add(weight=(150, 50, 80, 100, 200), units=(40, 20, 25, 60), failed=(3, 2, 4))
def shrinkage(weight: int, units: int, failed: int) -> Problem:
    equal_weights = (0.02 + failed / units) / 2
    return Problem(
        f"A fleet has a mean reliability of 98% and a weight of {weight}. One of its machines "
        f"fails on {failed} of {units} demands. What is the chance that it fails on its next?",
        (0.02 * weight + failed) / (weight + units),
        {
            "That is the machine alone, with no pooling.": failed / units,
            "That is the chance that it works.": 1 - (0.02 * weight + failed) / (weight + units),
            "That is the fleet alone, with nothing learnt from the machine.": 0.02,
            "Weigh the two by the weight and the demands, and not equally.": equal_weights,
        },
    )


@SIMULATION.add(
    units=(30, 20, 25, 40, 50), proposed=(0.85, 0.8, 0.82, 0.84), current=(0.95, 0.94, 0.93)
)
def metropolis(units: int, proposed: float, current: float) -> Problem:
    odds = ((1 - proposed) / (1 - current)) * (proposed / current) ** (units - 1)
    return Problem(
        f"One of {units} units has failed, and the prior is flat. A Metropolis chain walks in the "
        f"reliability itself. It stands at {current}, and proposes {proposed}. What is the chance "
        f"that it moves?",
        odds,
        {
            "The proposal's density goes on top.": 1 / odds,
            "The chance is the ratio itself, and not its share of the two.": odds / (1 + odds),
            "You left out the failure.": (proposed / current) ** (units - 1),
        },
    )


@SIMULATION.add(worst=(9, 6, 7, 8, 10, 12), reliability=(0.96, 0.95, 0.955, 0.965, 0.97))
def new_machine(worst: int, reliability: float) -> Problem:
    family = HierarchicalBeta(mean=Beta(successes=1, failures=1), weight=Gamma(shape=1, rate=0.01))
    fleet = family.with_history(units=[150] * 4, failures=[0, 1, 3, worst])
    short = fleet.probability(at_most=reliability)
    pooled = Beta(successes=597 - worst, failures=5 + worst).probability(at_most=reliability)
    return Problem(
        f"Four machines had 150 demands each, and failed on 0, 1, 3 and {worst} of them. With a "
        f"flat "
        r"prior for $\mu$ and $m \sim \mathrm{Gamma}(1, 0.01)$, "
        r"what is the chance that a fifth has a "
        f"reliability below {stated(reliability)}? If you use a chain, take 100,000 steps. "
        f"Would you accept the machine with no test?",
        short,
        {
            "That pools all four as one machine, and so ignores how they differ.": pooled,
            _OPPOSITE: 1 - short,
        },
        step=0.03,  # wide, because a student may find the answer by simulation
    )
