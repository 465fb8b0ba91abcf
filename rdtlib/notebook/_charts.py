"""Drawings that several notebooks share."""

from collections.abc import Iterable, Mapping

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
    *earlier, last = test.units
    if not earlier:
        display.say(f"The failures that pass: at most {test.chart()[()]}.")
        return
    most = np.reshape([-1 if c is None else c for c in test.chart().values()], np.add(earlier, 1))
    labels = []
    for axis, units in enumerate(earlier):
        # Past some count, more failures in an earlier stage change nothing.
        changes = np.diff(most, axis=axis).any(axis=tuple(set(range(most.ndim)) - {axis}))
        top = units if units <= 8 else int(np.flatnonzero(np.r_[True, changes])[-1])
        most = most.take(range(top + 1), axis=axis)
        labels.append([*map(str, range(top)), f"{top}{'+' * (top < units)}"])
    stages = f"Stages of {listed(test.units)} trials"
    if most.ndim == 1 and len(most) <= 16 and most.max() <= 10:
        rows = np.arange(min(last, max(most.max() + 1, 5)) + 1)
        passes = rows[:, None] <= most
        ax = display.axes("Failures in stage 1", "Failures in stage 2", height=1 + 0.4 * len(rows))
        colours = ListedColormap(["white", "#b5d9ee"])
        ax.pcolormesh(np.arange(len(most)), rows, passes, cmap=colours, vmin=0, vmax=1, ec="0.7")
        for (y, x), passed in np.ndenumerate(passes):
            ax.text(x, y, "A" if passed else "R", ha="center", va="center")
        ax.set_xticks(range(len(most)), labels[0])
        ax.set_yticks(rows, [f"{y}{'+' * int(y == rows[-1] < last)}" for y in rows])
        alt = f"For 0, 1, ... failures in stage 1, stage 2 may have {listed(most)}; -1 is none."
        display.figure(ax, f"{stages}: accept (A) or reject (R).", alt=alt)
    elif most.size > _MOST_CELLS:
        display.say("The chart is too large to show. Give the failures to get a verdict.")
    else:
        cells = np.where(most < 0, "–", most.astype(str))
        names = [f"Stage {i}" for i in range(1, len(labels) + 1)]
        frame = pd.Series(cells.ravel(), pd.MultiIndex.from_product(labels, names=names))
        shown = frame.to_frame(f"Most in stage {len(test.units)}")
        if most.ndim > 1:
            index = pd.MultiIndex.from_product(labels[:-1], names=names[:-1])
            columns = [f"{names[-1]}:\n{label}" for label in labels[-1]]
            shown = pd.DataFrame(cells.reshape(len(index), -1), index, columns)
        display.table(
            shown,
            f"{stages}: the most failures that pass in the last stage, given those before it.",
            note="A dash means that the test is already failed." * int(most.min() < 0),
            folded=len(shown) > 30,
        )
