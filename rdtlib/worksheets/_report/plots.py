"""The figures of a worksheet's answer: curves, data beside their model, and sequential charts."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from rdtlib import display
from rdtlib._numerics._lifetimes import standard
from rdtlib.worksheets._engine.exhibits import Chart, Curve, Plot, Series

_PERCENTS = (0.0001, 0.001, 0.01, 0.1, 1, 5, 10, 25, 50, 75, 90, 99, 99.9, 99.999)
_MOST_POINTS = 300  # of a series that are drawn, evenly spaced
_TAIL_POINTS = 30  # at each end that are always drawn, since the tails show a poor fit


def curve(exhibit: Curve) -> None:
    """Show up to four curves, with their marks."""
    ax = display.axes(exhibit.xlabel, exhibit.ylabel, height=3.4)
    for (label, y), style in zip(exhibit.curves.items(), ["-", "--", "-.", ":"], strict=False):
        ax.plot(exhibit.x, y, style, label=label)
    _mark(ax, exhibit.marks)
    ax.set_ylim(exhibit.ylimits or (0, 1.05 * ax.dataLim.y1))
    ax.locator_params(axis="x", nbins=6, integer=np.asarray(exhibit.x).dtype.kind == "i")
    alt = f"The {exhibit.ylabel.lower()} against: {exhibit.xlabel.lower()}."
    display.figure(ax, exhibit.caption, alt=alt)


def data_and_model(plot: Plot) -> None:
    """Show a probability plot, or a plot with two logarithmic axes."""
    ax = display.axes(plot.xlabel, plot.ylabel, height=4.2)
    for (label, series), marker in zip(plot.series.items(), itertools.cycle("os^Dv<>")):
        _draw_series(ax, plot.paper, series, label, marker)
    _mark(ax, plot.marks)
    if plot.paper == "log":
        ax.set_yscale("log")
    else:
        _label_percentages(ax, plot.paper)
    if plot.paper != "normal":
        ax.set_xscale("log")
    _label_short_log_axes(ax)
    ax.grid(alpha=0.3)
    alt = f"{plot.ylabel} against: {plot.xlabel.lower()}. Points are data, and lines are the fit."
    display.figure(ax, plot.caption, alt=alt)


def _height(paper: str, y: Any) -> Any:
    """Where a value lies on the y axis of this `paper`, whose model is then a straight line."""
    y = np.asarray(y, dtype=float)
    if paper == "log":
        return y
    return standard("lognormal" if paper in ("normal", "lognormal") else "weibull", y, 1 - y)


def _draw_series(ax: Axes, paper: str, series: Series, label: str, marker: str) -> None:
    count = len(series.x)
    every = np.arange(count)
    spaced = np.linspace(0, count - 1, min(count, _MOST_POINTS)).astype(int)
    drawn = np.unique(np.r_[every[:_TAIL_POINTS], spaced, every[-_TAIL_POINTS:]])
    # A line with no points is an extrapolation, and so is dashed.
    [line] = ax.plot(series.line_x, _height(paper, series.line_y), "-" if count else "--", lw=1.3)
    x, y = np.take(series.x, drawn), _height(paper, np.take(series.y, drawn))
    [points] = ax.plot(x, y, color=line.get_color(), marker=marker, ls="none")
    (points if count else line).set_label(label)


def _label_percentages(ax: Axes, paper: str) -> None:
    low, high = ax.get_ylim()
    ticks = [percent for percent in _PERCENTS if low <= _height(paper, percent / 100) <= high]
    ax.set_yticks(_height(paper, np.divide(ticks, 100)), [f"{percent:g}%" for percent in ticks])


def _label_short_log_axes(ax: Axes) -> None:
    """An axis of one or two decades would have too few powers of ten, so it gets 1, 2 and 5."""
    for axis in (ax.xaxis, ax.yaxis):
        low, high = axis.get_view_interval()
        if axis.get_scale() == "log" and 5 < high / low < 200:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:,g}")
            axis.set_minor_formatter(ticker.NullFormatter())


def _mark(ax: Axes, marks: Mapping[str, float]) -> None:
    """Draw a line at each of up to two places on the x axis."""
    for (label, place), style in zip(marks.items(), [":", "--"], strict=False):
        ax.axvline(place, color="black", ls=style, lw=1, label=label)


def sequential_chart(chart: Chart) -> None:
    """Show the regions in which to accept and to reject, and the results so far."""
    ax = display.axes(chart.xlabel, "Failures", height=4)
    rows = len(chart.accept)
    right = 1.12 * max([chart.accept[-1], *(place for place, _ in chart.seen)])
    top = max([rows + 1, *(failures for _, failures in chart.seen)])
    # Each number of failures has a band of its own, from half below it to half above.
    edges = np.r_[np.arange(rows + 1) - 0.5, top + 0.5]
    look: dict[str, Any] = {"step": "post", "ec": "0.35", "lw": 0.8}
    accepting = [*chart.accept, right]
    rejecting = [*chart.reject[:-1], right, right]
    ax.fill_betweenx(edges[:-1], accepting, right, label="Accept", fc="#b5d9ee", hatch="//", **look)
    ax.fill_betweenx(edges, 0, rejecting, label="Reject", fc="#f3cdb3", hatch="..", **look)
    if chart.seen:
        x, y = np.transpose(chart.seen)
        ax.step(x, y, "o-", where="post", color="black", markevery=[-1], label="Results")
    ax.set(xlim=(0, right), ylim=(-0.5, top + 0.5))
    ax.locator_params(integer=True)
    alt = "Failures against the length of the test. The table below has both boundaries."
    caption = "Mark the results as they come, and stop on reaching either region."
    display.figure(ax, caption, alt=alt)
