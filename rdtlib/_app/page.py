"""The form's pages, as HTML. The tags escape all text that is put into them."""

from collections.abc import Mapping
from typing import Any

from htmltools import HTML, Tag, TagList, tags

from rdtlib._app import questions, typed
from rdtlib._app.labels import in_labels
from rdtlib._app.questions import Form
from rdtlib._core._results import sentences
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.declaration import Choice, Way
from rdtlib.worksheets._engine.kinds import Entry
from rdtlib.worksheets._engine.parameters import Parameter

MOST_UPLOAD = 10_000_000  # bytes
# The label of the box in which a prior is typed whole, by the name of its class.
_WHOLE_PRIOR = {
    "Beta": "Or like earlier results, such as: 18 of 20 working",
    "Gamma": "Or like earlier results, such as: 2 failures in 1400",
}
# The script sends all the boxes as one input, so Shiny must not take each for its own.
_UNBOUND: dict[str, Any] = {"data-shiny-no-bind-input": ""}
Texts = Mapping[str, str]


def whole(form: Form | None) -> str:
    """The list of questions, or the form for one."""
    head = tags.head(
        tags.meta(charset="utf-8"),
        HTML('<meta name="shiny-dependency-placeholder" content="">'),
        tags.title(form.words if form else "Plan a reliability demonstration test"),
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
    main = tags.main(body(form, form.starting_texts()) if form else _questions(), id="main")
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


def body(form: Form, texts: Texts) -> TagList:
    """The fields, with any `texts` of a saved file, beside the place for the answer."""
    sections = [_section(form, name, texts) for name in questions.SECTIONS if name in form.sections]
    fields = tags.form(sections, id="form", autocomplete="off")
    return TagList(tags.h1(form.words), tags.div(fields, _place_for_answer(), class_="sides"))


def _section(form: Form, name: str, texts: Texts) -> Tag:
    choices = form.sections[name]
    is_used = any(_is_filled(way, texts) for choice in choices for way in choice.ways)
    # Someone who opens a saved plan has usually come to enter its results.
    awaits_results = name == "results" and form.saved
    return tags.details(
        tags.summary(questions.SECTIONS[name]),
        [_choice(form, choice, texts) for choice in choices],
        open=name in ("needs", "may") or is_used or awaits_results,
        id=f"group-{name}",
    )


def _place_for_answer() -> Tag:
    buttons = {"report": "Download the report", "json": "Save as JSON"}
    return tags.section(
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


def _is_filled(way: Way, texts: Texts) -> bool:
    """Whether any of these parameters has a text. The box for a part is called NAME.PART."""
    typed_in = {box.split(".")[0] for box in texts}
    return any(parameter.name in typed_in for parameter in way)


def _choice(form: Form, choice: Choice, texts: Texts) -> Any:
    """Of several ways to say one thing, only the chosen one is shown and used."""
    ways = choice.ways
    fields = [[_field(form, parameter, texts) for parameter in way] for way in ways]
    filled = [i for i, way in enumerate(ways) if _is_filled(way, texts)]
    if len(ways) == 1 or len(filled) > 1:  # a saved file may use several
        return fields
    chosen = filled[0] if filled else 0
    names = (", with ".join(form.label(parameter.name) for parameter in way) for way in ways)
    options = [tags.option(name, selected=i == chosen) for i, name in enumerate(names)]
    return tags.div(
        tags.label("Give it as ", tags.select(options, data_ways=ways[0][0].name)),
        [tags.fieldset(one, disabled=i != chosen) for i, one in enumerate(fields)],
        class_="ways",
    )


def _field(form: Form, declared: Parameter[Any], texts: Texts) -> Tag:
    """A parameter's label, its boxes, its help, and the places for what is said about it."""
    key = declared.name
    parameter = form.parameters[key]
    kind = parameter.kind
    rest = [
        _boxes(form, parameter, texts),
        tags.p(id=f"{key}-said", class_="said"),
        tags.p(declared.hint or _help(form, parameter), id=f"{key}-help", class_="help"),
        tags.div(id=f"{key}-shown"),
    ]
    if kind.entry in (Entry.PRIOR, Entry.FILE):  # these have several boxes
        return tags.fieldset(tags.legend(parameter.label), rest, class_="field", data_key=key)
    label = f"{parameter.label} ({kind.unit})" if kind is kinds.CELSIUS else parameter.label
    return tags.div(tags.label(label, for_=key), rest, class_="field", data_key=key)


def _boxes(form: Form, parameter: Parameter[Any], texts: Texts) -> Tag | TagList:
    key, kind = parameter.name, parameter.kind
    text = texts.get(key, "")
    linked: dict[str, Any] = {"id": key, "name": key, "aria_describedby": f"{key}-help {key}-said"}
    if kind.entry is Entry.FILE:
        return _file_boxes(form, key, texts)
    if kind.prior:
        return _prior_boxes(key, kind, kind.prior.__name__, texts)
    if kind.options:
        words = {"true": "yes", "false": "no"}
        options = [
            tags.option(words.get(one, one), value=one, selected=one == text)
            for one in dict.fromkeys(["", *form.options(key), text])
        ]
        return tags.select(_UNBOUND, options, **linked)
    if kind.entry is Entry.LIST:
        return tags.textarea(_UNBOUND, text, rows=3 if kind.holds_prior else 1, **linked)
    return tags.input(_UNBOUND, type="text", value=text, **linked)


def _prior_boxes(key: str, kind: kinds.Kind[Any], class_name: str, texts: Texts) -> TagList:
    parts = [
        tags.label(part.label, _box(key, f"{key}.{part.name}", texts)) for part in typed.parts(kind)
    ]
    whole = _WHOLE_PRIOR.get(class_name, "Or as in a parameter file")
    return TagList(
        tags.div(parts, class_=f"parts {class_name}"), tags.label(whole, _box(key, key, texts))
    )


def _box(key: str, name: str, texts: Texts) -> Tag:
    """The box of that `name`, which belongs to the parameter `key`."""
    value = texts.get(name, "")
    return tags.input(
        _UNBOUND, type="text", id=name, name=name, value=value, aria_describedby=f"{key}-said"
    )


def pasted(key: str) -> str:
    """The name of the file that holds the cells pasted into a field."""
    return f"pasted-{key.removesuffix('_file')}.txt"


def _file_boxes(form: Form, key: str, texts: Texts) -> TagList:
    columns = form.columns_of(key)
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
            f"{form.label(columns)} (filled in by your choices)", _box(columns, columns, texts)
        ),
    )


def _help(form: Form, parameter: Parameter[Any]) -> str:
    """The parameter's meaning, its unit, and how to type it."""
    kind = parameter.kind
    said = [parameter.meaning]
    if kind.unit and kind is not kinds.CELSIUS:  # whose label has its unit
        said.append(f"In {kind.unit}.")
    if kind.entry is Entry.LIST and kind.holds_prior:
        said.append("One on each line, such as: 18 of 20 working.")
    elif kind.entry is Entry.LIST:
        said.append("Put spaces between the items.")
    elif kind is kinds.PROBABILITY:
        example = parameter.example or 0.99
        said.append(f"Such as {example:g} or {example:.0%}.")
    return in_labels(form, sentences(*said))
