"""The log of a product's development, and the growth that is fitted to it."""

import math

from rdtlib import growth, history
from rdtlib._core import _checks
from rdtlib._core._results import Sentence
from rdtlib.worksheets._inputs import Inputs


class Development:
    """What was `read` from the `history_file`, and its `fit`."""

    def __init__(self, inputs: Inputs) -> None:
        log = history.failure_log(inputs.get("history_file"), columns=inputs.get("history_columns"))
        end = log.end_time
        if end is None or inputs.given("end_time"):
            end = log_end(log, inputs.get("end_time"))
        self.read = log
        self.fit = (
            growth.fit_grouped(ends=log.ends, failures=log.counts)
            if log.ends
            else growth.fit_power_law(times=log.times, end_time=end)
        )

    def results(self, confidence: float) -> list[Sentence | str]:
        """The fit, and its bounds where it has them."""
        if isinstance(self.fit, growth.GroupedFit):
            return [self.fit]
        return [self.fit, self.fit.bounds(confidence=confidence)]

    def cautions(self, mtbf: float) -> list[str]:
        """On the unit of time, and on a rate that is not constant."""
        said, final = [], 1 / self.fit.rate
        if unit := self.read.time_unit:
            said.append(
                f"The log is in {unit}, so mtbf and every other time are taken in {unit} too."
            )
        if abs(math.log10(final / mtbf)) > 1:
            said.append(
                f"The log conflicts with the requirement: its final MTBF is {final:,.5g}, and mtbf "
                f"is {mtbf:,.10g}. Check that both are in the same unit before you rely on this "
                f"answer."
            )
        fit = self.fit
        timed = isinstance(fit, growth.PowerLawFit) and fit.failures - fit.lost > 2 and fit
        if timed and timed.bounds(confidence=0.95, two_sided=True).shape[0] > 1:
            said.append(
                f"The log's failure rate is rising (shape {fit.shape:.4g}), but this test "
                "takes it as constant."
            )
        return said


def log_end(log: history.FailureLog, end_time: float | None) -> float | None:
    """When a log ends, by its own row or by the user's `end_time`, which must agree."""
    if end_time is None:
        return log.end_time
    if log.end_time not in (None, _checks.positive("end_time", end_time)):
        _checks.refuse("end_time", end_time, f"the log itself ends at {log.end_time:,.10g}.")
    return end_time
