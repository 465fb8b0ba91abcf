"""fit-growth."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from rdtlib import growth, history
from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import figure, no_more_than, plural, stated
from rdtlib.history import FailureLog
from rdtlib.worksheets import _kinds
from rdtlib.worksheets._development import log_end
from rdtlib.worksheets._inputs import COLUMNS, TITLE, Inputs, Parameter
from rdtlib.worksheets._sheet import Plot, Table, Worksheet, command

# Simulated: NumPy's 8 * default_rng(1).standard_exponential(60).cumsum() ** (1 / 0.55), rounded.
_EXAMPLE = """9 14 258 284 292 438 483 535 538 614 725 750 949 975 1077 1094 1220 1285 1386 1802
1992 2151 2691"""
_PARAMETERS = {
    "title": TITLE,
    "history_file": Parameter(
        _kinds.FILE, "The failures of one system or several, or their counts by interval."
    ),
    "history_columns": COLUMNS,
    "end_time": Parameter(
        _kinds.TIME,
        "When each log ends that does not say so itself.",
        3000,
        own=True,
        absent="that of the last failure",
        only="some log does not say when it ends, and end_times is not given",
    ),
    "end_times": Parameter(
        _kinds.list_of(_kinds.TIME), "Or when each system's log ends, in the order of the file."
    ),
    "confidence": Parameter(_kinds.PROBABILITY, "The confidence of the bounds.", 0.9, setting=True),
    "times": Parameter(
        _kinds.list_of(_kinds.or_null(_kinds.TIME)),
        "In place of a file: the total time at each failure, or null if it was lost. The example's "
        "are simulated.",
        [*map(int, _EXAMPLE.split())],
        own=True,
    ),
    "ends": Parameter(
        _kinds.list_of(_kinds.TIME), "Or the total time at the end of each interval."
    ),
    "failures": Parameter(
        _kinds.list_of(_kinds.COUNT), "The failures in each interval.", only="ends is given"
    ),
    "seed": Parameter(
        _kinds.SEED,
        "The seed of the simulation behind the test of fit.",
        0,
        setting=True,
        only="the time of every failure is known",
    ),
}


class Sheet(Worksheet):
    """The trend in the failure rate of systems that are repaired."""

    PARAMETERS = _PARAMETERS

    def take(self, inputs: Inputs) -> None:
        self.confidence = inputs.check("confidence")
        self.names: tuple[str, ...] = ()
        self.logs = self._logs(inputs)
        if self.logs[1:] and any(math.isnan(time) for log in self.logs for time in log.times):
            raise InputError(
                "A fit of several systems needs the time of every failure, and these have counts "
                "or lost times. Read one alone with `only` in history_columns."
            )
        self.unit = self.unit_of_time(self.logs[0].time_unit)
        self.ends = [log.end_time for log in self.logs]
        if inputs.given("end_times"):
            _checks.same_length("system", end_times=inputs.check("end_times"), file=self.logs)
            self.ends = list(map(log_end, self.logs, inputs.check("end_times")))
        elif None in self.ends:
            self.ends = [end or inputs.optional("end_time") for end in self.ends]
        elif inputs.given("end_time"):
            self.ends = [log_end(log, inputs.check("end_time")) for log in self.logs]
        timed = not any(map(math.isnan, self.logs[0].times)) and not self.logs[0].ends
        self.seed = {"seed": inputs.check("seed")} if timed else {}

    def _logs(self, inputs: Inputs) -> tuple[FailureLog, ...]:
        form = inputs.either("times", "history_file", "ends")
        if form == "history_file":
            found = history.failure_logs(inputs.get(form), columns=inputs.get("history_columns"))
            self.read.append(str(found))
            self.names = found.systems
            return found.logs
        given = inputs.check(form, "Or give a history_file.")
        if form == "ends":
            counts = inputs.check("failures")
            return (FailureLog(times=(), source="", end_time=given[-1], ends=given, counts=counts),)
        self.note("The example's failures are simulated." * inputs.example)
        return (FailureLog(times=tuple(time or math.nan for time in given), source=""),)

    def solve(self) -> None:
        first = self.logs[0]
        if self.logs[1:]:
            times = [log.times for log in self.logs]
            self.plan = growth.fit_systems(times=times, end_times=self.ends)
            self._note_systems()
        elif first.ends:
            self.plan = growth.fit_grouped(ends=first.ends, failures=first.counts)
        else:
            self.plan = growth.fit_power_law(times=first.times, end_time=self.ends[0])
        self._remark_on_bounds()
        try:
            test = self.plan.goodness_of_fit(**self.seed)
        except InputError as error:
            self.note(f"The fit is not tested. {error}")
        else:
            self.plan_remarks.append(str(test))
            self.plan_fields |= {"statistic": test.statistic, "p_value": test.p_value}
            self.note(
                "The failures do not follow a power law, so do not rely on the final rate. Look "
                "in the plot for a bend, such as an overhaul or a change of test would make."
                * (test.p_value < 0.05)
            )
        self.plan_remarks += [f"Times are in {self.unit}."] * bool(self.unit)

    def _remark_on_bounds(self) -> None:
        fit, sure = self.plan, f"{stated(self.confidence)} confidence"
        low, high = fit.bounds(confidence=self.confidence, two_sided=True).shape
        bound = fit.bounds(confidence=self.confidence)
        method = "likelihood ratio" if bound.likelihood_ratio else "pivots"
        trend = (
            "shows no clear trend"
            if low <= 1 <= high
            else "is falling"
            if high < 1
            else "is rising"
        )
        least = 1 / bound.rate[1]
        self.plan_remarks.append(
            f"With {sure} ({method}), the shape is between {low:.4g} and {high:.4g} (two-sided), "
            f"so the failure rate {trend}. The final MTBF is at least {no_more_than(least)} "
            f"(one-sided)."
        )
        self.plan_fields = {"mtbf": 1 / fit.rate, "mtbf_lower": least, "shape_bounds": (low, high)}
        if low > 1:
            self.note("An MTBF test takes the rate as constant, and this one is rising.")
        # A product that is as good as the fit should pass, against a requirement of half as much.
        good = float(f"{1 / fit.rate:.3g}")
        asked = {"find": "two-risks", "mtbf": good / 2, "acceptable_mtbf": good}
        self.command = command("plan-mtbf", asked | {"confidence": self.confidence})

    def _ages(self) -> Any:
        return np.array(
            [end or log.times[-1] for log, end in zip(self.logs, self.ends, strict=True)]
        )

    def _expected(self, ages: Any) -> Any:
        return (ages / self.plan.scale) ** self.plan.shape

    def _note_systems(self) -> None:
        if unended := self.ends.count(None):
            self.note(
                f"{unended:,} of the logs are taken to end at their last failure. If those systems "
                "ran on, that overstates the shape and the rate: give end_time, or end_times."
            )
        counts, expected = (
            np.array([len(log.times) for log in self.logs]),
            self._expected(self._ages()),
        )
        chance = special.chdtrc(len(counts) - 1, ((counts - expected) ** 2 / expected).sum())
        if expected.min() >= 1 and chance < 0.01:
            self.note(
                f"The systems do not fail equally often (chi-square test, p = {chance:.1g}), so "
                f"the fit is their average, and its bounds are too narrow."
            )

    def plots(self) -> list[Plot]:
        first, ages = self.logs[0], np.sort(self._ages())
        if first.ends:
            x, y = np.array(first.ends), np.cumsum(first.counts, dtype=float)
        else:
            x = np.concatenate([log.times for log in self.logs])
            x = np.sort(x) if self.logs[1:] else x
            # Each failure counts for one over the systems that had reached its age (Nelson's mean).
            y = np.cumsum(1 / np.maximum(len(ages) - np.searchsorted(ages, x), 1))
        shown = (y > 0) & ~np.isnan(x)
        line = np.array([x[shown][0], ages[-1]])
        caption = (
            f"{'Simulated failures' if self.inputs.example else 'The failures'} against time. A "
            f"power law is a straight line here, whose slope is its shape."
        )
        return [
            Plot(
                f"Time{f' ({self.unit})' * bool(self.unit)}",
                "Mean failures of a system" if self.logs[1:] else "Failures so far",
                "log",
                {"": (x[shown], y[shown], line, self._expected(line))},
                caption,
            )
        ]

    def alternatives(self) -> Iterator[Table]:
        first, ages = self.logs[0], self._ages()
        if self.logs[1:]:
            parts = zip(
                self.names,
                ages,
                [len(log.times) for log in self.logs],
                self._expected(ages),
                strict=True,
            )
        else:
            ends = np.array(first.ends or ages[0] * np.arange(1, 5) / 4)
            counts = first.counts or np.diff(np.searchsorted(first.times, np.r_[0, ends], "right"))
            names = map(str, range(1, len(ends) + 1))
            parts = zip(names, ends, counts, np.diff(self._expected(np.r_[0, ends])), strict=True)
        if first.ends or self.seed:
            rows = {
                name: {"Up to": f"{end:,.10g}", "Failures": f"{count:,}", "Fitted": f"{mean:,.1f}"}
                for name, end, count, mean in itertools.islice(parts, 50)
            }
            note = "Only the first 50 are shown." * (max(len(self.logs), len(first.ends)) > 50)
            yield Table(
                "The failures beside the fit.",
                "System" if self.logs[1:] else "Interval",
                rows,
                note,
            )
        failures = sum(first.counts) or sum(len(log.times) for log in self.logs)
        rows = {
            "Power law, at the end": {"MTBF": figure(1 / self.plan.rate)},
            "Constant rate": {"MTBF": figure(ages.sum() / failures)},
        }
        yield Table(f"The MTBF from these {plural(failures, 'failure')}.", "Model", rows)
