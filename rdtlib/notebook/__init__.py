"""What a notebook needs besides the methods: words for numbers, drawings and a worksheet's report.

Each ``show_`` call takes the result of `rdtlib.worksheets.solve`. This module needs the `book`
extra.
"""

from rdtlib._core._results import listed, percent, plural, stated
from rdtlib.notebook._charts import flow, staged_chart
from rdtlib.notebook._curves import explore_curves
from rdtlib.notebook._explorer import explore
from rdtlib.notebook._worksheet import (
    show_alternatives,
    show_answer,
    show_command,
    show_plots,
    show_provenance,
    show_risks,
)

__all__ = [
    "explore",
    "explore_curves",
    "flow",
    "listed",
    "percent",
    "plural",
    "show_alternatives",
    "show_answer",
    "show_command",
    "show_plots",
    "show_provenance",
    "show_risks",
    "staged_chart",
    "stated",
]
