"""The form's pages, as HTML. The tags escape all text that is put into them."""

import re
from collections.abc import Mapping
from typing import Any

from htmltools import HTML, Tag, TagList, tags

from rdtlib._app import questions, typed
from rdtlib._app.questions import Choice, Question
from rdtlib.worksheets import _kinds
from rdtlib.worksheets._inputs import Parameter

MOST_UPLOAD = 10_000_000  # bytes
_WRITTEN = {
    "Beta": "Or like earlier results, such as: 18 of 20 working",
    "Gamma": "Or like earlier results, such as: 2 failures in 1400",
}
# The script sends all the boxes as one input, so Shiny must not take each for its own.
_UNBOUND: dict[str, Any] = {"data-shiny-no-bind-input": ""}
Texts = Mapping[str, str]


def whole(question: Question | None) -> str:
    """The list of questions, or the form for one."""
    head = tags.head(
        tags.meta(charset="utf-8"),
        HTML('<meta name="shiny-dependency-placeholder" content="">'),
        tags.title(question.words if question else "Plan a reliability demonstration test"),
        tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        tags.link(rel="icon", href="book/icon.svg"),
        tags.link(rel="stylesheet", href="book/rdt.css"),
        tags.link(rel="stylesheet", href="static/app.css"),
        tags.script(src="static/app.js", defer=""),
    )
    header = tags.header(
        tags.a("All questions", href="./"),
        tags.label(
            "Open a saved plan (JSON) ",
            tags.input(_UNBOUND, type="file", id="open", accept=".json", data_most=MOST_UPLOAD),
        ),
        tags.p(id="alert", role="alert"),
    )
    main = tags.main(form(question, {}) if question else _questions(), id="main")
    return f"<!DOCTYPE html>{tags.html(head, tags.body(header, main), lang='en')}"


def _questions() -> TagList:
    topics = (
        tags.section(
            tags.h2(title),
            tags.ul([tags.li(tags.a(one.words, href=f"?question={one.name}")) for one in asked]),
        )
        for title, asked in questions.TOPICS.items()
    )
    return TagList(tags.h1("What do you need to know?"), tags.div(*topics, class_="topics"))


def form(question: Question, texts: Texts) -> TagList:
    """The fields, with any `texts` of a saved file, beside the place for the answer."""
    groups = []
    for group, title in questions.GROUPS.items():
        if choices := question.groups.get(group):
            fields = [_choice(question, one, texts) for one in choices]
            used = any(_filled(way, texts) for one in choices for way in one)
            shown = group in ("needs", "may") or used or (group == "results" and bool(texts))
            groups.append(
                tags.details(tags.summary(title), fields, open=shown, id=f"group-{group}")
            )
    buttons = {"report": "Download the report", "json": "Save as JSON"}
    answer = tags.section(
        tags.h2("The answer", id="answer-title"),
        tags.div(
            tags.progress(aria_label="Progress"),
            tags.span(id="progress"),
            tags.button("Cancel", id="cancel", type="button"),
            id="busy",
            hidden=True,
        ),
        tags.div(id="sentence", role="status"),
        tags.div(
            [tags.button(text, type="button", data_download=key) for key, text in buttons.items()],
            id="downloads",
            hidden=True,
        ),
        [tags.div(id=part) for part in ("figures", "neighbours", "commands")],
        aria_labelledby="answer-title",
        id="answer",
    )
    return TagList(
        tags.h1(question.words),
        tags.div(tags.form(groups, id="form", autocomplete="off"), answer, class_="sides"),
    )


def _filled(way: list[str], texts: Texts) -> bool:
    return any(name.split(".")[0] in way for name in texts)


def _choice(question: Question, ways: Choice, texts: Texts) -> Any:
    """Of several ways to say one thing, only the chosen one is shown and used."""
    fields = [[_field(question, key, texts) for key in way] for way in ways]
    filled = [i for i, way in enumerate(ways) if _filled(way, texts)]
    if len(ways) == 1 or len(filled) > 1:  # a saved file may use several
        return fields
    chosen = next(iter(filled), 0)
    names = (", with ".join(map(question.label, way)) for way in ways)
    options = [tags.option(name, selected=i == chosen) for i, name in enumerate(names)]
    return tags.div(
        tags.label("Give it as ", tags.select(options, data_ways=ways[0][0])),
        [tags.fieldset(one, disabled=i != chosen) for i, one in enumerate(fields)],
        class_="ways",
    )


