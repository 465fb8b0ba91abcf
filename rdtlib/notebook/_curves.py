"""A slider over curves that were computed beforehand, so that it needs no kernel.

The axes are one image. Each position of the slider has its own curves, as SVG on top of that.
"""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from rdtlib import display
from rdtlib._core import _checks, _html
from rdtlib.display._digest import digest

_DASHES = {"-": "none", "--": "8 4", "-.": "10 3 2 3"}
_ON_INPUT = (
    "const all = this.closest('figure'), frames = all.querySelectorAll('g');"
    "frames.forEach((g, i) => g.setAttribute('display', i == this.value ? 'inline' : 'none'));"
    "all.querySelector('output').textContent = frames[this.value].dataset.said;"
    "this.setAttribute('aria-valuetext', frames[this.value].dataset.value);"
)


def explore_curves(
    plot: Axes,
    slider: str,
    x: Any,
    frames: Mapping[float, tuple[Mapping[str, Any], str]],
    caption: str,
    *,
    alt: str,
    shade: str = "",
) -> None:
    """Show curves that a slider changes. It starts in the middle, which is what gets printed.

    Parameters
    ----------
    plot : matplotlib.axes.Axes
        From `rdtlib.display.axes`, with anything that does not change. Its limits fit all frames,
        unless they were set.
    slider : str
        What the slider sets.
    x : array or None
        The points on the horizontal axis. With None, each curve is a pair of its own x and y.
    frames : mapping
        For each value of the slider: up to three curves by their labels, and a sentence.
    caption, alt : str
        Plain text for below the figure, and for readers who cannot see it.
    shade : str
        The label of a curve whose area is shaded.

    Examples
    --------
    >>> frames = {n: ({"Chance": [0, 0.5**n, 1]}, f"With {n} units.") for n in (1, 2, 3)}
    >>> plot = display.axes("Reliability", "Chance of passing")
    >>> explore_curves(plot, "Units", [0, 0.5, 1], frames, "Runs.", alt="-")  # doctest: +ELLIPSIS
    {...With 2 units...}
    """
    _checks.count("The number of frames", len(frames), 2, 100)
    # Matplotlib leaves a label that starts with "_" out of the legend, so only frame 0 is in it.
    lines = [
        [
            plot.plot(*(y if x is None else (x, y)), style, c=f"C{k}", label="_" * i + label)[0]
            for k, ((label, y), style) in enumerate(zip(curves.items(), _DASHES, strict=False))
        ]
        for i, (curves, _) in enumerate(frames.values())
    ]
    plot.set(xlim=plot.get_xlim(), ylim=plot.get_ylim())
    whole = plot.get_figure(root=True)
    assert whole is not None
    data, place = digest(whole), plot.transData - plot.transAxes
    groups, start = [], len(frames) // 2
    said = [f"{slider}: {value:,g}. {sentence}" for value, (_, sentence) in frames.items()]
    for i, (value, frame) in enumerate(zip(frames, lines, strict=True)):
        paths = []
        for line in frame:
            points = place.transform(line.get_xydata())
            points = points[~np.isnan(points).any(axis=1)].clip(-5, 5)
            spots = " ".join(f"{1000 * a:.0f},{1000 - 1000 * b:.0f}" for a, b in points)
            dashes = _DASHES[str(line.get_linestyle())]
            look = f'stroke="{to_hex(line.get_color())}" stroke-dasharray="{dashes}"'
            paths.append(f'<polyline points="{spots}" {look} vector-effect="non-scaling-stroke"/>')
            if str(line.get_label()).lstrip("_") == shade:
                left, right = 1000 * points[[0, -1], 0]
                area = f"{left:.0f},1000 {spots} {right:.0f},1000"
                fill = f'fill="{to_hex(line.get_color())}" opacity="0.25"'
                paths.append(f'<polygon points="{area}" {fill}/>')
            line.set_data([], [])
        shown = "inline" if i == start else "none"
        groups.append(
            f'<g display="{shown}" data-value="{value:,g}" data-said="{escape(said[i])}">'
            f"{''.join(paths)}</g>"
        )
    image, box = display._image(plot, alt)[0], plot.get_position()
    content = (
        f'<div class="rdt-stage" style="position:relative;max-width:600px">{image}'
        '<svg aria-hidden="true" viewBox="0 0 1000 1000" preserveAspectRatio="none" fill="none" '
        f'stroke-width="2.2" style="position:absolute;left:{box.x0:.2%};bottom:{box.y0:.2%};'
        f'width:{box.width:.2%};height:{box.height:.2%}">\n' + "\n".join(groups) + "</svg></div>"
        f"{_html.slider(slider, [*frames], _ON_INPUT, escape(said[start]))}"
        f"<figcaption>{escape(caption)}</figcaption>"
    )
    display._show("figure", "", content, f"{caption} [data {data}]")
