"""What a question finds besides its plan: a verdict, remarks, and cautions."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import Any

from rdtlib._core._results import Sentence


class Status(StrEnum):
    """What the results of a test come to."""

    PASSED = "passed"
    FAILED = "failed"
    UNFINISHED = "unfinished"
    UNDECIDED = "undecided"


class Doubt(Enum):
    """A reason not to take a verdict at its word. Its value follows "but" in the headline."""

    CHANGED_PLAN = "against a plan that was changed"
    OFF_PLAN = "the test did not follow its plan"
    RESTS_ON_PRIOR = "it rests on the prior"
    PRIOR_CONFLICT = "the results conflict with the prior"
    ORDER_UNKNOWN = "only if no boundary was reached before"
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
    """

    read: list[str] = field(default_factory=list)
    plan_remarks: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    verdict: Sentence | None = None
    verdict_remarks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)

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

    def record_doubt(self, text: str, doubt: Doubt | None) -> None:
        """Record a caution without showing it, because the answer already says as much."""
        self.cautions.append(Caution(text, doubt.key if doubt else ""))
