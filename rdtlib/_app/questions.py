"""The questions as the form shows them. All that is here follows from their declarations."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from rdtlib.worksheets._engine import registry
from rdtlib.worksheets._engine.declaration import Choice, Declaration, Topic, either
from rdtlib.worksheets._engine.parameters import DOCUMENT, TITLE, Parameter
from rdtlib.worksheets._engine.worksheet import Worksheet

# The sections of a form, in order, with their headings.
SECTIONS = {
    "needs": "Your problem",
    "may": "Optional",
    "lists": "With times that are typed in",
    "stress": "Heat, load or humidity",
    "prior": "Earlier experience, or a belief (a prior)",
    "history": "A file of earlier results",
    "search": "Simulation",
    "saved": "Also in the saved file",
    "results": "The results, once the test has been run",
    "report": "For the report",
}


@dataclass(frozen=True)
class Form:
    """The form for one question.

    Attributes
    ----------
    fixed : mapping
        The parameters that choosing this question has set.
    extra : tuple of str
        Parameters of a saved file that the question has no field of its own for.
    saved : bool
        Whether a saved file filled it in, so that its empty fields may be assumed as they were.
    """

    name: str
    worksheet: str
    fixed: Mapping[str, str]
    extra: tuple[str, ...] = ()
    saved: bool = False

    @property
    def declaration(self) -> Declaration:
        """What the question declares about itself."""
        return _DECLARATIONS[self.name]

    @property
    def words(self) -> str:
        """The question as an engineer would ask it."""
        return self.declaration.words

    @property
    def parameters(self) -> dict[str, Parameter[Any]]:
        """All the parameters of the question's worksheet, by name."""
        return registry.find(self.worksheet).parameters

    @cached_property
    def sections(self) -> dict[str, list[Choice]]:
        """The fields of each section that has any."""
        sections = dict(self.declaration.sections)
        selector = registry.find(self.worksheet).selector
        if selector and len(self.declaration.find) > 1:
            sections["may"] = [*sections.get("may", []), either(self.parameters[selector.name])]
        if self.extra:
            sections["saved"] = [either(self.parameters[name]) for name in self.extra]
        sections["report"] = [either(parameter) for parameter in (TITLE, *DOCUMENT)]
        return sections

    @cached_property
    def keys(self) -> list[str]:
        """The name of every parameter with a field. A file has a second, on how to read it."""
        choices = (choice for section in self.sections.values() for choice in section)
        fields = [parameter for choice in choices for way in choice.ways for parameter in way]
        columns = [parameter.columns for parameter in fields if parameter.columns]
        return [parameter.name for parameter in (*fields, *columns)]

    def starting_texts(self) -> dict[str, str]:
        """What is already in the boxes of a new form."""
        return {parameter.name: text for parameter, text in self.declaration.starts_at.items()}

    def label(self, key: str) -> str:
        """What a parameter's field is called."""
        return self.parameters[key].label

    def options(self, key: str) -> list[str]:
        """The options of a choice. Those of `find` are only the ones that ask this question."""
        selector = registry.find(self.worksheet).selector
        if selector and key == selector.name:
            return list(self.declaration.find)
        return list(self.parameters[key].kind.options)

    def columns_of(self, file: str) -> str:
        """The parameter that says how to read a file."""
        columns = self.parameters[file].columns
        assert columns is not None
        return columns.name

    def field_of(self, key: str) -> str:
        """The field in which a parameter is typed. How to read a file is part of that file's."""
        for parameter in self.parameters.values():
            if parameter.columns and parameter.columns.name == key:
                return parameter.name
        return key


def _form(worksheet: Worksheet, declaration: Declaration) -> Form:
    fixed = {}
    if worksheet.selector and len(declaration.find) == 1:
        fixed[worksheet.selector.name] = declaration.find[0]
    return Form(declaration.name, worksheet.name, fixed)


_ASKED = sorted(
    (
        (worksheet, question.DECLARATION)
        for worksheet in map(registry.find, registry.NAMES)
        for question in worksheet.questions
    ),
    key=lambda pair: pair[1].position,
)
_DECLARATIONS = {declaration.name: declaration for _, declaration in _ASKED}
ALL = {declaration.name: _form(worksheet, declaration) for worksheet, declaration in _ASKED}
TOPICS = {
    topic.value: [form for form in ALL.values() if form.declaration.topic is topic]
    for topic in Topic
}


def for_saved(worksheet: str, given: Mapping[str, object], assumed: Mapping[str, object]) -> Form:
    """The form that fits a saved file's parameters best, with a field for each that it lacks."""
    selector = registry.find(worksheet).selector
    find = None
    if selector:
        find = given.get(selector.name) or assumed.get(selector.name) or selector.usual

    def misfit(form: Form) -> tuple[bool, int, int]:
        asks_another = find is not None and find not in form.declaration.find
        without_field = given.keys() - {*form.keys, *form.fixed}
        unmet = [choice for choice in form.sections["needs"] if not _is_met(choice, given)]
        return asks_another, len(without_field), len(unmet)

    best = min((form for form in ALL.values() if form.worksheet == worksheet), key=misfit)
    extra = [key for key in given if key not in (*best.keys, *best.fixed)]
    # What the file left unstated must stay so, or its worked example would pass for a plan.
    fixed = {key: value for key, value in best.fixed.items() if key in given}
    return replace(best, fixed=fixed, extra=tuple(extra), saved=True)


def _is_met(choice: Choice, given: Mapping[str, object]) -> bool:
    return any(all(parameter.name in given for parameter in way) for way in choice.ways)
