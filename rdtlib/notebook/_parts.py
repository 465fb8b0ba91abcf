"""The tables and figures of a worksheet's answer."""

import json
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from rdtlib import __version__, display
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import at_least, fields, figure, percent, plain
from rdtlib.notebook import _charts, _plots
from rdtlib.staged import StagedPlan
from rdtlib.worksheets._sheet import Chart, Curve, Plans, Plot, Risks, Table

# The columns of a table of plans: the field, its heading, and how it is written.
_COLUMNS: list[tuple[str, str, Callable[[Any], str]]] = [
    ("units", "Units", lambda n: " + ".join(map(str, n)) if isinstance(n, tuple) else f"{n:,}"),
    ("allocation", "By stress", lambda units: " + ".join(map(str, units.values()))),
    ("accept_at", "First sample", lambda totals: f"{totals[0]:,}"),
    ("duration", "Duration", at_least),
    ("total_time", "Total time", at_least),
    ("max_failures", "May fail", lambda most: str(most).strip("(,)")),
    ("last_failure", "Stop at failure", str),
    ("factor", "k-factor", at_least),
    ("assurance", "Assurance", percent),
    ("cost", "Expected cost", figure),
    ("consumer_risk", "Consumer's risk", percent),
    ("producer_risk", "Producer's risk", percent),
]


def show(part: Plans | Table | Curve | Plot | Chart | StagedPlan | str) -> None:
    """Show any part that a worksheet gives."""
    match part:
        case Plans():
            plan_table(part)
        case Table():
            frame = pd.DataFrame(list(part.rows.values()), pd.Index(part.rows, name=part.heading))
            display.table(frame.fillna("–"), part.caption, note=part.note)
        case Curve():
            curve(part)
        case Plot():
            _plots.draw(part)
        case Chart():
            _plots.sequential_chart(part)
        case StagedPlan():
            _charts.staged_chart(part)
        case str():
            paragraph(part)


def paragraph(text: str, lead: str = "") -> None:
    """Plain text, which may quote a user's file and so is never taken for Markdown."""
    strong = lead and f"<strong>{lead}</strong> "
    html = f'<p class="rdt-remark mathjax_ignore">{strong}{escape(text)}</p>'
    display._publish({"text/html": html, "text/plain": f"{lead} {text}".strip()})


def risk_table(rows: Risks) -> None:
    cells = [(percent(value), meaning) for value, meaning in rows.values()]
    frame = pd.DataFrame(cells, pd.Index(rows, name="Name"), ["Achieved", "Definition"])
    display.table(frame, "The risks of this plan.")


def curve(chances: Curve) -> None:
    ax = display.axes(chances.xlabel, chances.ylabel, height=3.4)
    for (label, y), style in zip(chances.curves.items(), ["-", "--", "-.", ":"], strict=False):
        ax.plot(chances.x, y, style, label=label)
    _plots.mark(ax, chances.marks)
    ax.set_ylim(
        {"Chance of passing": (0, 1.02), "Confidence": (0.48, 1.02)}.get(
            chances.ylabel, (0, 1.05 * ax.dataLim.y1)
        )
    )
    ax.locator_params(axis="x", nbins=6, integer=np.asarray(chances.x).dtype.kind == "i")
    alt = f"The {chances.ylabel.lower()} against: {chances.xlabel.lower()}."
    display.figure(ax, chances.caption, alt=alt)


def plan_table(plans: Plans) -> None:
    rows: dict[str, dict[str, str]] = {}
    for label, call in plans.calls().items():
        try:
            found = fields(call())
        except NoPlanError:
            found = {}
        if found.get("ended_by") == "failure":
            found = found | {"last_failure": found["max_failures"], "max_failures": None}
        rows[label] = {
            heading: write(found[key])
            for key, heading, write in _COLUMNS
            if found.get(key) is not None
        }
    frame = pd.DataFrame(list(rows.values()), pd.Index(rows, name="Plan")).fillna("–")
    frame = frame[[heading for _, heading, _ in _COLUMNS if heading in frame]]
    missing = "" if all(rows.values()) else " A row of dashes has no plan."
    display.table(frame, plans.caption, note=plans.note + missing)


def provenance(name: str, values: Mapping[str, Any], checksums: Mapping[str, str]) -> None:
    rows = {"Command": f"rdt run {name} -f {name}.json", "rdtlib": __version__}
    rows["Parameters"] = json.dumps(plain(values), ensure_ascii=False)
    rows |= {f"SHA-256 of {key}": one for key, one in checksums.items()}
    frame = pd.DataFrame({"Value": rows}).rename_axis("Item")
    note = "A file that holds just these parameters will do in place of the JSON."
    display.table(frame, "To make this report again.", note=note)
