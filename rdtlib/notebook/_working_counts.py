"""The requirement, formula and assumptions of each worksheet that counts failures among units."""

from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from rdtlib import binomial
from rdtlib._core._results import listed, stated
from rdtlib._priors import Beta
from rdtlib.notebook import _formulas as f
from rdtlib.notebook._formulas import Step, Working, call, n

RANDOM = "The units are a random sample of the product, and fail independently of each other."
FIXED = "The size of the test and its pass rule are fixed before any result is seen."
PRIOR = "The prior describes this product, and the customer accepts it."
LAW = "The acceleration is known, and the test's conditions cause the same failures as use does."
SUM = "P(pass) = Σ C(n, y) (1 − R)^y R^(n − y), summed over y = 0 to c"
PATHS = (
    "P(accept) = Σ q × P(y failures at the point where y accepts). Here q is the share of the "
    "orders of those failures that reach no boundary before"
)
WILSON = (
    "Wilson and Farrow (2021), Assurance for sample size determination in reliability "
    "demonstration testing, Technometrics 63(4), 523–535"
)
UNITS = ("Serial number", "Date", "Pass or fail", "How it failed", "Initials")
TIMES = ("Serial number", "Start", "End", "Time on test", "Failed?", "How it failed", "Initials")


def lesson(title: str) -> str:
    """A reference to the book."""
    return f"rdtlib's book, Reliability Demonstration Tests, derives it in “{title}”."


