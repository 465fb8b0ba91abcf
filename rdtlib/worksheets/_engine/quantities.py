"""The figures of an answer, each with its kind of unit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from rdtlib._core._results import Sentence, at_least, figure, percent


class Unit(StrEnum):
    """What a quantity measures. Times and rates are in the user's own unit of time."""

    COUNT = "count"
    TIME = "time"
    RATE = "rate"
    FIT = "fit"
    PROBABILITY = "probability"
    MONEY = "money"
    NUMBER = "number"


@dataclass(frozen=True)
class Quantity:
    """One figure of an answer.

    Attributes
    ----------
    name, label : str
        What a program calls it, and what a reader does.
    value : float or tuple
        Unrounded. A test with several stages, stresses or requirements has one for each.
    unit : str
        Its kind of unit: count, time, rate, fit, probability, money or number.
    text : str
        The value as it is shown, rounded to the safe side where there is one.
    """

    name: str
    label: str
    value: Any
    unit: str
    text: str


def quantity(
    name: str, label: str, value: Any, unit: Unit, write: Callable[[Any], str] = figure
) -> Quantity:
    """A quantity, whose text `write` makes from its value."""
    return Quantity(name, label, value, unit.value, write(value))


def summed(counts: int | tuple[int, ...]) -> str:
    """A number of units, or the numbers in the parts of a test."""
    if isinstance(counts, tuple):
        return " + ".join(map(str, counts))
    return f"{counts:,}"


def _limits(most: int | tuple[int, ...]) -> str:
    if isinstance(most, tuple):
        return ", ".join(map(str, most))
    return str(most)


# The figures that plans of any kind may have, in the order in which they are shown.
_OF_PLANS: dict[str, tuple[str, Unit, Callable[[Any], str]]] = {
    "units": ("Units", Unit.COUNT, summed),
    "allocation": ("By stress", Unit.COUNT, summed),
    "first_sample": ("First sample", Unit.COUNT, summed),
    "duration": ("Duration", Unit.TIME, at_least),
    "total_time": ("Total time", Unit.TIME, at_least),
    "max_failures": ("May fail", Unit.COUNT, _limits),
    "last_failure": ("Stop at failure", Unit.COUNT, str),
    "factor": ("k-factor", Unit.NUMBER, at_least),
    "assurance": ("Assurance", Unit.PROBABILITY, percent),
    "cost": ("Expected cost", Unit.MONEY, figure),
    "consumer_risk": ("Consumer's risk", Unit.PROBABILITY, percent),
    "producer_risk": ("Producer's risk", Unit.PROBABILITY, percent),
}
PLAN_LABELS = [label for label, _, _ in _OF_PLANS.values()]


def of_plan(plan: Sentence) -> list[Quantity]:
    """The size, the rule and the risks of a plan, as far as it has them."""
    values = _values(vars(plan))
    return [
        quantity(name, label, values[name], unit, write)
        for name, (label, unit, write) in _OF_PLANS.items()
        if values.get(name) is not None
    ]


def _values(fields: Mapping[str, Any]) -> dict[str, Any]:
    """A plan's fields, under names that mean the same for every kind of plan."""
    values = dict(fields)
    if "allocation" in values:
        values["allocation"] = tuple(values["allocation"].values())
    if "accept_at" in values:
        values["first_sample"] = values["accept_at"][0]
    if values.get("ended_by") == "failure":
        # Such a test stops at that failure, whereas one ended by time passes with it.
        values["last_failure"] = values.pop("max_failures", None)
    return values
