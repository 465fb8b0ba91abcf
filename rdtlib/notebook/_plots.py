"""Data beside their model, on axes that make the model a straight line."""

import itertools
from typing import Any

import numpy as np
from matplotlib import ticker

from rdtlib import display
from rdtlib._numerics._lifetimes import standard
from rdtlib.worksheets._sheet import Plot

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
    for (label, place), style in zip(plot.marks.items(), [":", "--"], strict=False):
        ax.axvline(place, color="black", ls=style, lw=1, label=label)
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
