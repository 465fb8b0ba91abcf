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

from rdtlib import display
from rdtlib._app import page
from rdtlib._app.questions import Question
from rdtlib._core._errors import InputError
from rdtlib._runner import report
from rdtlib.notebook import _parts, _report
from rdtlib.weibull import Prior
from rdtlib.weibull._model import link
from rdtlib.weibull._simulation import products
from rdtlib.worksheets import Answer, _record, _saved
from rdtlib.worksheets._inputs import ASSUMED

_MOST_KEPT = 100_000  # bytes of pasted cells, so that the JSON stays within its own limit


def _quoted(text: str) -> str:
    """Double quotes work on Windows too, so they are used wherever no shell reads into them."""
    plain = not re.search(r'["$`\\!]', text)
    return f'"{text}"' if plain and shlex.quote(text) != text else shlex.quote(text)


def drawn(show: Callable[[], object]) -> str:
    """The HTML of what `show` shows."""
    return report.html(display._collected(show))


def sentence(answer: Answer, question: Question) -> str:
    """Any verdict, the plan, and what was assumed and read."""

    def show() -> None:
        if answer.verdict:
            _report.show_verdict(answer)
        rule, claim = _saved.split(str(answer.plan))
        html = f'<p class="rdt-result"><strong>{escape(rule)}</strong> {escape(claim)}</p>'
        display._publish({"text/html": html})
        for said in (answer._sheet.inputs.summary(), *answer.read):
            _parts.paragraph(page.in_words(question, said))
        for note in answer.notes:
            _parts.paragraph(page.in_words(question, note), "Note.")

    return drawn(show)


def figures(answer: Answer) -> None:
    """Show the curve, any data, and the risks."""
    risks, curve = answer._sheet.risks()
    for part in (*filter(None, [curve]), *answer._sheet.plots()):
        _parts.show(part)
    if risks:
        _parts.risk_table(risks)
    for said in answer._sheet.details():
        _parts.paragraph(str(said))


def neighbours(answer: Answer) -> None:
    """Show the other plans."""
    for part in answer._sheet.alternatives():
        _parts.show(part)
    if answer.command:
        _parts.paragraph(answer.command, "To plan a test from this fit:")


def draw(prior: Any, values: Mapping[str, Any]) -> None:
    """Show a prior. That of the Weibull model needs the stresses among the `values`."""
    ax = display.axes("", "", height=2.6)
    if isinstance(prior, Prior):
        with contextlib.suppress(KeyError, InputError):
            x = np.linspace(values["stress"], max(values["stresses"]), 20)
            intercept, slope, shape = products(prior, np.random.default_rng(0), 4000)
            linked = np.array([[link(one, prior.exponent)] for one in x])
            logs = (np.log(np.log(2)) / shape - intercept - slope * linked) / np.log(10)
            low, middle, high = 10 ** np.quantile(logs, [0.05, 0.5, 0.95], axis=1).clip(-99, 99)
            ax.fill_between(x, low, high, alpha=0.25)
            ax.plot(x, middle)
            ax.set(xlabel="Stress", ylabel="Median life", yscale="log")
            caption = "The belief about a new batch, with a 90% band (simulated)."
            display.figure(ax, caption, alt="Median life against stress.")
        return
    if isinstance(prior, tuple):
        for i, one in enumerate(prior, 1):
            one.plot(ax, label=f"Mode {i}")
        caption = "The belief about each mode."
    else:
        prior.plot(ax, **{} if hasattr(prior, "marginals") else {"label": None})
        caption = prior.sentence
    display.figure(ax, caption, alt="The density of the prior.")


def download(answer: Answer, kind: str) -> dict[str, str]:
    """The name tells a plan from its verdict. A file that was pasted exists only in the JSON."""
    used = answer.parameters
    words = [
        used["document"],
        used["revision"],
        answer.verdict and _report.outcome(answer.verdict).lower(),
    ]
    name = re.sub(r"[^\w.]+", "-", "-".join(filter(None, [answer.name, *words])))[:100]
    if kind == "json":
        files = {k: Path(v) for k, v in used.items() if k.endswith("_file") and v == page.pasted(k)}
        small = {key: one for key, one in files.items() if one.stat().st_size <= _MOST_KEPT}
        pasted = {key: one.read_text("utf-8", "replace") for key, one in small.items()}
        stored = _record.of(answer) | ({"pasted": pasted} if pasted else {})
        return {"name": f"{name}.json", "text": json.dumps(stored, indent=2) + "\n"}
    outputs = display._collected(partial(_report.show_report, answer))
    return {"name": f"{name}.html", "text": report.document(outputs)}


def commands(answer: Answer, given: Mapping[str, Any]) -> str:
    """The command line and the Python call that give the answer."""
    known = answer._sheet.inputs.parameters
    values = {
        key: value
        for key, value in given.items()
        if key in known
        and answer.parameters[key] is not None
        and value != {ASSUMED: known[key].example}
    }
    words = ["rdt", "solve", answer.name]
    for key, value in values.items():
        words += ["-p", key, _quoted(value if isinstance(value, str) else json.dumps(value))]
    lines = "".join(f"    {key}={value!r},\n" for key, value in values.items())
    call = f'from rdtlib import worksheets\n\nworksheets.solve(\n    "{answer.name}",\n{lines})'
    blocks = {"command": " ".join(words), "Python call": call}
    where = "Run them in the folder that holds the file." * any("_file" in k for k in values)
    return str(
        TagList(
            tags.h3("The same answer, without the form"),
            [
                tags.div(
                    tags.pre(text), tags.button(f"Copy the {name}", type="button", data_copy="")
                )
                for name, text in blocks.items()
            ],
            tags.p(where, class_="help"),
        )
    )
