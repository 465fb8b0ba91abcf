"""A worksheet's report: a first page to sign, then the evidence, and a sheet to record the test."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import pandas as pd

from rdtlib import display
from rdtlib._core._results import sentences, stated
from rdtlib.worksheets._engine import record, registry
from rdtlib.worksheets._engine.answer import NEXT_COMMAND, Answer
from rdtlib.worksheets._engine.findings import Status
from rdtlib.worksheets._engine.inputs import ASSUMED
from rdtlib.worksheets._engine.parameters import ABOUT_THE_REPORT, written
from rdtlib.worksheets._engine.working import Working
from rdtlib.worksheets._report import headline, parts

# The parameters that identify the report, with their headings.
_IDENTITY = {
    "document": "Document",
    "revision": "Revision",
    "customer": "Customer",
    "part": "Part",
    "specification": "Specification",
    "time_unit": "Unit of time",
}
_MOST_NUMBERED_LINES = 25  # of the record sheet, which must fit on one page
_BLANK_LINES = 20  # of a sheet that is to be copied, which leaves room to say so


def title(answer: Answer) -> str:
    """The user's title, or else what kind of document this is."""
    if answer.parameters["title"]:
        return str(answer.parameters["title"])
    kind = "Plan for" if answer.rule and not answer.verdict else "Report on"
    return f"{kind} {registry.find(answer.name).subject}"


def show(answer: Answer) -> None:
    """Show the whole report."""
    working, stored = answer._question.working(), record.of(answer)
    _first_page(answer, working, stored)
    _inputs(answer)
    # A plan that was only assumed, and played no part in the verdict, must not pass for the test.
    has_plan = not answer._question.findings.plan_set_aside
    if has_plan:
        _figures(answer)
    _calculation(working, has_plan)
    if has_plan:
        _alternatives(answer)
    _provenance(answer, stored)
    if working.record:
        _record_sheet(answer, working, stored)


def _first_page(answer: Answer, working: Working, stored: Mapping[str, Any]) -> None:
    """All that someone needs in order to sign."""
    question, heading = answer._question, title(answer)
    html = f'<h1 class="rdt-title mathjax_ignore">{escape(heading)}</h1>'
    html += _facts(_identity(answer, stored), "rdt-head")
    # `rdt run` takes the result from this output, since a kernel can hand over nothing else.
    result = {**stored, "text": str(answer), "title": heading, "foot": _foot(answer, stored)}
    parts.html(html, heading, {record.RESULT: result})
    if answer.example:
        parts.paragraph("It is no plan for your product, and not for signing.", "Worked example.")
    if answer.verdict:
        headline.show_verdict(answer)

    if question.findings.lead:
        parts.paragraph(question.findings.lead, "Note.")

    facts = {"Requirement": working.requirement, **_for_the_test_floor(answer, working)}
    has_plan = not question.findings.plan_set_aside
    if has_plan:
        facts[_claim_heading(answer)] = question.claim()
    else:
        facts["Consumer's risk"] = (
            f"At most {stated(question.consumer_limit)}, provided that the size of the test was "
            "fixed before any result was seen."
        )
        facts["Producer's risk"] = "None is stated, since that would need a plan."
    text = "\n".join(f"{name}: {fact}" for name, fact in facts.items() if fact)
    parts.html(_facts(facts, "rdt-facts"), text)
    if has_plan and (risks := question.risks()):
        parts.risk_table(risks)
    if assumed := question.inputs.summary():
        parts.paragraph(assumed)
    for note in answer._other_notes():
        parts.paragraph(note, "Note.")
    roles = ("Prepared by", "Reviewed by", "Approved by")
    _table_to_fill_in("rdt-approval", ("Approval", "Name", "Signature", "Date"), roles)


def _foot(answer: Answer, stored: Mapping[str, Any]) -> str:
    """What names the report at the foot of each printed page."""
    identity = _identity(answer, stored)
    revision = f"revision {identity['Revision']}" if identity["Revision"] else ""
    names = (identity["Document"], revision, identity["Plan"])
    return ", ".join(str(name) for name in names if name)


def _claim_heading(answer: Answer) -> str:
    if not answer.rule:
        return "Result"
    return "What it shows" if answer.status in (None, Status.PASSED) else "What a pass would show"


def _identity(answer: Answer, stored: Mapping[str, Any]) -> dict[str, object]:
    given = {heading: answer.parameters[name] for name, heading in _IDENTITY.items()}
    name = None if answer._question.findings.plan_set_aside else stored["plan_name"]
    return given | {"Date": stored["date"], "Plan": name}


def _for_the_test_floor(answer: Answer, working: Working) -> dict[str, object]:
    rule, time_unit = answer.rule, answer.parameters["time_unit"]
    if rule and time_unit:
        rule = sentences(rule, f"Times are in {time_unit}.")
    if working.charted:
        rule = sentences(rule, "The whole rule is charted under Figures.")
    return {
        "Plan and pass rule": rule,
        "Test conditions": working.conditions,
        "A failure is": answer.parameters["failure_definition"],
    }


