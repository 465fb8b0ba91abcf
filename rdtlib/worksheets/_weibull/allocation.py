"""How many units to test at each raised stress, for the producer to be likely to pass."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rdtlib import binomial, elicit, history, weibull
from rdtlib._core import _checks
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, listed, plural, shortened, stated
from rdtlib._priors import Normal
from rdtlib.history._agreement import COLDEST
from rdtlib.weibull._assurance import MOST_UNITS
from rdtlib.weibull._history import sampled
from rdtlib.weibull._model import marginal
from rdtlib.worksheets._engine import verdict, working
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit, Plans, Risk
from rdtlib.worksheets._engine.findings import Doubt, Status
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import written
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._shared import conflict, planning
from rdtlib.worksheets._shared.parameters import ASSURANCE
from rdtlib.worksheets._weibull import _lives
from rdtlib.worksheets._weibull._parameters import (
    ANALYSIS_PRIOR,
    CONFIDENCE,
    DESIGN_PRIOR,
    DURATION,
    HISTORY_FILE,
    LIFE,
    MAX_UNITS,
    RELIABILITY,
    REQUIREMENT,
    RESULTS_FILE,
    SCEPTICAL_PROBABILITY,
    SEED,
    SHARES,
    SIMULATIONS,
    STRESS,
    STRESSES,
)

_SIZES_ON_CURVE = (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3)  # as multiples of the plan's


class Allocation(Question[weibull.Assurance]):
    """The design prior sizes the test by simulation, and the analysis prior judges it.

    Attributes
    ----------
    stated_prior, design_prior
        The producer's belief as it was given, and after any earlier lives in `history`.
    """

    DECLARATION = Declaration(
        name="stresses",
        words="We will record times to failure at raised stresses. How many units at each?",
        topic=Topic.LIFE,
        rank=7,
        needs=[*REQUIREMENT, ASSURANCE, STRESSES, DESIGN_PRIOR],
        may=[DURATION, SHARES],
        prior=[either(SCEPTICAL_PROBABILITY, ANALYSIS_PRIOR)],
        history=[HISTORY_FILE],
        search=[SIMULATIONS, SEED, MAX_UNITS],
        results=[RESULTS_FILE],
        requirement=REQUIREMENT,
        example={
            "life": 1000,
            "reliability": 0.5,
            "stress": 25,
            "confidence": 0.8,
            "assurance": 0.5,
            "stresses": [26, 28],
            "shares": [1, 1],
            "simulations": 100,
            "design_prior": DESIGN_PRIOR.example,
        },
    )

    design_prior: weibull.Prior | weibull.Posterior

    def read(self, inputs: Inputs) -> None:
        self.requirement = weibull.Requirement(
            life=inputs.need(LIFE), reliability=inputs.need(RELIABILITY), stress=inputs.need(STRESS)
        )
        self.stated_prior = inputs.need_own(
            DESIGN_PRIOR,
            f'Write yours in the same form, "{written(DESIGN_PRIOR.example)}", in your own units '
            "of time and stress. rdtlib.elicit.weibull_prior makes one from an engineer's answers.",
            in_form=False,
        )
        self.analysis_prior = inputs.optional(ANALYSIS_PRIOR) or self._sceptical(
            self.stated_prior, inputs.need(SCEPTICAL_PROBABILITY)
        )
        self._read_files(inputs)
        self.search: dict[str, Any] = {
            "assurance": inputs.need(ASSURANCE),
            "stresses": inputs.need(STRESSES),
            "shares": inputs.optional(SHARES),
            "max_units": inputs.need(MAX_UNITS),
        }
        self.confidence = inputs.need(CONFIDENCE)
        self.duration = inputs.optional(DURATION)
        self.simulations = inputs.need(SIMULATIONS)
        self.seed = inputs.need(SEED)

    def _read_files(self, inputs: Inputs) -> None:
        scale = (self.stated_prior.exponent, self.requirement.stress)
        self.history = _lives.read_history(inputs, *scale)
        if self.history:
            self.findings.read.append(f"The history: {self.history}")
        self.results = _lives.read_results(inputs, *scale)
        if self.results:
            self.findings.read.append(f"The results: {self.results}")
        if self.history and self.results:
            _lives.check_units(self.history, self.results)

    def _sceptical(self, prior: weibull.Prior, probability: float) -> weibull.Prior:
        """The prior, moved until it gives the requirement only this `probability`."""
        moved = elicit.sceptical_weibull(
            prior=prior, requirement=self.requirement, probability=probability
        )
        return moved.prior

    def _setting(self, **changes: object) -> dict[str, Any]:
        """All but the allocation as the keywords of `rdtlib.weibull`, with any `changes`."""
        return {
            "design_prior": self.design_prior,
            "analysis_prior": self.analysis_prior,
            "requirement": self.requirement,
            "confidence": self.confidence,
            "duration": self.duration,
            "simulations": self.simulations,
            "seed": self.seed,
            "progress": self.progress,
            **changes,
        }

    def solve(self) -> weibull.Assurance:
        self._note_units()
        self.design_prior = self._learn_from(self.history) if self.history else self.stated_prior
        # The verdict needs no plan, and so it comes first, to be shown even if there is none.
        if self.results:
            self._analyse(self.results)
        return weibull.plan(**self.search, **self._setting())

    def _note_units(self) -> None:
        files_read = [lives for lives in (self.history, self.results) if lives]
        for lives in files_read:
            self.time_unit(lives.time_unit)
        if units := _lives.named_units(files_read):
            self.findings.note(
                f"The parameters and the priors are taken in the file's units: {listed(units)}."
            )
        if self.stated_prior.exponent == -1 and self.requirement.stress < COLDEST:
            self.findings.note(
                "With an exponent of -1, a temperature must be in kelvin. Is this stress?"
            )

    def _learn_from(self, past: history.Lives) -> weibull.Posterior:
        findings, prior = self.findings, self.stated_prior
        findings.note(conflict.warning("earlier lives", "design prior", _lives.tails(past, prior)))
        posterior = sampled(**_lives.data(past), groups=past.groups, prior=prior, seed=self.seed)
        findings.note(_lives.shape_warning(posterior, prior))
        if not posterior.trusted:
            findings.note(
                f"The design posterior cannot be trusted, so nor can the assurance. {posterior}"
            )
        return posterior

    def _analyse(self, seen: history.Lives) -> None:
        findings = self.findings
        findings.verdict = weibull.analyse(
            **_lives.data(seen),
            prior=self.analysis_prior,
            requirement=self.requirement,
            confidence=self.confidence,
        )
        tails = _lives.tails(seen, self.design_prior)
        findings.note(conflict.warning("results", "design prior", tails))
        tails = _lives.tails(seen, self.analysis_prior).bad_side_only()
        conflict.check_prior(findings, "analysis prior", tails)
        groups = len(set(seen.groups))
        if groups > 1:
            findings.note(
                f"The results name {plural(groups, 'group')}, but the verdict takes them as one."
            )

    def explain(self) -> None:
        if self.plan.ceiling > 0.9999:
            self.findings.note(
                "The design prior is all but sure that the requirement is met. Check that it is in "
                "the units of life and stress."
            )

    def judge(self) -> None:
        """Compare the results, which `solve` has analysed, with the plan."""
        if self.results is None or not (departures := _lives.departures(self.results, self.plan)):
            return
        findings = self.findings
        findings.qualify(verdict.differs("; and with ".join(departures)), Doubt.OFF_PLAN)
        # With no target for the assurance, the user has chosen no size for the test.
        if not verdict.plan_was_chosen(self.inputs, ASSURANCE):
            findings.note(
                "The results are not those of the planned test. The verdict takes them as they "
                "are, and holds only if the file has every unit tested. The risks below are the "
                "plan's."
            )
            return
        if_fixed = (
            "If the test that was run really was fixed beforehand, have it judged by itself, with "
            "no assurance and no saved plan."
        )
        if _lives.is_short(self.results, self.plan):
            findings.verdict = verdict.overruled(findings.verdict, Status.UNFINISHED)
            findings.qualify(f"It is short of the plan, which must be completed. {if_fixed}")
        else:
            findings.object_to_pass(
                Doubt.OFF_PLAN,
                f"The plan's rule is for the planned units and times, so give those alone. "
                f"{if_fixed}",
            )

    def details(self) -> list[Sentence | str]:
        judged = f"The test is judged with this analysis prior: {shortened(self.analysis_prior)}."
        if isinstance(self.design_prior, weibull.Posterior):
            return [self.design_prior, judged]
        return [judged]

    def _evaluate(self, **changes: object) -> weibull.Assurance:
        """The assurance of the planned test, with any `changes` to it or to the priors."""
        return weibull.assurance(**{"allocation": self.plan.allocation, **self._setting(**changes)})

    def _scaled(self, factor: float) -> dict[float, int]:
        """The plan's allocation with `factor` times the units, as far as the simulation allows."""
        factor = min(factor, MOST_UNITS // self.plan.units)
        return {stress: math.ceil(factor * units) for stress, units in self.plan.allocation.items()}

    def _mean_slope_and_shape(self) -> tuple[float, float]:
        design = self.design_prior
        if isinstance(design, weibull.Posterior):
            return float(design.slope.mean()), float(design.shape.mean())
        return design.slope.mean, design.shape.mean

    def risks(self) -> list[Risk]:
        plan = self.plan
        slope, shape = self._mean_slope_and_shape()
        borderline = marginal(self.requirement, slope, shape, self.stated_prior.exponent)
        return [
            Risk(
                "Consumer's, posterior",
                1 - plan.confidence,
                "After a pass, the most that the analysis prior leaves to a miss.",
            ),
            Risk(
                "Consumer's, classical",
                self._evaluate(design_prior=borderline).assurance,
                "The chance of a pass for a product that only just meets the requirement, and has "
                "the design prior's mean slope and shape. Simulated.",
            ),
            Risk(
                "Producer's, averaged",
                1 - plan.assurance,
                "The chance of a fail under the design prior, whether the product is good or not.",
            ),
            Risk(
                "Assurance",
                plan.assurance,
                "The chance of a pass under the design prior. Simulated.",
            ),
            Risk(
                "Ceiling",
                plan.ceiling,
                "The design prior's chance that the product is good enough.",
            ),
        ]

    def curve(self) -> Curve:
        allocations = [self._scaled(factor) for factor in _SIZES_ON_CURVE]
        tests = weibull.compare(allocations=allocations, **self._setting())
        return Curve(
            xlabel="Units",
            x=[test.units for test in tests],
            curves={
                "Simulated assurance": [test.assurance for test in tests],
                "Ceiling": np.full(len(tests), self.plan.ceiling),
            },
            marks={"This plan": self.plan.units},
            caption="The assurance, with the units shared alike.",
        )

    def without_prior(self) -> binomial.TimedPlan:
        """The zero-failure test at the lowest stress, with slope and shape taken as known."""
        required, exponent = self.requirement, self.stated_prior.exponent
        slope, shape = self._mean_slope_and_shape()
        lowest = min(self.plan.allocation)
        log_acceleration = slope * (lowest**exponent - required.stress**exponent)
        if abs(log_acceleration) > math.log(_checks.MOST_ACCELERATION):
            raise NoPlanError("The prior's mean slope gives an acceleration beyond the limit.")
        acceleration = math.exp(log_acceleration)
        return binomial.units_for_duration(
            duration=self.plan.duration or required.life / acceleration,
            life=required.life,
            reliability=required.reliability,
            confidence=self.plan.confidence,
            shape=shape,
            acceleration=acceleration,
        )

    def alternatives(self) -> list[Exhibit]:
        return [self._neighbours(), self._leaning_on_priors()]

    def _neighbours(self) -> Plans:
        rows: dict[str, Callable[[], Sentence]] = {
            "Half the units": partial(self._evaluate, allocation=self._scaled(0.5)),
            planning.THIS_PLAN: self._evaluate,
            "Twice the units": partial(self._evaluate, allocation=self._scaled(2)),
        }
        if self.duration:
            rows["Twice as long"] = partial(self._evaluate, duration=2 * self.duration)
        return Plans("Neighbouring plans, simulated.", rows)

    def _leaning_on_priors(self) -> Plans:
        sceptic = self.analysis_prior
        belief = float(np.clip(sceptic.probability(self.requirement), 1e-6, 1 - 1e-6))
        wider = replace(sceptic, slope=Normal(mean=sceptic.slope.mean, sd=2 * sceptic.slope.sd))
        rows: dict[str, Callable[[], Sentence]] = {
            "These priors": self._evaluate,
            "A sceptic twice as doubtful": partial(
                self._evaluate, analysis_prior=self._sceptical(sceptic, belief / 2)
            ),
            "One less sure of the slope": partial(
                self._evaluate, analysis_prior=self._sceptical(wider, belief)
            ),
        }
        if self.history:
            rows["Without the history"] = partial(self._evaluate, design_prior=self.stated_prior)
        rows["Classical"] = self.without_prior
        note = (
            f"The last row is a test at stress {min(self.plan.allocation):g} that takes the shape "
            "and the slope as known."
        )
        return Plans("How much the assurance leans on the priors.", rows, note)

    def working(self) -> Working:
        return Working(
            requirement=f"Show that {self.requirement}, with a posterior probability of "
            f"{stated(self.confidence)}.",
            method="A unit at stress s survives to t with the chance exp[−(ρ t)^β], where ln ρ = "
            "intercept + slope × s^exponent + its group's effect. The verdict is an integral over "
            "all of those, and the assurance is simulated, so a calculator can check only these "
            "parts.",
            assumptions=[
                working.RANDOM_SAMPLE,
                "Lives are Weibull, with one shape at every stress, and ln ρ follows that line.",
                "The units tested are one group, and a pass speaks for that group.",
                "The customer accepts the analysis prior.",
                working.UNINFORMATIVE_SUSPENSIONS,
            ],
            reference=f"{working.WILSON_AND_FARROW}, section 3 of its preprint. "
            f"{working.lesson('Assurance for life tests')}",
            steps=[*map(self._acceleration_step, self.plan.allocation), self._error_step()],
            record=["Serial number", "Stress", *working.TIMED_RECORD[1:]],
            record_lines=self.plan.units,
        )

    def _acceleration_step(self, stress: float) -> Step:
        slope, exponent = self.analysis_prior.slope.mean, self.analysis_prior.exponent
        use, power = self.requirement.stress, number(exponent)
        return Step(
            f"The acceleration at stress {stress:g}, for the analysis prior's mean slope",
            f"EXP({number(slope)} × ({number(stress)}^{power} - {number(use)}^{power}))",
            math.exp(min(slope * (stress**exponent - use**exponent), 700)),  # exp(710) overflows
        )

    def _error_step(self) -> Step:
        plan = self.plan
        share = number((plan.assurance * plan.simulations + 0.5) / (plan.simulations + 1))
        return Step(
            "The assurance's standard error = √(p (1 − p) / M), for p = (passes + ½) / (M + 1)",
            f"SQRT({share} × (1 - {share}) / {plan.simulations})",
            plan.standard_error,
        )
