"""Checks of a chapter's parameters, whose errors name the parameter as the user wrote it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from typing import Any, TypeVar

from rdtlib import _checks
from rdtlib._errors import InputError

T = TypeVar("T")


@contextmanager
def named(*names: str) -> Iterator[None]:
    """Say which parameters an InputError from the library is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"In {', '.join(names)}: {error}") from None


def build(name: str, value: object, kind: type[T]) -> T:
    """A prior from a mapping of its arguments."""
    any_kind: Any = kind
    keys = [field.name for field in fields(any_kind)]
    if not isinstance(value, Mapping) or set(value) != set(keys):
        form = ", ".join(f"{key}: ..." for key in keys)
        _checks.refuse(name, value, f"it must be written {{{form}}}.")
    with named(name):
        return kind(**value)


def pair(name: str, values: object, check: Callable[[str, object], T]) -> tuple[T, ...]:
    """A list of exactly two."""
    checked = _checks.each(name, values, check)
    if len(checked) != 2:
        _checks.refuse(name, values, "it must hold exactly two values.")
    return checked