def _inputs(answer: Answer) -> None:
    _heading("Inputs", new_page=True)
    rows = []
    for name, parameter in answer._question.inputs.parameters.items():
        value, assumed = answer.parameters[name], name in answer.assumed
        if name in ABOUT_THE_REPORT or (value in (None, "") and not assumed):
            continue
        shown = parameter.absent if value is None else written(value)
        rows.append((name, shown, "assumed" if assumed else "given", parameter.meaning))
    frame = pd.DataFrame(rows, columns=["Input", "Value", "Source", "Meaning"])
    display.table(frame.set_index("Input"), "The inputs.")
    for said in (*answer.read, *answer._question.details()):
        parts.paragraph(str(said))


def _figures(answer: Answer) -> None:
    _heading("Figures")
    parts.quantity_table(answer)
    for exhibit in answer._question.plots():
        parts.show(exhibit)
    if curve := answer._question.curve():
        parts.show(curve)


def _calculation(working: Working, has_plan: bool) -> None:
    _heading("Calculation")
    parts.paragraph(working.method)
    if not has_plan:
        parts.paragraph(
            "Any line on a risk is for a plan with the assumed limit on failures, which plays no "
            "part in the verdict."
        )
    if working.steps:
        rows = [(step.quantity, step.numbers, f"{step.value:.5g}") for step in working.steps]
        frame = pd.DataFrame(rows, columns=["Quantity", "With the numbers", "Result"])
        note = "Names in capitals are a spreadsheet's functions. There, type * for ×."
        display.table(frame, "To check on a calculator.", note=note)
    else:
        parts.paragraph("For this answer there is no sum that is short enough to write out.")
    items = "".join(f"<li>{escape(assumption)}</li>" for assumption in working.assumptions)
    parts.html(
        f'<div class="rdt-remark"><strong>It assumes:</strong><ul>{items}</ul></div>',
        " ".join(working.assumptions),
    )
    parts.paragraph(working.reference, "Reference.")


def _alternatives(answer: Answer) -> None:
    exhibits = list(answer._question.alternatives())
    if answer.command:
        about = answer._question.about_next_command()
        exhibits.append(sentences(about, NEXT_COMMAND, answer.command))
    if exhibits:
        _heading("Alternatives")
    for exhibit in exhibits:
        parts.show(exhibit)


def _provenance(answer: Answer, stored: Mapping[str, Any]) -> None:
    _heading("Provenance")
    values = {}
    for name, value in answer.parameters.items():
        if value in (None, ""):
            continue
        if name not in answer.assumed:
            values[name] = value
        elif not answer.example:  # the worked example comes back by itself
            values[name] = {ASSUMED: value}
    parts.provenance(answer.name, values, stored["checksums"])


def _record_sheet(answer: Answer, working: Working, stored: Mapping[str, Any]) -> None:
    _heading("Test record", new_page=True)
    identity = _identity(answer, stored) | {"Date": None}  # each line has its own
    html = _facts(identity, "rdt-head") + _facts(_for_the_test_floor(answer, working), "rdt-facts")
    parts.html(html, "The plan.")

    # The number of lines is the plan's, so a plan that played no part does not number them.
    has_plan = not answer._question.findings.plan_set_aside
    numbered = has_plan and 0 < working.record_lines <= _MOST_NUMBERED_LINES
    if numbered:
        lines = [str(line) for line in range(1, working.record_lines + 1)]
    else:
        lines = [""] * _BLANK_LINES
    _table_to_fill_in("rdt-record", ("No.", *working.record), lines)

    columns = ("In all", "Units tested", "Time on test", "Failures", "Signed")
    if answer.verdict:
        _table_to_fill_in("rdt-approval", columns, ["As entered"], _totals(answer.parameters))
    else:
        _table_to_fill_in("rdt-approval", columns, [""])
    if not numbered:
        parts.paragraph("Copy this sheet for further lines.")


def _totals(given: Mapping[str, Any]) -> list[str]:
    """The units, the time and the failures of a finished test, as far as they were given."""
    units = given.get("tested") or given.get("units")
    time = given.get("total_time") or given.get("duration")
    return [
        "" if total is None else written(total) for total in (units, time, given.get("failures"))
    ]


def _heading(text: str, new_page: bool = False) -> None:
    classes = "rdt-part rdt-new-page" if new_page else "rdt-part"
    parts.html(f'<h2 class="{classes}">{text}</h2>', text)


def _facts(facts: Mapping[str, object], css_class: str) -> str:
    """A list of headings and their facts, without those that are empty."""
    pairs = "".join(
        f"<div><dt>{heading}</dt><dd>{escape(str(fact))}</dd></div>"
        for heading, fact in facts.items()
        if fact
    )
    return f'<dl class="{css_class} mathjax_ignore">{pairs}</dl>'


def _table_to_fill_in(
    css_class: str, columns: Sequence[str], rows: Iterable[str], filled: Sequence[str] = ()
) -> None:
    """A table for handwriting. Each row has its label, and may go on with some cells `filled`."""
    head = "".join(f'<th scope="col">{name}</th>' for name in columns)
    cells = "".join(f"<td>{escape(text)}</td>" for text in filled)
    cells += "<td></td>" * (len(columns) - 1 - len(filled))
    body = "".join(f"<tr><td>{label}</td>{cells}</tr>" for label in rows)
    table = f'<table class="rdt-blank {css_class}"><thead><tr>{head}</tr></thead>{body}</table>'
    parts.html(f'<div class="rdt-remark rdt-wide" tabindex="0">{table}</div>', ", ".join(columns))
