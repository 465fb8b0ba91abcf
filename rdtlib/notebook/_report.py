"""A worksheet's report: a first page to sign, then the evidence, and a sheet to record the test."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any

import pandas as pd

from rdtlib import display
from rdtlib.notebook import _parts, _working_counts, _working_lots, _working_times
from rdtlib.notebook._formulas import Working
from rdtlib.worksheets import Answer, _record, _saved
from rdtlib.worksheets._answer import NEXT
from rdtlib.worksheets._inputs import DOCUMENT, written

# For each worksheet: its subject, for a report with no title, and its working.
_KINDS: dict[str, tuple[str, Callable[[Any, dict[str, Any]], Working]]] = {
    "plan-pass-fail": ("a pass/fail test", _working_counts.pass_fail),
    "plan-mtbf": ("an MTBF test", _working_times.mtbf),
    "plan-lot": ("a sample from a lot", _working_lots.lot),
    "plan-measured": ("a test of measured values", _working_times.measured),
    "plan-sequential": ("a sequential test", _working_counts.sequential),
    "plan-multi-state": ("a test of several requirements", _working_counts.multi_state),
    "plan-assurance": ("a pass/fail test", _working_counts.assurance),
    "plan-weibull": ("an accelerated life test", _working_times.weibull),
    "plan-staged": ("a test in stages", _working_counts.staged),
    "fit-life": ("life data", _working_times.life),
    "fit-growth": ("reliability growth", _working_times.growth),
}
_HEAD = {
    "document": "Document",
    "revision": "Revision",
    "customer": "Customer",
    "part": "Part",
    "specification": "Specification",
    "time_unit": "Unit of time",
}
_CONDITIONS = {
    "test_celsius": "{:g} °C",
    "test_humidity": "a relative humidity of {:g}",
    "test_stress": "a stress of {:,.10g}",
}
_DECISIONS = {"accept": "Accepted", "reject": "Rejected", "test": "Not finished"}
# What a verdict may go on to say, that its headline must not leave out.
_DOUBTS = {
    _saved.CHANGED: "but against a plan that was changed",
    "do not rely on": "but do not rely on it",
    "Do not accept": "but do not rely on it",
    "no boundary was reached before": "if no boundary was reached before",
}
_ROWS = 25  # of the record sheet


def working(answer: Answer) -> Working:
    """The method of this answer, with its numbers."""
    return _KINDS[answer.name][1](answer._sheet, answer.parameters)


def title(answer: Answer) -> str:
    """The user's, or else what kind of document it is."""
    planned = answer.name.startswith("plan") and answer.parameters.get("find") != "shown"
    kind = "Report on" if answer.verdict or not planned else "Plan for"
    return str(answer.parameters["title"] or f"{kind} {_KINDS[answer.name][0]}")


def outcome(verdict: Any) -> str:
    """A verdict in a word."""
    if hasattr(verdict, "decision"):
        return _DECISIONS[verdict.decision]
    finished = getattr(verdict, "finished", True)
    return "Passed" if verdict.passed else "Failed" if finished else "Not finished"


