"""The data of the tables and figures that go with an answer. `_report` draws them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from rdtlib._core._results import Sentence

if TYPE_CHECKING:
    from rdtlib.staged import StagedPlan


class Risk(NamedTuple):
    """One row of the table of risks: the probability achieved, and its definition."""

    name: str
    value: float
    definition: str


@dataclass(frozen=True)
class Curve:
    """Probabilities of passing, or whatever the `ylabel` names, against `x`.

    Attributes
    ----------
    curves : mapping
        The y values of each curve, by its label. A lone curve has an empty label.
    marks : mapping
        Up to two places on the x axis, by label.
    ylimits : tuple or None
        The range of the y axis. With None it runs from 0 to just above the data.
    """

    xlabel: str
    x: Any
    curves: Mapping[str, Any]
    marks: Mapping[str, float]
    caption: str = "The operating characteristic."
    ylabel: str = "Chance of passing"
    ylimits: tuple[float, float] | None = (0, 1.02)


class Series(NamedTuple):
    """The points of some data, and the line of the model that was fitted to them."""

    x: Any
    y: Any
    line_x: Any
    line_y: Any


@dataclass(frozen=True)
class Plot:
    """Data beside the model that was fitted to them.

    Attributes
    ----------
    paper : str
        The distribution that the axes make straight, or "log" for two logarithmic axes.
    """

    xlabel: str
    ylabel: str
    paper: str
    series: Mapping[str, Series]
    caption: str
    marks: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Chart:
    """The boundaries of a sequential test, by failures from 0, and the path of any results."""

    xlabel: str
    accept: Sequence[float]
    reject: Sequence[float]
    seen: Sequence[tuple[float, int]]


@dataclass(frozen=True)
class Table:
    """Rows of ready text. The `heading` stands above the rows' own labels."""

    caption: str
    heading: str
    rows: Mapping[str, Mapping[str, str]]
    note: str = ""


@dataclass(frozen=True)
class Plans:
    """Plans to compare. Each row is a call, so that one with no plan does not stop the others."""

    caption: str
    rows: Mapping[str, Callable[[], Sentence]]
    note: str = ""


# A staged plan stands for its own chart, and text for a paragraph.
Exhibit: TypeAlias = "Curve | Plot | Chart | Table | Plans | StagedPlan | str"
