"""What the form asks of a worksheet: each part of its answer, as messages for the page."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from html import escape
from typing import Any

from rdtlib import worksheets
from rdtlib._app import page, questions, reading, typed, views
from rdtlib._app.questions import Question
from rdtlib._core._errors import InputError, NoPlanError
from rdtlib._core._results import listed
from rdtlib.history._table import OPENED, Table
from rdtlib.worksheets import Answer, _record, _saved

Message = dict[str, Any]
_PROMPT = re.compile(r"\w+ is needed|Give (a|one|at least)\b")
# What a refusal says to someone at a command line, and what it should say here.
_REWORDED = {
    r" The worked example's is [^.]*\.| Write yours in the same form.*": "",
    r"^This is needed, but not given\. .*?\.(?= |$)": "This is needed.",
    r"fit-life estimates it": "The question on failed and running units estimates it",
    r"it is used only if .*failures (seen )?are given.*": (
        "it goes with the failures seen. Fill those in too, or clear it."
    ),
    r"it is used only if (find|kind) .*": "it cannot be used with the other fields as they are.",
    r"it must be written .*, or (like .*)": r"it must be in words, such as: \1",
}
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
            yield {"download": views.download(answer, download), "saved": _remembered(answer)}
        else:
            for key in set(answer.assumed) & set(self.question.keys):
                value = answer.parameters[key]
                said = self.question.parameters[key].absent if value is None else typed.shown(value)
                self._say(key, f"Assumed: {page.in_words(self.question, said)}.", "assumed")
            html = {
                "sentence": views.sentence(answer, self.question),
                "commands": views.commands(answer, self._parameters()),
            }
            saved = _remembered(answer) if answer.verdict else None
            yield {
                "fields": self.fields,
                "shown": self.shown,
                "html": html,
                "solved": True,
                "saved": saved,
            }
            yield {"html": {"figures": views.drawn(partial(views.figures, answer))}}
            yield {"html": {"neighbours": views.drawn(partial(views.neighbours, answer))}}
            yield {"priors": self._priors()}

    def _say(self, key: str, text: str, kind: str, ways: Mapping[str, str] | None = None) -> None:
        offers = [
            [_button(label), questions.columns_of(key), one] for label, one in (ways or {}).items()
        ]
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
            said = self.fields.get(key, {})
            fault = said["text"] if said.get("kind") == "error" else ""
            self.shown[key] = str(
                reading.shown(table, field, words if isinstance(words, dict) else {}, fault)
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
        # For a prior or a shape, the worksheet itself says what would do.
        return [key for key in empty if "prior" not in key and key != "shape"]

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
            value = kind.read(key, typed.value(key, kind, self.texts))
            if value is not None and owner in (key, *self.files):
                kind.check(key, value)
                self.values[key] = value
                if typed.is_doubtful(kind, self.texts.get(key, "")):
                    self._say(key, f"Read as {typed.shown(value)[:80]}.", "assumed")
                if caution := typed.caution(key, value):
                    self._say(key, caution, "caution")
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
        for pattern, words in _REWORDED.items():
            message = re.sub(pattern, words, message)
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
            key: views.drawn(partial(views.draw, kind.check(key, self.values[key]), self.values))
            for key, kind in priors.items()
        }


def _button(condition: str) -> str:
    """The words after a way to settle a doubt, as something to do."""
    for start, words in {
        "to go without": "Leave it out",
        "to ": "",
        "if ": "Go on, if ",
        "for ": "Use ",
    }.items():
        if condition.startswith(start):
            return words + condition.removeprefix(start)
    return condition


def _remembered(answer: Answer) -> tuple[dict[str, Any], bool] | None:
    """The plan against which later changes are told, and whether it has a verdict."""
    saved = _saved.of(_record.of(answer)) if _record.plan_name(answer) else None
    return (saved, answer.verdict is not None) if saved else None


def _plain(text: str, lead: str = "") -> str:
    return f'<p class="waiting">{lead and f"<strong>{lead}</strong> "}{escape(text)}</p>'


def warm_up() -> None:
    """Load what the first answer would wait for."""
    texts = {
        "reliability": "0.9",
        "confidence": "0.9",
        "max_failures": "0",
        "prior": "9 of 10 working",
    }
    list(Request(questions.ALL["units"], texts, {}, {}, {}).messages(""))
