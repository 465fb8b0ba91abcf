"""The requirement, formula and assumptions of each worksheet on times or measured values."""

import math
from typing import Any

from scipy import stats

from rdtlib import exponential
from rdtlib._core._results import listed, stated
from rdtlib.notebook import _formulas as f
from rdtlib.notebook._formulas import Step, Working, call, n
from rdtlib.notebook._working_counts import (
    FIXED,
    LAW,
    PRIOR,
    RANDOM,
    TIMES,
    WILSON,
    lesson,
    quality_levels,
    risk,
)

_ZHANG = (
    "Zhang, Jiang, Xing and Qi, Reliability demonstration test design method with missing data."
)
_SUSPENDED = "Units were taken off test for reasons that have nothing to do with their condition."


def mtbf(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-mtbf."""
    plan, find, factor = sheet.plan, used["find"], sheet.conditions.factor
    level, prior = sheet.bad if find == "risks" else sheet.mtbf, getattr(sheet, "prior", None)
    sure = f", with {stated(used['confidence'])} confidence" * (find != "risks")
    found = Working(
        f"Show an MTBF of {level:,.10g}{sure}." if level else "",
        "In a total time T, at an acceleration A, the failures are Poisson with the mean "
        "m = A T / MTBF. With c allowed, P(pass) = Σ exp(−m) m^y / y!, summed over y = 0 to c.",
        ["The failure rate is constant: the units neither wear out nor improve.", FIXED],
        lesson("A constant failure rate")
        + f" For averaged risks, see {_ZHANG}" * (bool(prior) and find == "two-risks"),
        f.acceleration(sheet.conditions),
        TIMES * (find != "shown"),
    )
    found.assumptions += [PRIOR] * bool(prior) + [LAW] * (factor != 1)
    if find == "shown":
        found.steps.append(_bound(plan))
        return found
    given = find == "risks"
    most = sheet.most if given else plan.max_failures - (sheet.ended_by == "failure")
    units = sheet.bench["units"] if given else sheet.units
    replaced = sheet.bench["replacement"] if given else sheet.replacement
    levels = {"Consumer's risk": level, "Producer's risk": used["acceptable_mtbf"]}
    if given:
        levels |= quality_levels(sheet)
    if replaced:
        found.assumptions.append("A unit that fails is repaired or replaced.")
    else:
        found.method = (
            "Each of n units survives its time t with the chance R = exp(−A t / MTBF), at an "
            "acceleration A. None is replaced, so the failures are binomial."
        )
    for name, one in levels.items():
        if one:
            where, time = f"an MTBF of {one:,.6g}", sheet.each * (units if replaced else 1)
            mean, ratio = factor * time / one, f"{n(factor)} × {n(time)} / {n(one)}"
            first = (
                (f"m, at {where}", ratio, mean)
                if replaced
                else (f"R, at {where}", f"EXP(-{ratio})", math.exp(-mean))
            )
            numbers = f.poisson(most, mean) if replaced else f.binomial(units, most, first[2])
            found.steps += [first, risk(name, where, numbers, float(sheet.passing([one])[0]))]
    if not given and sheet.failures is not None and replaced and sheet.ended_by == "time":
        seen = {"total_time": sheet.time or sheet.each * units, "failures": sheet.failures}
        found.steps.append(
            _bound(exponential.demonstrated(**seen, **sheet.faster, confidence=sheet.confidence))
        )
    if prior and sheet.bayesian:
        scale = f"1 / ({n(prior.rate)} + {n(factor)} × {n(plan.total_time)})"
        numbers = "1 - " + call("GAMMA.DIST", f"1 / {n(level)}", prior.shape + most, scale, "TRUE")
        what = "Posterior consumer's risk = P(rate > 1 / MTBF), under Gamma(shape + c, rate + A T)"
        found.steps.append((what, numbers, plan.consumer_risk))
    return found


def _bound(shown: Any) -> Step:
    more = 2 * (shown.ended_by == "time")
    what = "The MTBF that the results show, with no prior = 2 A T / χ², with 2 degrees of freedom "
    what += "for each failure" + ", and 2 more" * bool(more)
    chi = call("CHISQ.INV", shown.confidence, 2 * shown.failures + more)
    return what, f"2 × {n(shown.acceleration)} × {n(shown.total_time)} / {chi}", shown.lower


def measured(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-measured."""
    sample, level, sure = sheet.sample, sheet.reliability, sheet.confidence
    sides = {"lower_limit": "above", "upper_limit": "below"}
    where = [f"{sides[key]} {one:,.10g}" for key, one in sheet.limits.items() if one is not None]
    both, limits = sheet.kind["two_sided"], listed(where) if where else "within the limits"
    found = Working(
        f"Show that {stated(level)} of units are {limits}, with {stated(sure)} confidence."
        if level
        else "",
        "A sample of n passes if its mean is at least k standard deviations inside each limit. "
        "The factor k is the one that a product with just the share R inside passes with a chance "
        "of 1 − confidence.",
        [RANDOM, "The values are normal, out into a tail that the sample has not seen."]
        + ["The standard deviation is known, and has not changed."] * sheet.known,
        "Normal tolerance intervals are textbook material. The book Reliability Demonstration "
        "Tests states the method in its worksheet plan-measured.",
        record=("Serial number", "Date", "Measured value", "Instrument", "Initials") * (not sample),
    )
    for key, limit in sheet.limits.items() if sample else ():
        if limit is not None:
            mean = float(sample.values.mean())
            high, low = (mean, limit) if key == "lower_limit" else (limit, mean)
            what = f"The margin to the {key.replace('_', ' ')}, in standard deviations"
            found.steps.append(
                (what, f"({n(high)} - {n(low)}) / {n(sample.sd)}", (high - low) / sample.sd)
            )
    if level:
        test = sheet._factor(sheet.units, sheet.kind) if sheet.find == "shown" else sheet.plan
        found.steps.append(_factor(test.units, test.factor, level, sure, both, sheet.known))
    return found


def _factor(units: int, factor: float, level: float, sure: float, both: bool, known: bool) -> Step:
    if both:
        middle = float(stats.norm.ppf((1 + level) / 2))
        numbers = f"NORM.S.INV((1 + {n(level)}) / 2)"
        what = f"k = {factor:.5g} is an integral, so this is only a rough check of it"
        if known:
            shift = f" + NORM.S.INV((1 + {n(sure)}) / 2) / SQRT({units})"
            value = middle + stats.norm.ppf((1 + sure) / 2) / math.sqrt(units)
            return f"{what}, from above", numbers + shift, float(value)
        spread = (units - 1) * (1 + 1 / units) / stats.chi2.ppf(1 - sure, units - 1)
        chi = call("CHISQ.INV", 1 - sure, units - 1)
        numbers += f" × SQRT({units - 1} × (1 + 1 / {units}) / {chi})"
        return f"{what}, by Howe's approximation", numbers, middle * math.sqrt(spread)
    z, root = float(stats.norm.ppf(level)), math.sqrt(units)
    if known:
        numbers = f"NORM.S.DIST((NORM.S.INV({n(level)}) - {n(factor)}) × SQRT({units}), TRUE)"
        what = "Consumer's risk = Φ((Φ⁻¹(R) − k) √n)"
        return what, numbers, float(stats.norm.cdf((z - factor) * root))
    centre = f"NORM.S.INV({n(level)}) × SQRT({units})"
    what = (
        "Consumer's risk = P(t > k √n), for the noncentral t with n − 1 degrees of freedom and the "
        "noncentrality Φ⁻¹(R) √n. Spreadsheets lack it, and pt is its name in R"
    )
    numbers = f"1 - pt({n(factor)} × SQRT({units}), {units - 1}, {centre})"
    return what, numbers, float(stats.nct.sf(factor * root, units - 1, z * root))


def weibull(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-weibull."""
    plan, judge, need = sheet.plan, sheet.judge, sheet.need
    slope, power = judge.slope.mean, judge.exponent
    steps = [
        (
            f"The acceleration at stress {level:g}, for the analysis prior's mean slope",
            f"EXP({n(slope)} × ({n(level)}^{n(power)} - {n(need.stress)}^{n(power)}))",
            math.exp(min(slope * (level**power - need.stress**power), 700)),
        )
        for level in plan.allocation
    ]
    share = n((plan.assurance * plan.simulations + 0.5) / (plan.simulations + 1))
    error = f"SQRT({share} × (1 - {share}) / {plan.simulations})"
    what = "The assurance's standard error = √(p (1 − p) / M), for p = (passes + ½) / (M + 1)"
    return Working(
        f"Show that {need}, with a posterior probability of {stated(plan.confidence)}.",
        "A unit at stress s survives to t with the chance exp[−(ρ t)^β], where ln ρ = intercept + "
        "slope × s^exponent + its group's effect. The verdict is an integral over all of those, "
        "and the assurance is simulated, so a calculator can check only these parts.",
        [
            RANDOM,
            "Lives are Weibull, with one shape at every stress, and ln ρ follows that line.",
            "The units tested are one group, and a pass speaks for that group.",
            "The customer accepts the analysis prior.",
            _SUSPENDED,
        ],
        f"{WILSON}, section 3 of its preprint. " + lesson("Assurance for life tests"),
        [*steps, (what, error, plan.standard_error)],
        ("Serial number", "Stress", *TIMES[1:]),
    )


def life(sheet: Any, used: dict[str, Any]) -> Working:
    """fit-life."""
    fit, level, steps = sheet.plan, sheet.goal["reliability"], []
    if math.isfinite(sheet.life.life):
        scale = n(fit.scale_at(**sheet.use))
        what, numbers = "η (−ln R)^(1 / β)", f"(-LN({n(level)}))^(1 / {n(fit.shape)})"
        if fit.distribution == "lognormal":
            what, numbers = "η exp[−σ Φ⁻¹(R)]", f"EXP(-{n(fit.shape)} × NORM.S.INV({n(level)}))"
        what = f"The life that a share R outlasts = {what}"
        steps.append((what, f"{scale} × {numbers}", sheet.life.life))
    return Working(
        "",
        "The fit makes the likelihood greatest. That is the product of the density at each "
        "failure, the chance of outlasting each suspension, and the chance of each interval in "
        "which a unit was found to have failed. The scale is η, and the shape β or σ.",
        [RANDOM, f"The lives are {fit.distribution.replace('w', 'W')}.", _SUSPENDED]
        + ["The law of stress holds, with one shape, from use to every test."] * bool(sheet.levels),
        lesson("Making time run faster" if sheet.levels else "Lives that wear out"),
        steps,
    )


def growth(sheet: Any, used: dict[str, Any]) -> Working:
    """fit-growth."""
    fit, end, log = sheet.plan, float(max(sheet._ages())), sheet.logs[0]
    shape, scale, steps = n(fit.shape), n(fit.scale), []
    if len(sheet.logs) == 1 and sheet.seed:
        logs, count = math.fsum(map(math.log, log.times)), len(log.times)
        what = "β = N / (N ln T − Σ ln t), over the N failures"
        steps.append((what, f"{count} / ({count} × LN({n(end)}) - {n(logs)})", fit.shape))
    numbers = f"{shape} / {scale} × ({n(end)} / {scale})^({shape} - 1)"
    return Working(
        "",
        "The failures are a Poisson process whose mean count by time t is (t / η)^β: the "
        "Crow-AMSAA model. The fit is by maximum likelihood, and T is the end of the log.",
        [
            "A repair leaves the system as it was just before it failed.",
            "The log has every failure.",
        ],
        lesson("Timed tests after lost data") + f" See also {_ZHANG}",
        [*steps, ("The final failure rate = (β / η) (T / η)^(β − 1)", numbers, fit.rate)],
    )
