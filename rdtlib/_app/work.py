"""What the form asks of a worksheet: each part of its answer, as messages for the page."""

import contextlib
import json
import re
import shlex
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from html import escape
from typing import Any

import numpy as np
from htmltools import TagList, tags

from rdtlib import display, worksheets
from rdtlib._app import page, questions, reading, typed
from rdtlib._app.questions import Question
from rdtlib._core._errors import InputError, NoPlanError
from rdtlib._core._results import listed
from rdtlib._runner import report
from rdtlib.history._table import OPENED, Table
from rdtlib.notebook import _parts, _report
from rdtlib.weibull import Prior
from rdtlib.weibull._model import link
from rdtlib.weibull._simulation import products
from rdtlib.worksheets import Answer, _record, _saved
from rdtlib.worksheets._inputs import ASSUMED

Message = dict[str, Any]
_PROMPT = re.compile(r"\w+ is needed|Give (a|one|at least)\b")
_OFFER = re.compile(r'(?:[Ff]lat|vague) ones?\b[^"]*"(.*)"')


class Request:
    """One state of the form.

    `texts` are those of the boxes that are shown, `files` the names of uploads in the current
    folder, and `carried` the assumed values and the plan of a saved file. That file's own files are
    `wanted` until they are uploaded.
    """

    def __init__(
        self,
        question: Question,
        texts: Mapping[str, str],
        files: Mapping[str, str],
        carried: Mapping[str, Any],
        wanted: Mapping[str, str],
    ) -> None:
        self.wanted = wanted
        self.question, self.texts, self.files, self.carried = question, texts, files, carried
        self.values: dict[str, Any] = {}
        self.fields: dict[str, Message] = {}  # by parameter: what to say beside it, and its kind
        self.shown: dict[str, str] = {}  # and what to show below it

    def messages(self, download: str) -> Iterator[Message]:
        """The answer part by part, the quickest first; or else one download."""
        answer = self._answer()
        if isinstance(answer, str):
            yield {"fields": self.fields, "shown": self.shown, "html": {"sentence": answer}}
            yield {"priors": self._priors()}
        elif download:
            yield {"download": _download(answer, download), "saved": _remembered(answer)}
        else:
            for key in set(answer.assumed) & set(self.question.keys):
                value = answer.parameters[key]
                said = self.question.parameters[key].absent if value is None else typed.shown(value)
                self._say(key, f"Assumed: {page.in_words(self.question, said)}.", "assumed")
            html = {
                "sentence": _sentence(answer, self.question),
                "commands": self._commands(answer),
            }
            saved = _remembered(answer) if answer.verdict else None
            yield {
                "fields": self.fields,
                "shown": self.shown,
                "html": html,
                "solved": True,
                "saved": saved,
            }
            yield {"html": {"figures": _html(partial(_figures, answer))}}
            yield {"html": {"neighbours": _html(partial(_neighbours, answer))}}
            yield {"priors": self._priors()}

    def _say(self, key: str, text: str, kind: str, ways: Mapping[str, str] | None = None) -> None:
        offers = [[label, questions.columns_of(key), one] for label, one in (ways or {}).items()]
        self.fields[key] = {"text": text, "kind": kind, "offers": offers}

    def _answer(self) -> Answer | str:
        """The answer, or the reason that there is none yet."""
        question = self.question
        for key in question.keys:
            self._take(key)
        if wrong := [
            key for key, said in self.fields.items() if said["kind"] in ("error", "prompt")
        ]:
            return _plain(f"See the note at: {listed(question.label(key) for key in wrong)}.")
        if empty := self._unfilled():
            return _plain(f"To get an answer, fill in: {listed(map(question.label, empty))}.")
        tables: list[Table] = []
        token = OPENED.set(tables)
        try:
            answer: Answer | str = worksheets.solve(question.worksheet, **self._parameters())
        except InputError as error:
            answer = self._place(str(error))
        except NoPlanError as error:
            answer = _plain(page.in_words(question, str(error)), "There is no plan.")
        finally:
            OPENED.reset(token)
        for key, table in (
            (k, t) for t in tables for k in self.files if self.files[k] == t.path.name
        ):
            field = questions.columns_of(key)
            words = self.values.get(field)
            finished = self.fields.get(key, {}).get("kind") != "error"
            self.shown[key] = str(
                reading.shown(table, field, words if isinstance(words, dict) else {}, finished)
            )
        return answer

    def _unfilled(self) -> list[str]:
        """What the question needs, and the rest of any results that go together."""
        groups = self.question.groups
        ways = [] if self.question.saved else [way for one in groups["needs"] for way in one]
        ways += [
            way for one in groups.get("results", []) for way in one if self.values.keys() & way
        ]
        empty = (key for way in ways for key in way if key in self.texts and key not in self.values)
        # For a prior, the worksheet itself says what would do.
        return [key for key in empty if "prior" not in key]

    def _parameters(self) -> dict[str, Any]:
        return {**self.carried, **self.question.fixed, **self.values}

    def _take(self, key: str) -> None:
        kind, owner = self.question.parameters[key].kind, key.replace("_columns", "_file")
        if key.endswith("_file"):  # never from a box, so that no text names a path
            if key in self.texts and key in self.files:
                self.values[key] = self.files[key]
            elif key in self.texts and (name := self.wanted.get(key)):
                self._say(key, f"The saved plan read {name}. Choose that file again.", "prompt")
            return
        try:
            if (value := typed.value(key, kind, self.texts)) is not None and owner in (
                key,
                *self.files,
            ):
                kind.check(key, value)
                self.values[key] = value
                if typed.is_doubtful(kind, self.texts.get(key, "")):
                    self._say(key, f"Read as {typed.shown(value)[:80]}.", "assumed")
        except InputError as error:
            self._say(
                owner,
                self._worded(key, str(error)),
                "prompt" if _PROMPT.match(str(error)) else "error",
            )

    def _worded(self, key: str, message: str) -> str:
        message = re.sub(
            rf"^{key}\b(?:\[(\d+)\])?",
            lambda m: f"Item {int(m[1]) + 1}" if m[1] else "This",
            message,
        )
        message = re.sub(
            r" The worked example's is [^.]*\.| Write yours in the same form.*", "", message
        )
        message = re.sub(r"^This is needed, but not given\.", "This is needed.", message)
        return page.in_words(self.question, message)

    def _place(self, message: str) -> str:
        """Put a refusal beside the file that it names, or else the first field."""
        files = [key for key, name in self.files.items() if key in self.values and name in message]
        names = [word for word in re.findall(r"\w+", message) if word in self.texts]
        if message.startswith(("In columns", "columns is", "The temperatures run")):
            files = files or [key for key in self.files if key in self.values][-1:]
        if not (key := next(iter([*files, *names]), "").replace("_columns", "_file")):
            return _plain(page.in_words(self.question, message))
        cause, ways = reading.ways(message) if files else (message, {})
        if offer := _OFFER.search(message):
            ways = {"Use that one": offer[1]}
        self._say(
            key, self._worded(key, cause), "prompt" if _PROMPT.match(message) else "error", ways
        )
        return _plain(f"See the note at: {self.question.label(key)}.")

    def _priors(self) -> dict[str, str]:
        kinds = {key: self.question.parameters[key].kind for key in self.values}
        priors = {key: kind for key, kind in kinds.items() if (kind.item or kind).prior}
        return {
            key: _html(partial(_draw, kind.check(key, self.values[key]), self.values))
            for key, kind in priors.items()
        }

    def _commands(self, answer: Answer) -> str:
        known = self.question.parameters
        values = {
            key: value
            for key, value in self._parameters().items()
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


def _remembered(answer: Answer) -> tuple[dict[str, Any], bool] | None:
    """The plan against which later changes are told, and whether it has a verdict."""
    saved = _saved.of(_record.of(answer)) if _record.plan_name(answer) else None
    return (saved, answer.verdict is not None) if saved else None


def _quoted(text: str) -> str:
    """Double quotes work on Windows too, so they are used wherever no shell reads into them."""
    plain = not re.search(r'["$`\\!]', text)
    return f'"{text}"' if plain and shlex.quote(text) != text else shlex.quote(text)


def _plain(text: str, lead: str = "") -> str:
    return f'<p class="waiting">{lead and f"<strong>{lead}</strong> "}{escape(text)}</p>'


def _html(show: Callable[[], object]) -> str:
    return report.html(display._collected(show))


def _sentence(answer: Answer, question: Question) -> str:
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

    return _html(show)


def _figures(answer: Answer) -> None:
    risks, curve = answer._sheet.risks()
    for part in (*filter(None, [curve]), *answer._sheet.plots()):
        _parts.show(part)
    if risks:
        _parts.risk_table(risks)
    for said in answer._sheet.details():
        _parts.paragraph(str(said))


def _neighbours(answer: Answer) -> None:
    for part in answer._sheet.alternatives():
        _parts.show(part)
    if answer.command:
        _parts.paragraph(answer.command, "To plan a test from this fit:")


def _draw(prior: Any, values: Mapping[str, Any]) -> None:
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


def _download(answer: Answer, kind: str) -> Message:
    if kind == "json":
        return {
            "name": f"{answer.name}.json",
            "text": json.dumps(_record.of(answer), indent=2) + "\n",
        }
    outputs = display._collected(partial(_report.show_report, answer))
    return {"name": f"{answer.name}.html", "text": report.document(outputs)}


def warm_up() -> None:
    """Load what the first answer would wait for."""
    texts = {
        "reliability": "0.9",
        "confidence": "0.9",
        "max_failures": "0",
        "prior": "9 of 10 working",
    }
    list(Request(questions.ALL["units"], texts, {}, {}, {}).messages(""))
