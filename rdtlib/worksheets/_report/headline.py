"""The verdict as it stands at the top of a report, and of the form's answer."""

from html import escape

from rdtlib._core._results import listed, sentences
from rdtlib.worksheets._engine import record
from rdtlib.worksheets._engine.answer import Answer
from rdtlib.worksheets._engine.findings import Doubt, Status
from rdtlib.worksheets._report import parts

# A lot or a sequential test comes to a decision, and so is accepted or rejected.
_OF_A_DECISION = {Status.PASSED: "accepted", Status.FAILED: "rejected"}
# These put any verdict in doubt. The others only weaken a pass.
_OF_ANY_VERDICT = (Doubt.CHANGED_PLAN, Doubt.ORDER_UNKNOWN, Doubt.UNRELIABLE)


def outcome(answer: Answer) -> str:
    """The status of the answer's verdict, as a report and a file's name put it."""
    status = Status(str(answer.status))
    if hasattr(answer.verdict, "decision"):
        return _OF_A_DECISION.get(status, status.value)
    return status.value


def headline(answer: Answer) -> str:
    """The outcome, together with every doubt that a caution casts on it."""
    if answer.status == Status.UNDECIDED:
        reasons = dict.fromkeys(doubt.value for doubt in answer._question.findings.undecided_for)
        return f"Verdict: undecided, because {listed(reasons)}."
    raised = {caution.doubt for caution in answer.cautions}
    qualifiers = [
        doubt.value
        for doubt in Doubt
        if doubt.key in raised and (answer.status == Status.PASSED or doubt in _OF_ANY_VERDICT)
    ]
    if not qualifiers:
        return f"Verdict: {outcome(answer)}."
    return f"Verdict: {outcome(answer)}, but {', and '.join(qualifiers)}."


def show_verdict(answer: Answer) -> None:
    """Show the verdict, and the plan that it is judged against."""
    findings, name = answer._question.findings, record.plan_name(answer)
    unsaved = ""
    if name and not answer.parameters["saved_plan"] and not findings.plan_set_aside:
        unsaved = (
            f"It is judged against plan {name}, with no record that this was saved beforehand."
        )

    # A change of plan is what a reviewer must not miss, so it comes first, and in bold.
    changes = [one.text for one in answer.cautions if one.doubt == Doubt.CHANGED_PLAN.key][:1]
    remarks = [remark for remark in findings.verdict_remarks if remark not in changes]
    bold = "".join(f"<b>{escape(change)}</b><br>" for change in changes)
    rest = escape(sentences(str(findings.verdict), *remarks, unsaved))
    lead = headline(answer)
    parts.html(
        f'<p class="rdt-verdict mathjax_ignore"><strong>{lead}</strong> {bold}{rest}</p>',
        sentences(lead, str(answer.verdict), unsaved),
    )
