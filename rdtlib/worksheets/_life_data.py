"""The lives that fit-life is given, and how their stress is to be taken."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rdtlib import history, life
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import plural
from rdtlib.history._headers import TEMPERATURES
from rdtlib.worksheets._sheet import Worksheet


@dataclass(frozen=True)
class LifeData:
    """`levels` are in degrees Celsius for the `model` arrhenius, and None for the model none."""

    lives: dict[str, Any]
    levels: Floats | None
    model: str
    time_unit: str

    @classmethod
    def given(cls, sheet: Worksheet) -> "LifeData":
        """From a file, or from lists."""
        inputs, time_unit = sheet.inputs, ""
        if inputs.either("times", "history_file") == "times":
            lives = {"times": inputs.check("times", "Or give a history_file.")}
            lives |= inputs.several("failed", "last_seen")
            key = inputs.either("stresses", "celsius")
            levels, unit = inputs.optional(key) or (), "celsius" * (key == "celsius")
            _checks.same_length("unit", **{k: v for k, v in (lives | {key: levels}).items() if v})
            sheet.note("The example's lives are simulated." * inputs.example)
        else:
            file, words = inputs.get("history_file"), inputs.get("history_columns")
            found = history.lives(file, columns=words, intervals=True)
            sheet.read.append(str(found))
            lives = {"times": found.times, "failed": found.failed, "last_seen": found.last_seen}
            levels = () if np.isnan(found.stresses[0]) else found.stresses
            unit, time_unit = found.stress_unit, found.time_unit
            if (groups := len(set(found.groups))) > 1:
                sheet.note(
                    f"The file names {plural(groups, 'group')}, and the fit pools them. If they "
                    "differ, the shape is too low. Read one alone with `only` in history_columns."
                )
        usual = "arrhenius" if unit in (*TEMPERATURES, "temperature") else "inverse-power"
        varies = len(set(levels)) > 1
        model = inputs.assume("model", usual if varies else "none")
        if varies == (model == "none"):
            rule = (
                "the lives are at several stresses. Read one alone with `only` in history_columns."
            )
            _checks.refuse("model", model, rule if varies else "the lives are all at one stress.")
        if model == "arrhenius":
            levels = _in_celsius(np.array(levels), unit, inputs.used.get("history_columns"))
        return cls(
            lives, np.array(levels) if varies else None, model, sheet.unit_of_time(time_unit)
        )

    def fit(self, distribution: str, shape: float | None) -> life.LifeFit:
        """All of them."""
        asked: dict[str, Any] = self.lives | {"distribution": distribution, "shape": shape}
        if self.levels is None:
            return life.fit(**asked)
        if self.model == "arrhenius":
            return life.fit_arrhenius(celsius=self.levels, **asked)
        return life.fit_inverse_power(stresses=self.levels, **asked)

    def at(self, *levels: float) -> "LifeData":
        """Those at some of the stresses."""
        assert self.levels is not None
        here = np.isin(self.levels, levels)
        lives = {key: one and np.array(one)[here] for key, one in self.lives.items()}
        return replace(self, lives=lives, levels=self.levels[here] if levels[1:] else None)

    @property
    def failing(self) -> list[float]:
        """The stresses at which units failed, in order."""
        if self.levels is None:
            return []
        return [*map(float, np.unique(self.levels[np.array(self.lives["failed"] or True)]))]


def _in_celsius(levels: Floats, unit: str, words: object) -> Floats:
    if unit in TEMPERATURES:
        shift, factor = {"celsius": (0, 1), "kelvin": (273.15, 1), "fahrenheit": (32, 1.8)}[unit]
        return np.round((levels - shift) / factor, 9)
    if unit not in ("", "temperature"):
        _checks.refuse("model", "arrhenius", f"the stresses are in {unit}, and no temperatures.")
    said = words if isinstance(words, dict) else {}
    ways = (f'"{said | {"kelvin_from": one}}" for {one.title()}' for one in TEMPERATURES)
    raise InputError(
        f"The temperatures run from {levels.min():g} to {levels.max():g}, and their scale is not "
        f"named. For a list, give celsius in place of stresses. For a file, settle it with "
        f"history_columns: {'; or '.join(ways)}."
    )
