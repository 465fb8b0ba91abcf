"""A sample of measured values, as a worksheet is given it, and whether it looks normal."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from rdtlib import history
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, listed, stated
from rdtlib._priors._base import scipy_stats
from rdtlib.worksheets import _conflict
from rdtlib.worksheets._sheet import Plot, Worksheet

_MOST_LISTED = 300
_SIDES = {"lower_limit": "lsl|low|min", "upper_limit": "usl|upper|high|max"}  # in a header
_FEW = 15  # values, below which a test of normality misses most departures


@dataclass(frozen=True)
class Values:
    """If only a summary was given, the `values` are not `real`, but have that mean and spread."""

    values: Floats
    sd: float
    name: str
    real: bool = True

    @classmethod
    def given(cls, sheet: Worksheet, known: bool) -> "Values | None":
        """From a file, a list or a summary. The `sd` is the `known` one, if it is."""
        inputs, name = sheet.inputs, "Simulated value" if sheet.inputs.example else "Value"
        form = inputs.either("values", "results_file", "mean")
        if form == "mean":
            units = _checks.count("units", inputs.check("units"), 2 - known, _checks.MOST_ROWS)
            steps, sd = np.arange(units) - (units - 1) / 2, inputs.check("sd")
            spread = steps / steps.std(ddof=1) if units > 1 else steps
            return cls(inputs.check("mean") + sd * spread, sd, name, real=False)
        if form == "results_file":
            try:
                found = history.measurements(
                    inputs.get(form), columns=inputs.get("results_columns")
                )
            except InputError as error:
                raise InputError(str(error).replace("history_columns", "results_columns")) from None
            sheet.read.append(str(found))
            values, name = np.array(found.values), found.name
            _compare_limits(sheet, found)
        elif not len(values := np.array(inputs.optional(form) or ())):
            return None
        sheet.note("The example's values are simulated." * inputs.example)
        if known:
            sheet.note(_conflict_with(sd := inputs.check("sd"), values))
            return cls(values, sd, name)
        if values.min() == values.max():
            rule = (
                "a spread needs at least two that differ. Measure more finely, or give a known sd."
            )
            _checks.refuse("values", values, rule)
        return cls(values, float(values.std(ddof=1)), name)

    def interval(self, factor: float, reliability: float, confidence: float, both: bool) -> str:
        """The sentence on the tolerance interval."""
        mean, step = float(self.values.mean()), 10.0 ** (math.floor(math.log10(self.sd)) - 3)
        low = f"{math.floor((mean - factor * self.sd) / step) * step:,.14g}"
        high = f"{math.ceil((mean + factor * self.sd) / step) * step:,.14g}"
        where = (
            f"between {low} and {high}" if both else f"above {low}; or, taken alone, below {high}"
        )
        return (
            f"The {len(self.values):,} values have a mean of {mean:,.8g} and a standard deviation "
            f"of {self.sd:,.5g}. So with {stated(confidence)} confidence, {stated(reliability)} "
            f"of units are {where} (tolerance {'interval' if both else 'bounds'})."
        )

    def outside(self, low: float | None, high: float | None) -> int:
        """How many are known to be beyond a limit."""
        below = 0 if low is None else (self.values < low).sum()
        return int(below + (0 if high is None else (self.values > high).sum())) * self.real

    @cached_property
    def _test(self) -> tuple[str, float]:
        """Its name, and its p-value."""
        if not self.real or len(self.values) < 3 or self.values.min() == self.values.max():
            return "", 1.0
        scaled = (self.values - self.values.mean()) / self.values.std()
        if len(scaled) > 5000:  # past which SciPy has no p-value for the other
            return "D'Agostino and Pearson's", float(scipy_stats().normaltest(scaled).pvalue)
        return "Shapiro and Wilk's", float(scipy_stats().shapiro(scaled).pvalue)

    def caution(self) -> str:
        """If the values do not look normal; or else nothing."""
        name, chance = self._test
        return (
            f"The values do not look normal: {name} test gives p = {chance:.2g}. The answer rests "
            f"on a normal tail. Look at the probability plot for outliers, skew, coarse rounding "
            f"or mixed batches. Transform the values and their limits, or test pass/fail."
        ) * (chance < 0.05)

    def listing(self) -> list[Sentence | str]:
        """The values themselves, so that a reviewer can check their mean."""
        shown = ", ".join(f"{one:.12g}" for one in self.values[:_MOST_LISTED])
        first = f"first {_MOST_LISTED} " * (len(self.values) > _MOST_LISTED)
        return [f"The {first}values: {shown}."] if self.real else []

    def normality(self) -> list[Sentence | str]:
        """What is known of it, where there is no caution."""
        name, chance = self._test
        if not name:
            return ["Whether the values are normal could not be checked."]
        weak = " With so few, it would miss most." * (len(self.values) < _FEW)
        said = f"{name} test finds no departure from normality (p = {chance:.2g}).{weak}"
        return [said] if chance >= 0.05 else []

    def plots(self, limits: dict[str, Any]) -> list[Plot]:
        """The normal probability plot, at Blom's positions."""
        count, mean = len(self.values), self.values.mean()
        shares = (np.arange(count) + 0.625) / (count + 0.25)
        line = mean + self.sd * special.ndtri(ends := np.array([0.2, count + 0.8]) / (count + 1))
        marks = {
            k.replace("_", " ").capitalize(): one for k, one in limits.items() if one is not None
        }
        caption = "Normal values lie near the line, which has their mean and standard deviation."
        series = {"Values": (np.sort(self.values), shares, line, ends)}
        return [Plot(self.name, "Share below", "normal", series, caption, marks)] * self.real


def _compare_limits(sheet: Worksheet, found: history.Measurements) -> None:
    """Only the limits that were given are used, so a file that names others puts them in doubt."""

    def given(header: str) -> set[float]:
        named = [key for key, words in _SIDES.items() if re.search(words, header, re.I)]
        return {sheet.inputs.optional(key) for key in named or _SIDES}

    others = [
        f"'{name}' ({listed(map('{:.12g}'.format, numbers[:4]))})" if numbers else f"'{name}'"
        for name, numbers in found.limits
        if not (numbers and given(name).issuperset(numbers))
    ]
    if others:
        sheet.note(
            f"The file's {listed(others)} may hold limits that you did not give. Only lower_limit "
            f"and upper_limit are used. Give them there, or have results_columns ignore the column."
        )
        sheet.verdict_remarks.append("The file may set other limits, so do not rely on this.")


def _conflict_with(sd: float, values: Floats) -> str:
    """The caution, if the values spread otherwise than a known standard deviation has them."""
    if (freedom := len(values) - 1) < 1:
        return ""
    own = float(values.std(ddof=1))
    wider = float(special.chdtrc(freedom, freedom * (own / sd) ** 2))
    said = _conflict.warning("values", "known sd", wider, 1 - wider)
    return said and f"The values' own standard deviation is {own:.4g}, not {sd:g}. {said}"
