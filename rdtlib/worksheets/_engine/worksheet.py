"""A worksheet: a folder of questions that share their parameters."""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any, NoReturn

from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import sentences
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import (
    ABOUT_THE_REPORT,
    DOCUMENT,
    EARLIER_RESULT,
    SAVED_PLAN,
    TITLE,
    Parameter,
    written,
)
from rdtlib.worksheets._engine.question import Question

QuestionClass = type[Question[Any]]


@dataclass(frozen=True, kw_only=True)
class Selector:
    """The parameter that chooses among a worksheet's questions. Its options are theirs.

    Attributes
    ----------
    usual : str or None
        The value that is assumed when none is given.
    infer : callable or None
        In place of a usual value, works one out from the other inputs.
    """

    name: str = "find"
    label: str = "Search"
    meaning: str
    usual: str | None = None
    infer: Callable[[Inputs], str] | None = None
    setting: bool = False


@dataclass(frozen=True, kw_only=True)
class Worksheet:
    """Every module of its `package` whose name has no leading underscore holds one question.

    Attributes
    ----------
    subject : str
        What a report with no title is about, as in "Plan for a pass/fail test".
    shared : sequence of Parameter
        The parameters in the order in which they are listed. One that only a question's own module
        declares need not be here, and is listed after these.
    plans_tests : bool
        Whether its answers can be plans, which are saved and later judged against.
    """

    name: str
    package: str
    subject: str
    selector: Selector | None = None
    shared: Sequence[Parameter[Any]]
    plans_tests: bool = True

    @cached_property
    def questions(self) -> list[QuestionClass]:
        """The worksheet's questions, in the order of the form."""
        modules = pkgutil.iter_modules(import_module(self.package).__path__)
        found = [
            _question_in(f"{self.package}.{module.name}")
            for module in modules
            if not module.name.startswith("_")
        ]
        return sorted(found, key=lambda question: question.DECLARATION.position)

    @cached_property
    def _by_find(self) -> dict[str, list[QuestionClass]]:
        """The questions that each value of the selector may ask."""
        found: dict[str, list[QuestionClass]] = {}
        for question in self.questions:
            for value in question.DECLARATION.find:
                found.setdefault(value, []).append(question)
        return found

    @cached_property
    def parameters(self) -> dict[str, Parameter[Any]]:
        """Every parameter by name, in the order in which `rdt list` shows them."""
        listed: list[Parameter[Any]] = [TITLE]
        if self.selector:
            listed.append(self._selector_parameter(self.selector))
        listed += self.shared
        for question in self.questions:
            listed += question.DECLARATION.parameters.values()
        listed += DOCUMENT
        if self.plans_tests:
            listed.append(SAVED_PLAN)
        listed.append(EARLIER_RESULT)

        found: dict[str, Parameter[Any]] = {}
        for parameter in listed:
            found.setdefault(parameter.name, parameter)
        return found

    def _selector_parameter(self, selector: Selector) -> Parameter[str]:
        return Parameter(
            selector.name,
            kinds.choice(*self._by_find),
            selector.label,
            selector.meaning,
            example=selector.usual,
            setting=selector.setting,
        )

    def describe(self, name: str) -> str:
        """All that someone who types a parameter needs to know about it, for `rdt list`."""
        parameter = self.parameters[name]
        said = [parameter.meaning, parameter.usage, str(parameter.kind)]
        if where := self._where_accepted(name):
            said.append(f"It is used only if {where}.")
        if parameter.example is not None:
            lead = "The worked example has" if parameter.own else "Assumed, if not given:"
            said.append(f"{lead} {written(parameter.example)}")
        return sentences(*said)

    def example_of(self, question: QuestionClass) -> dict[str, object]:
        """All the values that ask a question's example, with the one that selects the question."""
        declaration = question.DECLARATION
        if self.selector is None:
            return dict(declaration.example)
        return {self.selector.name: declaration.find[0], **declaration.example}

    def ask(self, values: Mapping[str, object], progress: bool = False) -> Question[Any]:
        """The question that these values ask, once it has read every one of them."""
        inputs = Inputs(self.name, self.parameters, values)
        question = self._choose(inputs)(inputs, progress)
        declaration = question.DECLARATION
        inputs.restrict_to(declaration.parameters)
        for parameter, value in declaration.takes_for_granted.items():
            inputs.allow(parameter, value)
        question.read(inputs)
        # A value that is ignored in silence would be taken for used.
        for name, value in inputs.unused().items():
            self._refuse_unused(question, name, value)
        return question

    def _choose(self, inputs: Inputs) -> QuestionClass:
        if self.selector is None:
            [only] = self.questions
            return only
        parameter = self.parameters[self.selector.name]
        if self.selector.infer:
            find = inputs.assume(parameter, self.selector.infer(inputs))
        else:
            find = inputs.need(parameter)
        return next(question for question in self._by_find[find] if question.applies(inputs))

    def _refuse_unused(self, question: Question[Any], name: str, value: object) -> NoReturn:
        declaration = question.DECLARATION
        if name in declaration.parameters:
            condition = declaration.parameters[name].condition
            if condition:
                _checks.refuse(name, value, f"it is used only if {condition}.")
            _checks.refuse(name, value, "it is not used together with the other values given.")

        assert self.selector is not None, "A worksheet's only question accepts all its parameters."
        asked = sentences(question.inputs.used[self.selector.name], declaration.when)
        shown = _checks.shown(value)
        granted = {one.name: usual for one, usual in declaration.takes_for_granted.items()}
        hint = f" This question takes it to be {written(granted[name])}." if name in granted else ""
        raise InputError(
            f"{name} is {shown}, but it is used only if {self._where_accepted(name)}, and "
            f"{self.selector.name} is {asked}.{hint}",
            parameter=name,
            _fault=Fault(text=f"This is {shown}, but this question does not use it."),
        )

    def _where_accepted(self, name: str) -> str:
        """Which questions accept a parameter, as in "find is a or b". Empty if all of them do."""
        if self.selector is None or name == self.selector.name or name in ABOUT_THE_REPORT:
            return ""
        cases = []
        for find, questions in self._by_find.items():
            accepting = [one for one in questions if name in one.DECLARATION.parameters]
            if accepting == questions:
                cases.append(find)
            else:
                cases += [f"{find} {one.DECLARATION.when}" for one in accepting]
        if cases == list(self._by_find):
            return ""
        *first, last = cases
        alternatives = f"{', '.join(first)} or {last}" if first else last
        return f"{self.selector.name} is {alternatives}"


def _question_in(module_name: str) -> QuestionClass:
    """The one question that a module defines, as opposed to any that it imports."""
    found = [
        one
        for one in vars(import_module(module_name)).values()
        if isinstance(one, type) and issubclass(one, Question) and one.__module__ == module_name
    ]
    if len(found) != 1:
        raise TypeError(
            f"{module_name} must define exactly one Question, and defines {len(found)}. Give a "
            "module that only supports the questions a name that starts with an underscore."
        )
    return found[0]
