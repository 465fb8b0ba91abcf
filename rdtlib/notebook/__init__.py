"""What a notebook needs besides the methods: words for numbers, drawings and a worksheet's report.

This module needs the `book` extra.
"""

from rdtlib._core._results import listed, percent, plural, stated
from rdtlib.notebook._charts import flow, staged_chart
from rdtlib.notebook._curves import explore_curves
from rdtlib.notebook._explorer import explore
from rdtlib.notebook._report import show_report

__all__ = [
    "explore",
    "explore_curves",
    "flow",
    "listed",
    "percent",
    "plural",
    "show_report",
    "staged_chart",
    "stated",
]
