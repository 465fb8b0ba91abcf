"""The acceleration of a timed test: given as a factor, or worked out from its conditions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from rdtlib import acceleration
from rdtlib._core._results import Sentence, figure
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.findings import Findings
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.question import in_brief
from rdtlib.worksheets._engine.working import Step

_HOTTEST_USE = 230  # degrees Celsius; a temperature of use above this is likelier in kelvin
_LOWERED = 0.8  # what a law's constant is multiplied by, to show how much an answer leans on it


def _condition(name: str, kind: kinds.Kind[float], label: str, meaning: str) -> Parameter[float]:
    return Parameter(name, kind, label, meaning, condition="acceleration is not given")


ACCELERATION = Parameter(
    "acceleration",
    kinds.ACCELERATION,
    "Acceleration factor",
    "The time in use that one unit of time on test stands for. Or give the conditions below.",
)
ACTIVATION_ENERGY = _condition(
    "activation_energy",
    kinds.POSITIVE,
    "Activation energy",
    "The activation energy in eV, for a test at a raised temperature.",
)
USE_CELSIUS = _condition(
    "use_celsius", kinds.CELSIUS, "Temperature in use", "The part's temperature in use."
)
TEST_CELSIUS = _condition(
    "test_celsius", kinds.CELSIUS, "Temperature on test", "The part's temperature on test."
)
EXPONENT = _condition(
    "exponent",
    kinds.POSITIVE,
    "Exponent",
    "The power of the stress, or of the humidity, as which life falls.",
)
USE_STRESS = _condition(
    "use_stress",
    kinds.POSITIVE_READING,
    "Stress in use",
    "The load, voltage or range of a thermal cycle, in use.",
).only_if("neither acceleration nor a humidity is given")
TEST_STRESS = _condition(
    "test_stress",
    kinds.POSITIVE_READING,
    "Stress on test",
    "The stress on test, in the same unit as the stress in use.",
).only_if(USE_STRESS.condition)
USE_HUMIDITY = _condition(
    "use_humidity",
    kinds.POSITIVE,
    "Humidity in use",
    "For Peck's law, the relative humidity in use, such as 60%.",
)
TEST_HUMIDITY = _condition(
    "test_humidity", kinds.POSITIVE, "Humidity on test", "The relative humidity on test."
)

_HEAT = (ACTIVATION_ENERGY, USE_CELSIUS, TEST_CELSIUS)
_HUMIDITY = (USE_HUMIDITY, TEST_HUMIDITY)
_LOAD = (EXPONENT, USE_STRESS, TEST_STRESS)
# The parameters from which a factor is worked out, in place of ACCELERATION.
OF_LAWS = (*_HEAT, *_LOAD, *_HUMIDITY)


@dataclass(frozen=True)
class _Law:
    """A function of `rdtlib.acceleration`, with the arguments that the user gave for it."""

    function: Callable[..., acceleration.Acceleration]
    arguments: dict[str, float]

    def result(self, lowered: str = "") -> acceleration.Acceleration:
        """The law's result, with the argument of that name `lowered` if the law has it."""
        arguments = dict(self.arguments)
        if lowered in arguments:
            arguments[lowered] *= _LOWERED
        return self.function(**arguments)


def _read_laws(inputs: Inputs) -> list[_Law]:
    def values(*parameters: Parameter[float]) -> dict[str, float]:
        return {one.name: inputs.need(one) for one in parameters}

    if inputs.given(*_HUMIDITY):  # Peck's law includes the temperature, and uses the exponent
        return [_Law(acceleration.peck, values(*_HEAT, EXPONENT, *_HUMIDITY))]
    laws = []
    if inputs.given(*_HEAT):
        laws.append(_Law(acceleration.arrhenius, values(*_HEAT)))
    if inputs.given(*_LOAD):
        exponent, use, test = values(*_LOAD).values()
        arguments = {"exponent": exponent, "use": use, "test": test}
        laws.append(_Law(acceleration.inverse_power, arguments))
    return laws


class Conditions:
    """The acceleration `factor`, and any laws that gave it. Two laws' factors are multiplied."""

    def __init__(self, inputs: Inputs) -> None:
        self._laws = [] if inputs.given(ACCELERATION) else _read_laws(inputs)
        if self._laws:
            self.factor = self._product()
        else:
            self.factor = inputs.optional(ACCELERATION) or 1.0

    def _product(self, lowered: str = "") -> float:
        return math.prod(law.result(lowered).factor for law in self._laws)

    def explain(self, findings: Findings, answer_at: Callable[[float], Sentence]) -> None:
        """Say where the factor comes from, and what the answer would be at a lower one."""
        for law in self._laws:
            findings.remark(str(law.result()))
            self._note_sensitivity(findings, law, answer_at)
            use_celsius = law.arguments.get("use_celsius", 0)
            if use_celsius > _HOTTEST_USE:
                findings.note(f"use_celsius is {use_celsius:g}. Check that it is not in kelvin.")
        if self._laws and self.factor < 1:
            findings.note("The test is milder than use. Check that the conditions are not swapped.")

    def _note_sensitivity(
        self, findings: Findings, law: _Law, answer_at: Callable[[float], Sentence]
    ) -> None:
        constants = [
            ("activation_energy", "activation energy", " eV"),
            ("exponent", "exponent", ""),
        ]
        for argument, words, unit in constants:
            if argument in law.arguments:
                factor = self._product(lowered=argument)
                findings.note(
                    f"If the {words} is a fifth lower, at {_LOWERED * law.arguments[argument]:g}"
                    f"{unit}, the acceleration is {figure(factor)}. Then: "
                    f"{in_brief(partial(answer_at, factor))}"
                )

    def on_test(self) -> str:
        """The conditions at which the test is run, for the report."""
        given = {key: value for law in self._laws for key, value in law.arguments.items()}
        wordings = {
            "test_celsius": "{:g} °C",
            "test_humidity": "a relative humidity of {:g}",
            "test": "a stress of {:,.10g}",
        }
        return ", ".join(text.format(given[key]) for key, text in wordings.items() if key in given)

    def assumptions(self) -> list[str]:
        """What an accelerated test takes for granted. There is nothing at a factor of 1."""
        if self.factor == 1:
            return []
        return [
            "The acceleration is known, and the test's conditions cause the same failures as use "
            "does."
        ]

    def steps(self) -> list[Step]:
        """The calculation of the factor, if it comes from a law."""
        formulas, numbers = [], []
        for law in self._laws:
            given = law.arguments
            if "activation_energy" in given:
                energy = number(given["activation_energy"])
                use = number(given["use_celsius"] + 273.15)
                test = number(given["test_celsius"] + 273.15)
                formulas.append("exp[(E / k)(1 / T use − 1 / T test)], in kelvin")
                numbers.append(f"EXP({energy} / 0.00008617333262 × (1 / {use} - 1 / {test}))")
            if "exponent" in given:
                use = number(given.get("use") or given["use_humidity"])
                test = number(given.get("test") or given["test_humidity"])
                formulas.append("(stress on test / stress in use)^m")
                numbers.append(f"({test} / {use})^{number(given['exponent'])}")
        if not formulas:
            return []
        quantity = f"Acceleration A = {', times '.join(formulas)}"
        return [Step(quantity, " × ".join(numbers), self.factor)]
