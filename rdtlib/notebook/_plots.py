"""Data beside their model, and results beside the boundaries of a sequential test."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from rdtlib import display
from rdtlib._numerics._lifetimes import standard
from rdtlib.worksheets._sheet import Chart, Plot

_PERCENTS = np.array([0.0001, 0.001, 0.01, 0.1, 1, 5, 10, 25, 50, 75, 90, 99, 99.9, 99.999])
_MOST_POINTS = 300  # of a series; the first and the last 30 are always drawn


def draw(plot: Plot) -> None:
    """Show a probability plot, or one with two log axes."""

    def height(y: Any) -> Any:
        y = np.asarray(y, dtype=float)
        if plot.paper == "log":
            return y
        return standard("lognormal" if "normal" in plot.paper else "weibull", y, 1 - y)

    ax = display.axes(plot.xlabel, plot.ylabel, height=4.2)
    for (label, (x, y, *line)), marker in zip(plot.series.items(), itertools.cycle("os^Dv<>")):
        spaced = np.linspace(0, len(x) - 1, min(len(x), _MOST_POINTS)).astype(int)
        kept = np.unique(np.r_[np.arange(len(x))[:30], spaced, np.arange(len(x))[-30:]])
        [fitted] = ax.plot(line[0], height(line[1]), "-" if len(x) else "--", lw=1.3)
        dots: dict[str, Any] = {"color": fitted.get_color(), "marker": marker, "ls": "none"}
        [points] = ax.plot(np.take(x, kept), height(np.take(y, kept)), **dots)
        (points if len(x) else fitted).set_label(label)
    mark(ax, plot.marks)
    if plot.paper == "log":
        ax.set_yscale("log")
    else:
        low, high = ax.get_ylim()
        ticks = [p for p in _PERCENTS if low <= height(p / 100) <= high]
        ax.set_yticks(height(np.divide(ticks, 100)), [f"{p:g}%" for p in ticks])
    if plot.paper != "normal":
        ax.set_xscale("log")
    for axis in (ax.xaxis, ax.yaxis):
        low, high = axis.get_view_interval()
        if axis.get_scale() == "log" and 5 < high / low < 200:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:,g}")
            axis.set_minor_formatter(ticker.NullFormatter())
    ax.grid(alpha=0.3)
    alt = f"{plot.ylabel} against: {plot.xlabel.lower()}. Points are data, and lines are the fit."
    display.figure(ax, plot.caption, alt=alt)


def mark(ax: Axes, marks: Mapping[str, float]) -> None:
    """Draw a line at each of up to two places on the x axis."""
    for (label, place), style in zip(marks.items(), [":", "--"], strict=False):
        ax.axvline(place, color="black", ls=style, lw=1, label=label)


def sequential_chart(chart: Chart) -> None:
    """Show the regions in which to accept and to reject, and the results so far."""
    ax = display.axes(chart.xlabel, "Failures", height=4)
    rows = len(chart.accept)
    right = 1.12 * max([chart.accept[-1], *(x for x, _ in chart.seen)])
    top = max([rows + 1, *(y for _, y in chart.seen)])
    edges = np.r_[np.arange(rows + 1) - 0.5, top + 0.5]
    regions: dict[str, tuple[Any, ...]] = {
        "Accept": (edges[:-1], [*chart.accept, right], right, "#b5d9ee", "//"),
        "Reject": (edges, 0, [*chart.reject[:-1], right, right], "#f3cdb3", ".."),
    }
    for label, (y, start, end, colour, hatch) in regions.items():
        look: dict[str, Any] = {"fc": colour, "ec": "0.35", "hatch": hatch, "lw": 0.8}
        ax.fill_betweenx(y, start, end, step="post", label=label, **look)
    if chart.seen:
        x, y = np.transpose(chart.seen)
        ax.step(x, y, "o-", where="post", color="black", markevery=[-1], label="Results")
    ax.set(xlim=(0, right), ylim=(-0.5, top + 0.5))
    ax.locator_params(integer=True)
    alt = "Failures against the length of the test. The table below has both boundaries."
    display.figure(
        ax, "Mark the results as they come, and stop on reaching either region.", alt=alt
    )
