"""Sentences, tables and figures for notebooks, in the book's style.

Each is one self-contained output, so it looks the same in JupyterLab, in the book and in the
report of `rdt run`. This module needs the `book` extra.
"""

import base64
import io
import math
from collections.abc import Callable
from contextvars import ContextVar
from html import escape
from typing import Any

import matplotlib as mpl
import pandas as pd
from cycler import cycler
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rdtlib._core import _html
from rdtlib.display._digest import digest

__all__ = ["axes", "figure", "panels", "say", "table"]

# While this is set, outputs are added to it and not shown. The form and the reports use it.
_OUTPUTS: ContextVar[list[dict[str, Any]]] = ContextVar("outputs")
# The palette of Okabe and Ito without its yellow, which is lost on white.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=_COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 12,
    "font.size": 12,
    "legend.fontsize": 11,
    "legend.frameon": False,
    "lines.markersize": 5,
}
# A cell of more characters than this is prose, and its table is laid out for reading.
_LONGEST_NUMBER = 24
# A figure grows by so many inches for each row of its legend, so that the plot keeps its size.
_LEGEND_ROW_HEIGHT = 0.23


def say(text: str) -> None:
    """Show a paragraph of Markdown. A sentence that states a result is written this way.

    Parameters
    ----------
    text : str
        Markdown. A user's own text belongs in a table instead.

    Examples
    --------
    >>> say(f"Test **{13}** units.")  # doctest: +ELLIPSIS
    {...'Test **13** units.'...}
    """
    _publish({"text/markdown": text, "text/plain": text})


def table(
    frame: pd.DataFrame, caption: str, *, note: str = "", anchor: str = "", folded: bool = False
) -> None:
    """Show every row of `frame` as text, with the named levels of its index as row headings.

    Parameters
    ----------
    frame : pandas.DataFrame
        Floats are shown to four digits. Format any others first.
    caption, note : str
        Plain text for above and below the table.
    anchor : str
        The table's id in the page.
    folded : bool
        Whether only the caption shows until it is clicked.

    Examples
    --------
    >>> table(pd.DataFrame({"Units": [59]}), "A plan.")  # doctest: +ELLIPSIS
    {...<td>59</td>...}
    """
    body = _table_html(frame)
    if note:
        body += f'<p class="rdt-note">{escape(note)}</p>'
    outer, inner = ("details", "summary") if folded else ("figure", "figcaption")
    _show(outer, anchor, f"<{inner}>{escape(caption)}</{inner}>\n{body}", caption)


def _table_html(frame: pd.DataFrame) -> str:
    """Every row of a frame as an HTML table. An index with no name is left out."""
    if any(frame.index.names):
        headings = frame.index.nlevels
        flat = frame.reset_index(allow_duplicates=True)
    else:
        headings = 0
        flat = frame

    if any(len(str(value)) > _LONGEST_NUMBER for value in frame.to_numpy().flat):
        style = "rdt-text"
        # On a phone, each cell of a wordy table shows its own heading.
        openings = [f'<td data-label="{escape(str(name))}">' for name in frame]
    else:
        style = "rdt-numbers"
        openings = ["<td>" for _ in frame]

    rows = []
    for row in flat.itertuples(index=False):
        cells = [f'<th scope="row">{_cell_html(value)}</th>' for value in row[:headings]]
        for opening, value in zip(openings, row[headings:], strict=True):
            cells.append(f"{opening}{_cell_html(value)}</td>")
        rows.append("".join(cells))
    return _html.table(style, map(_cell_html, flat.columns), rows)


def axes(xlabel: str, ylabel: str, *, height: float = 3.8) -> Axes:
    """Start a figure, and switch matplotlib to the book's style.

    Parameters
    ----------
    xlabel, ylabel : str
        The names of the axes.
    height : float
        In inches.

    Returns
    -------
    matplotlib.axes.Axes
        To draw on, and then to show with `figure`.

    Examples
    --------
    >>> axes("Units", "Risk").get_ylabel()
    'Risk'
    """
    return panels([(xlabel, ylabel)], height=height)[0]


