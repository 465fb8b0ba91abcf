"""The base of the questions that test a lot one unit at a time, until it is decided."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from rdtlib import finite_lot
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import Plan, plural
from rdtlib.worksheets._engine import working
from rdtlib.worksheets._engine.exhibits import Curve, Risk
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._lot import _working
from rdtlib.worksheets._lot._parameters import (
    FAILURES,
    LOT_SIZE,
    RELIABILITY,
    TESTED,
    read_required_share,
)
from rdtlib.worksheets._shared.parameters import CONFIDENCE

Planned = TypeVar("Planned", bound=Plan)

NO_COUNT = "The count of failures was not given, and is never assumed. Give it, even if it is 0."
REQUIREMENT = (LOT_SIZE, RELIABILITY, CONFIDENCE)


class OneAtATime(Question[Planned]):
    """A good lot holds at most `allowed` defectives. `tested` and `failures` are so far."""

    tested = 0
    failures = 0

    def read_lot(self, inputs: Inputs) -> None:
        """Read the lot and what is required of it."""
        self.size = inputs.need(LOT_SIZE)
        reliability = read_required_share(inputs, self.size)
        self.confidence = inputs.need(CONFIDENCE)
        self.lot: dict[str, Any] = {
            "lot_size": self.size,
            "reliability": reliability,
            "confidence": self.confidence,
        }
        self.allowed = finite_lot.plan(**self.lot).max_defectives

    def read_progress(self, inputs: Inputs) -> None:
        """Read how many units have been tested, and how many of those failed."""
        self.tested = inputs.need(TESTED)
        self.failures = inputs.need(FAILURES)
        if self.failures and not inputs.given(TESTED):
            raise InputError(
                "tested is needed with failures, but not given. Say how many were tested.",
                parameter=TESTED.name,
                _fault=Fault(text="This is needed with the failures seen.", missing=True),
            )

    def lacks_count(self) -> bool:
        """Whether units have been tested, but nobody has said how many of them failed."""
        return self.tested > 0 and not self.inputs.given(FAILURES)

    @abstractmethod
    def accepted(self, defectives: Any) -> Sequence[float]:
        """The probability that the whole procedure accepts a lot, for each number of defectives."""

    @cached_property
    def _acceptance(self) -> dict[int, float]:
        """That probability on a grid, which takes in the best bad lot and the worst good one."""
        spread = np.linspace(0, min(3 * self.allowed + 3, self.size), 25)
        defectives = np.unique(np.r_[spread, self.allowed, self.allowed + 1].astype(int))
        return dict(zip(defectives.tolist(), self.accepted(defectives), strict=True))

    def risks(self) -> list[Risk]:
        good, bad = self.allowed, self.allowed + 1
        accepting = f"The chance of accepting a lot with {plural(bad, 'defective')}."
        rejecting = f"The chance of rejecting one with {good:,}."
        # Rounded, so that a procedure which rejects no good lot shows 0% and not a last bit.
        rejected = round(1 - self._acceptance[good], 12)
        return [
            Risk("Consumer's, overall", self._acceptance[bad], accepting),
            Risk("Producer's, overall", rejected, rejecting),
        ]

    def curve(self) -> Curve | str:
        return Curve(
            xlabel=_working.AXIS,
            x=list(self._acceptance),
            curves={"": list(self._acceptance.values())},
            marks={"Most allowed": self.allowed},
            caption="The operating characteristic of the whole procedure, testing one unit at a "
            "time.",
        )

    def requirement(self) -> str:
        """The requirement as a sentence."""
        holds = f"that the lot of {self.size:,} holds at most {plural(self.allowed, 'defective')}"
        return working.requirement(holds, self.confidence)
