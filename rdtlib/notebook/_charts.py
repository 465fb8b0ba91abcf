"""Drawings that several notebooks share."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from rdtlib import display
from rdtlib._core._results import listed
from rdtlib.staged import StagedPlan

_MOST_CELLS = 3000


def flow(
    boxes: Mapping[str, tuple[float, float, str]],
    arrows: Iterable[tuple[str, str, str]],
    height: float,
    faint: Iterable[str] = (),
) -> Axes:
    """Draw a flow chart.

    Parameters
    ----------
    boxes : mapping
        By key: x and y, from 0 to 1, and a text.
    arrows : iterable
        For each, the keys of its two boxes, and a label that may be empty.
    height : float
        In inches.
    faint : iterable of str
        The keys of boxes to draw dashed.

    Returns
    -------
    matplotlib.axes.Axes
        To show with `rdtlib.display.figure`.

    Examples
    --------
    >>> boxes = {"a": (0.2, 0.5, "Test"), "b": (0.8, 0.5, "Accept")}
    >>> flow(boxes, [("a", "b", "pass")], 1).texts[0].get_text()
    'Test'
    """
    ax = display.axes("", "", height=height)
    ax.set(xlim=(0, 1), ylim=(0, 1))
    ax.axis("off")
    drawn, outside = {}, set(faint)
    for key, (x, y, text) in boxes.items():
        look = {"fc": "white", "ls": "--"} if key in outside else {"fc": "#dcecf5"}
        box = {"boxstyle": "round,pad=0.4", "ec": "#444444", **look}
        drawn[key] = ax.text(x, y, text, ha="center", va="center", size=13, bbox=box)
    for start, end, label in arrows:
        ends = {"patchA": drawn[start].get_bbox_patch(), "patchB": drawn[end].get_bbox_patch()}
        ax.annotate("", boxes[end][:2], boxes[start][:2], arrowprops={"arrowstyle": "-|>", **ends})
        if label:
            x, y = np.add(boxes[start][:2], boxes[end][:2]) / 2
            plain = {"fc": "white", "ec": "none", "pad": 1}
            ax.text(x, y, label, ha="center", va="center", size=12, bbox=plain)
    return ax


def staged_chart(test: StagedPlan) -> None:
    """Show which results pass: as a grid for two small stages, and otherwise as a table.

    Parameters
    ----------
    test : StagedPlan
        From `rdtlib.staged`.

    Examples
    --------
    >>> from rdtlib import staged
    >>> test = staged.risks(units=[5, 5], acceptable=0.9, rejectable=0.6, threshold=1)
    >>> staged_chart(test)  # doctest: +ELLIPSIS
    {...accept (A) or reject (R)...}
    """
    if len(test.units) == 1:
        display.say(f"The failures that pass: at most {test.chart()[()]}.")
        return
    most, labels = _shortened_chart(test)
    stages = f"Stages of {listed(test.units)} trials"
    if most.ndim == 1 and len(most) <= 16 and most.max() <= 10:  # which fits in a figure
        _chart_as_grid(most, labels[0], test.units[-1], stages)
    elif most.size > _MOST_CELLS:
        display.say("The chart is too large to show. Give the failures to get a verdict.")
    else:
        _chart_as_table(most, labels, stages)


def _shortened_chart(test: StagedPlan) -> tuple[Any, list[list[str]]]:
    """The most failures that pass in the last stage, and the labels of the earlier stages' counts.

    The array has an axis for each earlier stage, and -1 where no result passes. Past some count,
    more failures in a stage change nothing, so a long axis is cut there and ends in a "+".
    """
    earlier = test.units[:-1]
    allowed = [-1 if count is None else count for count in test.chart().values()]
    most = np.reshape(allowed, np.add(earlier, 1))
    labels = []
    for axis, units in enumerate(earlier):
        other_axes = tuple(set(range(most.ndim)) - {axis})
        changes = np.diff(most, axis=axis).any(axis=other_axes)
        top = units if units <= 8 else int(np.flatnonzero(np.r_[True, changes])[-1])
        most = most.take(range(top + 1), axis=axis)
        labels.append(_count_labels(top, units))
    return most, labels


def _count_labels(top: int, units: int) -> list[str]:
    """The counts from 0 to `top`. The last stands for any more, if so many `units` allow that."""
    return [*map(str, range(top)), f"{top}+" if top < units else str(top)]


def _chart_as_grid(most: Any, labels: list[str], last: int, stages: str) -> None:
    top = min(last, max(most.max() + 1, 5))
    rows = np.arange(top + 1)
    passes = rows[:, None] <= most
    ax = display.axes("Failures in stage 1", "Failures in stage 2", height=1 + 0.4 * len(rows))
    colours = ListedColormap(["white", "#b5d9ee"])
    ax.pcolormesh(np.arange(len(most)), rows, passes, cmap=colours, vmin=0, vmax=1, ec="0.7")
    for (y, x), passed in np.ndenumerate(passes):
        ax.text(x, y, "A" if passed else "R", ha="center", va="center")
    ax.set_xticks(range(len(most)), labels)
    ax.set_yticks(rows, _count_labels(top, last))
    alt = f"For 0, 1, ... failures in stage 1, stage 2 may have {listed(most)}; -1 is none."
    display.figure(ax, f"{stages}: accept (A) or reject (R).", alt=alt)


def _chart_as_table(most: Any, labels: list[list[str]], stages: str) -> None:
    cells = np.where(most < 0, "–", most.astype(str))
    names = [f"Stage {stage}" for stage in range(1, len(labels) + 1)]
    if most.ndim == 1:
        index = pd.MultiIndex.from_product(labels, names=names)
        columns = ["Most in stage 2"]
    else:
        index = pd.MultiIndex.from_product(labels[:-1], names=names[:-1])
        columns = [f"{names[-1]}:\n{label}" for label in labels[-1]]
    frame = pd.DataFrame(cells.reshape(len(index), -1), index, columns)
    display.table(
        frame,
        f"{stages}: the most failures that pass in the last stage, given those before it.",
        note="A dash means that the test is already failed." if most.min() < 0 else "",
        folded=len(frame) > 30,
    )
