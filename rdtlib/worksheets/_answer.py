"""A worksheet's answer."""

from dataclasses import field
from typing import Any

from rdtlib._core._results import Remarked, Sentence, listed
from rdtlib.worksheets import _saved
from rdtlib.worksheets._sheet import Worksheet

NEXT = "This command plans a test from the fit. Put in your own requirement:"


class Answer(Sentence):
    """The answer of the worksheet of that `name`.

    Attributes
    ----------
    plan, verdict
        Each has the fields of its method's result, and prints as a sentence. The verdict is None
        until results are given. Where the question is what a test showed, or a fit, the `plan`
        holds that.
    assumed : tuple of str
        The parameters that were used, but not given.
    example : bool
        Whether no problem was stated, so that this is the worked example.
    read : tuple of str
        What was read from each file, and what was left out.
    notes : tuple of str
        Cautions.
    command : str
        For a fit, the command that plans a test from it.
    parameters : dict
        Every parameter as it was used, and None for those that were not.
    """

    name: str
    plan: Any
    verdict: Any
    assumed: tuple[str, ...]
    example: bool
    read: tuple[str, ...]
    notes: tuple[str, ...]
    command: str = ""
    parameters: dict[str, Any]
    _sheet: Worksheet = field(compare=False)

    @classmethod
    def of(cls, sheet: Worksheet) -> "Answer":
        """From a solved worksheet.

        :meta private:
        """
        inputs, assumed, verdict = sheet.inputs, sheet.inputs.assumed, sheet.verdict
        plan = Remarked.of(sheet.plan, sheet.plan_remarks, **sheet.plan_fields)
        saved = inputs.used.get("saved_plan")
        said = _saved.remark(saved, plan, inputs.used) if saved and verdict else ""
        if saved and not said:  # there is no verdict, or no earlier plan to tell of
            inputs.used["saved_plan"] = None
        if verdict:
            unstated = [key for key in sheet.REQUIREMENT if key in assumed]
            against = f"It is judged against an assumed {listed(unstated)}." if unstated else ""
            remarks = [*sheet.verdict_remarks, *filter(None, [against, said])]
            more = {"plan_changed": True} if said.startswith(_saved.CHANGED) else {}
            verdict = Remarked.of(verdict, remarks, **more)
        borrowed = [
            f"The file left {key} at the worked example's, which is about another product. Do not "
            "rely on this answer until you have given your own."
            for key in inputs.borrowed()
        ]
        return cls(
            name=inputs.name,
            plan=plan,
            verdict=verdict,
            assumed=tuple(assumed),
            example=inputs.example,
            read=tuple(sheet.read),
            notes=(*borrowed, *sheet.notes),
            command=sheet.command,
            parameters=dict.fromkeys(inputs.parameters) | inputs.used,
            _sheet=sheet,
        )

    def _describe(self) -> str:
        said = [self.plan, self.verdict, self._sheet.inputs.summary(), *self.read, *self.notes]
        said += [NEXT, self.command] * bool(self.command)
        return "\n".join(map(str, filter(None, said)))
