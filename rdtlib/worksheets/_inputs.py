"""A worksheet's parameters, and which of them were given, used and assumed."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import plain
from rdtlib.worksheets import _kinds

# A value written {ASSUMED: value} comes from a stored result, in which nobody had given it.
ASSUMED = "assumed"


@dataclass(frozen=True)
class Parameter:
    """One parameter. Its `example` is assumed for the user's problem too, unless it is `own`.

    Attributes
    ----------
    kind : Kind
        Its range and its unit.
    own : bool
        Whether the example's value belongs to the example's product, as a prior does.
    setting : bool
        Whether it says nothing of the problem, so that the worked example stays one.
    absent : str
        What is assumed without a value.
    only : str
        When it is used, if not always.
    """

    kind: _kinds.Kind
    meaning: str
    example: Any = None
    own: bool = False
    setting: bool = False
    absent: str = ""
    only: str = ""

    def __str__(self) -> str:
        lead = "The worked example has" if self.own else "Assumed, if not given:"
        example = f" {lead} {written(self.example)}" * (self.example is not None)
        return f"{self.meaning} {self.kind}{example}"


TITLE = Parameter(_kinds.TEXT, "A heading for the report.", setting=True)
FAILURES = Parameter(
    _kinds.COUNT, "The failures seen, once the test has been run.", only="find is not risks"
)
TESTED = Parameter(_kinds.SIZE, "The units that were tested.", only="the failures seen are given")
ASSURANCE = Parameter(
    _kinds.PROBABILITY, "The chance of passing that the producer wants.", 0.7, setting=True
)
# What a report's first page says of itself. Every worksheet takes these, and the title.
DOCUMENT = {
    key: Parameter(_kinds.TEXT, meaning, setting=True)
    for key, meaning in {
        "document": "The report's number.",
        "revision": "Its revision.",
        "date": "Its date. Without one, it has the day on which it is made.",
        "customer": "The customer.",
        "part": "The part or product.",
        "specification": "The specification that states the requirement.",
        "failure_definition": "What counts as a failure.",
        "time_unit": "The unit of every time, such as hours or cycles. Nothing is converted.",
    }.items()
}
SAVED = Parameter(_kinds.SAVED, "The plan that a verdict should be judged against.", setting=True)
COLUMNS = Parameter(
    _kinds.WORDS,
    "How to read that file: its headers by role, and the words that a refusal asks for.",
    only="a file is given",
)


class Inputs:
    """The values of one run. Reading one marks it as used, and as assumed if it was not given."""

    def __init__(
        self, name: str, parameters: Mapping[str, Parameter], values: Mapping[str, object]
    ) -> None:
        self.name, self.parameters, self.example = name, parameters, True
        self._given: dict[str, Any] = {}
        self._stored: dict[str, Any] = {}
        self.used: dict[str, Any] = {}
        for key, value in values.items():
            if key not in parameters:
                _checks.known(key, parameters, f"{name} has no parameter", f"rdt list {name}")
            if isinstance(value, dict) and list(value) == [ASSUMED]:
                self._stored[key] = value[ASSUMED]
            elif value is not None:
                self._given[key] = parameters[key].kind.read(key, value)
                self.example &= parameters[key].setting
        self.used["title"] = self.optional("title") or ""
        for key in self._given:
            if key in DOCUMENT or key == "saved_plan":
                self.used[key] = self.optional(key)

    def given(self, key: str) -> bool:
        """Whether the user gave it, whatever its value."""
        return key in self._given

    def stored(self, key: str) -> bool:
        """Whether a stored result holds a value that was assumed."""
        return key in self._stored

    def get(self, key: str) -> Any:
        """The value, which may be None."""
        if key in self.used:
            return self.used[key]
        parameter = self.parameters[key]
        usual = parameter.example if self.example or not parameter.own else None
        return self.used.setdefault(key, self._given.get(key, self._stored.get(key, usual)))

    def check(self, key: str, remedy: str = "") -> Any:
        """A value that is needed, held to its declared range."""
        parameter = self.parameters[key]
        if (value := self.get(key)) is None:
            said = f"{key} is needed, but not given. {parameter.meaning} {remedy}"
            raise InputError(said.strip())
        return parameter.kind.check(key, value)

    def optional(self, key: str) -> Any:
        """The same, or None for a value that is left out."""
        value = self.get(key)
        return None if value is None else self.parameters[key].kind.check(key, value)

    def several(self, *keys: str) -> dict[str, Any]:
        """Each of these, as `optional` gives it."""
        return {key: self.optional(key) for key in keys}

    def needed(self, key: str, remedy: str = "") -> Any:
        """A value for which this question cannot take the usual assumption."""
        self.assume(key, None)
        return self.check(key, remedy)

    def stated(self, key: str) -> Any:
        """The same, or None for a value that is left out."""
        return self.check(key) if self.given(key) else None

    def assume(self, key: str, value: object) -> Any:
        """A value, for which this question has an assumption of its own."""
        self.used.setdefault(key, self._given.get(key, value))
        return self.optional(key)

    def either(self, *keys: str) -> str:
        """Of several ways to say one thing, the one that was given; or else the first."""
        given = {key: True for key in keys if key in self._given}
        return _checks.one_given(**given) if given else keys[0]

    def belief(self, key: str, remedy: str) -> Any:
        """A prior, which the user's problem cannot take from the worked example."""
        return self.check(key, f"The worked example's is about another product. {remedy}")

    def allow(self, key: str, value: object) -> None:
        """Take a given value that only says what the question takes for granted."""
        if key in self._given and self._given[key] == value:
            self.get(key)

    def refuse_unused(self) -> None:
        """Refuse a value that would be ignored, so that nobody takes it for used."""
        for key, value in self._given.items():
            if key not in self.used:
                only = self.parameters[key].only
                asked = [
                    f", and {k} is {self.used[k]}" for k in ("find", "kind") if f"{k} is" in only
                ]
                _checks.refuse(key, value, f"it is used only if {only}{''.join(asked)}.")

    @cached_property
    def assumed(self) -> dict[str, Any]:
        """The values that were used and not given, once all have been read."""
        keys = [key for key in self.used if key not in self._given and key != "title"]
        keys = [key for key in keys if self.used[key] is not None or self.parameters[key].absent]
        return {key: self.used[key] for key in sorted(keys, key=[*self.parameters].index)}

    def borrowed(self) -> list[str]:
        """The example's own values that stand in the user's problem, as a stored file may have."""
        own = [key for key in self._stored if "prior" in key and self.parameters[key].own]
        return [key for key in own if self.used.get(key) is not None and not self.example]

    def summary(self) -> str:
        """A sentence on what was assumed; empty if nothing was."""
        values = "; ".join(
            f"{key} = {self.parameters[key].absent if value is None else written(value)}"
            for key, value in self.assumed.items()
        )
        if self.example:
            return f"This is the worked example, and no plan for your product. Assumed: {values}."
        return values and f"Assumed, since not given: {values}."


def written(value: object) -> str:
    """A value as it would be typed."""
    return value if isinstance(value, str) else json.dumps(plain(value)).replace('"', "")
