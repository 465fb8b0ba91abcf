"""The requirement, formula and assumptions of plan-lot."""

from typing import Any

from scipy import stats

from rdtlib._core._results import plural
from rdtlib._priors import Beta
from rdtlib.notebook import _formulas as f
from rdtlib.notebook._formulas import Step, Working, call, n
from rdtlib.notebook._working_counts import (
    FIXED,
    PATHS,
    PRIOR,
    UNITS,
    lesson,
    quality_levels,
    required,
    risk,
)


def lot(sheet: Any, used: dict[str, Any]) -> Working:
    """plan-lot."""
    plan, find, size = sheet.plan, used["find"], used["lot_size"]
    found = Working(
        "",
        "A lot of N holds D defectives. Among n drawn, P(y failures) = C(D, y) C(N − D, n − y) / "
        "C(N, n).",
        ["The sample is drawn at random from the whole lot, and no unit is put back.", FIXED],
        lesson("Testing a finite lot")
        + " See also Jeon and Ahn (2018), Bayesian methods for reliability demonstration test for "
        "finite population using lot and sequential sampling, Sustainability 10.",
        record=UNITS * (find != "shown"),
    )

    def passing(name: str, units: int, most: int, defectives: int) -> None:
        passes = float(stats.hypergeom.cdf(most, size, defectives, units))
        numbers = call("HYPGEOM.DIST", min(most, defectives), units, defectives, size, "TRUE")
        found.steps.append(risk(name, f"D = {defectives:,}", numbers, passes))

    if find == "shown":
        found.requirement = required(sheet.requirement, used)
        for more, name in enumerate(["Not ruled out: the chance", "Ruled out: the chance"]):
            if plan.most_defectives + more <= size - plan.units + plan.failures:
                passing(
                    f"{name} of so few failures",
                    plan.units,
                    plan.failures,
                    plan.most_defectives + more,
                )
    elif find in ("two-risks", "risks"):
        given = find == "risks"
        units, most = (sheet.units, sheet.most) if given else (plan.units, plan.max_failures)
        good, bad = (
            (sheet.good, sheet.bad)
            if given
            else (plan.acceptable_defectives, plan.rejectable_defectives)
        )
        found.requirement = (
            f"Reject a lot of {size:,} that holds {plural(bad, 'defective')} or more."
            if bad
            else ""
        )
        levels = {"Consumer's risk": bad, "Producer's risk": good}
        if given:
            levels |= quality_levels(sheet)
        for name, one in levels.items():
            if one is not None:
                passing(name, units, most, int(one))
    else:
        holds = f"that the lot of {size:,} holds at most {plural(sheet.allowed, 'defective')}"
        found.requirement = required(holds, used)
        found.assumptions += [PRIOR] * bool(sheet.prior)
        found.method += f" {PATHS}." * (find == "rule")
        found.steps += _lot_rule(plan, size) if find == "rule" else _lot_step(plan, size)
    return found


def _lot_rule(plan: Any, size: int) -> list[Step]:
    bad, totals = plan.max_defectives + 1, plan.accept_at
    ways = f.boundaries(totals, [0] * len(totals) + [size], True)
    ways = [way for way in ways if bad - way[1] <= size - way[0]]
    numbers = f.accepted(ways, lambda at, y: call("HYPGEOM.DIST", y, at, bad, size, "FALSE"))
    return [risk("Consumer's risk", f"D = {bad:,}", numbers, plan.consumer_risk)] * bool(ways)


def _lot_step(plan: Any, size: int) -> list[Step]:
    left, allowed = size - plan.tested + plan.clean, plan.max_defectives - plan.failures
    if plan.prior:
        after = plan.prior.successes + plan.tested + plan.units - plan.failures
        after = Beta(successes=after, failures=plan.prior.failures + plan.failures)
        untested = size - plan.tested - plan.units
        if not 0 <= allowed < min(untested, f.MOST_TERMS // 2):
            return []
        steps = [f.predictive(untested, y, after) for y in range(allowed + 1)]
        numbers = f"1 - ({' + '.join(n(step[2]) for step in steps)})"
        what = "Consumer's risk of this step = 1 − Σ m, for the untested units under the posterior"
        return [*steps, (what, numbers, plan.consumer_risk)]
    numbers = call("HYPGEOM.DIST", 0, plan.units + plan.clean, max(allowed, 1), left, "FALSE")
    what = "Consumer's risk of this step = P(a clean sample), from the rest of the lot"
    return [(what, numbers, plan.consumer_risk)] * bool(plan.consumer_risk)
