"""A worksheet's answer, as data. The terminal, the form, the report and the JSON each render it."""

from dataclasses import field
from typing import Any

from rdtlib._core._results import Sentence
from rdtlib.worksheets._engine import corrections
from rdtlib.worksheets._engine.final_verdict import final_verdict
from rdtlib.worksheets._engine.findings import Caution, Doubt, Findings, Status
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import EARLIER_RESULT
from rdtlib.worksheets._engine.quantities import Quantity
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import status_of

NEXT_COMMAND = "This command plans a test from the fit. Put in your own requirement:"
AS_ONE_SAMPLE = "No plan was stated, so the results are judged as one sample of their own size."


class Answer(Sentence):
    """The answer of the worksheet of that `name`.

    Attributes
    ----------
    plan, verdict
        Each is the result of its method, of that method's own class, and prints as a sentence
        that goes on with the worksheet's remarks. The verdict is None until results are given.
        Where the question is what a test showed, or a fit, the `plan` holds that.
    rule : str
        The size of the test and its pass rule. It is empty for a bound or a fit.
    status : str or None
        "passed", "failed", "unfinished" or "undecided", and None if there is no verdict. The
        verdict's own `passed` is true, or its `decision` "accept", only if the status is "passed".
    quantities : tuple
        The figures of the answer. Each has a `name`, a `label`, its unrounded `value`, the `text`
        that shows it, and its kind of `unit`: "count", "time", "rate", "fit", "probability",
        "money" or "number".
    cautions : tuple
        All that a reader should know before relying on the answer. Each has its `text`, and the
        kind of `doubt` that it casts on a verdict, which is empty if it casts none.
    notes : tuple of str
        The text of those cautions that are not part of the verdict's sentence.
    assumed : tuple of str
        The parameters that were used, but not given.
    example : bool
        Whether no problem was stated, so that this is the worked example.
    read : tuple of str
        What was read from each file, and what was left out.
    command : str
        For a fit, the command that plans a test from it.
    parameters : dict
        Every parameter as it was used, and None for those that were not.
    """

    name: str
    plan: Any
    verdict: Any
    rule: str = ""
    status: str | None = None
    cautions: tuple[Caution, ...] = ()
    assumed: tuple[str, ...]
    example: bool
    read: tuple[str, ...]
    notes: tuple[str, ...]
    command: str = ""
    parameters: dict[str, Any]
    _question: Question[Any] = field(compare=False)

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        """The figures of the answer, each with its kind of unit."""
        return tuple(self._question.quantities())

    def _describe(self) -> str:
        findings = self._question.findings
        lines = [findings.lead]
        if not findings.plan_set_aside:
            lines.append(str(self.plan))
        if self.verdict:
            lines.append(str(self.verdict))
        lines += [self._question.inputs.summary(), *self.read, *self._other_notes()]
        if self.command:
            lines += [self._question.about_next_command(), NEXT_COMMAND, self.command]
        return "\n".join(line for line in lines if line)

    def _other_notes(self) -> list[str]:
        """The notes that stand below the answer, which are all but the one that leads it."""
        return [note for note in self.notes if note != self._question.findings.lead]


def answer_of(name: str, question: Question[Any]) -> Answer:
    """The answer of the worksheet of that `name`, from its solved question."""
    inputs, findings = question.inputs, question.findings
    plan = question.plan._annotated(findings.plan_remarks, findings.attributes)
    verdict = final_verdict(question, plan)
    status = status_of(verdict) if verdict else None
    first = _notes_on_stored_result(inputs, findings, status)
    return Answer(
        name=name,
        plan=plan,
        verdict=verdict,
        rule=AS_ONE_SAMPLE if findings.plan_set_aside else question.rule(),
        status=status.value if status else None,
        cautions=(*first.cautions, *findings.cautions),
        assumed=tuple(inputs.assumed),
        example=inputs.example,
        read=tuple(findings.read),
        notes=(*first.notes, *findings.notes),
        command=question.next_command(),
        parameters=dict.fromkeys(inputs.parameters) | inputs.used,
        _question=question,
    )


def _notes_on_stored_result(inputs: Inputs, findings: Findings, status: Status | None) -> Findings:
    """What the holder of an earlier result must know. These notes come before all others."""
    first = Findings()
    for name in inputs.borrowed_priors():
        first.note(
            f"The file left {name} at the worked example's, which is about another product. Do not "
            "rely on this answer until you have given your own.",
            Doubt.UNRELIABLE,
        )
    if before := inputs.used.get(EARLIER_RESULT.name):
        corrected = corrections.notes(before, inputs, findings, status)
        for note in corrected:
            first.note(note)
        if not corrected:  # so there is nothing to carry into the next stored result
            inputs.used[EARLIER_RESULT.name] = None
    return first
