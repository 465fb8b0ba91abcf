"""The next step in testing a lot, as Jeon and Ahn plan it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from rdtlib import finite_lot
from rdtlib._core import _checks
from rdtlib._core._results import Sentence, percent, plural, sentences
from rdtlib._numerics._search import meets
from rdtlib._priors import Beta
from rdtlib.finite_lot._procedure import MOST_STATES
from rdtlib.worksheets._engine import formulas, verdict, working
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Plans, Risk
from rdtlib.worksheets._engine.findings import Doubt, Status
from rdtlib.worksheets._engine.formulas import call, number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import SAVED_PLAN
from rdtlib.worksheets._engine.quantities import Quantity, Unit, quantity
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._lot import _working
from rdtlib.worksheets._lot._one_at_a_time import NO_COUNT, REQUIREMENT, OneAtATime
from rdtlib.worksheets._lot._parameters import (
    CLEAN,
    FAILURES,
    LOT_SIZE,
    PRIOR,
    REQUIREMENT_FIELD,
    TESTED,
)
from rdtlib.worksheets._shared import conflict, planning
from rdtlib.worksheets._shared.parameters import CONFIDENCE


class NextStep(OneAtATime[finite_lot.LotPlan]):
    """Each step is planned afresh after a failure, so its risk is not the whole procedure's."""

    DECLARATION = Declaration(
        name="lot-step",
        words="We have started on a lot. How many more must pass?",
        topic=Topic.INSPECTION,
        rank=3,
        find=["step"],
        needs=[LOT_SIZE, REQUIREMENT_FIELD, CONFIDENCE, TESTED, FAILURES],
        may=[CLEAN],
        prior=[PRIOR],
        requirement=REQUIREMENT,
        example={
            "lot_size": 100,
            "max_defectives": 5,
            "confidence": 0.9,
            "tested": 23,
            "failures": 1,
        },
    )

    clean = 0

    def read(self, inputs: Inputs) -> None:
        self.read_lot(inputs)
        self.read_progress(inputs)
        self.prior = inputs.optional(PRIOR)
        # Only the classical procedure starts a new sample after a failure.
        if inputs.given(CLEAN) or (self.failures and not self.prior):
            working_units = self.tested - self.failures
            self.clean = _checks.count("clean", inputs.need(CLEAN), most=working_units)

    def _under(self, prior: Beta | None) -> finite_lot.LotPlan:
        return finite_lot.plan(
            prior=prior, tested=self.tested, failures=self.failures, clean=self.clean, **self.lot
        )

    def _after_another_failure(self) -> finite_lot.LotPlan:
        return finite_lot.plan(
            prior=self.prior, tested=self.tested + 1, failures=self.failures + 1, **self.lot
        )

    def solve(self) -> finite_lot.LotPlan:
        return self._under(self.prior)

    def without_prior(self) -> finite_lot.LotPlan:
        return self._under(None)

    def explain(self) -> None:
        if self.plan.decision != "reject":
            self._remark_on_whole_procedure()
        if self.clean and (self.prior or not self.failures):
            self.findings.note("Every unit tested counts here, so clean changes nothing.")
        if self.prior and self.tested:
            tails = conflict.count_tails(self.prior, self.tested, self.failures)
            self.findings.note(conflict.warning("results", "prior", tails))

    def _remark_on_whole_procedure(self) -> None:
        """Planning afresh after each failure gives a bad lot many chances, and so more risk."""
        remedy = "For a procedure that keeps the limit as a whole, use find rule."
        if self._has_too_many_paths():
            self.findings.remark(
                "The risk of the whole procedure, which plans a new step after each failure, is "
                f"likely far above that of one step. This lot is too large to work it out. "
                f"{remedy}"
            )
            return
        bad = self.allowed + 1
        [overall] = self.accepted([bad])
        said = (
            "The whole procedure, which plans a new step after each failure, accepts a lot with "
            f"{plural(bad, 'defective')} {percent(overall)} of the time (overall consumer's risk)."
        )
        if not meets(overall, _checks.complement(self.confidence)):
            said = sentences(said, remedy)
        self.findings.remark(said, overall_consumer_risk=overall)

    def judge(self) -> None:
        """The step itself says what to do next, so only a missing count calls for a verdict."""
        if self.lacks_count():
            reason = f"{NO_COUNT} The step above holds only if none of the units tested failed."
            undecided = verdict.with_status(Status.UNDECIDED, reason, followed=None)
            self.findings.leave_undecided(undecided, Doubt.INCOMPLETE_INPUT, NO_COUNT)
            # Every step differs from the one before, and that is no change of plan.
            self.inputs.used[SAVED_PLAN.name] = None

    def rule(self) -> str:
        if self.lacks_count():
            return sentences(super().rule(), "That holds only if none of the units tested failed.")
        return super().rule()

    def quantities(self) -> list[Quantity]:
        figures = [
            replace(one, label="Consumer's risk of this step")
            if one.name == "consumer_risk"
            else one
            for one in super().quantities()
        ]
        overall = self.findings.attributes.get("overall_consumer_risk")
        if overall is not None:
            label = "Consumer's risk of the whole procedure"
            figures.append(
                quantity("overall_consumer_risk", label, overall, Unit.PROBABILITY, percent)
            )
        return figures

    def _has_too_many_paths(self) -> bool:
        return self.size * (self.allowed + 1) > MOST_STATES

    def accepted(self, defectives: Any) -> Sequence[float]:
        found = finite_lot.operating_characteristic(
            prior=self.prior, defectives=defectives, sequential=True, **self.lot
        )
        return found.accepted

    def risks(self) -> list[Risk]:
        if self.prior:
            definition = "On acceptance, the chance of a bad lot."
        else:
            definition = "The chance of so clean a sample from a borderline lot."
        this_step = Risk("Consumer's, this step", self.plan.consumer_risk, definition)
        return [this_step] if self._has_too_many_paths() else [this_step, *super().risks()]

    def curve(self) -> Curve | str:
        if self._has_too_many_paths():
            return (
                "The lot is too large to follow every path. The overall risk is likely far above "
                "this step's."
            )
        return super().curve()

    def alternatives(self) -> list[Exhibit]:
        steps: dict[str, Callable[[], Sentence]] = {planning.THIS_PLAN: lambda: self.plan}
        if self.plan.decision == "test":
            steps["If the next unit fails"] = self._after_another_failure
        priors: dict[str, Beta | None] = {"Flat prior": Beta(successes=1, failures=1)}
        if self.prior:
            priors = planning.strengths(self.prior)
        priors["Classical"] = None
        return [
            Plans("The units still to test.", steps),
            Plans(
                "How much the next sample leans on the prior.",
                planning.for_each(self._under, priors),
            ),
        ]

    def working(self) -> Working:
        if self.prior is None:
            return _working.of_lot(self.requirement(), self._classical_steps(), self.plan.units)
        steps = self._posterior_steps(self.prior)
        found = _working.of_lot(self.requirement(), steps, self.plan.units)
        return replace(found, assumptions=[*found.assumptions, working.PRIOR_ACCEPTED])

    def _classical_steps(self) -> list[Step]:
        plan = self.plan
        if not plan.consumer_risk:
            return []
        rest = self.size - plan.tested + plan.clean  # the lot as it was when this sample began
        defectives = max(plan.max_defectives - plan.failures, 1)
        numbers = call("HYPGEOM.DIST", 0, plan.units + plan.clean, defectives, rest, "FALSE")
        what = "Consumer's risk of this step = P(a clean sample), from the rest of the lot"
        return [Step(what, numbers, plan.consumer_risk)]

    def _posterior_steps(self, prior: Beta) -> list[Step]:
        plan = self.plan
        untested = self.size - plan.tested - plan.units
        still_allowed = plan.max_defectives - plan.failures
        if not 0 <= still_allowed < min(untested, formulas.MOST_TERMS // 2):
            return []
        posterior = Beta(
            successes=prior.successes + plan.tested + plan.units - plan.failures,
            failures=prior.failures + plan.failures,
        )
        terms = [formulas.predictive(untested, y, posterior) for y in range(still_allowed + 1)]
        numbers = f"1 - ({' + '.join(number(term.value) for term in terms)})"
        what = "Consumer's risk of this step = 1 − Σ m, for the untested units under the posterior"
        return [*terms, Step(what, numbers, plan.consumer_risk)]
