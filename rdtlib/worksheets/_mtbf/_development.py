"""The log of a product's development, and the growth that is fitted to it."""

import math

from rdtlib import growth, history
from rdtlib._core._results import Sentence
from rdtlib.history._agreement import log_end
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._mtbf._parameters import END_TIME, HISTORY_FILE
from rdtlib.worksheets._shared import files


class Development:
    """The `log` that was read from the history_file, and its `fit`."""

    def __init__(self, inputs: Inputs) -> None:
        self.log = log = files.read(inputs, HISTORY_FILE, history.failure_log)
        end = log.end_time
        if end is None or inputs.given(END_TIME):
            end = log_end(log, inputs.unchecked(END_TIME))
        self.fit: growth.GroupedFit | growth.PowerLawFit
        if log.ends:
            self.fit = growth.fit_grouped(ends=log.ends, failures=log.counts)
        else:
            self.fit = growth.fit_power_law(times=log.times, end_time=end)

    @property
    def final_mtbf(self) -> float:
        """The fitted MTBF at the end of development."""
        return 1 / self.fit.rate

    def results(self, confidence: float) -> list[Sentence]:
        """The fit, and its bounds if the time of each failure is known."""
        if isinstance(self.fit, growth.GroupedFit):
            return [self.fit]
        return [self.fit, self.fit.bounds(confidence=confidence)]

    def cautions(self, mtbf: float) -> list[str]:
        """The cautions on the unit of time, and on a failure rate that is not constant."""
        said = []
        if unit := self.log.time_unit:
            said.append(
                f"The log is in {unit}, so mtbf and every other time are taken in {unit} too."
            )
        if abs(math.log10(self.final_mtbf / mtbf)) > 1:
            said.append(
                f"The log conflicts with the requirement: its final MTBF is "
                f"{self.final_mtbf:,.5g}, and mtbf is {mtbf:,.10g}. Check that both are in the "
                "same unit before you rely on this answer."
            )
        if self._is_rising():
            said.append(
                f"The log's failure rate is rising (shape {self.fit.shape:.4g}), but this test "
                "takes it as constant."
            )
        return said

    def _is_rising(self) -> bool:
        """Whether the shape is clearly above 1. That takes at least three known failure times."""
        fit = self.fit
        if not isinstance(fit, growth.PowerLawFit) or fit.failures - fit.lost <= 2:
            return False
        return fit.bounds(confidence=0.95, two_sided=True).shape[0] > 1
