"""What the form asks of a worksheet: each part of its answer, as messages for the page."""

import json
from collections.abc import Iterator, Mapping
from functools import partial
from html import escape
from typing import Any

from rdtlib import worksheets
from rdtlib._app import questions, reading, typed, views
from rdtlib._app.labels import in_labels
from rdtlib._app.questions import Form
from rdtlib._core._errors import InputError, NoPlanError, Option
from rdtlib._core._results import listed
from rdtlib.history._table import OPENED, Table
from rdtlib.worksheets import Answer
from rdtlib.worksheets._engine import record, saved
from rdtlib.worksheets._engine.kinds import Entry
from rdtlib.worksheets._engine.parameters import Parameter

Message = dict[str, Any]


class Request:
    """One state of the form.

    Attributes
    ----------
    texts : mapping
        What is typed in each box that is shown.
    files : mapping
        The name of each field's upload, in the current folder.
    carried : mapping
        The assumed values and the plan of a saved file.
    wanted : mapping
        The files that the saved file read, until they are uploaded again.
    fields, shown : dict
        By parameter, what to say beside its field, and the HTML to show below it.
    """

    def __init__(
        self,
        form: Form,
        texts: Mapping[str, str],
        files: Mapping[str, str],
        carried: Mapping[str, Any],
        wanted: Mapping[str, str],
    ) -> None:
        self.form = form
        self.texts = texts
        self.files = files
        self.carried = carried
        self.wanted = wanted
        self.values: dict[str, Any] = {}
        self.fields: dict[str, Message] = {}
        self.shown: dict[str, str] = {}

    def messages(self, download: str) -> Iterator[Message]:
        """The answer part by part, the quickest first; or else one download."""
        answer = self._answer()
        if isinstance(answer, str):
            yield {"fields": self.fields, "shown": self.shown, "html": {"sentence": answer}}
            yield {"priors": self._priors()}
        elif download:
            yield {"download": views.download(answer, download), "saved": _remembered(answer)}
        else:
            self._mark_assumed(answer)
            yield {
                "fields": self.fields,
                "shown": self.shown,
                "html": {
                    "sentence": views.sentence(answer, self.form),
                    "commands": views.commands(answer, self._parameters()),
                },
                "solved": True,
                "saved": _remembered(answer) if answer.verdict else None,
            }
            yield {"html": {"figures": views.drawn(partial(views.figures, answer))}}
            yield {"html": {"neighbours": views.drawn(partial(views.neighbours, answer))}}
            yield {"priors": self._priors()}

    def _say(self, key: str, text: str, kind: str, options: tuple[Option, ...] = ()) -> None:
        """Put a note beside a field, with a button for each way to settle it."""
        offers = [
            [
                f"Choose this {one.description}",
                one.parameter,
                json.dumps(one.value, ensure_ascii=False),
            ]
            for one in options
        ]
        self.fields[key] = {"text": text, "kind": kind, "offers": offers}

    def _mark_assumed(self, answer: Answer) -> None:
        for key in set(answer.assumed) & set(self.form.keys):
            value = answer.parameters[key]
            said = self.form.parameters[key].absent if value is None else typed.shown(value)
            self._say(key, f"Assumed: {in_labels(self.form, said)}.", "assumed")

    def _answer(self) -> Answer | str:
        """The answer, or the HTML of the reason that there is none yet."""
        for key in self.form.keys:
            self._take(self.form.parameters[key])
        faulty = [key for key, said in self.fields.items() if said["kind"] in ("error", "prompt")]
        if faulty:
            return _waiting(f"See the note at: {listed(map(self.form.label, faulty))}.")
        if empty := self._unfilled():
            return _waiting(f"To get an answer, fill in: {listed(map(self.form.label, empty))}.")

        tables: list[Table] = []
        token = OPENED.set(tables)
        try:
            answer = self._solve()
        finally:
            OPENED.reset(token)
        for table in tables:
            self._show_table(table)
        return answer

    def _solve(self) -> Answer | str:
        try:
            return worksheets.solve(self.form.worksheet, **self._parameters())
        except NoPlanError as error:
            return _waiting(in_labels(self.form, str(error)), "There is no plan.")
        except InputError as error:
            key = self._field_at_fault(error)
            if key is None:
                return _waiting(in_labels(self.form, str(error), error._fault.related))
            self._refuse(key, error)
            return _waiting(f"See the note at: {self.form.label(key)}.")

    def _field_at_fault(self, error: InputError) -> str | None:
        """The field of the parameter at fault or, if that is hidden, of another that is named."""
        names = [name for name in (error.parameter, *error._fault.related) if name]
        fields = (self.form.field_of(name) for name in names)
        return next((field for field in fields if field in self.texts), None)

    def _refuse(self, key: str, error: InputError) -> None:
        fault = error._fault
        # The form's own words call the parameter "this", which is right only beside its field.
        is_own_field = error.parameter is None or self.form.field_of(error.parameter) == key
        text = fault.text if fault.text and is_own_field else str(error)
        kind = "prompt" if fault.missing else "error"
        self._say(key, in_labels(self.form, text, fault.related), kind, error.options)

    def _show_table(self, table: Table) -> None:
        """Show below a file's field how far that file was read."""
        for key, name in self.files.items():
            if name == table.path.name:
                field = self.form.columns_of(key)
                words = self.values.get(field)
                refused = self.fields.get(key, {}).get("kind") == "error"
                words = words if isinstance(words, dict) else {}
                self.shown[key] = str(reading.shown(table, field, words, refused))

    def _unfilled(self) -> list[str]:
        """The empty fields that the question needs, or that go with a result that was typed."""
        sections = self.form.sections
        ways = []
        if not self.form.saved:
            ways += [way for choice in sections["needs"] for way in choice.ways]
        for choice in sections.get("results", []):
            ways += [way for way in choice.ways if any(one.name in self.values for one in way)]
        return [
            parameter.name
            for way in ways
            for parameter in way
            if parameter.name in self.texts
            and parameter.name not in self.values
            and not _has_own_advice(parameter)
        ]

    def _parameters(self) -> dict[str, Any]:
        return {**self.carried, **self.form.fixed, **self.values}

    def _take(self, parameter: Parameter[Any]) -> None:
        """Read one parameter from its boxes, or say beside its field why that cannot be done."""
        key, kind = parameter.name, parameter.kind
        if kind.entry is Entry.FILE:
            self._take_file(key)
            return
        field = self.form.field_of(key)
        try:
            value = kind.read(key, typed.value(key, kind, self.texts))
            # How to read a file means nothing once that file has been removed.
            if value is None or (kind.entry is Entry.COLUMNS and field not in self.files):
                return
            kind.check(key, value)
        except InputError as error:
            self._refuse(field, error)
            return
        self.values[key] = value
        if caution := typed.caution(key, value):
            self._say(key, caution, "caution")
        elif typed.is_doubtful(kind, self.texts.get(key, "")):
            self._say(key, f"Read as {typed.shown(value)[:80]}.", "assumed")

    def _take_file(self, key: str) -> None:
        """A file comes only from an upload, so that no typed text can name a path."""
        if key not in self.texts:
            return
        if key in self.files:
            self.values[key] = self.files[key]
        elif name := self.wanted.get(key):
            self._say(key, f"The saved plan read {name}. Choose that file again.", "prompt")

    def _priors(self) -> dict[str, str]:
        """A drawing of each prior that has been typed."""
        drawings = {}
        for key, value in self.values.items():
            kind = self.form.parameters[key].kind
            if kind.holds_prior:
                drawings[key] = views.drawn(
                    partial(views.draw, kind.check(key, value), self.values)
                )
        return drawings


def _has_own_advice(parameter: Parameter[Any]) -> bool:
    """Whether the worksheet says what would do for an empty field, which helps more than a list."""
    return parameter.prompts or parameter.kind.holds_prior


def _remembered(answer: Answer) -> tuple[dict[str, Any], bool] | None:
    """The plan against which later changes are told, and whether it has a verdict."""
    plan = saved.of(record.of(answer)) if answer.rule else None
    return (plan, answer.verdict is not None) if plan else None


def _waiting(text: str, lead: str = "") -> str:
    """The HTML that stands in the place of an answer."""
    strong = f"<strong>{lead}</strong> " if lead else ""
    return f'<p class="waiting">{strong}{escape(text)}</p>'


def warm_up() -> None:
    """Load what the first answer would wait for."""
    texts = {
        "reliability": "0.9",
        "confidence": "0.9",
        "max_failures": "0",
        "prior": "9 of 10 working",
    }
    list(Request(questions.ALL["units"], texts, {}, {}, {}).messages(""))
