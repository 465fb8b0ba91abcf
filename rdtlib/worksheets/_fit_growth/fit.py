"""Whether a repaired system is getting better, and what its MTBF is now."""

import math
from typing import Any

import numpy as np
from scipy import special

from rdtlib import growth
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import (
    figure,
    no_more_than,
    plural,
    stated,
)
from rdtlib.worksheets._engine import kinds, working
from rdtlib.worksheets._engine.commands import command
from rdtlib.worksheets._engine.declaration import Declaration, Topic, either
from rdtlib.worksheets._engine.exhibits import Exhibit, Plot, Series, Table
from rdtlib.worksheets._engine.findings import Doubt
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.quantities import Quantity, Unit, quantity
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._fit_growth import _logs

CONFIDENCE = Parameter(
    "confidence",
    kinds.PROBABILITY,
    "Confidence",
    "The confidence of the bounds.",
    example=0.9,
    setting=True,
)
SEED = Parameter(
    "seed",
    kinds.SEED,
    "Seed",
    "The seed of the simulation behind the test of fit.",
    example=0,
    setting=True,
    condition="the time of every failure is known",
)

GrowthFit = growth.PowerLawFit | growth.GroupedFit | growth.SystemsFit

_MOST_ROWS = 50  # systems or intervals in the table of failures