def pass_fail(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-pass-fail."""
    plan, timed, find, prior = sheet.plan, sheet.timed, used["find"], getattr(sheet, "prior", None)
    level = sheet.bad if find == "risks" else sheet.reliability
    found = Working(
        required(level and (timed or f"a reliability of {stated(level)}"), used),
        f"With n units of reliability R, and c failures allowed, {SUM}.",
        [RANDOM, FIXED, *[PRIOR] * bool(prior)],
        lesson("Lives that wear out" if timed else "A first test")
        + f" The risks are those of {WILSON}, section 2.1 of its preprint.",
        record=() if find == "shown" else TIMES if timed else UNITS,
    )
    if timed:
        found.steps += f.acceleration(timed.conditions)
        found.assumptions += [
            f"The lives have {timed.lives}.",
            *[LAW] * (timed.conditions.factor != 1),
        ]
        found.method += " For a timed test, R is the chance of surviving the time t on test."
    if find == "shown":
        found.steps += _bound(sheet, **sheet.seen)
        return found
    units, most = (sheet.units, sheet.most) if find == "risks" else (plan.units, plan.max_failures)
    levels = {"Consumer's risk": level, "Producer's risk": used["acceptable"]}
    if find == "risks":
        levels |= quality_levels(sheet)
    for name, one in levels.items():
        if one and timed:
            found.steps.append(
                _survival(timed, one, used["duration"] if find == "risks" else plan.duration)
            )
        if one:
            on_test = found.steps[-1][2] if timed else one
            found.steps.append(_risk(name, units, most, on_test))
    if prior:
        found.method += " The prior is Beta(a, b), with a successes and b failures."
        found.steps += f.posterior(units, most, level, prior, plan.consumer_risk)
    if find != "risks" and sheet.failures is not None and not timed:
        found.steps += _bound(sheet, sheet.units or units, sheet.failures)
    if find == "cheapest":
        numbers = (
            f"{n(plan.fixed_cost)} + {units} × {n(plan.unit_cost)} + {n(plan.redesign_cost)} × "
            f"(1 - {n(plan.pass_probability)}) + {n(plan.warranty)}"
        )
        found.steps.append(
            ("Expected cost = test + redesign × P(fail) + warranty", numbers, plan.cost)
        )
    return found


def required(what: object, used: dict[str, Any]) -> str:
    """The requirement as a sentence, or nothing if none was given."""
    sure = f", with {stated(used['confidence'])} confidence" if used.get("confidence") else ""
    return f"Show {what}{sure * (used.get('find') != 'risks')}." if what else ""


def quality_levels(sheet: Any) -> dict[str, float]:
    """The AQL and the RQL of a given plan, by the names of their risks."""
    good, bad = sheet.pair(sheet.most)
    return {"Producer's risk at the AQL": good, "Consumer's risk at the RQL": bad}


def _risk(name: str, units: int, most: int, level: float) -> Step:
    [passes] = binomial.operating_characteristic(
        units=units, max_failures=most, reliabilities=[level]
    )
    return risk(name, f"R = {n(level)}", f.binomial(units, most, level), passes)


def risk(name: str, where: str, numbers: str, passes: float) -> Step:
    """A step for the chance that a product passes, or for the producer that it does not."""
    if name.startswith("Producer"):
        return f"{name} = 1 − P(pass), at {where}", f"1 - ({numbers})", 1 - passes
    return f"{name} = P(pass), at {where}", numbers, passes


def _survival(timed: Any, level: float, duration: float) -> Step:
    ratio = f"{n(timed.conditions.factor)} × {n(duration)} / {n(timed.life)}"
    shape, value = n(timed.lives.shape), float(timed.on_test(level, duration))
    if timed.lives.distribution == "lognormal":
        numbers = f"NORM.S.DIST(NORM.S.INV({n(level)}) - LN({ratio}) / {shape}, TRUE)"
        return "R = Φ(Φ⁻¹(R at the life L) − ln(A t / L) / σ)", numbers, value
    return "R = (R at the life L)^((A t / L)^β)", f"{n(level)}^(({ratio})^{shape})", value


def _bound(sheet: Any, units: int, failures: int) -> list[Step]:
    if failures == units:
        return []
    risk, timed = 1 - sheet.confidence, sheet.timed
    lower = binomial.demonstrated(units=units, failures=failures, confidence=sheet.confidence).lower
    numbers = call("BETA.INV", risk, units - failures, failures + 1)
    what = "What the results show: the R at which P(pass) = 1 − confidence, for c = their failures"
    steps = [(what, numbers if failures else f"{n(risk)}^(1 / {units})", lower)]
    if timed:
        time, shape = f"{n(timed.conditions.factor)} × {n(sheet.duration)}", n(timed.lives.shape)
        what, numbers = "A t (ln 0.9 / ln R)^(1 / β)", f"(LN(0.9) / LN({n(lower)}))^(1 / {shape})"
        if timed.lives.distribution == "lognormal":
            what = "A t exp[σ (Φ⁻¹(R) − Φ⁻¹(0.9))]"
            numbers = f"EXP({shape} × (NORM.S.INV({n(lower)}) - NORM.S.INV(0.9)))"
        steps.append((f"B10 life = {what}", f"{time} × {numbers}", sheet.plan.b10_life))
    return steps


def assurance(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-assurance."""
    units, most, level = sheet.plan.units, sheet.plan.max_failures, sheet.level
    steps = [_risk("Consumer's risk", units, most, level)]
    if isinstance(judge := sheet.analysis, Beta):
        after = judge.successes + units - most, judge.failures + most
        what = "After the narrowest pass, the analysis prior's chance of missing the target"
        steps.append(
            (what, call("BETA.DIST", level, *after, "TRUE"), float(stats.beta.cdf(level, *after)))
        )
    if isinstance(sheet.design, Beta) and most < 10:
        terms = [f.predictive(units, y, sheet.design) for y in range(most + 1)]
        total = " + ".join(n(step[2]) for step in terms)
        steps += [*terms, ("Assurance = Σ m", total, sheet.plan.assurance)]
    return Working(
        f"Show a reliability of {stated(level)}, at the {stated(sheet.significance)} level.",
        f"With n units of reliability R, and c failures allowed, {SUM}. The assurance is its mean "
        "over the design prior, which has no say in the verdict.",
        [RANDOM, FIXED, *["The customer accepts the analysis prior."] * bool(sheet.analysis)]
        + ["The earlier tests are of products like this one."] * bool(sheet.past),
        f"{WILSON}, section 2 of its preprint. " + lesson("Assurance for pass/fail tests"),
        steps,
        UNITS,
    )


def multi_state(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-multi-state."""
    plan, part = sheet.plan, "against mode" if sheet.modes else "at the end of period"
    wanted = listed(f"{stated(one)} {part} {i}" for i, one in enumerate(sheet.levels, 1))
    found = Working(
        f"Show a reliability of {wanted}, with a consumer's risk of at most {stated(sheet.risk)}.",
        "Consumer's risk = 1 − Σ m G / Σ m, over the results that pass. Here m is a result's "
        "Dirichlet-multinomial chance, and G is the posterior chance of meeting every requirement. "
        "G is an integral, so the lines below check only the result with no failure. Its risk lies "
        "between the largest of them and their sum.",
        [RANDOM, FIXED, PRIOR],
        "Chen, Lu and Li (2017), Multi-state reliability demonstration tests, Quality Engineering "
        "29(3), 431–445. " + lesson("Multi-state tests"),
        record=(
            "Serial number",
            "Failed?",
            "Mode" if sheet.modes else "In period",
            "Date",
            "Initials",
        ),
    )
    if not sheet.modes:
        for i, (one, level) in enumerate(zip(sheet.prior.marginals, sheet.levels, strict=True), 1):
            after = one.successes + plan.units, one.failures
            what = f"With no failure, the chance of missing requirement {i}"
            numbers = call("BETA.DIST", level, *after, "TRUE")
            found.steps.append((what, numbers, float(stats.beta.cdf(level, *after))))
        return found
    found.method = "The modes are independent, so 1 − risk is the product of each mode's 1 − risk."
    found.assumptions.append("The modes are independent, and every unit is tested for all of them.")
    risks = []
    for i, (one, level, most) in enumerate(
        zip(sheet.prior, sheet.levels, sheet.limits, strict=True), 1
    ):
        test = binomial.bayesian_risks(
            units=plan.units, reliability=level, max_failures=most, prior=one
        )
        steps = f.posterior(plan.units, most, level, one, test.consumer_risk)
        found.steps += [(f"Mode {i}: {what}", *rest) for what, *rest in steps]  # type: ignore[misc]
        risks.append(f"(1 - {n(test.consumer_risk)})")
    found.steps.append(("Consumer's risk", f"1 - {' × '.join(risks)}", plan.consumer_risk))
    return found


def staged(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-staged."""
    plan, bad = sheet.plan, sheet.levels["rejectable"]
    *earlier, last = plan.units
    terms = [
        " × ".join(
            [
                *(
                    call("BINOM.DIST", y, size, 1 - bad, "FALSE")
                    for y, size in zip(np.atleast_1d(seen), earlier, strict=True)
                ),
                call("BINOM.DIST", most, last, 1 - bad, "TRUE"),
            ]
        )
        for seen, most in (plan.chart().items() if np.prod(np.add(earlier, 1)) < 5000 else ())
        if most is not None
    ]
    step = risk("Consumer's risk", f"R = {n(bad)}", " + ".join(terms), plan.consumer_risk)
    return Working(
        f"Rule out a product that stays at a reliability of {stated(bad)}.",
        "P(pass) = Σ P(the failures of the earlier stages) × P(no more in the last stage than the "
        "chart then allows). Each count is binomial.",
        [RANDOM, "The stages' sizes are fixed beforehand.", "No change lowers the reliability."],
        "Wu and Liu, Reliability demonstration test model for binomial systems with reliability "
        "growth. " + lesson("Tests with a fix in the middle"),
        [step] * (0 < len(terms) <= f.MOST_TERMS),
        ("Stage", *UNITS),
    )


def sequential(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-sequential."""
    plan, timed, (good, bad) = sheet.plan, sheet.timed, sheet.levels.values()
    if sheet.find == "batches":
        looks = zip(np.cumsum(plan.units), plan.max_failures, plan.reject_failures, strict=True)
        ways = (
            f.exits([(at, range(c + 1), r) for at, c, r in looks], True)
            if plan.max_failures[-1] < f.MOST_TERMS
            else []
        )
    else:
        ways = f.boundaries(plan._rule.accept, plan._rule.reject, not timed)

    def chance(level: float, at: float, y: int) -> str:
        if timed:
            return call("POISSON.DIST", y, f"{n(at)} / {n(level)}", "FALSE")
        return call("BINOM.DIST", y, at, 1 - level, "FALSE")

    named = "an MTBF of {:,.10g}".format if timed else lambda one: f"a reliability of {stated(one)}"
    steps = [
        risk(f"{party}'s risk", named(level), f.accepted(ways, partial(chance, level)), passes)
        for party, level, passes in [
            ("Consumer", bad, plan.consumer_risk),
            ("Producer", good, 1 - plan.producer_risk),
        ]
    ]
    return Working(
        f"Reject a product with {named(bad)}, and accept one with {named(good)}.",
        f"{PATHS}. The count is {'Poisson' if timed else 'binomial'}.",
        [
            "The failure rate is constant, and failed units are replaced." if timed else RANDOM,
            "Results are taken in the order of testing, and the test stops at the first boundary.",
        ],
        lesson("Weighing evidence, and stopping early"),
        steps * bool(ways),
        (
            "Total time" if timed else "Units so far",
            "Serial number",
            "Failures so far",
            "Accept, reject or go on",
            "Initials",
        ),
    )
