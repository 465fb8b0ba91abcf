"""The most defectives that a lot may hold, after its sample."""

from dataclasses import replace

from rdtlib import finite_lot
from rdtlib._core import _checks
from rdtlib._core._results import plural
from rdtlib.finite_lot._lot import defectives_at, results
from rdtlib.worksheets._engine import formulas, working
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._lot import _working
from rdtlib.worksheets._lot._parameters import (
    FAILURES,
    LOT_SIZE,
    MAX_DEFECTIVES,
    RELIABILITY,
    REQUIREMENT_FIELD,
    TESTED,
    UNITS,
    read_required_share,
)
from rdtlib.worksheets._shared.parameters import CONFIDENCE
from rdtlib.worksheets._shared.shown import ShownQuestion


class Shown(ShownQuestion[finite_lot.LotBound]):
    """The hypergeometric bound."""

    DECLARATION = Declaration(
        name="shown-lot",
        words="We inspected part of a lot. How many defectives could it hold?",
        topic=Topic.RESULTS,
        rank=4,
        find=["shown"],
        needs=[LOT_SIZE, TESTED, FAILURES, CONFIDENCE],
        may=[REQUIREMENT_FIELD],
        unlisted=[UNITS],
        example={"lot_size": 60, "tested": 15, "failures": 0, "confidence": 0.95},
    )

    bound_name = "most_defectives"
    axis = "Defectives in the lot, at most"
    unit = Unit.COUNT

    def read(self, inputs: Inputs) -> None:
        self.failures = inputs.need_given(FAILURES)
        self.confidence = inputs.need(CONFIDENCE)
        self.size = inputs.need_given(LOT_SIZE)
        tested = inputs.need_given(inputs.which(TESTED, UNITS))
        results(self.size, _checks.count("tested", tested, least=1), self.failures)
        self.sample = {"lot_size": self.size, "units": tested, "failures": self.failures}
        if inputs.given(RELIABILITY, MAX_DEFECTIVES):
            self.reliability = read_required_share(inputs, self.size)
            most = defectives_at(self.size, self.reliability)
            holds = f"at most {plural(most, 'defective')}" if most else "no defective"
            self.requirement = f"that the lot holds {holds}"

    def bound(self, confidence: float) -> finite_lot.LotBound:
        return finite_lot.demonstrated(confidence=confidence, **self.sample)

    def level(self, confidence: float) -> float:
        return self.bound(confidence).most_defectives

    def written(self, level: float) -> str:
        return f"{level:,.0f}"

    def confidence_reached(self) -> float:
        return finite_lot.confidence_reached(reliability=self.reliability, **self.sample).confidence

    def explain(self) -> None:
        self.compare_with_requirement()

    def working(self) -> Working:
        """The bound is checked from both sides: it is not ruled out, and one more defective is."""
        bound = self.plan
        most_possible = self.size - bound.units + bound.failures
        cases = {
            "Not ruled out: the chance of so few failures": bound.most_defectives,
            "Ruled out: the chance of so few failures": bound.most_defectives + 1,
        }
        steps = [
            _working.risk_step(
                formulas.RiskName(name), self.size, bound.units, bound.failures, defectives
            )
            for name, defectives in cases.items()
            if defectives <= most_possible
        ]
        required = working.requirement(self.requirement, self.confidence)
        return replace(_working.of_lot(required, steps), record=())
