"""The verdict on the test that was really run, which may not be the one that was planned."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from rdtlib._core._results import Sentence, at_least, listed, sentences
from rdtlib.worksheets._engine.findings import Doubt, Findings, Status

# A plan's time is shown rounded up to five digits, so a test may run that much longer.
_ROUNDING = 1e-4
# A size that was calculated may miss the plan's in its last bits, and is not short for that.
_LAST_BITS = 1e-12

UNLESS_CHOSEN = "This holds only if the size of the test was not chosen after seeing its results."


class Verdict(Sentence):
    """Whether a test `passed`, and why.

    Attributes
    ----------
    followed : bool or None
        Whether the test followed its plan. It is None if that was only assumed.
    finished : bool
        False for a test that is short of its plan and has not yet had too many failures.
    """

    passed: bool
    reason: str
    followed: bool | None = None
    finished: bool = True

    def _describe(self) -> str:
        if self.passed:
            word = "passed"
        elif self.finished:
            word = "failed"
        else:
            word = "not passed"
        return f"The test is {word}. {self.reason}"


_STATUS_OF_DECISION = {"accept": Status.PASSED, "reject": Status.FAILED, "test": Status.UNFINISHED}


def status_of(verdict: Any) -> Status:
    """The status of any method's verdict. Tests that stop early have a `decision`."""
    if hasattr(verdict, "decision"):
        return _STATUS_OF_DECISION[verdict.decision]
    if verdict.passed:
        return Status.PASSED
    return Status.FAILED if getattr(verdict, "finished", True) else Status.UNFINISHED


class Size(NamedTuple):
    """One measure of a test's size: the parameter that gives it, as planned and as run."""

    parameter: str
    planned: float
    run: float | None  # None if the user did not say

    @property
    def is_short(self) -> bool:
        """Whether the test is known to be smaller than its plan."""
        return self.run is not None and self.run < self.planned * (1 - _LAST_BITS)

    @property
    def is_long(self) -> bool:
        """Whether the test is known to be larger than its plan."""
        slack = 0 if isinstance(self.planned, int) else _ROUNDING
        return self.run is not None and self.run > self.planned * (1 + slack)

    def difference(self) -> str:
        """How the test differs from its plan, to follow "with"."""
        planned = f"{self.planned:,}" if isinstance(self.planned, int) else at_least(self.planned)
        return f"{self.parameter} {self.run:,.10g} in place of {planned}"


class Evidence(NamedTuple):
    """What the results show as one sample of fixed size, and whether that meets the requirement."""

    text: str
    sufficient: bool


class Tally(NamedTuple):
    """The results set against the plan's own rule, and whether the rule allows them.

    `binding` is whether the user set the limit on failures, so that it holds for any size of test.
    """

    text: str
    within: bool
    binding: bool = False


def tally(failures: int, most: int, binding: bool = False) -> Tally:
    """The tally of a plan that passes with at most `most` failures."""
    return Tally(f"Failures: {failures:,}, with {most:,} allowed.", failures <= most, binding)


def judge(findings: Findings, count: Tally, sizes: Sequence[Size], evidence: Evidence) -> Verdict:
    """Set the verdict: by the plan's rule if it was followed, and otherwise by the evidence."""
    unknown = [size.parameter for size in sizes if size.run is None]
    assumption = assumed_followed(unknown) if unknown else ""
    differences = [size.difference() for size in sizes if size.is_short or size.is_long]
    if not differences:
        reason = sentences(count.text, assumption, evidence.text)
        verdict = Verdict(passed=count.within, reason=reason, followed=None if unknown else True)
    else:
        passed, outcome = _outcome_off_plan(findings, count, sizes, evidence)
        verdict = Verdict(
            passed=passed,
            reason=sentences(differs(listed(differences)), assumption, evidence.text, outcome),
            followed=False,
            finished=passed or not count.within,
        )
    findings.verdict = verdict
    return verdict


def _outcome_off_plan(
    findings: Findings, count: Tally, sizes: Sequence[Size], evidence: Evidence
) -> tuple[bool, str]:
    if count.within and not any(size.is_short for size in sizes):
        return True, f"It was no smaller, so the plan's rule holds. {count.text}"
    if evidence.sufficient and count.binding and not count.within:
        return False, f"That would do, but max_failures is exceeded. {count.text}"
    if evidence.sufficient:
        findings.record_doubt(UNLESS_CHOSEN, Doubt.OFF_PLAN)
        return True, f"That meets the requirement. {UNLESS_CHOSEN}"
    outcome = "That does not meet the requirement."
    if count.within:
        outcome += " It is short of the plan, and can still pass if it is completed."
    return False, outcome


def differs(how: str) -> str:
    """The sentence for a test that was not the planned one."""
    return f"The test that was run differs from the plan, with {how}."


def assumed_followed(names: Sequence[str]) -> str:
    """The sentence for results that do not say how large the test was."""
    return f"This assumes that the plan was followed; if it was not, give the {listed(names)} too."
