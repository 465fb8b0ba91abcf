"""The parts of a worksheet's report."""

import hashlib
import json
from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display as publish

from rdtlib import __version__, display
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, at_least, fields, figure, percent, plain
from rdtlib.notebook import _charts, _plots
from rdtlib.worksheets import Answer, _record
from rdtlib.worksheets._answer import NEXT
from rdtlib.worksheets._inputs import written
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


def show_answer(answer: Answer) -> None:
    """Show the plan, any verdict, what was assumed and read, any cautions, and the inputs.

    Parameters
    ----------
    answer : Answer
        From `rdtlib.worksheets.solve`.

    Examples
    --------
    >>> from rdtlib import worksheets
    >>> show_answer(worksheets.solve("plan-pass-fail"))  # doctest: +ELLIPSIS
    {...Test 93 units...}
    """
    sheet = answer._sheet
    hand_over(answer.plan, _record.of(answer) | {"text": str(answer)})
    if answer.verdict is not None:
        publish(answer.verdict)
    for said in filter(None, [sheet.inputs.summary(), *answer.read]):
        paragraph(said)
    for note in answer.notes:
        paragraph(note, "Note.")
    rows = [
        (key, written(value), "assumed" if key in answer.assumed else "given", parameter.meaning)
        for key, parameter in sheet.inputs.parameters.items()
        if (value := answer.parameters[key]) not in (None, "")
    ]
    frame = pd.DataFrame(rows, columns=["Input", "Value", "Source", "Meaning"])
    display.table(frame.set_index("Input"), "The inputs.")
    for detail in sheet.details():
        paragraph(str(detail))
    if answer.name == "plan-staged":
        _charts.staged_chart(sheet.plan)


def show_risks(answer: Answer) -> None:
    """Show each risk as achieved, with its definition, and the curve of the chance of passing.

    Parameters
    ----------
    answer : Answer
        From `rdtlib.worksheets.solve`.

    Examples
    --------
    >>> from rdtlib import worksheets
    >>> show_risks(worksheets.solve("plan-pass-fail"))  # doctest: +ELLIPSIS
    {...The risks of this plan...}
    """
    rows, chances = answer._sheet.risks()
    if rows:
        risk_table(rows)
    if chances:
        _show(chances)


def show_plots(answer: Answer) -> None:
    """Show any data beside the model that was fitted to them, or a sequential plan's chart.

    Parameters
    ----------
    answer : Answer
        From `rdtlib.worksheets.solve`.

    Examples
    --------
    >>> from rdtlib import worksheets
    >>> show_plots(worksheets.solve("fit-life"))  # doctest: +ELLIPSIS
    {...probability paper...}
    """
    for part in answer._sheet.plots():
        _show(part)


def show_command(answer: Answer) -> None:
    """Show the command that plans a test from a fit.

    Parameters
    ----------
    answer : Answer
        From `rdtlib.worksheets.solve`.

    Examples
    --------
    >>> from rdtlib import worksheets
    >>> show_command(worksheets.solve("fit-life"))  # doctest: +ELLIPSIS
    {...rdt solve plan-pass-fail...}
    """
    if answer.command:
        display.say(f"{NEXT}\n\n`{answer.command}`")


def show_alternatives(answer: Answer) -> None:
    """Show the neighbouring plans, and how much the plan leans on its prior.

    Parameters
    ----------
    answer : Answer
        From `rdtlib.worksheets.solve`.

    Examples
    --------
    >>> from rdtlib import worksheets
    >>> show_alternatives(worksheets.solve("plan-pass-fail"))  # doctest: +ELLIPSIS
    {...leans on no prior...}
    """
    for part in answer._sheet.alternatives():
        _show(part)


def show_provenance(answer: Answer) -> None:
    """Show all that it takes to make this report again.

    Parameters
    ----------
    answer : Answer
        From `rdtlib.worksheets.solve`.

    Examples
    --------
    >>> from rdtlib import worksheets
    >>> show_provenance(worksheets.solve("plan-pass-fail"))  # doctest: +ELLIPSIS
    {...To make this report again...}
    """
    given = {k: v for k, v in answer.parameters.items() if v not in (None, "")}
    kept = {k: {"assumed": v} if k in answer.assumed else v for k, v in given.items()}
    provenance(answer.name, {k: v for k, v in kept.items() if not answer.example or v == given[k]})


def _show(part: Plans | Table | Curve | Plot | Chart | str) -> None:
    match part:
        case Plans():
            plan_table(part)
        case Table():
            frame = pd.DataFrame(list(part.rows.values()), pd.Index(part.rows, name=part.heading))
            display.table(frame.fillna("–"), part.caption, note=part.note, folded=len(frame) > 60)
        case Curve():
            curve(part)
        case Plot():
            _plots.draw(part)
        case Chart():
            _plots.sequential_chart(part)
        case str():
            display.say(part)


def hand_over(plan: Sentence, result: Mapping[str, object]) -> None:
    """Show the plan, with the `result` for `rdt run` to pick up."""
    shown = {"text/html": plan._repr_html_(), "text/plain": str(plan)}
    publish(shown, metadata={_record.RESULT: result}, raw=True)


def paragraph(text: str, lead: str = "") -> None:
    """Plain text, which may quote a user's file and so is never taken for Markdown."""
    strong = lead and f"<strong>{lead}</strong> "
    html = f'<p class="rdt-remark mathjax_ignore">{strong}{escape(text)}</p>'
    publish({"text/html": html, "text/plain": f"{lead} {text}".strip()}, raw=True)


def risk_table(rows: Risks) -> None:
    cells = [(percent(value), meaning) for value, meaning in rows.values()]
    frame = pd.DataFrame(cells, pd.Index(rows, name="Name"), ["Achieved", "Definition"])
    display.table(frame, "The risks of this plan.")


def curve(chances: Curve) -> None:
    ax = display.axes(chances.xlabel, chances.ylabel, height=3.4)
    for (label, y), style in zip(chances.curves.items(), ["-", "--", "-.", ":"], strict=False):
        ax.plot(chances.x, y, style, label=label)
    for (label, place), style in zip(chances.marks.items(), [":", "--"], strict=False):
        ax.axvline(place, color="black", ls=style, lw=1, label=label)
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


def provenance(name: str, values: Mapping[str, Any]) -> None:
    rows = {"Command": f"rdt run {name} -f {name}.json", "rdtlib": __version__}
    rows["Parameters"] = json.dumps(plain(values), ensure_ascii=False)
    for key, file in values.items():
        if key.endswith("_file") and file is not None:
            content = Path(file).expanduser().read_bytes()
            rows[f"SHA-256 of {key}"] = hashlib.sha256(content).hexdigest()
    frame = pd.DataFrame({"Value": rows}).rename_axis("Item")
    note = "A file that holds just these parameters will do in place of the JSON."
    display.table(frame, "To make this report again.", note=note)