def panels(labels: list[tuple[str, str]], *, height: float = 6, columns: int = 1) -> list[Axes]:
    """Start a figure of several plots, and switch matplotlib to the book's style.

    Parameters
    ----------
    labels : list of (str, str)
        The names of the x and y axes of each plot.
    height : float
        Of the whole figure, in inches.
    columns : int
        The plots in a row.

    Returns
    -------
    list of matplotlib.axes.Axes
        Row by row.

    Examples
    --------
    >>> len(panels([("Units", "Risk"), ("Units", "Cost")]))
    2
    """
    mpl.rcParams.update(_STYLE)
    whole = Figure(figsize=(6, height), layout="constrained")
    rows = math.ceil(len(labels) / columns)
    return [
        whole.add_subplot(rows, columns, i, xlabel=xlabel, ylabel=ylabel)
        for i, (xlabel, ylabel) in enumerate(labels, 1)
    ]


def figure(plot: Axes, caption: str, *, alt: str, anchor: str = "") -> None:
    """Show the figure that holds `plot`, with a legend below it if anything has a label.

    The output's plain text holds a digest of the plotted data, so that nbval sees a change.

    Parameters
    ----------
    plot : matplotlib.axes.Axes
        From `axes`, or one from `panels`.
    caption, alt : str
        Plain text for below the figure, and for readers who cannot see it.
    anchor : str
        The figure's id in the page.

    Examples
    --------
    >>> figure(axes("Units", "Risk"), "No data yet.", alt="Empty axes.")  # doctest: +ELLIPSIS
    {...'No data yet. [data ...]'}
    """
    image, data = _image(plot, alt)
    content = f"{image}\n<figcaption>{escape(caption)}</figcaption>"
    _show("figure", anchor, content, f"{caption} [data {data}]")


def _image(plot: Axes, alt: str) -> tuple[str, str]:
    """The figure that holds `plot` as an HTML image, and the digest of its data."""
    whole = plot.get_figure(root=True)
    assert whole is not None
    handles, labels = plot.get_legend_handles_labels()
    if labels and not whole.legends and plot.get_legend() is None:
        columns = _legend_columns(labels)
        whole.legend(handles, labels, loc="outside lower center", ncols=columns)
        rows = math.ceil(len(labels) / columns)
        whole.set_figheight(whole.get_figheight() + _LEGEND_ROW_HEIGHT * rows)
    data = digest(whole)
    png = io.BytesIO()
    # Without matplotlib's version in it, the same picture is the same file.
    whole.savefig(png, format="png", dpi=140, facecolor="white", metadata={"Software": None})
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<img src="{source}" alt="{escape(alt)}" width="600">', data


def _legend_columns(labels: list[str]) -> int:
    """As many columns as fit the figure's width, judged by the longest label."""
    longest = max(map(len, labels))
    if longest < 15:
        return 3
    if longest < 27:
        return 2
    return 1


def _cell_html(value: object) -> str:
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    return escape(text).replace("\n", "<br>")


def _show(tag: str, anchor: str, content: str, plain: str) -> None:
    """Publish HTML `content` as an exhibit, with `plain` text for where HTML is not shown."""
    identity = f' id="{escape(anchor)}"' if anchor else ""
    # The second class keeps a user's dollar signs from being taken for maths.
    html = f'<{tag} class="rdt-exhibit mathjax_ignore"{identity}>{content}</{tag}>'
    _publish({"text/html": html, "text/plain": plain})


def _publish(data: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    """Show an output, given by media type, or hand it to `_collected` if that is running."""
    outputs = _OUTPUTS.get(None)
    if outputs is None:
        display(data, metadata=metadata or None, raw=True)
    else:
        outputs.append({"data": data, "metadata": metadata or {}})


def _collected(show: Callable[[], object]) -> list[dict[str, Any]]:
    """The outputs that `show` would leave in a notebook's cell."""
    outputs: list[dict[str, Any]] = []
    token = _OUTPUTS.set(outputs)
    try:
        show()
    finally:
        _OUTPUTS.reset(token)
    return outputs
