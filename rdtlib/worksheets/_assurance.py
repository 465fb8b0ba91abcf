"""plan-assurance."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rdtlib import assurance, binomial, history
from rdtlib._core import _checks
from rdtlib._core._results import percent, plural, safe_percent
from rdtlib._priors import Beta, BetaMixture, Gamma, HierarchicalBeta, _arguments
from rdtlib.worksheets import _conflict, _kinds
from rdtlib.worksheets._inputs import ASSURANCE, COLUMNS, TESTED, TITLE, Inputs, Parameter, written
from rdtlib.worksheets._sheet import (
    AQL_RISK,
    Curve,
    Plans,
    Risks,
    Worksheet,
    passed_at,
    producers,
    strengths,
)

# Any mean reliability alike, and products that may differ widely or hardly at all.
_VAGUE: dict[str, Any] = {
    "mean": Beta(successes=1, failures=1),
    "weight": Gamma(shape=1, rate=0.001),
}
_VAGUE_WORDS = written(_VAGUE).replace(".0,", ",").replace(".0}", "}")
_PARAMETERS = {
    "title": TITLE,
    "reliability": Parameter(_kinds.PROBABILITY, "The reliability to demonstrate.", 0.95),
    "assurance": ASSURANCE,
    "significance": Parameter(
        _kinds.PROBABILITY, "The level of the analysis: one minus the confidence.", 0.05
    ),
    "design_prior": Parameter(
        _kinds.prior(Beta, BetaMixture, HierarchicalBeta),
        "The producer's belief: a beta, a mixture, or the mean and weight of a family of products.",
        {"mean": {"successes": 78, "failures": 2}, "weight": {"shape": 200, "rate": 1}},
        own=True,
    ),
    "analysis_prior": Parameter(
        _kinds.prior(Beta, BetaMixture),
        "The prior that will judge the test. Without one, the exact binomial test does.",
        absent="none (the exact binomial test)",
    ),
    "history_file": Parameter(
        _kinds.FILE,
        "Earlier tests of the family, with demands and failures. They update the design prior.",
    ),
    "history_columns": COLUMNS,
    "failures": Parameter(_kinds.COUNT, "The failures seen, once the test has been run."),
    "units": TESTED,
}


class Sheet(Worksheet):
    """A pass/fail test with a given chance of passing."""

    PARAMETERS = _PARAMETERS
    REQUIREMENT = ("reliability", "significance")

    def take(self, inputs: Inputs) -> None:
        self.level = inputs.check("reliability")
        self.target = inputs.check("assurance")
        self.significance = inputs.check("significance")
        self.past = None
        remedy = 'One like having seen 78 of 80 work is "{successes: 78, failures: 2}".'
        if (file := inputs.get("history_file")) is not None:
            self.past = history.demands(file, columns=inputs.get("history_columns"))
            self.read.append(str(self.past))
            remedy = f'A vague one, which leaves it to the history, is "{_VAGUE_WORDS}".'
        self.first = self.design = inputs.belief("design_prior", remedy)
        if self.past:
            with _arguments.named("a plan with a history_file"):
                family = _arguments.build(
                    "design_prior", inputs.get("design_prior"), HierarchicalBeta
                )
            self.design = family.with_history(units=self.past.units, failures=self.past.failures)
        self.analysis = inputs.optional("analysis_prior")
        self.failures = inputs.optional("failures")
        self.units = None if self.failures is None else inputs.optional("units")
        self.setting: dict[str, Any] = {
            "design_prior": self.design,
            "analysis_prior": self.analysis,
            "reliability": self.level,
            "significance": self.significance,
        }

    def solve(self) -> None:
        if self.past:
            self._weigh_history(self.past)
        self.plan = self._plan({})
        if self.failures is not None:
            self._judge(self.failures)

    def _plan(self, changes: dict[str, Any]) -> assurance.AssurancePlan:
        asked: dict[str, Any] = {"assurance": self.target, **self.setting, **changes}
        return assurance.plan(**asked)

    def without_prior(self) -> binomial.ClassicalPlan:
        confidence = _checks.complement(self.significance)
        return binomial.classical_plan(reliability=self.level, confidence=confidence)

    def _weigh_history(self, past: history.Demands) -> None:
        tails = _conflict.count_tails(self.first, sum(past.units), sum(past.failures))
        self.note(_conflict.warning("earlier tests", "design prior", *tails))
        alone = HierarchicalBeta(**_VAGUE, units=past.units, failures=past.failures)
        with_prior, without = (one.probability(at_least=self.level) for one in (self.design, alone))
        if with_prior > without + 0.1:
            self.note(
                f"The design prior outweighs the history, and may conflict with it. The ceiling is "
                f"{percent(with_prior)} with it, and {percent(without)} from the history under the "
                f'vague prior "{_VAGUE_WORDS}".'
            )

    def _judge(self, failures: int) -> None:
        tested = self.units or self.plan.units
        _checks.within_units("failures", failures, tested)
        confidence = _checks.complement(self.significance)
        shown = str(binomial.demonstrated(units=tested, failures=failures, confidence=confidence))
        if self.analysis:
            after = self.analysis.update(units=tested, failures=failures)
            short = after.probability(at_most=self.level)
            shown = (
                f"With {plural(failures, 'failure')} among {plural(tested, 'unit')}, the posterior "
                f"chance of less than {self.level} is {percent(short)}."
            )
            # A sceptic is meant to be surprised by good results.
            worse = _conflict.count_tails(self.analysis, tested, failures)[0]
            self.note(_conflict.warning("results", "analysis prior", worse, 1))
        cutoff = assurance.evaluate(units=tested, **self.setting).max_failures
        sizes = {"units": (self.plan.units, self.units)}
        self.judge_count(failures, sizes, shown, cutoff is not None and failures <= cutoff)
        tails = _conflict.count_tails(self.design, tested, failures)
        self.note(_conflict.warning("results", "design prior", *tails))

    def risks(self) -> tuple[Risks, Curve]:
        plan = self.plan
        [marginal] = binomial.operating_characteristic(
            units=plan.units, max_failures=plan.max_failures, reliabilities=[self.level]
        )
        aql = passed_at(plan.units, plan.max_failures, AQL_RISK)
        rows = {
            "Consumer's, classical": (
                marginal,
                f"The chance of a pass at a reliability of {self.level}.",
            ),
            **producers(
                f"a reliability of {safe_percent(aql, up=True)}", AQL_RISK * (aql > 0), False
            ),
            "Assurance": (plan.assurance, "The chance of a pass, averaged over the design prior."),
            "Ceiling": (plan.ceiling, "The design prior's chance that the product is good enough."),
        }
        x = np.unique(np.r_[plan.units, np.linspace(1, 2 * plan.units + 10, 400).astype(int)])
        curves = {
            "Assurance": assurance.curve(units=x, **self.setting),
            "Ceiling": 0 * x + plan.ceiling,
        }
        marks = {"This plan": plan.units}
        return rows, Curve("Units", x, curves, marks, "The assurance of each size of test.")

    def alternatives(self) -> Iterator[Plans]:
        others = np.round(np.clip(self.target + np.array([-0.1, 0.05, 0.1]), 0.01, 0.99), 4)
        targets = {f"{one:.1%}": {"assurance": one} for one in sorted({self.target, *others})}
        yield Plans("For other targets.", self._plan, targets)
        options: dict[str, Any] = {
            k: {"design_prior": v} for k, v in strengths(self.design).items()
        }
        options |= {"Without the history": {"design_prior": self.first}} if self.past else {}
        options |= {"Binomial test": {"analysis_prior": None}} if self.analysis else {}
        least = self.without_prior()
        classical: dict[str, Any] = {**self.setting, "analysis_prior": None, "units": least.units}
        options["Classical, no failures"] = lambda: assurance.evaluate(**classical)
        yield Plans("How much the plan leans on the design prior.", self._plan, options)
