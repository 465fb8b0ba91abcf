"""The paragraphs and tables of a worksheet's answer, which the report and the form both show."""

import json
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, assert_never

import pandas as pd

from rdtlib import __version__, display
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import percent, plain, sentences
from rdtlib.notebook._charts import staged_chart
from rdtlib.staged import StagedPlan
from rdtlib.worksheets._engine import quantities
from rdtlib.worksheets._engine.answer import Answer
from rdtlib.worksheets._engine.exhibits import Chart, Curve, Exhibit, Plans, Plot, Risk, Table
from rdtlib.worksheets._report import plots


def show(exhibit: Exhibit) -> None:
    """Show any exhibit that a question gives."""
    match exhibit:
        case Plans():
            plan_table(exhibit)
        case Table():
            index = pd.Index(exhibit.rows, name=exhibit.heading)
            frame = pd.DataFrame(list(exhibit.rows.values()), index)
            display.table(frame.fillna("–"), exhibit.caption, note=exhibit.note)
        case Curve():
            plots.curve(exhibit)
        case Plot():
            plots.data_and_model(exhibit)
        case Chart():
            plots.sequential_chart(exhibit)
        case StagedPlan():
            staged_chart(exhibit)
        case str():
            paragraph(exhibit)
        case _:
            assert_never(exhibit)


def html(markup: str, text: str, metadata: dict[str, Any] | None = None) -> None:
    """Show some HTML, with the plain `text` that stands for it where HTML is not shown."""
    display._publish({"text/html": markup, "text/plain": text}, metadata)


def paragraph(text: str, lead: str = "") -> None:
    """Show plain text, which may quote a user's file and so is never taken for Markdown."""
    strong = f"<strong>{lead}</strong> " if lead else ""
    html(f'<p class="rdt-remark mathjax_ignore">{strong}{escape(text)}</p>', sentences(lead, text))


def quantity_table(answer: Answer) -> None:
    """Show the figures of an answer, with the user's unit on each time and each rate."""
    time_unit = answer.parameters["time_unit"]
    units: dict[str, str] = {}
    if time_unit:
        units = {
            quantities.Unit.TIME: time_unit,
            quantities.Unit.RATE: f"(time in {time_unit})",
        }
    values = {one.label: sentences(one.text, units.get(one.unit, "")) for one in answer.quantities}
    if values:
        frame = pd.DataFrame({"Value": values}).rename_axis("Quantity")
        display.table(frame, "The answer in figures.")


def risk_table(risks: Sequence[Risk]) -> None:
    """Show each risk with its definition."""
    rows = [(percent(risk.value), risk.definition) for risk in risks]
    names = pd.Index([risk.name for risk in risks], name="Name")
    display.table(pd.DataFrame(rows, names, ["Achieved", "Definition"]), "The risks of this plan.")


def plan_table(plans: Plans) -> None:
    """Work out each plan, and show them side by side."""
    rows: dict[str, dict[str, str]] = {}
    for label, make in plans.rows.items():
        try:
            rows[label] = {one.label: one.text for one in quantities.of_plan(make())}
        except NoPlanError:
            rows[label] = {}
    frame = pd.DataFrame(list(rows.values()), pd.Index(rows, name="Plan")).fillna("–")
    frame = frame[[label for label in quantities.PLAN_LABELS if label in frame]]
    note = plans.note
    if not all(rows.values()):
        note = sentences(note, "A row of dashes has no plan.")
    display.table(frame, plans.caption, note=note)


def provenance(name: str, values: Mapping[str, Any], checksums: Mapping[str, str]) -> None:
    """Show all that it takes to make the report of the worksheet of that `name` again."""
    rows = {
        "Command": f"rdt run {name} -f {name}.json",
        "rdtlib": __version__,
        "Parameters": json.dumps(plain(values), ensure_ascii=False),
    }
    rows |= {f"SHA-256 of {parameter}": checksum for parameter, checksum in checksums.items()}
    frame = pd.DataFrame({"Value": rows}).rename_axis("Item")
    note = "A file that holds just these parameters will do in place of the JSON."
    display.table(frame, "To make this report again.", note=note)
