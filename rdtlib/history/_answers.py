"""What the user says of a file in `columns`, and the questions that ask for it."""

import ast
import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NoReturn

from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError, Option
from rdtlib.history import _cells

Words = Mapping[str, Any]
Ways = dict[str, Words]  # by the condition under which they are the right words

_COMMON = ("ignore", "only", "skip_rows", "keep_rows", "sheet", "decimal")
_GROWING = ("ignore", "skip_rows", "keep_rows")


def skip_or_keep(rows: list[int], keep: str, skip: str = "to leave it out") -> Ways:
    """The two ways to settle a doubt about some rows."""
    return {skip: {"skip_rows": rows}, keep: {"keep_rows": rows}}


@dataclass(frozen=True)
class Names:
    """What the caller calls a reader's two arguments, the `file` and the `columns`.

    `told` is the name for `columns` that a message uses. A direct call of a reader usually comes
    from a chapter, whose parameter is history_columns.
    """

    file: str = "path"
    columns: str = "columns"
    told: str = "history_columns"


_NAMES: ContextVar[Names] = ContextVar("names")


def names() -> Names:
    """The names that a refusal should use for the reader's arguments."""
    return _NAMES.get(Names())


@contextlib.contextmanager
def known_as(file: str, columns: str) -> Iterator[None]:
    """Have refusals name a worksheet's own parameters, such as results_file and results_columns."""
    token = _NAMES.set(Names(file, columns, told=columns))
    try:
        yield
    finally:
        _NAMES.reset(token)


def how_to_settle() -> str:
    """The start of the sentence that asks for words."""
    return f"Settle it with {names().told} (`columns` in Python)"


def doubt_error(cause: str, ways: Ways) -> InputError:
    """The refusal for a doubt about a file, given the complete words that settle it each way."""
    offered = "; or ".join(f'"{words}" {condition}' for condition, words in ways.items())
    options = [
        Option(description=condition, parameter=names().columns, value=dict(words))
        for condition, words in ways.items()
    ]
    return InputError(
        f"{cause} {how_to_settle()}: {offered}.",
        parameter=names().file,
        options=options,
        _fault=Fault(text=cause),
    )


class Question(Exception):
    """A doubt, with the words that settle it each way and their conditions.

    `stored` are those that give the reading behind a result stored in format 1, if it can be right.
    """

    def __init__(self, cause: str, options: Mapping[str, Words], stored: Words | None) -> None:
        self.cause, self.options, self.stored = cause, options, stored


class Answers:
    """Checked words. `names` has the headers that they give to roles."""

    def __init__(self, words: object, roles: Sequence[str], extras: Sequence[str]) -> None:
        if isinstance(words, str):  # as a refusal shows them, in their quotes
            with contextlib.suppress(ValueError, SyntaxError, TypeError):
                words = ast.literal_eval(words)
        self._roles, self._extras = roles, extras
        words, known = {} if words is None else words, (*roles, *extras, *_COMMON)
        if not isinstance(words, Mapping) or not set(words) <= {*known, "stored"}:
            raise InputError(
                f"columns is {words!r}, but its keys must be among {', '.join(known)}, "
                f"as in {{'{roles[0]}': 'My header'}}."
            )
        self.words: dict[str, Any] = dict(words)
        self.names = {role: str(words[role]) for role in roles if role in words}
        named = [*self.names.values(), *self.texts("ignore")]
        if len(set(named)) < len(named):
            raise InputError(f"columns is {words!r}, but no header may be given twice.")

    def __contains__(self, key: str) -> bool:
        return key in self.words

    def texts(self, key: str) -> list[str]:
        """One value or a list of them."""
        given = self.words.get(key, [])
        return [str(one) for one in (given if isinstance(given, list | tuple) else [given])]

    def numbers(self, key: str) -> list[float]:
        """The same, as numbers."""
        found = [_cells.parse(one, ".") for one in self.texts(key)]
        if None in found:
            self.refuse(key, "it must be given in numbers, with a decimal point.")
        return [number for number in found if number is not None]

    def number(self, key: str) -> float:
        """Just one."""
        if len(found := self.numbers(key)) != 1:
            self.refuse(key, "it must be one number.")
        return found[0]

    def rows(self, key: str) -> set[int]:
        """Row numbers, given singly or as '4-9'."""
        found: set[int] = set()
        for item in self.texts(key):
            span = re.fullmatch(r"([1-9]\d{0,5})(?: ?- ?(\d{1,6}))?", item)
            if not span or int(span[2] or span[1]) < int(span[1]):
                self.refuse(key, "it must list row numbers, as in [2, '7-9'].")
            found.update(range(int(span[1]), int(span[2] or span[1]) + 1))
        return found

    def refuse(self, key: str, rule: str) -> NoReturn:
        """Raise an InputError about one of the words."""
        _checks.refuse(f"In columns, {key}", self.words[key], rule)

    def extended(self, more: Words) -> "Answers":
        """With more words, which take a header from any role that had it."""
        taken = [*(more.get(role) for role in self._roles), *more.get("ignore", [])]
        words = {key: one for key, one in self.words.items() if self.names.get(key, 0) not in taken}
        for key, one in more.items():
            words[key] = [*self.texts(key), *one] if key in _GROWING else one
        return Answers(words, self._roles, self._extras)