def _field(question: Question, key: str, texts: Texts) -> Tag:
    parameter, label = question.parameters[key], question.label(key)
    kind, text = parameter.kind, texts.get(key, "")
    linked: dict[str, Any] = {"id": key, "name": key, "aria_describedby": f"{key}-help {key}-said"}
    box: Any
    if kind is _kinds.FILE:
        box = _file(question, key, texts)
    elif kind.options:
        words = {"true": "yes", "false": "no"}
        options = [
            tags.option(words.get(one, one), value=one, selected=one == text)
            for one in dict.fromkeys(["", *question.options(key), text])
        ]
        box = tags.select(_UNBOUND, options, **linked)
    elif kind.prior:
        box = TagList(
            tags.div(
                [
                    tags.label(words, _box(f"{key}.{name}", texts.get(f"{key}.{name}", "")))
                    for name, words, _ in typed.parts(kind)
                ],
                class_=f"parts {kind.prior.__name__}",
            ),
            tags.label(
                _WRITTEN.get(kind.prior.__name__, "Or as in a parameter file"), _box(key, text)
            ),
        )
    elif kind.item:
        box = tags.textarea(_UNBOUND, text, rows=3 if kind.item.prior else 1, **linked)
    else:
        box = tags.input(_UNBOUND, type="text", value=text, **linked)
    unit = f" ({kind.unit})" if kind is _kinds.CELSIUS else ""
    several = kind.prior or kind is _kinds.FILE
    return (tags.fieldset if several else tags.div)(
        tags.legend(label) if several else tags.label(label + unit, for_=key),
        box,
        tags.p(id=f"{key}-said", class_="said"),
        tags.p(_help(question, key, parameter), id=f"{key}-help", class_="help"),
        tags.div(id=f"{key}-shown"),
        class_="field",
        data_key=key,
    )


def _box(name: str, text: str) -> Tag:
    key = name.split(".")[0]
    return tags.input(
        _UNBOUND, type="text", id=name, name=name, value=text, aria_describedby=f"{key}-said"
    )


def pasted(key: str) -> str:
    """The name of the file that holds the cells pasted into a field."""
    return f"pasted-{key.removesuffix('_file')}.txt"


def _file(question: Question, key: str, texts: Texts) -> TagList:
    words = questions.columns_of(key)
    return TagList(
        tags.label(
            f"Choose a CSV, text or xlsx file, of up to {MOST_UPLOAD // 10**6} MB",
            tags.input(
                type="file", data_file=key, data_saved=key in texts, aria_describedby=f"{key}-said"
            ),
        ),
        tags.label(
            "Or paste the cells, with their headers",
            tags.textarea(
                texts.get(f"{key}.pasted", ""), data_paste=key, data_name=pasted(key), rows=3
            ),
        ),
        tags.button("Save the cells as a file", type="button", data_cells=key, hidden=True),
        tags.button("Remove it", type="button", data_remove=key, hidden=True),
        tags.label(
            f"{question.label(words)} (filled in by your choices)",
            _box(words, texts.get(words, "")),
        ),
    )


def _help(question: Question, key: str, parameter: Parameter) -> str:
    """The declared meaning and unit, without what only a command line needs."""
    kind, example = parameter.kind, parameter.example
    meaning = re.sub(r", as [\[{].*?[}\]]\.", ".", parameter.meaning)
    said = [
        one
        for one in re.split(r"(?<=\.) ", meaning)
        if not re.search(r"\bfind\b|example|two-risks", one)
    ]
    said = [re.sub(r"^Or (?!give)(\w)", lambda first: first[1].upper(), one) for one in said]
    if question.fixed.get("find") == "risks" and key in ("confidence", "producer_risk"):
        level, event = ("RQL", "passes") if key == "confidence" else ("AQL", "fails")
        typed_as = "95%" if key == "confidence" else "5%"
        said.append(f"With {typed_as}, the {level} is the level that {event} 5% of the time.")
        return " ".join(said)
    if kind.unit and kind is not _kinds.CELSIUS:
        said.append(f"In {kind.unit}.")
    if kind.item:
        priors = "One on each line, such as: 18 of 20 working."
        said.append(priors if kind.item.prior else "Put spaces between the items.")
    elif kind is _kinds.PROBABILITY:
        said.append(f"Such as {example or 0.99:g} or {example or 0.99:.0%}.")
    return in_words(question, " ".join(said))


def in_words(question: Question, text: str) -> str:
    """With the fields' labels in place of names such as max_failures."""

    def label(found: re.Match[str]) -> str:
        return f"“{question.label(found[0])}”" if found[0] in question.keys else found[0]

    text = re.sub(
        r"((?<=below )|(?<=above )|(?<=, so ))(acceptable|rejectable|mtbf|reliability)\b",
        label,
        text,
    )
    return re.sub(r"(?<![\w'\"{])[a-z0-9]+(_[a-z]+)+(?![\w'\":]|\.\w)", label, text)
