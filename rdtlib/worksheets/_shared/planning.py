"""Remarks, risks and comparisons that plans of several kinds have in common."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError, NoPlanError
from rdtlib._core._results import Sentence, TwoRisks, listed, percent, plural, stated
from rdtlib._numerics._search import meets
from rdtlib.worksheets._engine.exhibits import Risk
from rdtlib.worksheets._engine.findings import Doubt, Findings
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._shared.parameters import FAILURES, MAX_FAILURES

T = TypeVar("T")

AQL_RISK = 0.05  # the usual producer's risk at the acceptable quality level
_USUAL_ALLOWANCES = (0, 1, 2, 3)
THIS_PLAN = "This plan"
LEANS_ON_NO_PRIOR = "This is the classical plan, so it leans on no prior."


def remark_on_limit(findings: Findings, party: str, risk: float, limit: float, remedy: str) -> None:
    """Say whether a `party`'s risk meets a limit that the search did not aim at."""
    subject = f"The {party}'s risk of {percent(risk)}"
    if meets(risk, limit):
        findings.remark(f"{subject} meets its limit of {stated(limit)}.")
    else:
        findings.remark(f"{subject} does not meet its limit of {stated(limit)}. {remedy}")


def remark_on_limits(
    findings: Findings, plan: TwoRisks, limits: Mapping[str, float], remedy: str
) -> None:
    """Say whether a plan meets each of the `limits` that the user set, which are by parameter."""
    if "producer_risk" in limits:
        remark_on_limit(findings, "producer", plan.producer_risk, limits["producer_risk"], remedy)
    if "consumer_risk" in limits:
        remark_on_limit(findings, "consumer", plan.consumer_risk, limits["consumer_risk"], remedy)


def note_strong_prior(findings: Findings, short: float, limit: float) -> None:
    """Caution if the prior's own probability of falling `short` is within the risk's limit."""
    if short <= limit:
        findings.note(
            f"The prior alone leaves a chance of only {percent(short)} of falling short, so a "
            "pass rests on it more than on the test.",
            Doubt.RESTS_ON_PRIOR,
        )


def object_to_hollow_pass(findings: Findings, short: float) -> None:
    """Object if these very results leave the product more likely than not to fall `short`.

    A posterior risk is a mean over all passes, and the narrowest pass can be far worse than that.
    """
    if short > 0.5:
        findings.object_to_pass(
            Doubt.RESTS_ON_PRIOR,
            "These results would have passed by the plan's rule alone, but the product more likely "
            "than not falls short. Do not accept it. Plan a new test that allows fewer failures.",
        )


def object_if_unfailable(findings: Findings, can_fail: bool) -> None:
    """Object to a pass that the prior had granted before any unit was tested."""
    if not can_fail and not findings.plan_set_aside:
        findings.object_to_pass(
            Doubt.RESTS_ON_PRIOR,
            "No result could have failed this plan, so meeting it shows nothing. Plan a test that "
            "allows fewer failures, or one with a weaker prior.",
        )


def lead_with_allowances(
    findings: Findings, assumed: int, size_allowing: Callable[[int], str], sizes_are: str
) -> None:
    """Lead the answer with the size of the test for each of the usual limits on failures.

    Most engineers expect the zero-failure test, and an assumed failure makes one far larger.
    `sizes_are` introduces the list of sizes.
    """
    sizes = []
    for failures in _USUAL_ALLOWANCES:
        try:
            sizes.append(f"{size_allowing(failures)} with {plural(failures, 'failure')}")
        except (InputError, NoPlanError):  # such as more failures than there are units
            break
    findings.lead_with(
        f"No limit on failures was given, and the size of the test depends on it. {sizes_are} "
        f"{listed(sizes)} allowed. The plan below allows an assumed {plural(assumed, 'failure')}; "
        "choose with max_failures."
    )


def allowance_is_assumed(inputs: Inputs) -> bool:
    """Whether a test of the user's own is being planned with an assumed limit on failures."""
    return not inputs.example and not inputs.given(MAX_FAILURES, FAILURES)


def reliability_failing(units: int, most: int, risk: float) -> float:
    """The reliability that fails a pass/fail test with probability `risk`.

    It is 0 if every unit may fail, since any product then passes.
    """
    if units <= most:
        return 0.0
    return float(1 - special.betaincinv(most + 1, units - most, risk))


def reliabilities_around(required: float, points: int = 101) -> Floats:
    """Reliabilities for a curve, from somewhat worse than the `required` one up to 1."""
    return np.linspace(max(1 - 1.6 * (1 - required), 0), 1, points)


def producers_risk(level: str, risk: float, given: bool) -> Risk:
    """The producer's risk at a good `level`, which is the AQL if none was `given`."""
    if given:
        return Risk("Producer's, classical", risk, f"The chance of a fail at {level}.")
    return Risk(
        "Producer's, at the AQL",
        risk,
        f"No good level was given. This is the chance of a fail at {level}, and a product that is "
        "worse fails more often.",
    )


def nearby(most: int, highest: int = _checks.MOST_FAILURES) -> dict[str, int]:
    """A plan's allowed failures and the two numbers on either side, by their labels."""
    counts = {}
    for count in range(max(most - 2, 0), min(most + 2, highest) + 1):
        if count == most:
            counts[THIS_PLAN] = count
        elif count > most:
            counts[f"+{count - most}"] = count
        else:
            counts[f"−{most - count}"] = count
    return counts


def strengths(prior: Any) -> dict[str, Any]:
    """A prior, and the same belief at half and at twice its weight, by their labels."""
    factors = {"Half the weight": 0.5, "This prior": 1, "Twice the weight": 2}
    if isinstance(prior, tuple | list):  # one for each failure mode
        return {label: tuple(one.weighted(k) for one in prior) for label, k in factors.items()}
    return {label: prior.weighted(factor) for label, factor in factors.items()}


def for_each(
    make: Callable[[T], Sentence], options: Mapping[str, T]
) -> dict[str, Callable[[], Sentence]]:
    """The rows of a table of plans, in which `make` gives the plan for each option."""
    return {label: partial(make, option) for label, option in options.items()}
