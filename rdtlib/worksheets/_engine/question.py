"""The base of every question. "Add a question" on the contributing page explains how to use it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar, Generic, TypeVar

from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Plan, Sentence, sentences
from rdtlib.worksheets._engine import quantities
from rdtlib.worksheets._engine.declaration import Declaration
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Risk
from rdtlib.worksheets._engine.findings import Findings
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import TIME_UNIT
from rdtlib.worksheets._engine.quantities import Quantity
from rdtlib.worksheets._engine.working import Working

Result = TypeVar("Result", bound=Sentence)


class Question(ABC, Generic[Result]):
    """One question that a worksheet answers, for one user's values.

    The engine calls `read`, refuses any value that was left unread, and then calls `solve`,
    `explain` and `judge` in turn. The remaining methods supply the report and the form, and are
    called only when one of those is made.

    Attributes
    ----------
    plan
        What `solve` returned: a plan, or for a question about results, a bound or a fit.
    consumer_limit : float
        The limit on the consumer's risk. Only a question whose plan may be set aside needs it.
    progress : bool
        Whether a long calculation may show a progress bar.
    """

    DECLARATION: ClassVar[Declaration]

    plan: Result
    consumer_limit: float

    def __init__(self, inputs: Inputs, progress: bool) -> None:
        self.inputs = inputs
        self.progress = progress
        self.findings = Findings()

    @classmethod
    def applies(cls, inputs: Inputs) -> bool:
        """Whether these inputs ask this question, where another has the same `find`."""
        return True

    @abstractmethod
    def read(self, inputs: Inputs) -> None:
        """Read and check every value that the question uses, and calculate nothing slow."""

    @abstractmethod
    def solve(self) -> Result:
        """Call the method, and return its result."""

    def explain(self) -> None:
        """Add any remarks on the plan, and any cautions, to the `findings`."""

    def judge(self) -> None:
        """Add the verdict to the `findings`, if results were given."""

    def rule(self) -> str:
        """The size of the test and its pass rule. It is empty for a bound or a fit."""
        return self.plan._instruction() if isinstance(self.plan, Plan) else ""

    def claim(self) -> str:
        """All that the plan says besides its rule, with the remarks on it."""
        own = self.plan._claim() if isinstance(self.plan, Plan) else str(self.plan)
        return sentences(own, *self.findings.plan_remarks)

    def next_command(self) -> str:
        """For a fit, the command that plans a test from it."""
        return ""

    def about_next_command(self) -> str:
        """What to know about the values in that command."""
        return ""

    def without_prior(self) -> Sentence:
        """The classical answer. Only a question that accepts a prior needs this."""
        raise NotImplementedError

    @abstractmethod
    def working(self) -> Working:
        """The requirement, the method with its numbers, and the assumptions."""

    def quantities(self) -> list[Quantity]:
        """The figures of the answer. By default these are the plan's size, rule and risks."""
        return quantities.of_plan(self.plan)

    def risks(self) -> list[Risk]:
        """The rows of the table of risks. A plan has at least the consumer's and the producer's."""
        return []

    def curve(self) -> Curve | str:
        """The operating characteristic, or the reason that there is none, which may be empty."""
        return ""

    def plots(self) -> Sequence[Exhibit]:
        """The data beside their model, or the plan as it is taken to the test floor."""
        return []

    def details(self) -> Sequence[Sentence | str]:
        """Further results, for below the report's inputs."""
        return []

    def alternatives(self) -> Sequence[Exhibit]:
        """Other answers, and how much this one leans on what it assumes."""
        return []

    def time_unit(self, named: str) -> str:
        """The user's unit of time, or else the one that a file or a rate in FIT has `named`.

        Nothing is converted, so there is a caution if the two differ.
        """
        unit = self.inputs.used.get(TIME_UNIT.name) or named
        if named and unit != named:
            from rdtlib.history._headers import TIME_UNITS  # slow to load

            if TIME_UNITS.get(unit.lower(), unit) != named:
                self.findings.note(
                    f"The input is in {named}, but time_unit says {unit}. Nothing was converted."
                )
        return str(unit)


def in_brief(other_answer: Callable[[], Sentence]) -> str:
    """The main point of another answer, to quote in a caution: its test, or what it shows."""
    try:
        return other_answer()._brief()
    except NoPlanError as error:
        return f"There is no plan. {error}"
