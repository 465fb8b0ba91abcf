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

# What a user gives as `columns`, such as {"failed": "cens", "skip_rows": [4]}.
ColumnWords = Mapping[str, Any]
# The ways to settle a doubt, each under the condition that makes it the right one.
Options = dict[str, ColumnWords]

_KEYS_OF_EVERY_READER = ("ignore", "only", "skip_rows", "keep_rows", "sheet", "decimal")
# A later answer adds to these lists, whereas it replaces the value of any other key.
_CUMULATIVE_KEYS = ("ignore", "skip_rows", "keep_rows")


def skip_or_keep(rows: list[int], keep: str, skip: str = "to leave it out") -> Options:
    """The options to leave some rows out or to read them, under the conditions given for each."""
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


def doubt_error(cause: str, ways: Mapping[str, ColumnWords]) -> InputError:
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
    """A doubt about a file, with the `options` that would settle it.

    The first release read some such files without asking. `stored` are the words that give its
    reading, or None if that reading cannot have been right.
    """

    def __init__(self, cause: str, options: Options, stored: ColumnWords | None) -> None:
        self.cause = cause
        self.options = options
        self.stored = stored


class Answers:
    """The user's `words`, once checked. `names` has the headers that they give to roles."""

    def __init__(self, words: object, roles: Sequence[str], extras: Sequence[str]) -> None:
        if isinstance(words, str):  # pasted from a refusal, which shows them in quotes
            with contextlib.suppress(ValueError, SyntaxError, TypeError):
                words = ast.literal_eval(words)
        if words is None:
            words = {}
        known = (*roles, *extras, *_KEYS_OF_EVERY_READER)
        # The library adds "stored" when it opens an old result, so users are not offered it.
        if not isinstance(words, Mapping) or not set(words) <= {*known, "stored"}:
            raise InputError(
                f"columns is {words!r}, but its keys must be among {', '.join(known)}, "
                f"as in {{'{roles[0]}': 'My header'}}."
            )
        self._roles = roles
        self._extras = extras
        self.words: dict[str, Any] = dict(words)
        self.names = {role: str(words[role]) for role in roles if role in words}
        named = [*self.names.values(), *self.texts("ignore")]
        if len(set(named)) < len(named):
            raise InputError(f"columns is {words!r}, but no header may be given twice.")

    def __contains__(self, key: str) -> bool:
        return key in self.words

    def texts(self, key: str) -> list[str]:
        """The values given for a key, as text. A single value counts as a list of one."""
        given = self.words.get(key, [])
        if isinstance(given, list | tuple):
            return [str(one) for one in given]
        return [str(given)]

    def numbers(self, key: str) -> list[float]:
        """The values given for a key, which must all be numbers."""
        found = [_cells.parse(one, ".") for one in self.texts(key)]
        if None in found:
            self.refuse(key, "it must be given in numbers, with a decimal point.")
        return [number for number in found if number is not None]

    def number(self, key: str) -> float:
        """The value given for a key, which must be a single number."""
        found = self.numbers(key)
        if len(found) != 1:
            self.refuse(key, "it must be one number.")
        return found[0]

    def rows(self, key: str) -> set[int]:
        """The row numbers given for a key, singly or in spans such as '4-9'."""
        found: set[int] = set()
        for item in self.texts(key):
            span = re.fullmatch(r"([1-9]\d{0,5})(?: ?- ?(\d{1,6}))?", item)
            if not span or int(span[2] or span[1]) < int(span[1]):
                self.refuse(key, "it must list row numbers, as in [2, '7-9'].")
            found.update(range(int(span[1]), int(span[2] or span[1]) + 1))
        return found

    def refuse(self, key: str, rule: str) -> NoReturn:
        """Raise an InputError which says that the value given for a key breaks a `rule`."""
        _checks.refuse(f"In columns, {key}", self.words[key], rule)

    def extended(self, more: ColumnWords) -> "Answers":
        """These answers with `more` words, which take a header from any role that had it."""
        taken = [more[role] for role in self._roles if role in more]
        taken += more.get("ignore", [])
        displaced = {role for role, header in self.names.items() if header in taken}
        words = {key: given for key, given in self.words.items() if key not in displaced}
        for key, given in more.items():
            if key in _CUMULATIVE_KEYS:
                words[key] = [*self.texts(key), *given]
            else:
                words[key] = given
        return Answers(words, self._roles, self._extras)
