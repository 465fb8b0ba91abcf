"""The shape, the reliable life and the effect of stress that some lifetimes show."""

import contextlib
import math
from functools import cached_property
from typing import Any

import numpy as np

from rdtlib import (
    life,
)
from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import (
    figure,
    no_more_than,
    stated,
)
from rdtlib._numerics import _lifetimes
from rdtlib.worksheets._engine import working
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.exhibits import (
    Exhibit,
    Plot,
    Series,
    Table,
)
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.quantities import Quantity, Unit, quantity
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._fit_life import _data, _diagnostics
from rdtlib.worksheets._fit_life._next_test import NextTest
from rdtlib.worksheets._fit_life._parameters import (
    CELSIUS,
    CONFIDENCE,
    DISTRIBUTION,
    FAILED,
    HISTORY_FILE,
    LAST_SEEN,
    MODEL,
    RELIABILITY,
    SHAPE,
    STRESSES,
    TIMES,
    USE_CELSIUS,
    USE_STRESS,
)

_MOST_SHOWN = 8  # stresses that are plotted and tabulated one by one
_MOST_FITTED_ALONE = 50  # stresses; more are measurements of each unit, and no levels of a test


class Fit(Question[life.LifeFit]):
    """A maximum-likelihood fit, with its bounds and the checks of its model.

    Attributes
    ----------
    use : dict
        The conditions of use as a keyword of `LifeFit`. It is empty for lives at one stress.
    """

    DECLARATION = Declaration(
        name="lives",
        words="Some units failed and others still run. What are the shape, the B10 life and the "
        "effect of stress?",
        topic=Topic.RESULTS,
        rank=6,
        needs=[either(HISTORY_FILE, TIMES)],
        may=[DISTRIBUTION, SHAPE, RELIABILITY, CONFIDENCE],
        lists=[FAILED, LAST_SEEN, either(CELSIUS, STRESSES)],
        stress=[MODEL, either(USE_CELSIUS, USE_STRESS)],
        example={"times": [300, 400, 800, 900, 1200], "failed": [1, 1, 1, 1, 0]},
    )

    def read(self, inputs: Inputs) -> None:
        self.data = data = _data.read(self)
        self.distribution = inputs.need(DISTRIBUTION)
        self.shape = inputs.optional(SHAPE)
        self.reliability = inputs.need(RELIABILITY)
        self.confidence = inputs.need(CONFIDENCE)
        self.stress_keyword = "celsius" if data.model == "arrhenius" else "stress"
        self.use: dict[str, Any] = {}
        if data.levels:
            use = USE_CELSIUS if data.model == "arrhenius" else USE_STRESS
            self.use[self.stress_keyword] = inputs.assume(use, data.levels[0])

    def solve(self) -> life.LifeFit:
        return self.data.fit(self.distribution, self.shape)

    def _reliable_life(self, fit: life.LifeFit) -> life.ReliableLife:
        return fit.reliable_life(
            reliability=self.reliability, confidence=self.confidence, **self.use
        )

    @cached_property
    def reliable_life(self) -> life.ReliableLife:
        """The life that the stated share outlasts, in use, with its lower bound."""
        return self._reliable_life(self.plan)

    @cached_property
    def _by_distribution(self) -> dict[str, life.LifeFit]:
        """This fit, and those of the other distributions that the lifetimes allow."""
        fits = {self.distribution: self.plan}
        for name in _lifetimes.DISTRIBUTIONS:
            if name not in fits and self.plan.failures:
                with contextlib.suppress(InputError):
                    fits[name] = self.data.fit(name, None)
        return fits

    @cached_property
    def _by_stress(self) -> dict[float, life.LifeFit]:
        """The fit at each stress alone, where its lifetimes allow one."""
        fits = {}
        for level in self.data.levels[:_MOST_FITTED_ALONE]:
            with contextlib.suppress(InputError):
                fits[level] = self.data.at(level).fit(self.distribution, self.shape)
        return fits

    def explain(self) -> None:
        self._remark_on_bounds()
        fit, data, note = self.plan, self.data, self.findings.note
        # The bounds' own sentences already say how often they really hold, if too seldom.
        if caution := self.reliable_life._caution():
            self.findings.record_doubt(caution, None)
        note(_diagnostics.ties(data, fit))
        note(_diagnostics.known_shape(data, fit))
        if not fit.known_shape:
            self._note_better_distributions()
        if caution := self.about_next_command():
            self.findings.record_doubt(caution, None)
        if data.levels:
            note(_diagnostics.direction(fit))
            note(_diagnostics.extrapolation(data, self.use[self.stress_keyword]))
            note(_diagnostics.one_law(data, fit, self.shape, list(self._by_stress.values())))

    def _remark_on_bounds(self) -> None:
        fit, findings = self.plan, self.findings
        bounds = fit.bounds(confidence=self.confidence)
        if fit.failures:
            findings.remark(str(bounds))
        found = self.reliable_life
        findings.remark(str(found), life=found.life, life_lower=found.lower)
        for name, value in vars(bounds).items():
            if isinstance(value, tuple):
                findings.attributes[f"{name}_bounds"] = value
        if self.use:
            findings.attributes["scale"] = fit.scale_at(**self.use)
        if self.data.time_unit:
            findings.remark(f"Times are in {self.data.time_unit}.")

    def _note_better_distributions(self) -> None:
        for name, other in self._by_distribution.items():
            gain = other.log_likelihood - self.plan.log_likelihood
            if gain > 2:  # less is weak evidence
                its_life = figure(self._reliable_life(other).life)
                self.findings.note(
                    f"The {_diagnostics.in_prose(name)} distribution fits better, by {gain:.3g} in "
                    f"log likelihood, and puts that life at {its_life}. Try distribution {name}."
                )

    def next_command(self) -> str:
        return self._next_test.command()

    def about_next_command(self) -> str:
        return self._next_test.caution_on_shape()

    @cached_property
    def _next_test(self) -> NextTest:
        return NextTest(self.data, self.plan, self.reliable_life, self.use)

    def _life_name(self) -> str:
        """Such as "B10 life", by the percentage that has failed."""
        return f"B{100 * _checks.complement(self.reliability):.12g} life"

    def quantities(self) -> list[Quantity]:
        found, name = self.reliable_life, self._life_name()
        figures = [quantity("shape", "Shape", self.plan.shape, Unit.NUMBER, "{:.4g}".format)]
        if math.isfinite(found.life):
            figures.append(quantity("life", name, found.life, Unit.TIME))
        return [
            *figures,
            quantity("life_lower", f"{name}, at least", found.lower, Unit.TIME, no_more_than),
            quantity("confidence", "Confidence", self.confidence, Unit.PROBABILITY, stated),
        ]

    def plots(self) -> list[Plot]:
        if not self.plan.failures or len(self.data.failing_levels) > _MOST_SHOWN:
            return []
        paper = _diagnostics.family(self.distribution)
        subject = "Simulated lives" if self.inputs.example else "The lives"
        plot = Plot(
            xlabel=f"Time ({self.data.time_unit})" if self.data.time_unit else "Time",
            ylabel="Share failed",
            paper=paper,
            series=self._series(),
            caption=f"{subject} on {_diagnostics.in_prose(paper)} probability paper. The points "
            "assume no distribution; if the model fits, they lie near its line.",
        )
        return [plot]

    def _series(self) -> dict[str, Series]:
        """The points and the line at each stress with failures, and the line alone in use."""
        fit, data = self.plan, self.data
        conditions: dict[str, dict[str, Any]] = {
            data.named(level): {self.stress_keyword: level} for level in data.failing_levels
        }
        conditions = conditions or {"Failures": {}}
        points = {label: fit.plotting_positions(**at) for label, at in conditions.items()}

        # The lines run a little past the points, the median and the life that is reported.
        shares = np.concatenate([[1 - self.reliability, 0.5], *(y for _, y in points.values())])
        ends = np.array([shares.min() / 1.5, 1 - (1 - shares.max()) / 1.5])
        slope = _lifetimes.slope(self.distribution, fit.shape)
        multiples_of_scale = np.exp(_lifetimes.standard(self.distribution, ends, 1 - ends) / slope)

        series = {
            label: Series(*points[label], fit.scale_at(**at) * multiples_of_scale, ends)
            for label, at in conditions.items()
        }
        use = self.use.get(self.stress_keyword)
        if use is not None and use not in data.failing_levels:
            line = fit.scale_at(**self.use) * multiples_of_scale
            series[f"{data.named(use)}, in use"] = Series((), (), line, ends)
        return series

    def alternatives(self) -> list[Exhibit]:
        if 0 < len(self.data.levels) <= _MOST_SHOWN:
            return [self._table_of_distributions(), self._table_of_stresses()]
        return [self._table_of_distributions()]

    def _table_of_distributions(self) -> Table:
        rows = {}
        for name, fit in self._by_distribution.items():
            found = self._reliable_life(fit)
            rows[name.title()] = {
                "Shape": f"{fit.shape:.4g} (known)" if fit.known_shape else f"{fit.shape:.4g}",
                "Log likelihood": f"{fit.log_likelihood:,.2f}",
                self._life_name(): figure(found.life) if math.isfinite(found.life) else "–",
                "At least": no_more_than(found.lower),
            }
        note = (
            "A gap of under 2 in log likelihood is weak evidence. The lognormal shape is the "
            "standard deviation of log life."
        )
        return Table("The same lives under each distribution.", "Distribution", rows, note)

    def _table_of_stresses(self) -> Table:
        rows = {}
        for level in self.data.levels:
            here = self.data.at(level)
            row = {
                "Units": f"{len(here.times):,}",
                "Failed": f"{int(here.failed.sum()):,}",
                "Scale by the law": figure(self.plan.scale_at(**{self.stress_keyword: level})),
            }
            alone = self._by_stress.get(level)
            if alone and alone.failures:
                row["Scale alone"] = figure(alone.scale or 0)
                row["Shape alone"] = f"{alone.shape:.4g}"
            rows[self.data.named(level)] = row
        return Table("Each stress fitted alone, where its lives allow it.", "Stress", rows)

    def working(self) -> Working:
        assumptions = [
            working.RANDOM_SAMPLE,
            f"The lives are {_diagnostics.in_prose(self.distribution)}.",
            working.UNINFORMATIVE_SUSPENSIONS,
        ]
        lesson = "Lives that wear out"
        if self.data.levels:
            assumptions.append("The law of stress holds, with one shape, from use to every test.")
            lesson = "Making time run faster"
        return Working(
            method="The fit makes the likelihood greatest. That is the product of the density at "
            "each failure, the chance of outlasting each suspension, and the chance of each "
            "interval in which a unit was found to have failed. The scale is η, and the shape β "
            "or σ.",
            assumptions=assumptions,
            reference=working.lesson(lesson),
            steps=[self._life_step()] if math.isfinite(self.reliable_life.life) else [],
        )

    def _life_step(self) -> Step:
        shape, share = number(self.plan.shape), number(self.reliability)
        if self.distribution == "lognormal":
            formula, multiple = "η exp[−σ Φ⁻¹(R)]", f"EXP(-{shape} × NORM.S.INV({share}))"
        else:
            formula, multiple = "η (−ln R)^(1 / β)", f"(-LN({share}))^(1 / {shape})"
        return Step(
            f"The life that a share R outlasts = {formula}",
            f"{number(self.plan.scale_at(**self.use))} × {multiple}",
            self.reliable_life.life,
        )
