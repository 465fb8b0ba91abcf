"""The kinds of value that a worksheet's parameter may have."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import Any, Generic, TypeVar

from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import stated
from rdtlib._core._text import PerCent, per_cent
from rdtlib.worksheets._engine import earlier, prior_words, saved

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)

# No parameter nests deeper than a list of priors, each a mapping whose values are mappings.
_DEEPEST = 3


class Entry(Enum):
    """How a value is entered, which tells the form what sort of field to show."""

    NUMBER = auto()
    WHOLE_NUMBER = auto()
    CHOICE = auto()
    LIST = auto()
    PRIOR = auto()
    TEXT = auto()
    FILE = auto()
    COLUMNS = auto()
    STORED = auto()  # filled in from a stored result, and never typed


_KEPT_AS_TYPED = (Entry.TEXT, Entry.FILE, Entry.COLUMNS, Entry.STORED)


@dataclass(frozen=True)
class Kind(Generic[T_co]):
    """A set of allowed values.

    Attributes
    ----------
    range : str
        The allowed values, in words.
    check : callable
        Takes the parameter's name and a value, and returns the value or refuses it.
    options : tuple of str
        For a choice, the words to choose from.
    item : Kind or None
        For a list, the kind of each item.
    prior : type or None
        For a prior, the class that a description in words becomes.
    like_data : bool
        Whether the value is compared with the user's data. Those may themselves be in per cent,
        so a % sign on such a value is ambiguous.
    """

    entry: Entry
    range: str
    check: Callable[[str, Any], T_co]
    unit: str = ""
    options: tuple[str, ...] = ()
    item: "Kind[Any] | None" = None
    prior: type[Any] | None = None
    like_data: bool = False

    def __str__(self) -> str:
        allowed = self.range[0].upper() + self.range[1:]
        return f"{allowed}, in {self.unit}." if self.unit else f"{allowed}."

    @property
    def holds_prior(self) -> bool:
        """Whether a value of this kind is a prior, or a list of priors."""
        return (self.item or self).prior is not None

    def read(self, name: str, value: object, depth: int = _DEEPEST) -> object:
        """The value with a plain number in place of each percentage in it, such as 95%."""
        if not isinstance(value, str | PerCent | list | dict) or self.entry in _KEPT_AS_TYPED:
            return value
        if isinstance(value, str | PerCent):
            return self._read_percentage(name, value)
        if depth == 0:
            return value
        if isinstance(value, list):
            return [self.read(name, item, depth - 1) for item in value]
        return {key: self.read(name, item, depth - 1) for key, item in value.items()}

    def _read_percentage(self, name: str, value: str | PerCent) -> object:
        share = per_cent(value) if isinstance(value, str) else value
        if share is None:
            return value
        if (self.item or self).like_data:
            complaint = (
                f"has {stated(share)}, which could mean {100 * share:.12g} or {share:.12g}. "
                "Leave out the % sign, and write it on the scale of what it is compared with."
            )
            fault = Fault(text=f"This {complaint}")
            raise InputError(f"{name} {complaint}", parameter=name, _fault=fault)
        return float(share)


def choice(*options: str) -> Kind[str]:
    """The kind whose value is one of a few words."""
    check = partial(_checks.one_of, options=options)
    return Kind(Entry.CHOICE, f"one of {', '.join(options)}", check, options=options)


def list_of(kind: Kind[T]) -> Kind[tuple[T, ...]]:
    """The kind whose value is a list of values of the given `kind`."""
    check = partial(_checks.each, check=kind.check)
    return Kind(Entry.LIST, f"a list, each item {kind.range}", check, kind.unit, item=kind)


def or_null(kind: Kind[T]) -> Kind[T | None]:
    """The kind that allows null as well as the values of the given `kind`."""
    check = partial(_check_unless_null, kind.check)
    return Kind(kind.entry, f"{kind.range} or null", check, kind.unit)


def prior(first: type[T], *others: type[Any]) -> Kind[T]:
    """The kind whose value is a prior of one of these classes. Words give the `first`."""
    classes = (first, *others)
    allowed = f"the arguments of a {' or '.join(one.__name__ for one in classes)}"
    if first in prior_words.FORMS:
        allowed += f", or {prior_words.FORMS[first]}"
    return Kind(Entry.PRIOR, allowed, partial(prior_words.prior, classes), prior=first)


def _check_unless_null(check: Callable[[str, Any], T], name: str, value: object) -> T | None:
    return None if value is None else check(name, value)


def _left_to_the_reader(name: str, value: object) -> Any:
    """The reader of a file checks its path and its columns, since only it knows the roles."""
    return value


def _seed(name: str, value: object) -> int:
    return _checks.seed(value)


def _text(name: str, value: object) -> str:
    if not isinstance(value, str | int | float):
        _checks.refuse(name, value, "it must be text. Put it in quotes.")
    return str(value)


TIME_UNIT = "the same unit as every other time"

NUMBER = Kind(Entry.NUMBER, "a number", _checks.number)
POSITIVE = Kind(Entry.NUMBER, "a number above 0", _checks.positive)
NOT_NEGATIVE = Kind(Entry.NUMBER, "a number from 0", _checks.not_negative)
PROBABILITY = Kind(Entry.NUMBER, "a number between 0 and 1", _checks.probability)
SHARE_WORKING = Kind(Entry.NUMBER, "a number above 0, up to 1", _checks.share_working)
READING = replace(NUMBER, like_data=True)
POSITIVE_READING = replace(POSITIVE, like_data=True)
TIME = replace(POSITIVE, unit=TIME_UNIT)
ACCELERATION = Kind(Entry.NUMBER, "a number from 1e-15 to 1e15", _checks.acceleration)
CELSIUS = Kind(Entry.NUMBER, "a number", _checks.celsius, "degrees Celsius")

COUNT = Kind(Entry.WHOLE_NUMBER, "a whole number from 0", _checks.count)
SIZE = Kind(Entry.WHOLE_NUMBER, "a whole number from 1", partial(_checks.count, least=1))
FAILURES_ALLOWED = Kind(
    Entry.WHOLE_NUMBER,
    f"a whole number from 0 to {_checks.MOST_FAILURES:,}",
    _checks.failures_allowed,
)
SEED = Kind(Entry.WHOLE_NUMBER, "a whole number from 0", _seed)

FLAG = Kind(Entry.CHOICE, "true or false", _checks.flag, options=("true", "false"))
FAILED = Kind(Entry.CHOICE, "true or false", _checks.status)
TEXT = Kind(Entry.TEXT, "any text", _text)
FILE = Kind(Entry.FILE, "the path of a CSV, text or xlsx file", _left_to_the_reader)
COLUMNS = Kind(Entry.COLUMNS, "written as {role: header}", _left_to_the_reader)
SAVED_PLAN = Kind(Entry.STORED, "filled in from an earlier NAME.json", saved.check)
EARLIER_RESULT = Kind(Entry.STORED, "filled in from an earlier NAME.json", earlier.check)
