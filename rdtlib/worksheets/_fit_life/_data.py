"""The lifetimes that fit-life is given, and how their stress is to be taken."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rdtlib import history, life
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib._core._results import plural
from rdtlib.history._answers import doubt_error, known_as
from rdtlib.history._headers import TEMPERATURES
from rdtlib.worksheets._engine.findings import Findings
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._fit_life._parameters import (
    CELSIUS,
    FAILED,
    HISTORY_FILE,
    LAST_SEEN,
    MODEL,
    STRESSES,
    TIMES,
)
from rdtlib.worksheets._shared import files
from rdtlib.worksheets._shared.parameters import HISTORY_COLUMNS

# For each scale of temperature, what it reads at 0 °C and how many of its degrees make one kelvin.
_SCALES = {"celsius": (0, 1), "kelvin": (273.15, 1), "fahrenheit": (32, 1.8)}


@dataclass(frozen=True)
class LifeData:
    """The lifetimes, and the law that links them to their stresses.

    Attributes
    ----------
    lives : dict
        The keywords `times`, `failed` and `last_seen` of `rdtlib.life`. The last two may be None.
    stresses : array or None
        Each unit's, in degrees Celsius for the `model` arrhenius. None if all are at one stress.
    """

    lives: dict[str, Any]
    stresses: Floats | None
    model: str
    time_unit: str

    def fit(self, distribution: str, shape: float | None) -> life.LifeFit:
        """Fit all the lifetimes."""
        keywords: dict[str, Any] = {**self.lives, "distribution": distribution, "shape": shape}
        if self.stresses is None:
            return life.fit(**keywords)
        if self.model == "arrhenius":
            return life.fit_arrhenius(celsius=self.stresses, **keywords)
        return life.fit_inverse_power(stresses=self.stresses, **keywords)

    def at(self, *levels: float) -> "LifeData":
        """The lifetimes at some of the stresses."""
        assert self.stresses is not None
        here = np.isin(self.stresses, levels)
        lives = {
            key: None if values is None else np.array(values)[here]
            for key, values in self.lives.items()
        }
        return replace(self, lives=lives, stresses=self.stresses[here] if len(levels) > 1 else None)

    @property
    def times(self) -> Floats:
        """When each unit failed, or was taken off test."""
        return np.array(self.lives["times"])

    @property
    def failed(self) -> Any:
        """Whether each unit failed, as an array."""
        if self.lives["failed"] is None:
            return np.ones(len(self.times), dtype=bool)
        return np.array(self.lives["failed"])

    @property
    def levels(self) -> list[float]:
        """The different stresses, in order. There are none if all units are at one."""
        return [] if self.stresses is None else np.unique(self.stresses).tolist()

    @property
    def failing_levels(self) -> list[float]:
        """The stresses at which units failed, in order."""
        return [] if self.stresses is None else np.unique(self.stresses[self.failed]).tolist()

    def named(self, level: float) -> str:
        """A stress in words."""
        return f"{level:g} °C" if self.model == "arrhenius" else f"stress {level:,.6g}"


class _Given(NamedTuple):
    """Lifetimes as a list or a file gives them, with the units that it names."""

    lives: dict[str, Any]
    stresses: Sequence[float]
    stress_unit: str
    time_unit: str = ""


def read(question: Question[Any]) -> LifeData:
    """Read the lifetimes from a file or from lists, and settle the law of their stress."""
    inputs = question.inputs
    if inputs.which(TIMES, HISTORY_FILE) is TIMES:
        given = _from_lists(inputs, question.findings)
    else:
        given = _from_file(inputs, question.findings)
    model = _read_model(inputs, given)
    stresses = None
    if model == "arrhenius":
        stresses = _in_celsius(np.array(given.stresses), given.stress_unit, inputs)
    elif model != "none":
        stresses = np.array(given.stresses)
    return LifeData(given.lives, stresses, model, question.time_unit(given.time_unit))


def _from_lists(inputs: Inputs, findings: Findings) -> _Given:
    lives: dict[str, Any] = {
        "times": inputs.need(TIMES, "Or give a history_file."),
        "failed": inputs.optional(FAILED),
        "last_seen": inputs.optional(LAST_SEEN),
    }
    form = inputs.which(STRESSES, CELSIUS)
    stresses = inputs.optional(form) or ()
    lists = lives | {form.name: stresses}
    _checks.same_length("unit", **{name: values for name, values in lists.items() if values})
    if inputs.example:
        findings.note("The example's lives are simulated.")
    return _Given(lives, stresses, "celsius" if form is CELSIUS else "")


def _from_file(inputs: Inputs, findings: Findings) -> _Given:
    found = files.read(inputs, HISTORY_FILE, partial(history.lives, intervals=True))
    findings.read.append(str(found))
    groups = len(set(found.groups))
    if groups > 1:
        findings.note(
            f"The file names {plural(groups, 'group')}, and the fit pools them. If they differ, "
            "the shape is too low. Read one alone with `only` in history_columns."
        )
    lives = {"times": found.times, "failed": found.failed, "last_seen": found.last_seen}
    stresses = () if np.isnan(found.stresses[0]) else found.stresses
    return _Given(lives, stresses, found.stress_unit, found.time_unit)


def _read_model(inputs: Inputs, given: _Given) -> str:
    if len(set(given.stresses)) <= 1:
        model = inputs.assume(MODEL, "none")
        if model != "none":
            _checks.refuse("model", model, "the lives are all at one stress.")
        return model
    is_temperature = given.stress_unit in (*TEMPERATURES, "temperature")
    model = inputs.assume(MODEL, "arrhenius" if is_temperature else "inverse-power")
    if model == "none":
        rule = "the lives are at several stresses. Read one alone with `only` in history_columns."
        _checks.refuse("model", model, rule)
    return model


def _in_celsius(temperatures: Floats, unit: str, inputs: Inputs) -> Floats:
    if unit in _SCALES:
        zero, degrees = _SCALES[unit]
        # Rounded, so that a temperature which went through kelvin is again the one in the file.
        return np.round((temperatures - zero) / degrees, 9)
    if unit not in ("", "temperature"):
        _checks.refuse("model", "arrhenius", f"the stresses are in {unit}, and no temperatures.")
    cause = (
        f"The temperatures run from {temperatures.min():g} to {temperatures.max():g}, and their "
        "scale is not named."
    )
    if not inputs.given(HISTORY_FILE):
        raise InputError(f"{cause} Give celsius in place of stresses.", parameter=STRESSES.name)
    words = inputs.unchecked(HISTORY_COLUMNS)
    said = words if isinstance(words, dict) else {}
    ways = {f"for {scale.title()}": said | {"kelvin_from": scale} for scale in TEMPERATURES}
    with known_as(HISTORY_FILE.name, HISTORY_COLUMNS.name):
        raise doubt_error(cause, ways)
