"""The acceleration of a timed test: given as a factor, or worked out from its conditions."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from rdtlib import acceleration
from rdtlib._core._results import figure
from rdtlib.worksheets import _kinds
from rdtlib.worksheets._inputs import Inputs, Parameter
from rdtlib.worksheets._sheet import Worksheet, brief

_HEAT = ("activation_energy", "use_celsius", "test_celsius")
_DAMP, _LOAD = ("use_humidity", "test_humidity"), ("use_stress", "test_stress")
_HOT = 230  # a temperature of use above this is likelier in kelvin


def parameters(only: str, usual: float | None = None) -> dict[str, Parameter]:
    """Their declarations, for questions that `only` describes. `usual` is the factor assumed."""
    either = f"{only}, and acceleration is not given"
    meanings = {
        "activation_energy": (_kinds.POSITIVE, "For a test at a raised temperature, in eV."),
        "use_celsius": (_kinds.CELSIUS, "The part's temperature in use."),
        "test_celsius": (_kinds.CELSIUS, "Its temperature on test."),
        "exponent": (
            _kinds.POSITIVE,
            "The power of the stress, or of the humidity, as which life falls.",
        ),
        "use_stress": (
            _kinds.POSITIVE_READING,
            "The load, voltage or range of a thermal cycle, in use.",
        ),
        "test_stress": (_kinds.POSITIVE_READING, "The same on test, in the same unit."),
        "use_humidity": (_kinds.POSITIVE, "For Peck's law, the relative humidity in use, as 60%."),
        "test_humidity": (_kinds.POSITIVE, "The same on test."),
    }
    factor = (
        "The time in use that one unit of time on test stands for. Or give the conditions below."
    )
    declared = {key: Parameter(*pair, only=either) for key, pair in meanings.items()}
    for key in _LOAD:
        declared[key] = Parameter(*meanings[key], only=f"{only}, with no acceleration or humidity")
    return {"acceleration": Parameter(_kinds.POSITIVE, factor, usual, only=only), **declared}


class Conditions:
    """The `factor`, and the laws that gave it. The factors of two laws are multiplied."""

    def __init__(self, inputs: Inputs) -> None:
        self.laws: list[tuple[Callable[..., acceleration.Acceleration], dict[str, Any]]] = []

        def any_of(*keys: str) -> bool:
            return not inputs.given("acceleration") and any(map(inputs.given, keys))

        def values(*keys: str) -> dict[str, Any]:
            return {key: inputs.check(key) for key in keys}

        if any_of(*_DAMP):
            self.laws.append((acceleration.peck, values(*_HEAT, "exponent", *_DAMP)))
        elif any_of(*_HEAT):
            self.laws.append((acceleration.arrhenius, values(*_HEAT)))
        if any_of("exponent", *_LOAD) and not any_of(*_DAMP):
            load = {
                key.removesuffix("_stress"): one for key, one in values("exponent", *_LOAD).items()
            }
            self.laws.append((acceleration.inverse_power, load))
        self.factor: float = (
            self._scaled("") if self.laws else inputs.optional("acceleration") or 1.0
        )

    def _scaled(self, lowered: str) -> float:
        """The factor, with one constant a fifth lower."""
        return math.prod(
            law(**{key: 0.8 * one if key == lowered else one for key, one in given.items()}).factor
            for law, given in self.laws
        )

    def describe(self, sheet: Worksheet, answer: Callable[[float], object]) -> None:
        """Say where the factor comes from, and how the `answer` for a factor leans on that."""
        for law, given in self.laws:
            sheet.plan_remarks.append(str(law(**given)))
            for key, unit in {"activation_energy": " eV", "exponent": ""}.items():
                if key in given:
                    lower = self._scaled(key)
                    sheet.note(
                        f"If the {key.replace('_', ' ')} is a fifth lower, at "
                        f"{0.8 * given[key]:g}{unit}, the acceleration is {figure(lower)}. Then: "
                        f"{brief(partial(answer, lower))}"
                    )
            if given.get("use_celsius", 0) > _HOT:
                sheet.note(
                    f"use_celsius is {given['use_celsius']:g}. Check that it is not in kelvin."
                )
        if self.laws and self.factor < 1:
            sheet.note("The test is milder than use. Check that the conditions are not swapped.")
