"""The markup that every table and every slider shares."""

from collections.abc import Iterable
from html import escape


def table(classes: str, heads: Iterable[str], rows: Iterable[str]) -> str:
    """A table that scrolls sideways. Each row is its cells, and both they and `heads` are HTML."""
    head = "".join(f'<th scope="col">{name}</th>' for name in heads)
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    parts = f"\n<thead><tr>{head}</tr></thead><tbody>\n{body}</tbody>"
    return f'<div class="rdt-scroll" tabindex="0"><table class="{classes}">{parts}</table></div>'


def row(heading: str, cells: Iterable[object]) -> str:
    """The cells of a row that has a heading."""
    return f'<th scope="row">{heading}</th>' + "".join(f"<td>{cell}</td>" for cell in cells)


def slider(label: str, values: list[float], script: str, said: str) -> str:
    """A slider that starts at the middle of the `values`, and what is `said` there, as HTML."""
    start = len(values) // 2
    return (
        f'<label class="rdt-slider">{escape(label)} <input type="range" min="0" '
        f'max="{len(values) - 1}" value="{start}" aria-valuetext="{values[start]:,g}" '
        f'autocomplete="off" oninput="{script}"></label><output class="rdt-result">{said}</output>'
    )
