"""plan-weibull."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rdtlib import binomial, elicit, history, weibull
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, listed, plural, shortened
from rdtlib._priors import Normal
from rdtlib.weibull._assurance import MOST_UNITS
from rdtlib.weibull._history import sampled
from rdtlib.weibull._model import marginal
from rdtlib.worksheets import _conflict, _kinds, _lives, _verdict
from rdtlib.worksheets._inputs import ASSURANCE, COLUMNS, TITLE, Inputs, Parameter, written
from rdtlib.worksheets._sheet import Curve, Plans, Risks, Worksheet

_PARAMETERS = {
    "title": TITLE,
    "life": Parameter(_kinds.TIME, "The life to demonstrate.", 4000),
    "reliability": Parameter(_kinds.PROBABILITY, "The share of units that must outlast it.", 0.5),
    "stress": Parameter(_kinds.STRESS, "The stress at which they must do so.", 25),
    "confidence": Parameter(
        _kinds.PROBABILITY,
        "The posterior chance of meeting that requirement which a pass needs.",
        0.95,
    ),
    "assurance": ASSURANCE,
    "stresses": Parameter(_kinds.list_of(_kinds.STRESS), "The stresses of the test.", [26, 28]),
    "shares": Parameter(
        _kinds.list_of(_kinds.POSITIVE),
        "The relative numbers of units at each. Without it, the best sharing is searched for.",
        setting=True,
    ),
    "duration": Parameter(
        _kinds.TIME,
        "When the test stops. Without it, every unit runs to failure.",
        3000,
        own=True,
        absent="none (every unit runs to failure)",
    ),
    "design_prior": Parameter(
        _kinds.prior(weibull.Prior),
        "The producer's belief, before any history.",
        {
            "intercept": {"mean": -34.8, "sd": 2.5},
            "slope": {"mean": 1, "sd": 0.1},
            "correlation": -0.97,
            "shape": {"shape": 20, "rate": 13},
            "group_precision": 4,
        },
        own=True,
    ),
    "analysis_prior": Parameter(
        _kinds.prior(weibull.Prior),
        "The prior that will judge the test. Without one, the design prior is made sceptical.",
        absent="the design prior, made sceptical",
    ),
    "sceptical_probability": Parameter(
        _kinds.PROBABILITY,
        "The chance that this sceptic gives to the requirement, once its intercept is moved.",
        0.1,
        only="there is no analysis_prior",
    ),
    "history_file": Parameter(
        _kinds.FILE,
        "Earlier lives, with time, stress, group and status. They update the design prior.",
    ),
    "results_file": Parameter(
        _kinds.FILE, "The lives seen, with time, stress and status, once the test has been run."
    ),
    "history_columns": replace(
        COLUMNS, meaning=COLUMNS.meaning.replace("that file", "those files")
    ),
    "simulations": Parameter(
        _kinds.SIZE, "The simulated tests behind each assurance.", 2500, setting=True
    ),
    "seed": Parameter(_kinds.SEED, "Their seed.", 0, setting=True),
    "max_units": Parameter(_kinds.SIZE, "Where the search gives up.", 200, setting=True),
    "results_columns": Parameter(
        _kinds.WORDS,
        "How to read the results_file, if not as the history_file.",
        only="a results_file is given",
    ),
}


class Sheet(Worksheet):
    """A life at one stress, shown by testing at higher ones."""

    PARAMETERS = _PARAMETERS
    REQUIREMENT = ("life", "reliability", "stress", "confidence")
    PRIOR = weibull.Prior

    def take(self, inputs: Inputs) -> None:
        self.need = weibull.Requirement(**inputs.several("life", "reliability", "stress"))
        form = written(_PARAMETERS["design_prior"].example)
        self.first = inputs.belief(
            "design_prior",
            f'Write yours in the same form, "{form}", in your own '
            "units of time and stress. rdtlib.elicit.weibull_prior makes one from an engineer's "
            "answers.",
        )
        self.judge = inputs.optional("analysis_prior") or self._sceptical(
            self.first, inputs.check("sceptical_probability")
        )
        self.past, self.seen = self._file("history"), self._file("results")
        if self.past and self.seen:
            _lives.check_units(self.past, self.seen)
        self.search = inputs.several("assurance", "stresses", "shares", "max_units")
        self.setting = inputs.several("confidence", "duration", "simulations", "seed")
        self.setting |= {"analysis_prior": self.judge, "requirement": self.need}

    def _file(self, kind: str) -> history.Lives | None:
        inputs = self.inputs
        if (file := inputs.get(f"{kind}_file")) is None:
            return None
        key = f"{kind}_columns" if inputs.given(f"{kind}_columns") else "history_columns"
        try:
            lives = _lives.read(file, inputs.get(key), self.first.exponent, self.need.stress)
        except InputError as error:
            both = kind == "results" and (inputs.given("history_file") or key != "history_columns")
            if not both:
                raise
            said = str(error).replace("history_columns", "results_columns")
            hint = " Give results_columns if the two files differ."
            raise InputError(said + hint * ("results_columns" not in said)) from None
        self.read.append(f"The {kind}: {lives}")
        return lives

    def _sceptical(self, prior: weibull.Prior, chance: float) -> weibull.Prior:
        return elicit.sceptical_weibull(
            prior=prior, requirement=self.need, probability=chance
        ).prior

    def solve(self) -> None:
        self.design: weibull.Prior | weibull.Posterior = self.first
        self._note_units()
        if self.past:
            tails = _lives.tails(self.past, self.first)
            self.note(_conflict.warning("earlier lives", "design prior", *tails))
            data, seed = _lives.data(self.past), self.setting["seed"]
            self.design = sampled(**data, groups=self.past.groups, prior=self.first, seed=seed)
            self.note(_lives.shape_warning(self.design, self.first))
            if not self.design.trusted:
                self.note(
                    f"The design posterior cannot be trusted, so nor can the assurance. "
                    f"{self.design}"
                )
        self.setting |= {"design_prior": self.design, "progress": self.progress}
        if self.seen:
            self._judge(self.seen)
        self.plan = weibull.plan(**self.search, **self.setting)
        if self.plan.ceiling > 0.9999:
            self.note(
                "The design prior is all but sure that the requirement is met. Check that it is in "
                "the units of life and stress."
            )
        if self.seen and (changes := _lives.departures(self.seen, self.plan)):
            self.verdict_remarks.append(_verdict.differs("; and with ".join(changes)))
            self.note(
                "The results are not those of the planned test. The verdict takes them as they "
                "are, and holds only if the file has every unit tested. The risks below are the "
                "plan's."
            )

    def _note_units(self) -> None:
        files = [lives for lives in (self.past, self.seen) if lives]
        for one in files:
            self.unit_of_time(one.time_unit)
        named = dict.fromkeys(unit for one in files for unit in (one.time_unit, one.stress_unit))
        if units := [unit for unit in named if unit not in ("", "temperature")]:
            self.note(
                f"The parameters and the priors are taken in the file's units: {listed(units)}."
            )
        if self.first.exponent == -1 and self.need.stress < _lives.COLDEST:
            self.note("With an exponent of -1, a temperature must be in kelvin. Is this stress?")

    def _judge(self, seen: history.Lives) -> None:
        goal = {"requirement": self.need, "confidence": self.setting["confidence"]}
        self.verdict = weibull.analyse(**_lives.data(seen), prior=self.judge, **goal)
        self.note(_conflict.warning("results", "design prior", *_lives.tails(seen, self.design)))
        # A sceptic is meant to be surprised by long lives.
        worse = _lives.tails(seen, self.judge)[0]
        self.note(_conflict.warning("results", "analysis prior", worse, 1))
        if (groups := len(set(seen.groups))) > 1:
            self.note(
                f"The results name {plural(groups, 'group')}, but the verdict takes them as one."
            )

    def details(self) -> list[Sentence | str]:
        judged = f"The test is judged with this analysis prior: {shortened(self.judge)}."
        return [self.design, judged] if isinstance(self.design, weibull.Posterior) else [judged]

    def _evaluate(self, changes: dict[str, Any]) -> weibull.Assurance:
        return weibull.assurance(**{"allocation": self.plan.allocation} | self.setting | changes)

    def _scaled(self, factor: float) -> dict[float, int]:
        factor = min(factor, MOST_UNITS // self.plan.units)
        return {level: math.ceil(factor * n) for level, n in self.plan.allocation.items()}

    def _typical(self) -> tuple[float, float]:
        """The design's mean slope and shape."""
        if isinstance(self.design, weibull.Posterior):
            return float(self.design.slope.mean()), float(self.design.shape.mean())
        return self.first.slope.mean, self.first.shape.mean

    def risks(self) -> tuple[Risks, Curve]:
        plan, borderline = self.plan, marginal(self.need, *self._typical(), self.first.exponent)
        rows = {
            "Consumer's, posterior": (
                1 - plan.confidence,
                "After a pass, the most that the analysis prior leaves to a miss.",
            ),
            "Consumer's, classical": (
                self._evaluate({"design_prior": borderline}).assurance,
                "The chance of a pass for a product that only just meets the requirement, and has "
                "the design prior's mean slope and shape. Simulated.",
            ),
            "Producer's, averaged": (
                1 - plan.assurance,
                "The chance of a fail under the design prior, whether the product is good or not.",
            ),
            "Assurance": (
                plan.assurance,
                "The chance of a pass under the design prior. Simulated.",
            ),
            "Ceiling": (plan.ceiling, "The design prior's chance that the product is good enough."),
        }
        allocations = map(self._scaled, (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3))
        tests = weibull.compare(allocations=allocations, **self.setting)
        x = np.array([test.units for test in tests])
        curves = {
            "Simulated assurance": [test.assurance for test in tests],
            "Ceiling": 0 * x + plan.ceiling,
        }
        caption = "The assurance, with the units shared alike."
        return rows, Curve("Units", x, curves, {"This plan": plan.units}, caption)

    def without_prior(self) -> binomial.TimedPlan:
        (slope, shape), need, power = self._typical(), self.need, self.first.exponent
        speed = math.exp(slope * (min(self.plan.allocation) ** power - need.stress**power))
        return binomial.units_for_duration(
            duration=self.plan.duration or need.life / speed,
            life=need.life,
            reliability=need.reliability,
            confidence=self.plan.confidence,
            shape=shape,
            acceleration=speed,
        )

    def alternatives(self) -> Iterator[Plans]:
        need, judge, duration = self.need, self.judge, self.plan.duration
        options: dict[str, Any] = {
            "Half the units": {"allocation": self._scaled(0.5)},
            "This plan": {},
            "Twice the units": {"allocation": self._scaled(2)},
        }
        options |= {"Twice as long": {"duration": 2 * duration}} if duration else {}
        yield Plans("Neighbouring plans, simulated.", self._evaluate, options)
        wide = replace(judge, slope=Normal(mean=judge.slope.mean, sd=2 * judge.slope.sd))
        doubt = float(np.clip(judge.probability(need), 1e-6, 1 - 1e-6))
        options = {
            "These priors": {},
            "A sceptic twice as doubtful": {"analysis_prior": self._sceptical(judge, doubt / 2)},
            "One less sure of the slope": {"analysis_prior": self._sceptical(wide, doubt)},
        }
        options |= {"Without the history": {"design_prior": self.first}} if self.past else {}
        options["Classical"], lowest = self.without_prior, min(self.plan.allocation)
        yield Plans(
            "How much the assurance leans on the priors.",
            self._evaluate,
            options,
            f"The last row is a test at stress {lowest:g} that takes the shape and the slope as "
            f"known.",
        )
