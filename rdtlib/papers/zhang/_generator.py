"""The generator of Zhang, Jiang, Xing and Qi: its parameters, its tables of plans, and verdicts."""

import math
from collections.abc import Mapping, MutableMapping
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from rdtlib import exponential
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import percent
from rdtlib._priors import Gamma
from rdtlib.exponential import RatePlan
from rdtlib.growth import PowerLawFit
from rdtlib.papers._ledger import Ledger
from rdtlib.papers._verdicts import Check, Verdict, agrees, formatted_like, judge

if TYPE_CHECKING:
    from rdtlib.history import FailureLog

_RATES = ("acceptable_rate", "rejectable_rate")
# The columns of Tables 4 and 5: the field of a plan that each shows, and its heading.
_COLUMNS = {
    "producer_risk": "Producer's risk",
    "consumer_risk": "Consumer's risk",
    "duration": "Duration T",
}
_BRACKETS_NOTE = (
    "Any value in brackets is the printed one, which differs by more than the paper's "
    "rounding to whole hours can explain."
)


class Generator(Ledger):
    """The ledger of the chapter on lost data.

    Parameters
    ----------
    parameters, keywords
        As for `Ledger`. The keywords are the paper's settings, and `history_columns`.

    Attributes
    ----------
    whole : numpy.ndarray
        The time of each failure, including any that the chapter only treats as lost.
    log : numpy.ndarray
        The time of each failure, with NaN for those that are lost.
    read : FailureLog or None
        What was read from `history_file`, if there is one.
    """

    _OTHER_PARAMETERS: ClassVar[Mapping[str, Any]] = {"history_columns": None}

    def __init__(self, parameters: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        super().__init__("zhang", parameters, **keywords)
        values = self._values
        self.read: FailureLog | None = None
        if values["history_file"] is None:
            self.whole = np.array(_checks.each("times", values["times"], _checks.positive))
            self.log = _with_lost_times(self.whole, values["lost"])
        else:
            self.read, end_time = _read_log(values)
            self.whole = self.log = np.array(self.read.times)
            # A chapter copied from an earlier release gives its namespace, and its later cells
            # expect to find the file's end there.
            if isinstance(parameters, MutableMapping):
                parameters["end_time"] = end_time
        _checks.count("The number of failures in the log", len(self.log), 6, 2000)
        _checks.each("table_risks", values["table_risks"], _checks.probability)
        _checks.each("more_units", values["more_units"], partial(_checks.count, least=1))
        _checks.positive("standard_duration", values["standard_duration"])

    def plans(self, number: int, plans: Mapping[int, list[RatePlan]], caption: str = "") -> None:
        """Judge Table 4 or 5, and show it with the printed values where they differ.

        Parameters
        ----------
        number : int
            4 or 5.
        plans : mapping
            The plans of each row.
        caption : str
            Without its number. With none, the table is not shown.
        """
        rows = []
        note = _BRACKETS_NOTE if self.applies else ""
        any_added = False
        for units, tests in plans.items():
            printed_rows = self.printed["plans"][str(units)] if self.applies else []
            for i, test in enumerate(tests):
                heading = str(units)
                cells = _cells(test)
                if i < len(printed_rows):
                    place = f"N = {units}, row {i + 1}"
                    cells = self._judged_cells(f"table-{number}", place, test, printed_rows[i])
                elif self.applies:
                    heading += "*"
                    any_added = True
                rows.append([heading, *cells.values()])
        if any_added:
            note += " * We add this row."
        if caption:
            frame = pd.DataFrame(rows, columns=["N", *_COLUMNS.values()]).set_index("N")
            self.table(number, frame, caption, note)

    def _judged_cells(
        self, exhibit: str, place: str, test: RatePlan, printed_row: list[str]
    ) -> dict[str, str]:
        """Record the verdicts on a printed row, and give our cells with its values that differ."""
        cells = _cells(test)
        for field, printed in zip(_COLUMNS, printed_row, strict=False):
            if not printed:
                continue
            check = _check_cell(exhibit, printed, test, field)
            self.record(f"{place}, {_COLUMNS[field].lower()}", check)
            if check.differs:
                cells[field] += f" ({printed})"
        return cells

    def judge(
        self, fit: PowerLawFit, traced: float, priors: list[Gamma], tests: dict[str, RatePlan]
    ) -> None:
        """Record the verdicts.

        Parameters
        ----------
        fit : PowerLawFit
            The exact fit.
        traced : float
            The error of Monte Carlo EM, in standard errors.
        priors : list of Gamma
            Those that the chapter derives.
        tests : dict of RatePlan
            The plans that it compares, by name.
        """
        self.claim(
            "table-1",
            "MCEM finds the maximum likelihood.",
            f"It ends {abs(traced):.1f} standard errors from the exact fit.",
            abs(traced) < 3,
        )
        self.number("scale", fit.scale, "fit")
        self.number("shape", fit.shape, "fit")
        scale, shape = (self.printed["estimates"][name] for name in ("scale", "shape"))
        as_stated = _last_rate(fit.failures, scale, shape)
        reread = _last_rate(fit.failures, shape ** (-1 / scale), scale)
        self.number("rate", as_stated, "reading", ("with a mean count of γ t^ε", reread))
        prior, posterior = priors
        self.number("prior", prior.rate, derived=True)
        self.number("posterior", posterior.rate, derived=True)
        added = posterior.rate - prior.rate
        gap = self.whole[-1] - self.whole[-2]
        self.claim(
            "text",
            "The prior is updated with the time to failure in the next test.",
            f"The time added is {added:.0f}, and the log's own last gap is {gap:.0f}.",
            not math.isclose(added, gap),
            math.isclose(added, gap),
            "reuse",
        )
        self._judge_comparison(**tests)
        self._judge_formulas(fit, prior)

    def _judge_comparison(
        self, averaged: RatePlan, classical: RatePlan, standard: RatePlan
    ) -> None:
        """Judge Table 3, which sets the paper's plan against one from a standard."""
        self.number("duration", averaged.duration, derived=True)
        for party in ("producer", "consumer"):
            self.number(party, getattr(averaged, f"{party}_risk"), derived=True)
            self.number(f"standard-{party}", getattr(standard, f"{party}_risk"), "standard")
        self.unchecked("standard", "We could not consult the standard.")
        nominal = float(self.printed["numbers"]["standard-consumer"][2])
        rates: Any = {key: self.printed["settings"][key] for key in _RATES}
        true = exponential.two_risk_plan(producer_risk=nominal, consumer_risk=nominal, **rates)
        theirs = _with_duration(true, true.duration, averaged.prior)
        self.claim(
            "table-3",
            "The main claim, first half: the plan is shorter than a traditional one.",
            f"It takes {averaged.duration:.0f} hours, against the printed "
            f"{standard.duration:,.0f}. "
            f"The shortest plan that really has classical risks of {nominal:.0%} takes "
            f"{true.duration:.0f}, with {true.max_failures} failures allowed.",
            averaged.duration < min(standard.duration, true.duration),
            derived=True,
        )
        pairs = [(classical, true), (averaged, theirs)]
        self.claim(
            "table-3",
            "The main claim, second half: the plan also has lower risks.",
            "Only if its averaged risks are set against the printed 0.3. Beside our own "
            "shortest plan, its classical risks are {} against {}, and its averaged ones {} "
            "against {}.".format(*(_both_risks(test) for pair in pairs for test in pair)),
            any(_larger_risk(ours) < _larger_risk(other) for ours, other in pairs),
            _larger_risk(averaged) < nominal,
            "standard",
        )
        gain = nominal - _larger_risk(averaged)
        self.claim(
            "text",
            "The authors' own caveat: the plan does not lower the risks by much.",
            f"Even on the paper's comparison, the gain is {100 * gain:.1f} "
            f"points, while the time falls by {1 - averaged.duration / standard.duration:.0%}.",
            _larger_risk(averaged) / nominal > averaged.duration / standard.duration,
            derived=True,
        )

    def _judge_formulas(self, fit: PowerLawFit, prior: Gamma) -> None:
        """Judge the formulas that are misprinted, each as printed and as mended."""
        shape, scale = fit.shape, fit.scale
        n = fit.failures
        logs = np.log(self.whole)
        rates = shape / scale * (self.whole / scale) ** (shape - 1)
        rest = (shape - 1) * logs.sum() - (self.whole[-1] / scale) ** shape
        true = np.log(rates).sum() - (self.whole[-1] / scale) ** shape
        printed = n * math.log(scale / shape) + (shape - 1) * logs[fit.lost :].sum() + rest
        mended = n * (math.log(shape) - shape * math.log(scale)) + rest
        self.claim(
            "text",
            "Equation 11 is the log-likelihood; 12 and 16 average it over the known times.",
            f"The log-likelihood at our fit is {true:.1f}, but equation 11 gives {printed:.1f}. It "
            f"gives {mended:.1f} if it starts n log γ − nγ log ε and counts each time once. The "
            "average belongs on the lost times, as in equation 13.",
            math.isclose(printed, true),
            math.isclose(mended, true),
            "formula",
        )
        rate = self.printed["estimates"]["rate"]
        self.claim(
            "text",
            "After equation 23: μ is the gamma's shape, and θ its scale.",
            f"θ is its shape and μ its rate. As named, the prior's mean would be "
            f"{prior.rate * prior.shape:.1f} and not {prior.mean:.4f}.",
            math.isclose(prior.rate * prior.shape, rate),
            math.isclose(prior.mean, rate),
            "formula",
        )


def _with_lost_times(times: Floats, lost: object) -> Floats:
    """The `times` with NaN at the places that are `lost`, which count from 1."""
    place = partial(_checks.count, least=1, most=len(times))
    places = _checks.each("lost", lost, place, least=0)
    return np.where(np.isin(np.arange(1, len(times) + 1), places), np.nan, times)


def _read_log(values: Mapping[str, Any]) -> tuple["FailureLog", float | None]:
    """The log in the user's file, and its end, on which the file and `end_time` must agree."""
    # The readers of files are loaded only for a chapter that has one to read.
    from rdtlib import history
    from rdtlib.history._agreement import log_end

    file = values["history_file"]
    log = history.failure_log(file, columns=values["history_columns"])
    if log.ends:
        rule = "it only counts failures, but this chapter needs times. Use plan-mtbf."
        _checks.refuse("history_file", file, rule)
    return log, log_end(log, values["end_time"])


def _last_rate(failures: int, scale: float, shape: float) -> float:
    """One over the last gap between failures, on a mean count of (t / scale) ** shape."""
    return float(1 / (scale * (failures ** (1 / shape) - (failures - 1) ** (1 / shape))))


def _cells(test: RatePlan) -> dict[str, str]:
    """A plan's cells in Table 4 or 5, by field."""
    return {
        "producer_risk": f"{test.producer_risk:.3f}",
        "consumer_risk": f"{test.consumer_risk:.3f}",
        "duration": f"{test.duration:,.1f}",
    }


def _both_risks(test: RatePlan) -> str:
    return f"{percent(test.producer_risk)} and {percent(test.consumer_risk)}"


def _larger_risk(test: RatePlan) -> float:
    return max(test.producer_risk, test.consumer_risk)


def _with_duration(test: RatePlan, duration: float, prior: Gamma | None) -> RatePlan:
    """The risks of a `test` that is run for this `duration`, and averaged over this `prior`."""
    same = {key: getattr(test, key) for key in (*_RATES, "units", "max_failures", "replacement")}
    return exponential.risks(duration=duration, prior=prior, **same)


def _check_cell(exhibit: str, printed: str, test: RatePlan, field: str) -> Check:
    """The verdict on a cell of Table 4 or 5, which starts from the printed failure rate."""
    ours = getattr(test, field)
    low = high = ours
    if field != "duration":
        # The paper rounds to whole hours, so its risk may be that of any duration that rounds so.
        hours = round(test.duration)
        ends = (_with_duration(test, hours + side, test.prior) for side in (-0.5, 0.5))
        low, high = sorted(getattr(end, field) for end in ends)

    def retest(text: str) -> Verdict:
        nearest = min(max(float(text), low), high)
        return judge(agrees(text, nearest), derived=True)

    return Check(exhibit, printed, formatted_like(printed, ours), retest(printed), "cells", retest)
