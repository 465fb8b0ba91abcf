"""A slider over plans that were computed beforehand, so that it needs no kernel.

The figure shows them all, and is what gets printed. The slider moves a ring over it, and shows
that plan's sentence.
"""

from collections.abc import Mapping
from html import escape

from rdtlib import display
from rdtlib._core import _html
from rdtlib._core._results import Sentence

_ON_INPUT = (
    "const all = this.closest('figure'), one = all.querySelectorAll('[data-at]')[this.value];"
    "all.querySelector('output').textContent = one.textContent;"
    "all.querySelector('.rdt-ring').style.cssText = one.dataset.at;"
    "this.setAttribute('aria-valuetext', one.title);"
)


def explore(
    xlabel: str, ylabel: str, plans: Mapping[float, Sentence], field: str, log: bool = False
) -> None:
    """Plot one `field` of the `plans` against their keys, with a slider over those.

    Parameters
    ----------
    xlabel, ylabel : str
        The names of the axes.
    plans : mapping
        A result for each value of the input that the slider sets.
    field : str
        The field of those results to plot.
    log : bool
        Whether the input has a log axis.

    Examples
    --------
    >>> from rdtlib import binomial
    >>> plans = {r: binomial.classical_plan(reliability=r, confidence=0.9) for r in (0.8, 0.9)}
    >>> explore("Reliability", "Units", plans, "units")  # doctest: +ELLIPSIS
    {...Test 22 units...}
    """
    points = [(x, float(getattr(plan, field))) for x, plan in plans.items()]
    ax = display.axes(xlabel, ylabel, height=3)
    ax.plot(*zip(*points, strict=True), "o-")
    if log:
        ax.set_xscale("log")
    elif all(isinstance(x, int) for x in plans):
        ax.locator_params(axis="x", integer=True)
    ax.set_ylim(0, 1.1 * max(y for _, y in points))
    image, data = display._image(ax, f"{ylabel} against: {xlabel.lower()}.")
    shares = (ax.transData - ax.figure.transFigure).transform(points)
    places = [f"left:{x:.1%};bottom:{y:.1%}" for x, y in shares]
    texts = [escape(f"{xlabel}: {x:,g}. {plan}") for x, plan in plans.items()]
    frames = "".join(
        f'<span hidden data-at="{place}" title="{x:,g}">{text}</span>\n'
        for x, place, text in zip(plans, places, texts, strict=True)
    )
    start, caption = len(plans) // 2, f"{ylabel}, as one input changes."
    ring = f'<span class="rdt-ring" style="{places[start]}"></span>'
    slider = _html.slider(xlabel, [*plans], _ON_INPUT, texts[start])
    content = f'<div class="rdt-stage">{image}{ring}</div>{slider}\n{frames}'
    display._show("figure", "", content, f"{caption} [data {data}]")
