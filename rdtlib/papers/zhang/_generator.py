"""The generator of Zhang, Jiang, Xing and Qi: its parameters, its tables of plans, and verdicts."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rdtlib import exponential, history
from rdtlib._core import _checks
from rdtlib._core._results import percent
from rdtlib._priors import Gamma
from rdtlib.exponential import RatePlan
from rdtlib.growth import PowerLawFit
from rdtlib.history._agreement import log_end
from rdtlib.papers._ledger import Ledger
from rdtlib.papers._verdicts import Check, Verdict, agrees, judge, like

_RATES = ("acceptable_rate", "rejectable_rate")
_COLUMNS = ["Producer's risk", "Consumer's risk", "Duration T"]


class Generator(Ledger):
    """The ledger of the chapter on lost data. `log` is `whole` with NaN for the lost times."""

    def __init__(self, parameters: dict[str, Any] | None = None) -> None:
        super().__init__("zhang", parameters)
        parameters = parameters or self.printed["settings"] | {"history_file": None}
        self.read = None
        if (file := parameters["history_file"]) is not None:
            self.read = history.failure_log(file, columns=parameters["history_columns"])
            if self.read.ends:
                rule = "it only counts failures, but this chapter needs times. Use plan-mtbf."
                _checks.refuse("history_file", file, rule)
            self.whole = self.log = np.array(self.read.times)
            # The chapter's cells take the end from their own parameter.
            parameters["end_time"] = log_end(self.read, parameters["end_time"])
        else:
            self.whole = np.array(_checks.each("times", parameters["times"], _checks.positive))
            number = partial(_checks.count, least=1, most=len(self.whole))
            lost = _checks.each("lost", parameters["lost"], number, least=0)
            self.log = np.where(np.isin(np.arange(len(self.whole)) + 1, lost), np.nan, self.whole)
        _checks.count("The number of failures in the log", len(self.log), 6, 2000)
        _checks.each("table_risks", parameters["table_risks"], _checks.probability)
        _checks.each("more_units", parameters["more_units"], partial(_checks.count, least=1))
        _checks.positive("standard_duration", parameters["standard_duration"])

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
        for units, tests in plans.items():
            printed = self.printed["plans"][str(units)] if self.applies else []
            for i, test in enumerate(tests):
                values = test.producer_risk, test.consumer_risk, test.duration
                cells = [f"{values[0]:.3f}", f"{values[1]:.3f}", f"{values[2]:,.1f}"]
                for j, text in enumerate(printed[i] if i < len(printed) else []):
                    if text:
                        check = _cell(f"table-{number}", text, test, j)
                        self.record(f"N = {units}, row {i + 1}, {_COLUMNS[j].lower()}", check)
                        cells[j] += f" ({text})" * check.differs
                rows.append([f"{units}{'*' * (self.applies and i >= len(printed))}", *cells])
        note = (
            "Any value in brackets is the printed one, which differs by more than the paper's "
            "rounding to whole hours can explain."
        )
        note += " * We add this row." * any("*" in row[0] for row in rows)
        frame = pd.DataFrame(rows, columns=["N", *_COLUMNS]).set_index("N")
        if caption:
            self.table(number, frame, caption, note * self.applies)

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
        as_stated, reread = (
            1 / (factor * (fit.failures ** (1 / power) - (fit.failures - 1) ** (1 / power)))
            for factor, power in [(scale, shape), (shape ** (-1 / scale), scale)]
        )
        self.number("rate", as_stated, "reading", ("with a mean count of γ t^ε", reread))
        prior, posterior = priors
        self.number("prior", prior.rate, derived=True)
        self.number("posterior", posterior.rate, derived=True)
        added, gap = posterior.rate - prior.rate, self.whole[-1] - self.whole[-2]
        self.claim(
            "text",
            "The prior is updated with the time to failure in the next test.",
            f"The time added is {added:.0f}, and the log's own last gap is {gap:.0f}.",
            not math.isclose(added, gap),
            math.isclose(added, gap),
            "reuse",
        )
        self._comparison(**tests)
        self._slips(fit, prior)

    def _comparison(self, averaged: RatePlan, classical: RatePlan, standard: RatePlan) -> None:
        self.number("duration", averaged.duration, derived=True)
        for party in ("producer", "consumer"):
            self.number(party, getattr(averaged, f"{party}_risk"), derived=True)
            self.number(f"standard-{party}", getattr(standard, f"{party}_risk"), "standard")
        self.unchecked("standard", "We could not consult the standard.")
        nominal = float(self.printed["numbers"]["standard-consumer"][2])
        rates: Any = {key: self.printed["settings"][key] for key in _RATES}
        true = exponential.two_risk_plan(producer_risk=nominal, consumer_risk=nominal, **rates)
        theirs = _at(true, true.duration, averaged.prior)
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
            "against {}.".format(*(_both(test) for pair in pairs for test in pair)),
            any(_worse(ours) < _worse(other) for ours, other in pairs),
            _worse(averaged) < nominal,
            "standard",
        )
        self.claim(
            "text",
            "The authors' own caveat: the plan does not lower the risks by much.",
            f"Even on the paper's comparison, the gain is {100 * (nominal - _worse(averaged)):.1f} "
            f"points, while the time falls by {1 - averaged.duration / standard.duration:.0%}.",
            _worse(averaged) / nominal > averaged.duration / standard.duration,
            derived=True,
        )

    def _slips(self, fit: PowerLawFit, prior: Gamma) -> None:
        shape, scale, n, logs = fit.shape, fit.scale, fit.failures, np.log(self.whole)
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


def _both(test: RatePlan) -> str:
    return f"{percent(test.producer_risk)} and {percent(test.consumer_risk)}"


def _worse(test: RatePlan) -> float:
    return max(test.producer_risk, test.consumer_risk)


def _at(test: RatePlan, duration: float, prior: Gamma | None) -> RatePlan:
    """The same test for another duration, or under another prior."""
    same = {key: getattr(test, key) for key in (*_RATES, "units", "max_failures", "replacement")}
    return exponential.risks(duration=duration, prior=prior, **same)


def _cell(exhibit: str, printed: str, test: RatePlan, column: int) -> Check:
    """A cell of Table 4 or 5, which starts from the printed failure rate."""
    field = ("producer_risk", "consumer_risk", "duration")[column]
    low = high = getattr(test, field)
    if field != "duration":
        ends = (_at(test, round(test.duration) + side, test.prior) for side in (-0.5, 0.5))
        low, high = sorted(getattr(end, field) for end in ends)

    def retest(text: str) -> Verdict:
        return judge(agrees(text, min(max(float(text), low), high)), derived=True)

    return Check(
        exhibit, printed, like(printed, getattr(test, field)), retest(printed), "cells", retest
    )
