"""What a question finds besides its plan: a verdict, remarks, and cautions."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import Any, NamedTuple

from rdtlib._core._results import Sentence


class Status(StrEnum):
    """What the results of a test come to."""

    PASSED = "passed"
    FAILED = "failed"
    UNFINISHED = "unfinished"
    UNDECIDED = "undecided"


class Doubt(Enum):
    """A reason not to take a verdict at its word. Its value is a clause for the headline."""

    CHANGED_PLAN = "the plan was changed"
    OFF_PLAN = "the test did not follow its plan"
    ORDER_UNKNOWN = "the order of the failures is unknown"
    INCOMPLETE_INPUT = "the inputs leave it open"
    MODEL_REJECTED = "the data reject the model"
    PRIOR_CONFLICT = "the results conflict with the prior"
    RESTS_ON_PRIOR = "a pass rests on the prior"
    UNRELIABLE = "do not rely on it"

    @property
    def key(self) -> str:
        """What a `Caution` calls this doubt."""
        return self.name.lower()


@dataclass(frozen=True)
class Caution:
    """Something that a reader should know before relying on an answer.

    Attributes
    ----------
    text : str
        The caution, in whole sentences.
    doubt : str
        The kind of doubt that it casts on a verdict, such as "changed_plan". It is empty if the
        caution casts none.
    """

    text: str
    doubt: str = ""


class Objection(NamedTuple):
    """A reason to make a verdict undecided, if it has one of these `statuses`.

    Its `text` gives the reason and the next step.
    """

    doubt: Doubt
    text: str
    statuses: tuple[Status, ...]


@dataclass
class Findings:
    """A question adds to these as it reads its inputs and is solved.

    Attributes
    ----------
    read : list of str
        What came from each file.
    plan_remarks, verdict_remarks : list of str
        Sentences that continue those of the plan and of the verdict.
    attributes : dict
        The numbers that the plan's remarks state. The answer's plan has them as attributes.
    notes : list of str
        The cautions that stand by themselves, below the answer.
    cautions : list of Caution
        All cautions, whether they are notes or part of the verdict.
    undecided_for : list of Doubt
        The reasons that the verdict is undecided, if it is.
    lead : str
        A note that must be read before the plan.
    plan_was_assumed, plan_set_aside : bool
        Whether the user never chose the plan, and whether the results were judged without it.
    """

    read: list[str] = field(default_factory=list)
    plan_remarks: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    verdict: Sentence | None = None
    verdict_remarks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    objections: list[Objection] = field(default_factory=list)
    undecided_for: list[Doubt] = field(default_factory=list)
    lead: str = ""
    plan_was_assumed: bool = False
    plan_set_aside: bool = False

    def remark(self, text: str, **attributes: object) -> None:
        """Continue the plan's sentence with `text`, which states these `attributes`."""
        self.plan_remarks.append(text)
        self.attributes.update(attributes)

    def note(self, text: str, doubt: Doubt | None = None) -> None:
        """Add a caution below the answer. A check that found nothing passes an empty `text`."""
        if text:
            self.notes.append(text)
            self.record_doubt(text, doubt)

    def qualify(self, text: str, doubt: Doubt | None = None) -> None:
        """Continue the verdict's sentence with a caution."""
        self.verdict_remarks.append(text)
        self.record_doubt(text, doubt)

    def object_to_pass(self, doubt: Doubt, text: str, either_way: bool = False) -> None:
        """Make a pass undecided, and a fail too if the `doubt` holds `either_way`.

        The `text` gives the reason and the next step.
        """
        statuses = (Status.PASSED, Status.FAILED) if either_way else (Status.PASSED,)
        self.objections.append(Objection(doubt, text, statuses))

    def leave_undecided(self, verdict: Sentence, doubt: Doubt, text: str) -> None:
        """Set a `verdict` that is undecided for this `doubt`, and that already says this `text`."""
        self.verdict = verdict
        self.undecided_for.append(doubt)
        self.record_doubt(text, doubt)

    def lead_with(self, text: str) -> None:
        """Add the note that stands before the plan."""
        self.lead = text
        self.note(text)

    def record_doubt(self, text: str, doubt: Doubt | None) -> None:
        """Record a caution without showing it, because the answer already says as much."""
        self.cautions.append(Caution(text, doubt.key if doubt else ""))
