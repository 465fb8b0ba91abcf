"""A worksheet's answer, as data. The terminal, the form, the report and the JSON each render it."""

from dataclasses import field
from typing import Any

from rdtlib._core._results import Sentence, listed
from rdtlib.worksheets._engine import saved
from rdtlib.worksheets._engine.findings import Caution, Doubt, Findings
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import SAVED_PLAN
from rdtlib.worksheets._engine.quantities import Quantity
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import status_of

NEXT_COMMAND = "This command plans a test from the fit. Put in your own requirement:"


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
        "passed", "failed", "unfinished" or "undecided", and None if there is no verdict.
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
        lines = [self.plan, self.verdict, self._question.inputs.summary(), *self.read, *self.notes]
        if self.command:
            lines += [NEXT_COMMAND, self.command]
        return "\n".join(str(line) for line in lines if line)


def answer_of(name: str, question: Question[Any]) -> Answer:
    """The answer of the worksheet of that `name`, from its solved question."""
    inputs, findings = question.inputs, question.findings
    plan = question.plan._annotated(findings.plan_remarks, findings.attributes)
    verdict = _complete_verdict(question, plan)
    borrowed = _borrowed_priors(inputs)
    return Answer(
        name=name,
        plan=plan,
        verdict=verdict,
        rule=question.rule(),
        status=status_of(verdict).value if verdict else None,
        cautions=(*borrowed.cautions, *findings.cautions),
        assumed=tuple(inputs.assumed),
        example=inputs.example,
        read=tuple(findings.read),
        notes=(*borrowed.notes, *findings.notes),
        command=question.next_command(),
        parameters=dict.fromkeys(inputs.parameters) | inputs.used,
        _question=question,
    )


def _complete_verdict(question: Question[Any], plan: Sentence) -> Sentence | None:
    """The question's verdict, with the remarks on what it is judged against."""
    inputs, findings = question.inputs, question.findings
    earlier = inputs.used.get(SAVED_PLAN.name)
    if findings.verdict is None:
        if earlier:
            inputs.used[SAVED_PLAN.name] = None  # until it has results, a plan may be revised
        return None

    unstated = [one.name for one in question.DECLARATION.requirement if one.name in inputs.assumed]
    if unstated:
        findings.qualify(f"It is judged against an assumed {listed(unstated)}.")

    attributes = {}
    if earlier:
        if change := saved.change(earlier, plan, inputs.used):
            findings.qualify(change, Doubt.CHANGED_PLAN)
            attributes["plan_changed"] = True
        elif earlier["judged"]:
            # The plan first came together with its results, so it is no earlier plan to tell of.
            inputs.used[SAVED_PLAN.name] = None
        else:
            findings.verdict_remarks.append(saved.as_saved(earlier))
    return findings.verdict._annotated(findings.verdict_remarks, attributes)


def _borrowed_priors(inputs: Inputs) -> Findings:
    """The cautions on a worked example's priors. They come before all others."""
    findings = Findings()
    for name in inputs.borrowed_priors():
        findings.note(
            f"The file left {name} at the worked example's, which is about another product. Do not "
            "rely on this answer until you have given your own.",
            Doubt.UNRELIABLE,
        )
    return findings
