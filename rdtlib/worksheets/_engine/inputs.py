"""The values of one run, and which of them were given, used and assumed."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Any, NoReturn, TypeVar, cast

from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError, Option
from rdtlib._core._results import sentences
from rdtlib.worksheets._engine import saved
from rdtlib.worksheets._engine.parameters import (
    ABOUT_THE_REPORT,
    EARLIER_RESULT,
    SAVED_PLAN,
    Parameter,
    written,
)

T = TypeVar("T")

# A value written {ASSUMED: value} comes from a stored result, in which nobody had given it.
ASSUMED = "assumed"


class Inputs:
    """Reading a value marks it as used, and as assumed if the user did not give it.

    A parameter is known by its name. Its range and its usual value are those that the worksheet
    lists, so code that several worksheets share gets each one's own.

    Attributes
    ----------
    parameters : mapping
        All the parameters of the worksheet, by name.
    example : bool
        Whether no problem was stated, so that this run is the worked example.
    used : dict
        The values that have been read so far, by name.
    """

    def __init__(
        self, worksheet: str, parameters: Mapping[str, Parameter[Any]], values: Mapping[str, object]
    ) -> None:
        self.parameters = parameters
        self.example = True
        self.used: dict[str, Any] = {}
        self._given: dict[str, Any] = {}
        self._stored: dict[str, Any] = {}
        self._readable: Collection[str] = parameters

        for name, value in values.items():
            if name not in parameters:
                complaint = f"{worksheet} has no parameter"
                _checks.known(name, parameters, complaint, f"rdt list {worksheet}")
            if isinstance(value, dict) and list(value) == [ASSUMED]:
                self._stored[name] = value[ASSUMED]
            elif value is not None:
                self._given[name] = parameters[name].kind.read(name, value)
                if not parameters[name].setting:
                    self.example = False

        self.used["title"] = self.optional(parameters["title"]) or ""
        for name in self._given:
            if name in ABOUT_THE_REPORT:
                self.used[name] = self.optional(parameters[name])

    def restrict_to(self, names: Collection[str]) -> None:
        """Allow only these parameters to be read from now on, which a question has declared."""
        self._readable = names

    def given(self, *parameters: Parameter[Any]) -> bool:
        """Whether the user gave any of these parameters. Asking does not mark them as used."""
        return any(parameter.name in self._given for parameter in parameters)

    def stored(self, parameter: Parameter[Any]) -> bool:
        """Whether a stored result holds a value for this parameter that was assumed at the time."""
        return parameter.name in self._stored

    def peek(self, parameter: Parameter[Any]) -> Any:
        """The unchecked value that reading the parameter would find, without marking it as used."""
        name = parameter.name
        for source in (self.used, self._given, self._stored):
            if name in source:
                return source[name]
        declared = self.parameters[name]
        if declared.own and not self.example:
            return None
        return declared.example

    def unchecked(self, parameter: Parameter[Any]) -> Any:
        """Use a parameter's value as it was written, which may be None."""
        if parameter.name not in self.used:
            assert parameter.name in self._readable, f"The question must declare {parameter.name}."
            self.used[parameter.name] = self.peek(parameter)
        return self.used[parameter.name]

    def optional(self, parameter: Parameter[T]) -> T | None:
        """Use the value that was given or is usually assumed, or None if there is neither."""
        value = self.unchecked(parameter)
        return None if value is None else self._checked(parameter, value)

    def need(self, parameter: Parameter[T], advice: str = "", options: Iterable[Option] = ()) -> T:
        """Use the value that was given or is usually assumed, and refuse if there is neither."""
        value = self.unchecked(parameter)
        if value is None:
            self._refuse_missing(parameter, advice, advice, options)
        return self._checked(parameter, value)

    def need_own(
        self,
        parameter: Parameter[T],
        advice: str,
        options: Iterable[Option] = (),
        in_form: bool = True,
    ) -> T:
        """Use a prior, which the user's problem cannot take from the worked example.

        The form leaves out `advice` that is only about writing parameters, unless `in_form`.
        """
        value = self.unchecked(parameter)
        if value is None:
            typed_advice = f"The worked example's is about another product. {advice}"
            self._refuse_missing(parameter, typed_advice, advice if in_form else "", options)
        return self._checked(parameter, value)

    def _refuse_missing(
        self, parameter: Parameter[Any], advice: str, form_advice: str, options: Iterable[Option]
    ) -> NoReturn:
        name = parameter.name
        raise InputError(
            sentences(f"{name} is needed, but not given.", self.parameters[name].meaning, advice),
            parameter=name,
            options=options,
            _fault=Fault(text=sentences("This is needed.", form_advice), missing=True),
        )

    def _checked(self, parameter: Parameter[T], value: object) -> T:
        checked: T = self.parameters[parameter.name].kind.check(parameter.name, value)
        return checked

    def if_given(self, parameter: Parameter[T]) -> T | None:
        """Use the value only if the user gave it. The usual assumption is not made."""
        return self.need(parameter) if self.given(parameter) else None

    def need_given(self, parameter: Parameter[T], advice: str = "") -> T:
        """Use the value that the user gave, and refuse to make the usual assumption."""
        self.assume(parameter, None)
        return self.need(parameter, advice)

    def assume(self, parameter: Parameter[T], value: T) -> T:
        """Use the value that the user gave, or else assume this `value` and not the usual one."""
        if not self.given(parameter):
            assert parameter.name in self._readable, f"The question must declare {parameter.name}."
            self.used.setdefault(parameter.name, value)
        return cast(T, self.optional(parameter))

    def saved_size(self, parameter: Parameter[T]) -> T | None:
        """The size that a saved plan was made for, if results have been added to that plan.

        Where a size is an input of the plan, its parameter must also take the size as run. A result
        that an earlier version stored is left as it was, so that its plan keeps its name.
        """
        plan = self.used.get(SAVED_PLAN.name)
        if not plan or "failures" not in self._given or EARLIER_RESULT.name in self._given:
            return None
        size = saved.planned_size(plan, parameter.name)
        return None if size is None else self._checked(parameter, size)

    def which(self, *parameters: Parameter[T]) -> Parameter[T]:
        """Of several ways to say one thing, the one that was given, or else the first."""
        given = [one for one in parameters if one.name in self._given]
        if len(given) > 1:
            _checks.one_given(**{one.name: True for one in given})
        return given[0] if given else parameters[0]

    def allow(self, parameter: Parameter[Any], value: object) -> None:
        """Accept a given value that only repeats what the question takes for granted."""
        name = parameter.name
        if name in self._given and self._given[name] == value:
            self.used.setdefault(name, self._given[name])

    def unused(self) -> dict[str, Any]:
        """The values that the user gave and that have not been read."""
        return {name: value for name, value in self._given.items() if name not in self.used}

    @cached_property
    def assumed(self) -> dict[str, Any]:
        """The values that were used but not given. Ask only once all have been read."""
        return {
            name: self.used[name]
            for name, parameter in self.parameters.items()
            if name in self.used
            and name not in self._given
            and name != "title"
            and (self.used[name] is not None or parameter.absent)
        }

    def borrowed_priors(self) -> list[str]:
        """The worked example's priors that a stored result has carried into the user's problem."""
        if self.example:
            return []
        stored = (self.parameters[name] for name in self._stored)
        priors = (one.name for one in stored if one.own and one.kind.prior)
        return [name for name in priors if self.used.get(name) is not None]

    def summary(self) -> str:
        """A sentence on what was assumed, which is empty if nothing was."""
        values = "; ".join(
            f"{name} = {self.parameters[name].absent if value is None else written(value)}"
            for name, value in self.assumed.items()
        )
        if self.example:
            return f"This is the worked example, and no plan for your product. Assumed: {values}."
        return f"Assumed, since not given: {values}." if values else ""
