"""The test that a fit suggests: no failure allowed, for the life that the lifetimes showed."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rdtlib import life
from rdtlib._core._results import stated
from rdtlib._numerics._lifetimes import Lifetimes
from rdtlib.worksheets._engine.commands import command
from rdtlib.worksheets._fit_life._data import LifeData
from rdtlib.worksheets._fit_life._diagnostics import stress_effect

_MOST_UNITS = 30
_HIGHEST_ENERGY = 5  # in eV; a higher estimate is no activation energy to plan a test with


@dataclass(frozen=True)
class NextTest:
    """A plan for as many units as the `fit` had, up to a limit, at the conditions in `use`."""

    data: LifeData
    fit: life.LifeFit
    shown: life.ReliableLife
    use: dict[str, Any]

    @property
    def units(self) -> int:
        """The number of units that the test has."""
        return min(self.fit.units, _MOST_UNITS)

    @property
    def _runs_past_the_life(self) -> bool:
        """Whether so few units must run for longer than the life. That holds for any shape."""
        return bool(self.shown.reliability**self.units > 1 - self.shown.confidence)

    @property
    def _low_end_is_cautious(self) -> bool:
        """Whether the low end of the shape's interval asks for the longer test.

        The more tightly lifetimes cluster, the more it proves to survive past the life, and the
        less it proves to survive only part of it. They cluster at a high Weibull shape, but at a
        low standard deviation of log life.
        """
        return self._runs_past_the_life != (self.fit.distribution == "lognormal")

    @cached_property
    def shape(self) -> float:
        """The shape for the plan, which is the cautious end of its interval if it was estimated."""
        interval = None
        if not self.fit.known_shape:
            interval = self.fit.bounds(confidence=self.shown.confidence).shape
        if interval is None:
            return float(f"{self.fit.shape:.4g}")
        low, high = interval
        return float(f"{low if self._low_end_is_cautious else high:.4g}")

    def caution_on_shape(self) -> str:
        """Why the plan does not get the estimate. It is empty if the shape was known."""
        if self.fit.known_shape:
            return ""
        end = "lower" if self._low_end_is_cautious else "upper"
        length = "longer" if self._runs_past_the_life else "less"
        return (
            f"The command for a test has a shape of {self.shape:g}, which is the {end} end of its "
            f"{stated(self.shown.confidence)} interval, and not the estimate of "
            f"{self.fit.shape:.4g}. A plan takes its shape as known, so an estimate would make its "
            f"true risk higher than it states. That test runs for {length} than the required life, "
            f"and there the {end} end is the cautious one. If you change the units or the "
            "requirement, plan with both ends and take the longer test."
        )

    def command(self) -> str:
        """The command that plans the test."""
        bound = self.shown.lower
        required_life = float(f"{bound if 0 < bound < math.inf else self.data.times.min():.3g}")
        values: dict[str, str | float] = {
            "find": "duration-for-units",
            "units": self.units,
            "max_failures": 0,
            "life": required_life,
            "reliability": self.shown.reliability,
            "confidence": self.shown.confidence,
        }
        if acceptable := self._fitted_reliability(required_life):
            values["acceptable"] = acceptable  # so that the plan says how often this product fails
        values["distribution"] = self.fit.distribution
        if self.fit.distribution != "exponential":
            values["shape"] = self.shape
        return command("plan-pass-fail", values | self._acceleration())

    def _fitted_reliability(self, required_life: float) -> float | None:
        """The fit's reliability at that life, if it is clearly between the required one and 1."""
        fitted_life, required = self.shown.life, self.shown.reliability
        if not (self.fit.failures and required_life < fitted_life < math.inf):
            return None
        lifetimes = Lifetimes(self.fit.distribution, self.fit.shape)
        fitted = lifetimes.survival(required, math.log(required_life / fitted_life))
        rounded = 1 - float(f"{1 - fitted:.3g}")
        return rounded if required < rounded < 1 - 1e-9 else None

    def _acceleration(self) -> dict[str, float]:
        """The parameters for a test at the highest stress, if the fitted law is a sensible one."""
        effect = stress_effect(self.fit)
        is_heat = self.data.model == "arrhenius"
        if effect <= 0 or (is_heat and effect > _HIGHEST_ENERGY):
            return {}
        [(keyword, in_use)] = self.use.items()
        return {
            "activation_energy" if is_heat else "exponent": float(f"{effect:.4g}"),
            f"use_{keyword}": in_use,
            f"test_{keyword}": self.data.levels[-1],
        }
