"""The kinds of value that a worksheet's parameter may have."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import stated
from rdtlib._core._text import PerCent, per_cent
from rdtlib.worksheets import _saved, _words


@dataclass(frozen=True)
class Kind:
    """The `range` of values in words, the `check` that holds a value to it, and its `unit`.

    A choice has its `options`, a list the kind of each `item`, and a prior its class as `prior`.
    A value that is `like_data` is compared with others of the user's, which may be in per cent.
    """

    range: str
    check: Callable[[str, Any], Any]
    unit: str = ""
    options: tuple[str, ...] = ()
    item: "Kind | None" = None
    prior: type[Any] | None = None
    like_data: bool = False

    def __str__(self) -> str:
        return f"{self.range[0].upper()}{self.range[1:]}{f', in {self.unit}' * bool(self.unit)}."

    def read(self, name: str, value: object, depth: int = 3) -> object:
        """With a plain number for each 95% in it, whether that has been parsed or is still text."""
        if not isinstance(value, (str, PerCent, list, dict)) or self in _AS_TYPED:
            return value
        if isinstance(value, list):
            return [self.read(name, item, depth - 1) for item in value] if depth else value
        if isinstance(value, dict):
            return {k: self.read(name, v, depth - 1) for k, v in value.items()} if depth else value
        if (share := per_cent(value) if isinstance(value, str) else value) is None:
            return value
        if (self.item or self).like_data:
            raise InputError(
                f"{name} has {stated(share)}, which could mean {100 * share:.12g} or {share:.12g}. "
                f"Leave out the % sign, and write it on the scale of what it is compared with."
            )
        return float(share)


def choice(*options: str) -> Kind:
    """One of a few words."""
    check = partial(_checks.one_of, options=options)
    return Kind(f"one of {', '.join(options)}", check, options=options)


def list_of(kind: Kind) -> Kind:
    """A list of such values."""
    check = partial(_checks.each, check=kind.check)
    return Kind(f"a list, each item {kind.range}", check, kind.unit, item=kind)


def or_null(kind: Kind) -> Kind:
    """Such a value, or none."""
    return Kind(
        f"{kind.range} or null",
        lambda name, value: None if value is None else kind.check(name, value),
        kind.unit,
    )


def prior(*kinds: type[Any]) -> Kind:
    """A prior of one of these classes, written as its arguments."""
    names = " or ".join(one.__name__ for one in kinds)
    words = "".join(f", or {_words.FORMS[one]}" for one in kinds if one in _words.FORMS)
    return Kind(f"the arguments of a {names}{words}", partial(_words.prior, kinds), prior=kinds[0])


def _read_later(name: str, value: object) -> object:
    """The reader of a file checks its path and its words, since only it knows the roles."""
    return value


def _text(name: str, value: object) -> str:
    if not isinstance(value, str | int | float):
        _checks.refuse(name, value, "it must be text. Put it in quotes.")
    return str(value)


PROBABILITY = Kind("a number between 0 and 1", _checks.probability)
WORKING = Kind("a number above 0, up to 1", _checks.share_working)
NUMBER = Kind("a number", _checks.number)
CELSIUS = Kind("a number", _checks.celsius, "degrees Celsius")
COUNT = Kind("a whole number from 0", _checks.count)
SIZE = Kind("a whole number from 1", partial(_checks.count, least=1))
FAILURES_ALLOWED = Kind(
    f"a whole number from 0 to {_checks.MOST_FAILURES:,}", _checks.failures_allowed
)
POSITIVE = Kind("a number above 0", _checks.positive)
READING, POSITIVE_READING = (replace(kind, like_data=True) for kind in (NUMBER, POSITIVE))
SHARE = Kind("a number from 0", _checks.not_negative)
TIME = replace(POSITIVE, unit="the same unit as every other time")
STRESS = Kind("a number", _checks.number, "the priors' unit of stress")
SEED = Kind("a whole number from 0", lambda _, value: _checks.seed(value))
FLAG = Kind("true or false", _checks.flag, options=("true", "false"))
TEXT = Kind("any text", _text)
FILE = Kind("the path of a CSV, text or xlsx file", _read_later)
FAILED = Kind("true or false", _checks.status)
WORDS = Kind("written as {role: header}", _read_later)
SAVED = Kind("filled in from an earlier NAME.json", _saved.check)
_AS_TYPED = (TEXT, FILE, WORDS, SAVED)
