"""The last steps of a verdict: the comparison with a saved plan, and any objections to a pass."""

from collections.abc import Mapping
from typing import Any

from rdtlib._core._results import Sentence, listed
from rdtlib.worksheets._engine import saved
from rdtlib.worksheets._engine.findings import Doubt, Findings, Objection, Status
from rdtlib.worksheets._engine.parameters import SAVED_PLAN
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import overruled, status_of

_AFRESH = (
    "If the first entry was only a slip, and this test was fixed before it began, start afresh "
    "without the saved file."
)


def final_verdict(question: Question[Any], plan: Sentence) -> Sentence | None:
    """The question's verdict with all its remarks, or None if no results were given."""
    inputs, findings = question.inputs, question.findings
    earlier = inputs.used.get(SAVED_PLAN.name)
    if findings.verdict is None:
        if earlier:
            _revise(question, plan, earlier)
        return None

    unstated = [one.name for one in question.DECLARATION.requirement if one.name in inputs.assumed]
    if findings.plan_set_aside and "max_failures" in unstated:
        unstated.remove("max_failures")
    if unstated:
        findings.qualify(f"It is judged against an assumed {listed(unstated)}.")
    attributes: dict[str, object] = {}
    if earlier and _compare_with_saved(question, plan, earlier):
        attributes["plan_changed"] = True
    verdict = findings.verdict = _after_objections(findings, findings.verdict)
    if not hasattr(verdict, "passed"):  # a method that gives a decision has no such field
        attributes["passed"] = status_of(verdict) is Status.PASSED
    return verdict._annotated(findings.verdict_remarks, attributes)


def _revise(question: Question[Any], plan: Sentence, earlier: Mapping[str, Any]) -> None:
    """A plan may be revised freely until it has had results. Clearing them does not free it."""
    inputs = question.inputs
    if not saved.has_had_results(earlier):
        inputs.used[SAVED_PLAN.name] = None
    else:
        question.findings.note(saved.change(earlier, plan, inputs.used), Doubt.CHANGED_PLAN)


def _compare_with_saved(
    question: Question[Any], plan: Sentence, earlier: Mapping[str, Any]
) -> bool:
    """Say which plan the verdict is against, and return whether that is not the saved one."""
    inputs, findings = question.inputs, question.findings
    inputs.used[SAVED_PLAN.name] = saved.with_results_seen(earlier)
    change = saved.change(earlier, plan, inputs.used)
    if change:
        findings.qualify(change, Doubt.CHANGED_PLAN)
        advice = f"Only the first plan can give a pass, so go back to its values. {_AFRESH}"
        # Such a test must not be completed in the hope of a pass, so it is not unfinished either.
        statuses = (Status.PASSED, Status.UNFINISHED)
        findings.objections.append(Objection(Doubt.CHANGED_PLAN, advice, statuses))
    elif _is_second_chance(findings, earlier):
        findings.object_to_pass(
            Doubt.OFF_PLAN,
            "These results were first judged with no stated plan, and did not pass. Going on from "
            f"there gives the product a second chance, which adds to the risk. {_AFRESH}",
        )
    elif earlier["judged"]:
        # The plan first came together with its results, so it is no earlier plan to tell of.
        inputs.used[SAVED_PLAN.name] = None
    else:
        findings.verdict_remarks.append(saved.as_saved(earlier, inputs.used))
    return bool(change)


def _is_second_chance(findings: Findings, earlier: Mapping[str, Any]) -> bool:
    """Whether results that had no plan of the user's, and fell short, would now be a pass."""
    would_pass = status_of(findings.verdict) is Status.PASSED
    return findings.plan_was_assumed and would_pass and bool(earlier.get("first_fell_short"))


def _after_objections(findings: Findings, verdict: Sentence) -> Sentence:
    """The verdict, which becomes undecided if any objection applies to it."""
    status = status_of(verdict)
    applying = [objection for objection in findings.objections if status in objection.statuses]
    for objection in applying:
        findings.qualify(objection.text, objection.doubt)
        findings.undecided_for.append(objection.doubt)
    return overruled(verdict, Status.UNDECIDED) if applying else verdict