class Fit(Question[GrowthFit]):
    """The Crow-AMSAA model, in which the mean number of failures is a power of time."""

    DECLARATION = Declaration(
        name="growth",
        words="We repair the system each time it fails. Is it getting better, and what is its MTBF "
        "now?",
        topic=Topic.RESULTS,
        rank=7,
        needs=[either(_logs.HISTORY_FILE, _logs.TIMES, [_logs.ENDS, _logs.FAILURES])],
        may=[either(_logs.END_TIME, _logs.END_TIMES), CONFIDENCE],
        search=[SEED],
        example={"times": [10, 40, 150, 400, 900], "end_time": 1000},
    )

    def read(self, inputs: Inputs) -> None:
        self.confidence = inputs.need(CONFIDENCE)
        self.data = _logs.read(self)
        # Only the test of fit to exact times is simulated.
        self.seed: dict[str, Any] = {"seed": inputs.need(SEED)} if self.data.has_every_time else {}

    def solve(self) -> GrowthFit:
        data = self.data
        if data.several:
            return growth.fit_systems(times=[log.times for log in data.logs], end_times=data.ends)
        if data.first.ends:
            return growth.fit_grouped(ends=data.first.ends, failures=data.first.counts)
        return growth.fit_power_law(times=data.first.times, end_time=data.ends[0])

    def _expected(self, ages: Any) -> Any:
        """The mean number of failures of one system by each age, under the fit."""
        return (ages / self.plan.scale) ** self.plan.shape

    def explain(self) -> None:
        if self.data.several:
            self._note_systems()
        self._remark_on_bounds()
        self._test_fit()
        if self.data.time_unit:
            self.findings.remark(f"Times are in {self.data.time_unit}.")

    def _note_systems(self) -> None:
        if unended := self.data.ends.count(None):
            self.findings.note(
                f"{unended:,} of the logs are taken to end at their last failure. If those systems "
                "ran on, that overstates the shape and the rate: give end_time, or end_times."
            )
        counts, expected = np.array(self.data.counts), self._expected(self.data.ages)
        statistic = ((counts - expected) ** 2 / expected).sum()
        p_value = special.chdtrc(len(counts) - 1, statistic)
        if expected.min() >= 1 and p_value < 0.01:  # the test fails with smaller expected counts
            self.findings.note(
                f"The systems do not fail equally often (chi-square test, p = {p_value:.1g}), so "
                "the fit is their average, and its bounds are too narrow."
            )

    def _remark_on_bounds(self) -> None:
        fit = self.plan
        low, high = fit.bounds(confidence=self.confidence, two_sided=True).shape
        one_sided = fit.bounds(confidence=self.confidence)
        self.mtbf_lower = 1 / one_sided.rate[1]
        if high < 1:
            trend = "is falling"
        elif low > 1:
            trend = "is rising"
        else:
            trend = "shows no clear trend"
        method = "likelihood ratio" if one_sided.likelihood_ratio else "pivots"
        self.findings.remark(
            f"With {stated(self.confidence)} confidence ({method}), the shape is between {low:.4g} "
            f"and {high:.4g} (two-sided), so the failure rate {trend}. The final MTBF is at least "
            f"{no_more_than(self.mtbf_lower)} (one-sided).",
            mtbf=1 / fit.rate,
            mtbf_lower=self.mtbf_lower,
            shape_bounds=(low, high),
        )
        if one_sided.crow_mtbf_lower is not None:
            self.findings.remark(
                f"Crow's bound, which MIL-HDBK-189 tabulates, is "
                f"{no_more_than(one_sided.crow_mtbf_lower)}. Both keep their confidence, and "
                "Crow's is the more cautious.",
                crow_mtbf_lower=one_sided.crow_mtbf_lower,
            )
        if low > 1:
            self.findings.note("An MTBF test takes the rate as constant, and this one is rising.")

    def _test_fit(self) -> None:
        try:
            test = self.plan.goodness_of_fit(**self.seed)
        except InputError as error:
            self.findings.note(f"The fit is not tested. {error}")
            return
        self.findings.remark(str(test), statistic=test.statistic, p_value=test.p_value)
        if test.p_value < 0.05:
            self.findings.note(
                "The failures do not follow a power law, so do not rely on the final rate. Look "
                "in the plot for a bend, such as an overhaul or a change of test would make.",
                Doubt.UNRELIABLE,
            )

    def next_command(self) -> str:
        """A test that a product as good as the fit should pass, against half that MTBF."""
        good = float(f"{1 / self.plan.rate:.3g}")
        values: dict[str, str | float] = {
            "find": "two-risks",
            "mtbf": good / 2,
            "acceptable_mtbf": good,
            "confidence": self.confidence,
        }
        return command("plan-mtbf", values)

    def quantities(self) -> list[Quantity]:
        figures = [
            quantity("shape", "Shape", self.plan.shape, Unit.NUMBER, "{:.4g}".format),
            quantity("mtbf", "Final MTBF", 1 / self.plan.rate, Unit.TIME),
            quantity(
                "mtbf_lower", "Final MTBF, at least", self.mtbf_lower, Unit.TIME, no_more_than
            ),
            quantity("confidence", "Confidence", self.confidence, Unit.PROBABILITY, stated),
        ]
        if crow := self.findings.attributes.get("crow_mtbf_lower"):
            label = "Final MTBF, at least, by Crow's bound"
            figures.append(quantity("crow_mtbf_lower", label, crow, Unit.TIME, no_more_than))
        return figures

    def plots(self) -> list[Plot]:
        times, failures = self._cumulative_failures()
        drawn = (failures > 0) & ~np.isnan(times)  # a logarithmic axis has no place for the rest
        line = np.array([times[drawn][0], self.data.ages.max()])
        subject = "Simulated failures" if self.inputs.example else "The failures"
        plot = Plot(
            xlabel=f"Time ({self.data.time_unit})" if self.data.time_unit else "Time",
            ylabel="Mean failures of a system" if self.data.several else "Failures so far",
            paper="log",
            series={"": Series(times[drawn], failures[drawn], line, self._expected(line))},
            caption=f"{subject} against time. A power law is a straight line here, whose slope is "
            "its shape.",
        )
        return [plot]

    def _cumulative_failures(self) -> tuple[Floats, Floats]:
        """Times, and the mean number of failures of one system by each of them."""
        data = self.data
        if data.first.ends:
            return np.array(data.first.ends), np.cumsum(data.first.counts, dtype=float)
        times = np.concatenate([log.times for log in data.logs])
        if data.several:  # one log is in order already, and its lost times must keep their places
            times = np.sort(times)
        # Each failure counts for one over the systems that had reached its age (Nelson's mean).
        ages = np.sort(data.ages)
        watched = np.maximum(len(ages) - np.searchsorted(ages, times), 1)
        return times, np.cumsum(1 / watched)

    def alternatives(self) -> list[Exhibit]:
        failures = sum(self.data.counts)
        rows = {
            "Power law, at the end": {"MTBF": figure(1 / self.plan.rate)},
            "Constant rate": {"MTBF": figure(self.data.ages.sum() / failures)},
        }
        mtbfs = Table(f"The MTBF from these {plural(failures, 'failure')}.", "Model", rows)
        if self.data.first.ends or self.data.has_every_time:
            return [self._failures_beside_fit(), mtbfs]
        return [mtbfs]  # a lost time belongs to no known interval

    def _failures_beside_fit(self) -> Table:
        data = self.data
        if data.several:
            heading = "System"
            parts = list(
                zip(data.names, data.ages, data.counts, self._expected(data.ages), strict=True)
            )
        else:
            heading = "Interval"
            parts = self._intervals()
        rows = {
            name: {"Up to": f"{end:,.10g}", "Failures": f"{count:,}", "Fitted": f"{mean:,.1f}"}
            for name, end, count, mean in parts[:_MOST_ROWS]
        }
        note = f"Only the first {_MOST_ROWS} are shown." if len(parts) > _MOST_ROWS else ""
        return Table("The failures beside the fit.", heading, rows, note)

    def _intervals(self) -> list[tuple[str, Any, int, Any]]:
        """One system's own intervals, or else its four quarters: name, end, failures and fit."""
        log = self.data.first
        if log.ends:
            ends, counts = np.array(log.ends), list(log.counts)
        else:
            ends = self.data.ages[0] * np.arange(1, 5) / 4
            counts = np.diff(np.searchsorted(log.times, np.r_[0, ends], "right")).tolist()
        names = [str(place) for place in range(1, len(ends) + 1)]
        fitted = np.diff(self._expected(np.r_[0, ends]))
        return list(zip(names, ends, counts, fitted, strict=True))

    def working(self) -> Working:
        return Working(
            method="The failures are a Poisson process whose mean count by time t is (t / η)^β: "
            "the Crow-AMSAA model. The fit is by maximum likelihood, and T is the end of the log.",
            assumptions=[
                "A repair leaves the system as it was just before it failed.",
                "The log has every failure.",
            ],
            reference=f"{working.lesson('Timed tests after lost data')} See also "
            f"{working.ZHANG_AND_OTHERS}.",
            steps=self._steps(),
        )

    def _steps(self) -> list[Step]:
        fit, data = self.plan, self.data
        end, shape, scale = number(float(data.ages.max())), number(fit.shape), number(fit.scale)
        rate = Step(
            "The final failure rate = (β / η) (T / η)^(β − 1)",
            f"{shape} / {scale} × ({end} / {scale})^({shape} - 1)",
            fit.rate,
        )
        if data.several or not data.has_every_time:  # the shape then has no closed form
            return [rate]
        count = len(data.first.times)
        sum_of_logs = number(math.fsum(map(math.log, data.first.times)))
        estimate = Step(
            "β = N / (N ln T − Σ ln t), over the N failures",
            f"{count} / ({count} × LN({end}) - {sum_of_logs})",
            fit.shape,
        )
        return [estimate, rate]
