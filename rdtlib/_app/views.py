"""The parts of an answer as the form shows them, and its downloads."""

import contextlib
import json
import re
import shlex
from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from htmltools import TagList, tags
from matplotlib.axes import Axes

from rdtlib import display
from rdtlib._app import page
from rdtlib._app.labels import in_labels
from rdtlib._app.questions import Form
from rdtlib._core._errors import InputError
from rdtlib._priors import Dirichlet
from rdtlib._runner import report
from rdtlib.weibull import Prior
from rdtlib.weibull._model import link
from rdtlib.weibull._simulation import products
from rdtlib.worksheets import Answer
from rdtlib.worksheets._engine import record
from rdtlib.worksheets._engine.inputs import ASSUMED
from rdtlib.worksheets._engine.kinds import Entry
from rdtlib.worksheets._report import document, headline, parts

_MOST_KEPT = 100_000  # bytes of pasted cells, so that the JSON stays within its own limit


def _quoted(text: str) -> str:
    """Double quotes work on Windows too, so they are used wherever no shell reads into them."""
    plain = not re.search(r'["$`\\!]', text)
    return f'"{text}"' if plain and shlex.quote(text) != text else shlex.quote(text)


def drawn(show: Callable[[], object]) -> str:
    """The HTML of what `show` shows."""
    return report.html(display._collected(show))


def sentence(answer: Answer, form: Form) -> str:
    """The HTML of any verdict, the plan, and what was assumed and read."""
    question = answer._question

    def show() -> None:
        if answer.verdict:
            headline.show_verdict(answer)
        if question.findings.lead:
            parts.paragraph(in_labels(form, question.findings.lead))
        if not question.findings.plan_set_aside:
            rule, claim = escape(answer.rule), escape(question.claim())
            html = f'<p class="rdt-result"><strong>{rule}</strong> {claim}</p>'
            display._publish({"text/html": html})
        for said in (question.inputs.summary(), *answer.read):
            parts.paragraph(in_labels(form, said))
        for note in answer._other_notes():
            parts.paragraph(in_labels(form, note), "Note.")

    return drawn(show)


def figures(answer: Answer) -> None:
    """Show the curve, any data, the answer's figures and its risks."""
    question = answer._question
    if question.findings.plan_set_aside:
        return
    if curve := question.curve():
        parts.show(curve)
    for exhibit in question.plots():
        parts.show(exhibit)
    parts.quantity_table(answer)
    if risks := question.risks():
        parts.risk_table(risks)
    for said in question.details():
        parts.paragraph(str(said))


def neighbours(answer: Answer) -> None:
    """Show the other plans."""
    if answer._question.findings.plan_set_aside:
        return
    for exhibit in answer._question.alternatives():
        parts.show(exhibit)
    if about := answer._question.about_next_command():
        parts.paragraph(about)
    if answer.command:
        parts.paragraph(answer.command, "To plan a test from this fit:")


def draw(prior: Any, values: Mapping[str, Any]) -> None:
    """Show a prior, or the priors of several modes. `values` are those of the other fields."""
    ax = display.axes("", "", height=2.6)
    if isinstance(prior, Prior):
        with contextlib.suppress(KeyError, InputError):  # until the stresses have been typed
            _draw_weibull(ax, prior, values["stress"], max(values["stresses"]))
        return
    if isinstance(prior, tuple):
        for mode, one in enumerate(prior, 1):
            one.plot(ax, label=f"Mode {mode}")
        caption = "The belief about each mode."
    elif isinstance(prior, Dirichlet):  # which labels the curve of each period itself
        prior.plot(ax)
        caption = prior.sentence
    else:
        prior.plot(ax, label=None)
        caption = prior.sentence
    display.figure(ax, caption, alt="The density of the prior.")


def _draw_weibull(ax: Axes, prior: Prior, lowest: float, highest: float) -> None:
    """Show the median life that a prior expects, from the `lowest` stress to the `highest`."""
    stresses = np.linspace(lowest, highest, 20)
    intercept, slope, shape = products(prior, np.random.default_rng(0), 4000)
    linked = np.array([[link(stress, prior.exponent)] for stress in stresses])
    # In logarithms, and then clipped, because a vague prior's lives may overflow.
    log10_medians = (np.log(np.log(2)) / shape - intercept - slope * linked) / np.log(10)
    low, middle, high = 10 ** np.quantile(log10_medians, [0.05, 0.5, 0.95], axis=1).clip(-99, 99)
    ax.fill_between(stresses, low, high, alpha=0.25)
    ax.plot(stresses, middle)
    ax.set(xlabel="Stress", ylabel="Median life", yscale="log")
    caption = "The belief about a new batch, with a 90% band (simulated)."
    display.figure(ax, caption, alt="Median life against stress.")


def download(answer: Answer, kind: str) -> dict[str, str]:
    """The name and the text of the answer as "json", or else as a report."""
    name = _file_name(answer)
    if kind == "json":
        stored = record.of(answer)
        if pasted := _pasted_cells(answer):
            stored["pasted"] = pasted
        return {"name": f"{name}.json", "text": json.dumps(stored, indent=2) + "\n"}
    outputs = display._collected(partial(document.show, answer))
    return {"name": f"{name}.html", "text": report.document(outputs)}


def _file_name(answer: Answer) -> str:
    """It ends in the outcome, so that a verdict does not overwrite its plan."""
    words = [answer.name, answer.parameters["document"], answer.parameters["revision"]]
    if answer.verdict:
        words.append(headline.outcome(answer))
    return re.sub(r"[^\w.]+", "-", "-".join(word for word in words if word))[:100]


def _pasted_cells(answer: Answer) -> dict[str, str]:
    """The cells that were pasted in place of a file, which exist nowhere but in the JSON."""
    cells = {}
    for key, value in answer.parameters.items():
        is_pasted = key.endswith("_file") and value == page.pasted(key)
        if is_pasted and Path(value).stat().st_size <= _MOST_KEPT:
            cells[key] = Path(value).read_text("utf-8", "replace")
    return cells


def commands(answer: Answer, given: Mapping[str, Any]) -> str:
    """The HTML of the command line and the Python call that give the answer."""
    known = answer._question.inputs.parameters
    values = {
        key: value
        for key, value in given.items()
        if key in known
        and answer.parameters[key] is not None
        and value != {ASSUMED: known[key].example}  # which would be assumed anyway
    }
    words = ["rdt", "solve", answer.name]
    for key, value in values.items():
        words += ["-p", key, _quoted(value if isinstance(value, str) else json.dumps(value))]
    lines = "".join(f"    {key}={value!r},\n" for key, value in values.items())
    call = f'from rdtlib import worksheets\n\nworksheets.solve(\n    "{answer.name}",\n{lines})'
    blocks = [
        tags.div(tags.pre(text), tags.button(f"Copy the {name}", type="button", data_copy=""))
        for name, text in {"command": " ".join(words), "Python call": call}.items()
    ]
    reads_a_file = any(known[key].kind.entry is Entry.FILE for key in values)
    where = "Run them in the folder that holds the file." if reads_a_file else ""
    heading = tags.h3("The same answer, without the form")
    return str(TagList(heading, blocks, tags.p(where, class_="help")))
