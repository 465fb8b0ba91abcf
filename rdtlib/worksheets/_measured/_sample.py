"""A sample of measured values, and whether it looks normal."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from rdtlib._core._arrays import Floats
from rdtlib._core._results import stated
from rdtlib._priors._base import scipy_stats
from rdtlib.worksheets._engine.exhibits import (
    Plot,
    Series,
)

_MOST_LISTED = 300
_FEW = 15  # values, below which a test of normality misses most departures
_MOST_FOR_SHAPIRO = 5000  # values, past which SciPy has no p-value for Shapiro and Wilk's test
_SIGNIFICANCE = 0.05


class NormalityTest(NamedTuple):
    """The name of a test of normality, and its p-value."""

    name: str
    p_value: float


@dataclass(frozen=True)
class Sample:
    """The measured `values`, under their `name`, and the standard deviation that is used.

    If only a summary was given, the values are not `real`. They are then stand-ins with that mean
    and spread, which is all that the method uses.
    """

    values: Floats
    sd: float
    name: str
    real: bool = True

    @property
    def size(self) -> int:
        """The number of values."""
        return len(self.values)

    @property
    def mean(self) -> float:
        """The mean of the values."""
        return float(self.values.mean())

    def first(self, count: int, known_sd: bool) -> "Sample | None":
        """The sample of the first `count` values, or None if it has no spread to be judged by."""
        values = self.values[:count]
        if known_sd:
            return Sample(values, self.sd, self.name)
        if values.min() == values.max():
            return None
        return Sample(values, float(values.std(ddof=1)), self.name)

    def interval(self, factor: float, reliability: float, confidence: float, both: bool) -> str:
        """The sentence on the tolerance interval, or on `both` one-sided tolerance bounds."""
        # The ends are rounded outwards, to a thousandth of the standard deviation's magnitude.
        step = 10.0 ** (math.floor(math.log10(self.sd)) - 3)
        low = f"{math.floor((self.mean - factor * self.sd) / step) * step:,.14g}"
        high = f"{math.ceil((self.mean + factor * self.sd) / step) * step:,.14g}"
        if both:
            where = f"between {low} and {high} (tolerance interval)"
        else:
            where = f"above {low}; or, taken alone, below {high} (tolerance bounds)"
        return (
            f"The {self.size:,} values have a mean of {self.mean:,.8g} and a standard deviation "
            f"of {self.sd:,.5g}. So with {stated(confidence)} confidence, {stated(reliability)} "
            f"of units are {where}."
        )

    def outside(self, low: float | None, high: float | None) -> int:
        """How many values are known to be beyond a limit."""
        if not self.real:
            return 0
        below = 0 if low is None else (self.values < low).sum()
        above = 0 if high is None else (self.values > high).sum()
        return int(below + above)

    @cached_property
    def _normality(self) -> NormalityTest | None:
        """The test of normality, or None if these values cannot be tested."""
        if not self.real or self.size < 3 or self.values.min() == self.values.max():
            return None
        scaled = (self.values - self.values.mean()) / self.values.std()
        if self.size > _MOST_FOR_SHAPIRO:
            p_value = scipy_stats().normaltest(scaled).pvalue
            return NormalityTest("D'Agostino and Pearson's", float(p_value))
        return NormalityTest("Shapiro and Wilk's", float(scipy_stats().shapiro(scaled).pvalue))

    def normality_caution(self) -> str:
        """The caution that the values do not look normal. It is empty if they do."""
        test = self._normality
        if test is None or test.p_value >= _SIGNIFICANCE:
            return ""
        return (
            f"The values do not look normal: {test.name} test gives p = {test.p_value:.2g}. The "
            "answer rests on a normal tail. Look at the probability plot for outliers, skew, "
            "coarse rounding or mixed batches. Transform the values and their limits, or test "
            "pass/fail."
        )

    def normality_details(self) -> list[str]:
        """What is known about normality, where there is no caution to say it."""
        test = self._normality
        if test is None:
            return ["Whether the values are normal could not be checked."]
        if test.p_value < _SIGNIFICANCE:
            return []
        said = f"{test.name} test finds no departure from normality (p = {test.p_value:.2g})."
        if self.size < _FEW:
            said += " With so few, it would miss most."
        return [said]

    def listing(self) -> list[str]:
        """The values themselves, so that a reviewer can check their mean."""
        if not self.real:
            return []
        shown = ", ".join(f"{value:.12g}" for value in self.values[:_MOST_LISTED])
        which = f"first {_MOST_LISTED} values" if self.size > _MOST_LISTED else "values"
        return [f"The {which}: {shown}."]

    def probability_plot(self, marks: Mapping[str, float]) -> Plot:
        """The normal probability plot, with each value at Blom's position."""
        shares = (np.arange(self.size) + 0.625) / (self.size + 0.25)
        ends = np.array([0.2, self.size + 0.8]) / (self.size + 1)
        line = self.mean + self.sd * special.ndtri(ends)
        return Plot(
            xlabel=self.name,
            ylabel="Share below",
            paper="normal",
            series={"Values": Series(np.sort(self.values), shares, line, ends)},
            caption="Normal values lie near the line, which has their mean and standard deviation.",
            marks=marks,
        )
