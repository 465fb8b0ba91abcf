"""Sentences, tables and figures for notebooks, in the book's style.

Each is one self-contained output, so it looks the same in JupyterLab, in the book and in the
report of `rdt run`. This module needs the `book` extra.
"""

import base64
import io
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
    headings = frame.index.nlevels if any(frame.index.names) else 0
    flat = frame.reset_index(allow_duplicates=True) if headings else frame
    wordy = any(len(str(value)) > 24 for value in frame.to_numpy().flat)
    # On a phone, each cell of a wordy table shows its own heading.
    cells = [f'<td data-label="{escape(str(name))}">' if wordy else "<td>" for name in frame]
    rows = (
        "".join(f'<th scope="row">{_text(value)}</th>' for value in row[:headings])
        + "".join(
            f"{td}{_text(value)}</td>" for td, value in zip(cells, row[headings:], strict=True)
        )
        for row in flat.itertuples(index=False)
    )
    body = _html.table(f"rdt-{'text' if wordy else 'numbers'}", map(_text, flat.columns), rows)
    body += f'<p class="rdt-note">{escape(note)}</p>' if note else ""
    outer, inner = ("details", "summary") if folded else ("figure", "figcaption")
    _show(outer, anchor, f"<{inner}>{escape(caption)}</{inner}>\n{body}", caption)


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
    rows = -(-len(labels) // columns)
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
    """The HTML, and the digest."""
    whole = plot.get_figure(root=True)
    assert whole is not None
    handles, labels = plot.get_legend_handles_labels()
    if labels and not whole.legends and plot.get_legend() is None:
        longest = max(map(len, labels))
        columns = 3 if longest < 15 else 2 if longest < 27 else 1
        whole.legend(handles, labels, loc="outside lower center", ncols=columns)
        whole.set_figheight(whole.get_figheight() + 0.23 * -(-len(labels) // columns))
    data, png = digest(whole), io.BytesIO()
    whole.savefig(png, format="png", dpi=140, facecolor="white", metadata={"Software": None})
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<img src="{source}" alt="{escape(alt)}" width="600">', data


def _text(value: object) -> str:
    text = f"{value:.4g}" if isinstance(value, float) else str(value)
    return escape(text).replace("\n", "<br>")


def _show(tag: str, anchor: str, content: str, plain: str) -> None:
    identity = f' id="{escape(anchor)}"' if anchor else ""
    # The second class keeps a user's dollar signs from being taken for maths.
    html = f'<{tag} class="rdt-exhibit mathjax_ignore"{identity}>{content}</{tag}>'
    _publish({"text/html": html, "text/plain": plain})


def _publish(data: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    if (outputs := _OUTPUTS.get(None)) is None:
        display(data, metadata=metadata or None, raw=True)
    else:
        outputs.append({"data": data, "metadata": metadata or {}})


def _collected(show: Callable[[], object]) -> list[dict[str, Any]]:
    """The outputs that `show` would leave in a notebook's cell."""
    token = _OUTPUTS.set(outputs := list[dict[str, Any]]())
    try:
        show()
    finally:
        _OUTPUTS.reset(token)
    return outputs
