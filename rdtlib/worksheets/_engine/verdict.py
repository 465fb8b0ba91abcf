"""The verdict on a test, which may not have gone to plan.

One rule governs every verdict: someone who enters honest results as they come, and stops at the
first "passed", must run no more than the stated risk. Each further way to pass would add to that
risk. So once the user has chosen a plan, only that plan's own rule gives a pass.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from rdtlib._core._results import Sentence, at_least, listed, sentences
from rdtlib.worksheets._engine.findings import Findings, Status
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import SAVED_PLAN, Parameter

# A plan's time is shown rounded up to five digits, so a test may run that much longer.
_ROUNDING = 1e-4
# A size that was calculated may miss the plan's in its last bits, and is not short for that.
_LAST_BITS = 1e-12

UNLESS_CHOSEN = "This holds only if the size of the test was not chosen after seeing its results."
IF_FIXED = (
    "If that size really was fixed before the test began, ask what it showed with find shown, "
    "in a new command with no saved plan."
)
IF_FIXED_PASS_FAIL = (
    "If that size really was fixed before the test began, ask what it showed in plan-pass-fail, "
    "with find shown."
)


class Verdict(Sentence):
    """Whether a test `passed`, and why.

    Attributes
    ----------
    followed : bool or None
        Whether the test followed its plan. It is None if that was only assumed.
    finished : bool
        Whether the test has come to a pass or a fail.
    decided : bool
        False if the verdict depends on something unknown, or on a model that the data reject.
    """

    passed: bool
    reason: str
    followed: bool | None = None
    finished: bool = True
    decided: bool = True

    def _grounds(self) -> str:
        """What the verdict rests on, without the verdict itself."""
        return self.reason

    def _describe(self) -> str:
        return f"The test is {status_of(self)}. {self.reason}"


def with_status(status: Status, reason: str, followed: bool | None) -> Verdict:
    """The verdict that has this `status`."""
    return Verdict(
        passed=status is Status.PASSED,
        reason=reason,
        followed=followed,
        finished=status in (Status.PASSED, Status.FAILED),
        decided=status is not Status.UNDECIDED,
    )


# A test that may stop early says what to do next, as its `decision`.
_DECISIONS = {
    Status.PASSED: "accept",
    Status.FAILED: "reject",
    Status.UNFINISHED: "test",
    Status.UNDECIDED: "undecided",
}


def status_of(verdict: object) -> Status:
    """The status of any method's verdict."""
    return status_from(vars(verdict))


def status_from(fields: dict[str, Any]) -> Status:
    """The status of a verdict with these fields, which may be those of a stored one."""
    if "decision" in fields:
        return next(status for status, word in _DECISIONS.items() if word == fields["decision"])
    if fields["passed"]:
        return Status.PASSED
    if not fields.get("decided", True):
        return Status.UNDECIDED
    return Status.FAILED if fields.get("finished", True) else Status.UNFINISHED


def overruled(verdict: Any, status: Status, reason: str = "") -> Sentence:
    """A method's verdict with another `status`. It keeps the method's figures as attributes.

    Its reason is the method's own, unless another `reason` is given.
    """
    fields = {name: value for name, value in vars(verdict).items() if not name.startswith("_")}
    replacement = with_status(status, reason or verdict._grounds(), fields.get("followed"))
    figures = {name: value for name, value in fields.items() if not hasattr(replacement, name)}
    if "decision" in figures:
        figures["decision"] = _DECISIONS[status]
    return replacement._annotated([], figures)


def plan_was_chosen(inputs: Inputs, *parameters: Parameter[Any]) -> bool:
    """Whether the user chose the plan: by giving any of these, or saving it before the results."""
    saved = inputs.used.get(SAVED_PLAN.name)
    return inputs.given(*parameters) or bool(saved and not saved["judged"])


class Size(NamedTuple):
    """One measure of a test's size: the parameter that gives it, as planned and as run.

    `rounded` is the most that still counts as the plan's size, where that is more than the plan's
    own rounded up. A total time has this, since it is each unit's time that gets rounded.
    """

    parameter: str
    planned: float
    run: float | None  # None if the user did not say
    rounded: float = 0

    @property
    def is_short(self) -> bool:
        """Whether the test is known to be smaller than its plan."""
        return self.run is not None and self.run < self.planned * (1 - _LAST_BITS)

    @property
    def is_long(self) -> bool:
        """Whether the test is known to be larger than its plan, by more than rounding."""
        most = max(rounded_up(self.planned), self.rounded)
        return self.run is not None and self.run > most * (1 + _LAST_BITS)

    def difference(self) -> str:
        """How the test differs from its plan, to follow "with"."""
        planned = f"{self.planned:,}" if isinstance(self.planned, int) else at_least(self.planned)
        return f"{self.parameter} {self.run:,.10g} in place of {planned}"


