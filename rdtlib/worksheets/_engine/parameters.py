"""The declaration of a parameter, and the parameters that every worksheet takes."""

import json
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Generic, Self, TypeVar

from rdtlib._core._results import plain
from rdtlib.worksheets._engine import kinds

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True, eq=False)
class Parameter(Generic[T_co]):
    """One value that a user may give.

    Attributes
    ----------
    name : str
        Its name on the command line and in Python. Stored results hold it, so it never changes.
    label : str
        The name of its field in the form.
    meaning : str
        What it is, in sentences that make sense in the form and in a report alike.
    usage : str
        Any more that someone needs who types parameters by name.
    example : object
        Its value in the worked example. That is assumed for the user's problem too, unless `own`.
    own : bool
        Whether the example's value belongs to the example's own product, as a prior does.
    setting : bool
        Whether it says nothing about the problem, so that the worked example stays one.
    absent : str
        What is assumed when it has no value, if that needs saying.
    prompts : bool
        Whether the form should show the question's own advice when it is left empty, in place of
        only asking for it. That is always so for a prior.
    columns : Parameter or None
        For a file, the parameter that says how to read it.
    condition : str
        When a question that accepts it really uses it, if not always. See `only_if`.
    hint : str
        The help under its field, where the usual help would mislead. See `with_hint`.
    """

    name: str
    kind: kinds.Kind[T_co]
    label: str
    meaning: str
    _: KW_ONLY
    usage: str = ""
    example: Any = None
    own: bool = False
    setting: bool = False
    absent: str = ""
    prompts: bool = False
    columns: "Parameter[Any] | None" = None
    condition: str = ""
    hint: str = ""

    def only_if(self, condition: str) -> Self:
        """This parameter, for the declaration of a question that uses it only on a `condition`.

        The condition completes the refusal "it is used only if ...".
        """
        return replace(self, condition=condition)

    def with_hint(self, hint: str) -> Self:
        """This parameter, for the declaration of a question that explains it in its own way."""
        return replace(self, hint=hint)


def written(value: object) -> str:
    """A value as it would be typed after `-p NAME`."""
    if isinstance(value, str):
        return value
    return json.dumps(plain(value)).replace('"', "")


def _document(name: str, label: str, meaning: str) -> Parameter[str]:
    return Parameter(name, kinds.TEXT, label, meaning, setting=True)


TITLE = _document("title", "Title", "A heading for the report.")
TIME_UNIT = _document(
    "time_unit",
    "Unit of time",
    "The unit of every time, such as hours or cycles. Nothing is converted.",
)
# What a report's first page says of itself.
DOCUMENT = (
    _document("document", "Document number", "The report's number."),
    _document("revision", "Revision", "The report's revision."),
    _document(
        "date", "Date", "The report's date. Without one, it has the day on which it is made."
    ),
    _document("customer", "Customer", "The customer for whom the test is run."),
    _document("part", "Part", "The part or product that is tested."),
    _document("specification", "Specification", "The specification that states the requirement."),
    _document("failure_definition", "What counts as a failure", "What counts as a failure."),
    TIME_UNIT,
)
SAVED_PLAN = Parameter(
    "saved_plan",
    kinds.SAVED_PLAN,
    "Saved plan",
    "The plan that a verdict should be judged against.",
    setting=True,
)
EARLIER_RESULT = Parameter(
    "earlier_result",
    kinds.EARLIER_RESULT,
    "Earlier result",
    "What an earlier version answered, so that this one can say if it has corrected that.",
    setting=True,
)
# These describe the report and its history, and no question reads them as part of its problem.
ABOUT_THE_REPORT = frozenset(one.name for one in (TITLE, *DOCUMENT, SAVED_PLAN, EARLIER_RESULT))
