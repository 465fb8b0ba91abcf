"""A fingerprint of what a figure plots, which does not depend on how it is rendered."""

import hashlib
import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Annotation, Text

from rdtlib._core._arrays import Floats

# Numbers count to about six digits. The odd factor keeps round numbers, which are common, off
# the boundaries at which a last-digit difference between machines would change the rounding.
_STEPS = 1e6 * math.pi


def digest(figure: Figure) -> str:
    """Twelve hex digits that change with any plotted number or label."""
    hashed = hashlib.sha256()
    for axes in figure.axes:
        for item in _contents(axes):
            hashed.update(item.encode() if isinstance(item, str) else _rounded(item))
            hashed.update(b"|")
    return hashed.hexdigest()[:12]


def _contents(axes: Axes) -> Iterator[object]:
    """Each label of a plot, and each array of numbers that it draws."""
    yield from (axes.get_title(), axes.get_xlabel(), axes.get_ylabel())
    yield from axes.get_legend_handles_labels()[1]
    for artist in (*axes.lines, *axes.patches, *axes.collections, *axes.images, *axes.texts):
        match artist:
            case Line2D():
                yield from np.transpose(artist.get_xydata())
            case Patch():
                yield from artist.get_patch_transform().transform(artist.get_path().vertices).T
            case Collection():
                yield from np.transpose(artist.get_offsets())
                yield from (path.vertices for path in artist.get_paths())
                yield artist.get_array()
            case AxesImage():
                yield from (artist.get_array(), artist.get_extent())
            case Annotation():
                yield from (artist.get_text(), artist.xy)
            case Text():
                yield from (artist.get_text(), artist.get_position())


def _rounded(numbers: object) -> bytes:
    """Numbers as bytes, rounded relative to the largest, whose own size is kept as well."""
    values: Floats = np.ma.asarray([] if numbers is None else numbers, dtype=float).filled(np.nan)
    finite = np.isfinite(values)
    scale = np.abs(values[finite]).max(initial=0) or 1.0
    steps = np.r_[values[finite] / scale, math.log(scale) / 10] * _STEPS
    return bytes(finite.tobytes() + np.rint(steps).astype("<i8").tobytes())
