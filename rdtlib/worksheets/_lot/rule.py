"""A stopping rule for one lot, whose risk holds for the whole procedure."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rdtlib import finite_lot
from rdtlib._core._results import plural, sentences
from rdtlib.finite_lot._stopping import MOST_FAILURES
from rdtlib.worksheets._engine import formulas, verdict, working
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.exhibits import Exhibit, Plans
from rdtlib.worksheets._engine.findings import Doubt, Status
from rdtlib.worksheets._engine.formulas import call
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._lot import _working
from rdtlib.worksheets._lot._one_at_a_time import NO_COUNT, REQUIREMENT, OneAtATime
from rdtlib.worksheets._lot._parameters import (
    CLEAN,
    FAILURES,
    LOT_SIZE,
    MAX_FAILURES,
    REQUIREMENT_FIELD,
    TESTED,
)
from rdtlib.worksheets._shared import planning
from rdtlib.worksheets._shared.parameters import CONFIDENCE


class Rule(OneAtATime[finite_lot.StoppingRule]):
    """The rule is fixed beforehand, and says at what total each number of failures accepts."""

    DECLARATION = Declaration(
        name="lot",
        words="How many must we inspect from this one lot? What if none may be defective?",
        topic=Topic.INSPECTION,
        rank=1,
        find=["rule"],
        needs=[LOT_SIZE, REQUIREMENT_FIELD, CONFIDENCE, MAX_FAILURES],
        results=[TESTED, FAILURES],
        takes_for_granted={CLEAN: 0},
        starts_at={MAX_FAILURES: "0"},
        requirement=REQUIREMENT,
        example={"lot_size": 100, "max_defectives": 5, "confidence": 0.9, "max_failures": 2},
    )

    def read(self, inputs: Inputs) -> None:
        self.read_lot(inputs)
        if inputs.given(FAILURES):
            self.read_progress(inputs)
        else:
            self.tested = inputs.if_given(TESTED) or 0
        if self.allowed:
            self.max_failures = inputs.need(MAX_FAILURES)
        else:
            self.max_failures = inputs.assume(MAX_FAILURES, 0)

    def _allowing(self, max_failures: int) -> finite_lot.StoppingRule:
        return finite_lot.stopping_rule(max_failures=max_failures, **self.lot)

    def solve(self) -> finite_lot.StoppingRule:
        return self._allowing(min(self.max_failures, self.allowed))

    def explain(self) -> None:
        if self.max_failures > self.allowed:
            self.findings.remark(
                f"It cannot go on after max_failures {self.max_failures:,}, since a good lot holds "
                f"at most {plural(self.allowed, 'defective')}."
            )

    def judge(self) -> None:
        if not self.tested:
            return
        findings = self.findings
        found = self.plan.verdict(tested=self.tested, failures=self.failures)
        if self.lacks_count():
            undecided = verdict.overruled(found, Status.UNDECIDED, NO_COUNT)
            findings.leave_undecided(undecided, Doubt.INCOMPLETE_INPUT, NO_COUNT)
            return
        findings.verdict = found
        if found.decision == "reject" and not found.followed:
            findings.qualify(verdict.IF_FIXED)
        elif found.decision == "accept" and self.failures > self.plan.max_failures:
            findings.qualify(
                "The rule alone would reject the lot. But it is good even if every unit that was "
                "not tested is defective, so accepting it runs no risk."
            )
        elif found.decision == "test" and self.failures and not self._was_chosen():
            findings.qualify(
                f"The rule's limit of {plural(self.plan.max_failures, 'failure')} was only "
                "assumed. Go on only if this very rule was fixed before the test began. For a "
                "sample of fixed size, ask what it showed with find shown."
            )

    def _was_chosen(self) -> bool:
        return verdict.plan_was_chosen(self.inputs, MAX_FAILURES)

    def accepted(self, defectives: Any) -> Sequence[float]:
        return self.plan.operating_characteristic(defectives=defectives).accepted

    def alternatives(self) -> list[Exhibit]:
        counts = planning.nearby(self.plan.max_failures, min(self.allowed, MOST_FAILURES))
        return [
            Plans("With fewer or more failures.", planning.for_each(self._allowing, counts)),
            "This rule is classical, so it leans on no prior.",
        ]

    def working(self) -> Working:
        found = _working.of_lot(self.requirement(), self._risk_steps())
        return replace(found, method=sentences(found.method, working.PATHS_METHOD))

    def _risk_steps(self) -> list[Step]:
        """The consumer's risk, summed over the ways to accept the best lot that is still bad."""
        size, totals = self.size, self.plan.accept_at
        bad = self.plan.max_defectives + 1
        # Only the failure after the last one allowed rejects, and it does so wherever it comes.
        rejecting = [0] * len(totals) + [size]
        ways = [
            way
            for way in formulas.boundary_exits(totals, rejecting, in_units=True)
            if bad - way.failures <= size - way.place  # the other defectives must fit in the rest
        ]
        if not ways:
            return []
        numbers = formulas.acceptance_sum(
            ways,
            lambda tested, failures: call("HYPGEOM.DIST", failures, tested, bad, size, "FALSE"),
        )
        return [formulas.risk(formulas.CONSUMER, f"D = {bad:,}", numbers, self.plan.consumer_risk)]
