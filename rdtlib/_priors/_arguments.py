"""Checks of a notebook's parameters, whose errors name the parameter as the user wrote it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import MISSING, fields
from typing import Any, TypeVar

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._priors._coefficients import Gamma, Normal
from rdtlib._priors._reliability import Beta

T = TypeVar("T")


@contextmanager
def named(*names: str) -> Iterator[None]:
    """Say which parameters an InputError from the library is about.

    Parameters
    ----------
    names : str
        The parameters.

    Returns
    -------
    context manager
        It puts them in front of the message.

    Examples
    --------
    >>> with named("prior"):
    ...     Beta(successes=0, failures=1)
    Traceback (most recent call last):
    rdtlib._core._errors.InputError: In prior: successes is 0, but it must be above 0.
    """
    try:
        yield
    except InputError as error:
        parameter = _checks.parameter_of(names[0]) if len(names) == 1 else None
        raise InputError(f"In {', '.join(names)}: {error}", parameter=parameter) from None


def build(name: str, value: object, kind: type[T], *others: type[Any]) -> T:
    """A prior from a mapping of its arguments, whose keys tell which of the kinds it is.

    Parameters
    ----------
    name : str
        The parameter, for the error.
    value : object
        What was given.
    kind, others : type
        The classes of prior that it may be.

    Returns
    -------
    object
        The prior.

    Examples
    --------
    >>> build("prior", {"successes": 18, "failures": 2}, Beta)
    Beta(successes=18, failures=2)
    """
    kinds = [kind, *others]
    matching = kind_of(value, kinds)
    if matching is None or not isinstance(value, Mapping):
        _checks.refuse(name, value, f"it must be written {forms(kinds)}.")
    given = {key: _built_argument(f"{name}.{key}", item) for key, item in value.items()}
    with named(name):
        built: T = matching(**given)
    return built


def kind_of(value: object, kinds: Iterable[type[Any]]) -> type[Any] | None:
    """The first class of prior whose arguments are the keys of `value`, or None."""
    if isinstance(value, Mapping):
        for kind in kinds:
            if set(_needed(kind)) <= set(value) <= {field.name for field in fields(kind)}:
                return kind
    return None


def forms(kinds: Iterable[type[Any]]) -> str:
    """How the arguments of these classes of prior are written, for a refusal."""
    each = ("{" + ", ".join(f"{key}: ..." for key in _needed(kind)) + "}" for kind in kinds)
    return " or ".join(each)


def _needed(kind: Any) -> list[str]:
    """The arguments of a class of prior that have no default."""
    return [field.name for field in fields(kind) if field.default is MISSING]


def _built_argument(name: str, value: object) -> object:
    """One argument of a prior, with any mappings in it built into priors themselves."""
    if isinstance(value, Mapping):
        return build(name, value, Beta, Gamma, Normal)
    if isinstance(value, list):
        return [_built_argument(f"{name}[{i}]", item) for i, item in enumerate(value)]
    return value


def pair(name: str, values: object, check: Callable[[str, object], T]) -> tuple[T, ...]:
    """A list of exactly two.

    Parameters
    ----------
    name : str
        The parameter, for the error.
    values : object
        What was given.
    check : callable
        The check of each item.

    Returns
    -------
    tuple
        What the check gives for both.

    Examples
    --------
    >>> pair("units", [5, 5], _checks.count)
    (5, 5)
    """
    checked = _checks.each(name, values, check)
    if len(checked) != 2:
        _checks.refuse(name, values, "it must hold exactly two values.")
    return checked
