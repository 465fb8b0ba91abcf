"""The last steps of a verdict: the comparison with a saved plan, and any objections to a pass."""

from collections.abc import Mapping
from typing import Any

from rdtlib._core._results import Sentence, listed
from rdtlib.worksheets._engine import saved
from rdtlib.worksheets._engine.findings import Doubt, Findings, Status
from rdtlib.worksheets._engine.parameters import SAVED_PLAN
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import overruled, status_of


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
    changed = bool(earlier) and _compare_with_saved(question, plan, earlier or {})
    verdict = findings.verdict = _after_objections(findings, findings.verdict)
    return verdict._annotated(findings.verdict_remarks, {"plan_changed": True} if changed else {})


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
    if not change and findings.plan_set_aside:
        change = saved.resizing(earlier, inputs.used)
    if change:
        findings.qualify(change, Doubt.CHANGED_PLAN)
        findings.object_to_pass(
            Doubt.CHANGED_PLAN,
            "Only the first plan can give a pass. Go back to its values, or plan a new test and "
            "run that on other units.",
        )
    elif earlier["judged"]:
        # The plan first came together with its results, so it is no earlier plan to tell of.
        inputs.used[SAVED_PLAN.name] = None
    else:
        findings.verdict_remarks.append(saved.as_saved(earlier, inputs.used))
    return bool(change)


def _after_objections(findings: Findings, verdict: Sentence) -> Sentence:
    """The verdict, which becomes undecided if any objection applies to it."""
    status = status_of(verdict)
    applying = [
        objection
        for objection in findings.objections
        if status is Status.PASSED or (status is Status.FAILED and objection.either_way)
    ]
    for objection in applying:
        findings.qualify(objection.text, objection.doubt)
        findings.undecided_for.append(objection.doubt)
    return overruled(verdict, Status.UNDECIDED) if applying else verdict