def rounded_up(size: float) -> float:
    """The most that a planned size becomes in practice: a whole cycle or hour, or five digits."""
    if isinstance(size, int):
        return size
    whole = math.ceil(size) if size >= 1 else 0  # a time below 1 is not meant in whole units
    return max(whole, size * (1 + _ROUNDING))


class Evidence(NamedTuple):
    """What the results show as one sample of fixed size, and whether that meets the requirement."""

    text: str
    sufficient: bool


class Tally(NamedTuple):
    """The results set against the plan's own rule, and whether the rule allows them.

    `chosen` is False if the plan's limit on failures was only assumed.
    """

    text: str
    within: bool
    chosen: bool = True


def tally(failures: int, most: int, chosen: bool = True) -> Tally:
    """The tally of a plan that passes with at most `most` failures."""
    return Tally(f"Failures: {failures:,}, with {most:,} allowed.", failures <= most, chosen)


def judge(
    findings: Findings,
    count: Tally,
    sizes: Sequence[Size],
    evidence: Evidence,
    if_fixed: str = IF_FIXED,
) -> Verdict:
    """Set the verdict of a test that passes with at most so many failures, and return it.

    `if_fixed` tells someone whose test was no part of this plan where to have it judged.
    """
    findings.plan_was_assumed = not count.chosen
    unknown = [size.parameter for size in sizes if size.run is None]
    assumption = assumed_followed(unknown) if unknown else ""
    differences = [size.difference() for size in sizes if size.is_short or size.is_long]
    if not differences:
        reason = sentences(count.text, assumption, evidence.text)
        if count.within and not count.chosen:
            # To match a plan that was only assumed does not show that the size was fixed.
            reason = sentences(reason, UNLESS_CHOSEN)
        verdict = Verdict(passed=count.within, reason=reason, followed=None if unknown else True)
    elif not count.chosen:
        verdict = as_one_sample(findings, evidence)
    else:
        status, outcome = by_plan(count.within, any(size.is_short for size in sizes))
        said = [differs(listed(differences)), assumption, count.text, outcome]
        if status is Status.PASSED:
            said.append(evidence.text)
        else:
            said += [as_if_fixed(evidence), if_fixed]
        verdict = with_status(status, sentences(*said), followed=False)
    findings.verdict = verdict
    return verdict


def by_plan(within: bool, short: bool) -> tuple[Status, str]:
    """What the plan's own rule makes of a test of another size, and the sentence that says so."""
    if not within:
        return Status.FAILED, "That fails the plan, and testing for longer does not undo a fail."
    if short:
        return (
            Status.UNFINISHED,
            "It is short of the plan, which gives no pass until it is completed.",
        )
    # The planned part of such a test had no more failures than the whole, and so it passed.
    return Status.PASSED, "It was no smaller, so the plan's rule holds."


def as_if_fixed(evidence: Evidence) -> str:
    """What the results would show, had their size been the plan."""
    would = "would" if evidence.sufficient else "would not"
    return f"As one sample of fixed size, the results {would} meet the requirement. {evidence.text}"


def as_one_sample(findings: Findings, evidence: Evidence) -> Verdict:
    """The verdict where no plan was chosen, so that the size which was given is the test."""
    findings.plan_set_aside = True
    lead = "No limit on failures was given, so the results are judged as one sample of this size."
    if evidence.sufficient:
        outcome = f"That meets the requirement. {UNLESS_CHOSEN}"
    else:
        outcome = (
            "That does not meet the requirement. If a plan was fixed before the test began, give "
            "its max_failures."
        )
    reason = sentences(lead, evidence.text, outcome)
    return Verdict(passed=evidence.sufficient, reason=reason, followed=False)


def differs(how: str) -> str:
    """The sentence for a test that was not the planned one."""
    return f"The test that was run differs from the plan, with {how}."


def assumed_followed(names: Sequence[str]) -> str:
    """The sentence for results that do not say how large the test was."""
    return f"This assumes that the plan was followed; if it was not, give the {listed(names)} too."
