"""How many units a pass/fail test needs, for the producer to be likely to pass it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rdtlib import assurance, binomial, history
from rdtlib._core import _checks
from rdtlib._core._errors import InputError, Option
from rdtlib._core._results import Sentence, percent, plural, safe_percent, stated
from rdtlib._priors import Beta, BetaMixture, HierarchicalBeta, _arguments
from rdtlib.worksheets._engine import formulas, kinds, verdict, working
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Plans, Risk
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter, written
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.verdict import Evidence, Size
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._shared import conflict, files, planning
from rdtlib.worksheets._shared.parameters import (
    ASSURANCE,
    FAILURES,
    HISTORY_COLUMNS,
    RELIABILITY,
    UNITS_TESTED,
)

SIGNIFICANCE = Parameter(
    "significance",
    kinds.PROBABILITY,
    "Significance",
    "The significance level of the analysis, which is one minus the confidence.",
    example=0.05,
)
DESIGN_PRIOR: Parameter[Beta | BetaMixture | HierarchicalBeta] = Parameter(
    "design_prior",
    kinds.prior(Beta, BetaMixture, HierarchicalBeta),
    "Your belief (design prior)",
    "The producer's belief: a beta, a mixture, or the mean and weight of a family of products.",
    example={"mean": {"successes": 78, "failures": 2}, "weight": {"shape": 200, "rate": 1}},
    own=True,
)
ANALYSIS_PRIOR: Parameter[Beta | BetaMixture] = Parameter(
    "analysis_prior",
    kinds.prior(Beta, BetaMixture),
    "The customer's belief (analysis prior)",
    "The prior that will judge the test. Without one, the exact binomial test does.",
    absent="none (the exact binomial test)",
)
HISTORY_FILE = Parameter(
    "history_file",
    kinds.FILE,
    "File of earlier results",
    "Earlier tests of the family, with demands and failures. They update the design prior.",
    columns=HISTORY_COLUMNS,
)

# Any mean reliability alike, and products that may differ widely or hardly at all.
_VAGUE = {"mean": {"successes": 1, "failures": 1}, "weight": {"shape": 1, "rate": 0.001}}
_MOST_TERMS = 10  # of the assurance that the report writes out, since each takes a line


class Units(Question[assurance.AssurancePlan]):
    """The design prior sizes the test, and has no say in the verdict.

    Attributes
    ----------
    stated_prior, design_prior
        The producer's belief as it was given, and after any earlier tests in `history`.
    """

    DECLARATION = Declaration(
        name="assurance",
        words="How large must the test be, for a good chance of passing it?",
        topic=Topic.PASS_FAIL,
        rank=5,
        needs=[RELIABILITY, SIGNIFICANCE, ASSURANCE, DESIGN_PRIOR],
        prior=[ANALYSIS_PRIOR],
        history=[HISTORY_FILE],
        results=[FAILURES, UNITS_TESTED],
        requirement=[RELIABILITY, SIGNIFICANCE],
        example={
            "reliability": 0.9,
            "significance": 0.05,
            "assurance": 0.6,
            "design_prior": {"successes": 78, "failures": 2},
        },
    )

    def read(self, inputs: Inputs) -> None:
        self.reliability = inputs.need(RELIABILITY)
        self.target = inputs.need(ASSURANCE)
        self.significance = inputs.need(SIGNIFICANCE)
        self.confidence = _checks.complement(self.significance)
        self.history: history.Demands | None = None
        if inputs.unchecked(HISTORY_FILE) is None:
            advice = 'One like having seen 78 of 80 work is "{successes: 78, failures: 2}".'
            self.stated_prior = self.design_prior = inputs.need_own(DESIGN_PRIOR, advice)
        else:
            self._read_history(inputs)
        self.analysis_prior = inputs.optional(ANALYSIS_PRIOR)
        self.failures = inputs.optional(FAILURES)
        self.units = None if self.failures is None else inputs.optional(UNITS_TESTED)

    def _read_history(self, inputs: Inputs) -> None:
        """Earlier tests are of other products, so only a family's prior can learn from them."""
        self.history = past = files.read(inputs, HISTORY_FILE, history.demands)
        self.findings.read.append(str(past))
        advice = f'A vague one, which leaves it to the history, is "{written(_VAGUE)}".'
        vague = Option(description="for the vague prior", parameter=DESIGN_PRIOR.name, value=_VAGUE)
        self.stated_prior = inputs.need_own(DESIGN_PRIOR, advice, [vague])
        try:
            family = _arguments.build(
                DESIGN_PRIOR.name, inputs.unchecked(DESIGN_PRIOR), HierarchicalBeta
            )
        except InputError as error:
            message = f"In a plan with a history_file: {error}"
            raise InputError(message, parameter=DESIGN_PRIOR.name, options=[vague]) from None
        self.design_prior = family.with_history(units=past.units, failures=past.failures)

    def _setting(self, **changes: object) -> dict[str, Any]:
        """The priors and the requirement as keywords of `rdtlib.assurance`, with `changes`."""
        return {
            "design_prior": self.design_prior,
            "analysis_prior": self.analysis_prior,
            "reliability": self.reliability,
            "significance": self.significance,
            **changes,
        }

    def _plan(self, target: float | None = None, **changes: object) -> assurance.AssurancePlan:
        return assurance.plan(assurance=target or self.target, **self._setting(**changes))

    def solve(self) -> assurance.AssurancePlan:
        # This comes first, since a conflict may be the very reason that there is no plan.
        if self.history:
            self._weigh_history(self.history)
        return self._plan()

    def without_prior(self) -> binomial.ClassicalPlan:
        return binomial.classical_plan(reliability=self.reliability, confidence=self.confidence)

    def _weigh_history(self, past: history.Demands) -> None:
        tails = conflict.count_tails(self.stated_prior, sum(past.units), sum(past.failures))
        self.findings.note(conflict.warning("earlier tests", "design prior", tails))
        vague = _arguments.build(DESIGN_PRIOR.name, _VAGUE, HierarchicalBeta)
        history_alone = vague.with_history(units=past.units, failures=past.failures)
        with_prior = self.design_prior.probability(at_least=self.reliability)
        without = history_alone.probability(at_least=self.reliability)
        if with_prior > without + 0.1:
            self.findings.note(
                "The design prior outweighs the history, and may conflict with it. The ceiling is "
                f"{percent(with_prior)} with it, and {percent(without)} from the history under the "
                f'vague prior "{written(_VAGUE)}".'
            )

    def judge(self) -> None:
        failures = self.failures
        if failures is None:
            return
        tested = self.units or self.plan.units
        _checks.within_units("failures", failures, tested)
        count = verdict.tally(failures, self._max_failures)
        sizes = [Size("units", self.plan.units, self.units)]
        evidence = self._evidence(tested, failures)
        verdict.judge(self.findings, count, sizes, evidence, verdict.IF_FIXED_PASS_FAIL)
        planning.object_if_unfailable(self.findings, self._max_failures < self.plan.units)

        if self.analysis_prior:
            tails = conflict.count_tails(self.analysis_prior, tested, failures).bad_side_only()
            conflict.check_prior(self.findings, "analysis prior", tails)
        tails = conflict.count_tails(self.design_prior, tested, failures)
        self.findings.note(conflict.warning("results", "design prior", tails))

    def _evidence(self, tested: int, failures: int) -> Evidence:
        cutoff = assurance.evaluate(units=tested, **self._setting()).max_failures
        sufficient = cutoff is not None and failures <= cutoff
        if self.analysis_prior is None:
            bound = binomial.demonstrated(
                units=tested, failures=failures, confidence=self.confidence
            )
            return Evidence(str(bound), sufficient)
        posterior = self.analysis_prior.update(units=tested, failures=failures)
        short = posterior.probability(at_most=self.reliability)
        return Evidence(
            f"With {plural(failures, 'failure')} among {plural(tested, 'unit')}, the posterior "
            f"chance of less than {self.reliability} is {percent(short)}.",
            sufficient,
        )

    def _consumers_step(self) -> Step:
        plan = self.plan
        return formulas.binomial_risk(
            formulas.CONSUMER, plan.units, self._max_failures, self.reliability
        )

    @property
    def _max_failures(self) -> int:
        """A plan that reaches an assurance has some result that passes."""
        assert self.plan.max_failures is not None
        return self.plan.max_failures

    def risks(self) -> list[Risk]:
        plan = self.plan
        aql = planning.reliability_failing(plan.units, self._max_failures, planning.AQL_RISK)
        risk_at_aql = planning.AQL_RISK if aql > 0 else 0.0
        return [
            Risk(
                "Consumer's, classical",
                self._consumers_step().value,
                f"The chance of a pass at a reliability of {self.reliability}.",
            ),
            planning.producers_risk(
                f"a reliability of {safe_percent(aql, up=True)}", risk_at_aql, given=False
            ),
            Risk(
                "Assurance", plan.assurance, "The chance of a pass, averaged over the design prior."
            ),
            Risk(
                "Ceiling",
                plan.ceiling,
                "The design prior's chance that the product is good enough.",
            ),
        ]

    def curve(self) -> Curve:
        plan = self.plan
        sizes = np.linspace(1, 2 * plan.units + 10, 400).astype(int)
        x = np.unique(np.r_[plan.units, sizes])
        curves = {
            "Assurance": assurance.curve(units=x, **self._setting()),
            "Ceiling": np.full(len(x), plan.ceiling),
        }
        caption = "The assurance of each size of test."
        return Curve("Units", x, curves, {"This plan": plan.units}, caption)

    def alternatives(self) -> list[Exhibit]:
        others = np.round(np.clip(self.target + np.array([-0.1, 0.05, 0.1]), 0.01, 0.99), 4)
        targets = {f"{target:.1%}": target for target in sorted({self.target, *others})}

        leaning: dict[str, Callable[[], Sentence]] = {
            label: partial(self._plan, design_prior=prior)
            for label, prior in planning.strengths(self.design_prior).items()
        }
        if self.history:
            leaning["Without the history"] = partial(self._plan, design_prior=self.stated_prior)
        if self.analysis_prior:
            leaning["Binomial test"] = partial(self._plan, analysis_prior=None)
        leaning["Classical, no failures"] = partial(
            assurance.evaluate,
            units=self.without_prior().units,
            **self._setting(analysis_prior=None),
        )
        return [
            Plans("For other targets.", planning.for_each(self._plan, targets)),
            Plans("How much the plan leans on the design prior.", leaning),
        ]

    def working(self) -> Working:
        assumptions = [working.RANDOM_SAMPLE, working.FIXED_BEFOREHAND]
        if self.analysis_prior:
            assumptions.append("The customer accepts the analysis prior.")
        if self.history:
            assumptions.append("The earlier tests are of products like this one.")
        return Working(
            requirement=f"Show a reliability of {stated(self.reliability)}, at the "
            f"{stated(self.significance)} level.",
            method=f"{working.BINOMIAL_METHOD} The assurance is its mean over the design prior, "
            "which has no say in the verdict.",
            assumptions=assumptions,
            reference=f"{working.WILSON_AND_FARROW}, section 2 of its preprint. "
            f"{working.lesson('Assurance for pass/fail tests')}",
            steps=self._steps(),
            record=working.PASS_FAIL_RECORD,
            record_lines=self.plan.units,
        )

    def _steps(self) -> list[Step]:
        """Only a plain beta prior has sums that are short enough to write out."""
        units, most = self.plan.units, self._max_failures
        steps = [self._consumers_step()]
        if isinstance(self.analysis_prior, Beta):
            successes = self.analysis_prior.successes + units - most
            failures = self.analysis_prior.failures + most
            what = "After the narrowest pass, the analysis prior's chance of missing the target"
            steps.append(formulas.beta_below(what, self.reliability, successes, failures))
        if isinstance(self.design_prior, Beta) and most < _MOST_TERMS:
            terms = [formulas.predictive(units, y, self.design_prior) for y in range(most + 1)]
            total = " + ".join(number(term.value) for term in terms)
            steps += [*terms, Step("Assurance = Σ m", total, self.plan.assurance)]
        return steps