def show_report(answer: Answer) -> None:
    """Show a worksheet's whole report, as `rdt run` and `rdt app` give it.

    The first page has any verdict, the requirement, the plan, its risks, and a block to sign. Then
    come the inputs, the figures, the calculation, other plans, and a sheet for recording the test.

    Parameters
    ----------
    answer : Answer
        From `rdtlib.worksheets.solve`.

    Examples
    --------
    >>> from rdtlib import worksheets
    >>> show_report(worksheets.solve("plan-pass-fail"))  # doctest: +ELLIPSIS
    {...Test 93 units...Approved by...}
    """
    sheet, method, stored = answer._sheet, working(answer), _record.of(answer)
    risks, curve = sheet.risks()
    _front(answer, method, stored)
    if risks:
        _parts.risk_table(risks)
    for said in filter(None, [sheet.inputs.summary()]):
        _parts.paragraph(said)
    for note in answer.notes:
        _parts.paragraph(note, "Note.")
    roles = ("Prepared by", "Reviewed by", "Approved by")
    _blank("rdt-approval", ("Approval", "Name", "Signature", "Date"), roles)
    _heading("Inputs", new_page=True)
    _inputs(answer)
    for said in (*answer.read, *map(str, sheet.details())):
        _parts.paragraph(said)
    _heading("Figures")
    for part in (*sheet.plots(), *filter(None, [curve])):
        _parts.show(part)
    _calculation(method)
    _heading("Alternatives")
    for other in sheet.alternatives():
        _parts.show(other)
    if answer.command:
        _parts.paragraph(f"{NEXT} {answer.command}")
    _heading("Provenance")
    _provenance(answer, stored)
    if method.record:
        _heading("Test record", new_page=True)
        _record_sheet(answer, method, stored)


def _html(html: str, text: str, **metadata: Any) -> None:
    display._publish({"text/html": html, "text/plain": text}, metadata)


def _heading(text: str, new_page: bool = False) -> None:
    _html(f'<h2 class="rdt-part{" rdt-new-page" * new_page}">{text}</h2>', text)


def _facts(facts: Mapping[str, object], kind: str) -> str:
    pairs = (f"<div><dt>{k}</dt><dd>{escape(str(v))}</dd></div>" for k, v in facts.items() if v)
    return f'<dl class="{kind} mathjax_ignore">{"".join(pairs)}</dl>'


def _identity(answer: Answer, stored: Mapping[str, Any]) -> dict[str, object]:
    head = {label: answer.parameters[key] for key, label in _HEAD.items()}
    return head | {"Date": stored["date"], "Plan": stored["plan_name"]}


def _rule(answer: Answer) -> dict[str, object]:
    """All that the test floor needs."""
    rule, used = _saved.split(str(answer.plan))[0], answer.parameters
    charted = answer.name == "plan-staged" or "its table shows" in rule
    rule += f" Times are in {used['time_unit']}." * bool(rule and used["time_unit"])
    conditions = (
        text.format(used[key]) for key, text in _CONDITIONS.items() if used.get(key) is not None
    )
    return {
        "Plan and pass rule": rule + " The whole rule is charted under Figures." * charted,
        "Test conditions": ", ".join(conditions),
        "A failure is": used["failure_definition"],
    }


def _front(answer: Answer, method: Working, stored: Mapping[str, Any]) -> None:
    head = f'<h1 class="rdt-title mathjax_ignore">{escape(title(answer))}</h1>'
    head += _facts(_identity(answer, stored), "rdt-head")
    result = {**stored, "text": str(answer), "title": title(answer)}
    _html(head, title(answer), **{_record.RESULT: result})
    if answer.example:
        _parts.paragraph("It is no plan for your product, and not for signing.", "Worked example.")
    rule, claim = _saved.split(str(answer.plan))
    lead = "What it shows" if rule else "Result"
    if verdict := answer.verdict:
        show_verdict(answer)
        if rule and outcome(verdict) not in ("Passed", "Accepted"):
            lead = "What a pass would show"
    facts = {
        "Requirement": method.requirement,
        **_rule(answer),
        lead: claim,
    }
    _html(_facts(facts, "rdt-facts"), "\n".join(f"{k}: {v}" for k, v in facts.items() if v))


def show_verdict(answer: Answer) -> None:
    """Show the verdict, and the plan that it is judged against."""
    verdict, said, name = answer.verdict, str(answer.verdict), _record.plan_name(answer)
    if name and not answer.parameters["saved_plan"]:
        said += f" It is judged against plan {name}, with no record that this was saved beforehand."
    doubts = (words for sign, words in _DOUBTS.items() if sign in said)
    word = f"Verdict: {', '.join([outcome(verdict).lower(), *doubts])}."
    rest, sign, change = said.partition(_saved.CHANGED)
    warning = f"<b>{sign}{escape(change)}</b><br>" * bool(sign)
    html = f"<strong>{word}</strong> {warning}{escape(rest)}"
    _html(f'<p class="rdt-verdict mathjax_ignore">{html}</p>', f"{word} {said}")


def _inputs(answer: Answer) -> None:
    rows = []
    for key, parameter in answer._sheet.inputs.parameters.items():
        value, assumed = answer.parameters[key], key in answer.assumed
        if (value not in (None, "") or assumed) and key not in (*DOCUMENT, "title", "saved_plan"):
            shown = parameter.absent if value is None else written(value)
            rows.append((key, shown, "assumed" if assumed else "given", parameter.meaning))
    frame = pd.DataFrame(rows, columns=["Input", "Value", "Source", "Meaning"])
    display.table(frame.set_index("Input"), "The inputs.")


def _calculation(method: Working) -> None:
    _heading("Calculation")
    _parts.paragraph(method.method)
    if method.steps:
        rows = [(what, numbers, f"{value:.5g}") for what, numbers, value in method.steps]
        frame = pd.DataFrame(rows, columns=["Quantity", "With the numbers", "Result"])
        note = "Names in capitals are a spreadsheet's functions. There, type * for ×."
        display.table(frame, "To check on a calculator.", note=note)
    else:
        _parts.paragraph("For this answer there is no sum that is short enough to write out.")
    items = "".join(f"<li>{escape(one)}</li>" for one in method.assumptions)
    _html(
        f'<div class="rdt-remark"><strong>It assumes:</strong><ul>{items}</ul></div>',
        " ".join(method.assumptions),
    )
    _parts.paragraph(method.reference, "Reference.")


def _provenance(answer: Answer, stored: Mapping[str, Any]) -> None:
    given = {k: v for k, v in answer.parameters.items() if v not in (None, "")}
    kept = {k: {"assumed": v} if k in answer.assumed else v for k, v in given.items()}
    values = {k: v for k, v in kept.items() if not answer.example or k not in answer.assumed}
    _parts.provenance(answer.name, values, stored["checksums"])


def _record_sheet(answer: Answer, method: Working, stored: Mapping[str, Any]) -> None:
    head = _identity(answer, stored) | {"Date": None}
    _html(_facts(head, "rdt-head") + _facts(_rule(answer), "rdt-facts"), "The plan.")
    units = getattr(answer.plan, "units", None)
    few = isinstance(units, int) and 0 < units <= _ROWS and answer.name != "plan-mtbf"
    lines = [str(i + 1) for i in range(units or 0)] if few else [""] * (_ROWS - 5)
    _blank("rdt-record", ("No.", *method.record), lines)
    seen = answer.parameters if answer.verdict else {}
    totals = [
        seen.get("tested") or seen.get("units"),
        seen.get("total_time") or seen.get("duration"),
    ]
    filled = ["" if one is None else written(one) for one in (*totals, seen.get("failures"))]
    heads = ("Units tested", "Time on test", "Failures", "Signed")
    _blank("rdt-approval", ("In all", *heads), ["As entered" * bool(seen)], filled)
    if not few:
        _parts.paragraph("Copy this sheet for further lines.")


def _blank(
    kind: str, columns: tuple[str, ...], rows: Iterable[str], filled: Sequence[str] = ()
) -> None:
    """A table to fill in by hand. Each row may start with some cells `filled`."""
    head = "".join(f'<th scope="col">{name}</th>' for name in columns)
    cells = "".join(f"<td>{escape(one)}</td>" for one in filled)
    cells += "<td></td>" * (len(columns) - 1 - len(filled))
    body = "".join(f"<tr><td>{first}</td>{cells}</tr>" for first in rows)
    table = f'<table class="rdt-blank {kind}"><thead><tr>{head}</tr></thead>{body}</table>'
    _html(f'<div class="rdt-remark rdt-wide" tabindex="0">{table}</div>', ", ".join([*columns]))
