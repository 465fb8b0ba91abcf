"""Argument checks. Each returns a plain Python value or raises an InputError."""

import contextlib
import difflib
import itertools
import math
import re
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping, Set, Sized
from decimal import Decimal
from numbers import Real
from typing import Any, NoReturn, TypeGuard, TypeVar

import numpy as np

from rdtlib._core._arrays import Floats
from rdtlib._core._errors import Fault, InputError

T = TypeVar("T")

MOST_UNITS = 10**12
MOST_FAILURES = 100_000
MOST_ACCELERATION = 1e15  # either way
MOST_ROWS = 200_000  # of any list
MOST_PARTS = 50  # periods, modes, stages, stresses, components of a mixture


# An argument, or a part of one: `shares`, `shares[2]` or `prior.mean`.
_ARGUMENT = re.compile(r"(?P<root>[a-z]\w*)(\[(?P<index>\d+)\])?(?P<part>[.\[]\S+)?")


class Phrase(str):
    """Words that stand for an argument in a refusal, such as "The total of max_failures".

    A check takes a phrase in place of a name, and its error then carries the `parameter`.
    """

    parameter: str

    def __new__(cls, words: str, parameter: str) -> "Phrase":
        phrase = super().__new__(cls, words)
        phrase.parameter = parameter
        return phrase


def refuse(name: str, value: object, rule: str, related: Iterable[str] = ()) -> NoReturn:
    """Raise the InputError that says which `rule` the argument breaks.

    The `name` may also be words, such as "the value", which name no parameter unless they are a
    `Phrase`. `related` are any other parameters that the rule names.
    """
    complaint = f"is {shown(value)}, but {rule}"
    argument = _ARGUMENT.fullmatch(name)
    if not argument or argument["part"]:
        subject = name
    elif argument["index"]:
        subject = f"Item {int(argument['index']) + 1}"
    else:
        subject = "This"
    raise InputError(
        f"{name} {complaint}",
        parameter=parameter_of(name),
        _fault=Fault(text=f"{subject} {complaint}", related=tuple(related)),
    )


def parameter_of(name: str) -> str | None:
    """The parameter that a name such as `shares[2]` belongs to, or None for mere words."""
    if isinstance(name, Phrase):
        return name.parameter
    argument = _ARGUMENT.fullmatch(name)
    return argument["root"] if argument else None


def missing(name: str, advice: str = "") -> NoReturn:
    """Raise the InputError for an argument that is needed and was not given."""
    message = f"{name} is needed, but not given. {advice}".strip()
    raise InputError(message, parameter=name, _fault=Fault(missing=True))


def shown(value: object) -> str:
    """A value as a refusal quotes it, which is cut short if it is long."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    short = reprlib.Repr()
    short.maxother = short.maxstring = 160
    return short.repr(value)


def number(name: str, value: object) -> float:
    """A finite real number."""
    if (type(value) is float or type(value) is int) and abs(value) < 1e300:
        return float(value)  # the usual case, which need not pay for the slow checks below
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        refuse(name, value, "it must be a number.")
    try:
        # Through its text, a float32 0.8 stays 0.8 and does not become 0.800000012.
        result = float(str(value)) if isinstance(value, np.floating) else float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        refuse(name, value, "it must be a finite number.")
    return result


def probability(name: str, value: object) -> float:
    """A number strictly between 0 and 1.

    Parameters
    ----------
    name : str
        The parameter, for the error.
    value : object
        What was given.

    Returns
    -------
    float
        The value.

    Examples
    --------
    >>> probability("confidence", 0.9)
    0.9
    """
    result = number(name, value)
    if not 0 < result < 1:
        hint = f" Did you mean {result / 100:.12g}?" if 1 < result < 100 else ""
        refuse(name, value, f"it must be above 0 and below 1.{hint}")
    return result


def fraction(name: str, value: object) -> float:
    """A probability that may also be 0 or 1."""
    result = number(name, value)
    return result if result in (0, 1) else probability(name, value)


def share_working(name: str, value: object) -> float:
    """A probability that may also be 1, as for a lot with no defective."""
    return 1.0 if number(name, value) == 1 else probability(name, value)


def positive(name: str, value: object) -> float:
    """A number above 0.

    Parameters
    ----------
    name : str
        The parameter, for the error.
    value : object
        What was given.

    Returns
    -------
    float
        The value.

    Examples
    --------
    >>> positive("life", 500)
    500.0
    """
    result = number(name, value)
    if result <= 0:
        refuse(name, value, "it must be above 0.")
    return result


def not_negative(name: str, value: object) -> float:
    """A number from 0 up."""
    result = number(name, value)
    if result < 0:
        refuse(name, value, "it must not be negative.")
    return result


def acceleration(name: str, value: object) -> float:
    """An acceleration factor. One beyond the limit is surely a slip in some unit."""
    result = positive(name, value)
    if not 1 / MOST_ACCELERATION <= result <= MOST_ACCELERATION:
        refuse(name, value, "it must be from 1e-15 to 1e15. Check the units that it came from.")
    return result


def celsius(name: str, value: object) -> float:
    """A temperature."""
    result = number(name, value)
    if result <= -273.15:
        refuse(name, value, "it must be above absolute zero, which is -273.15 degrees Celsius.")
    return result


def count(name: str, value: object, least: int = 0, most: int = MOST_UNITS) -> int:
    """A whole number in a range. 3.0 counts as 3.

    Parameters
    ----------
    name : str
        The parameter, for the error.
    value : object
        What was given.
    least, most : int
        The ends of the range.

    Returns
    -------
    int
        The value.

    Examples
    --------
    >>> count("units", 3.0)
    3
    """
    result = number(name, value)
    if not (result.is_integer() and least <= result <= most):
        refuse(name, value, f"it must be a whole number from {least} to {most:,}.")
    return int(result)


def failures_allowed(name: str, value: object) -> int:
    """A limit on failures."""
    return count(name, value, most=MOST_FAILURES)


def seed(value: object) -> int:
    """The seed of a simulation."""
    return count("seed", value, most=2**53 - 1)


def workers(value: object) -> int:
    """A number of joblib jobs."""
    result = count("workers", value, -1, 1000)
    if result == 0:
        refuse("workers", value, "it must be at least 1, or -1 for one on each core.")
    return result


def flag(name: str, value: object) -> bool:
    """True or False, and nothing that merely counts as one."""
    if not isinstance(value, bool | np.bool_):
        refuse(name, value, "it must be True or False.")
    return bool(value)


def status(name: str, value: object) -> bool:
    """Whether a unit failed."""
    if not (isinstance(value, Real | np.bool_) and value in (0, 1)):
        refuse(name, value, "it must be True or 1 for a failure, and False or 0 if not.")
    return bool(value)


def instance(name: str, value: object, kind: type[T]) -> T:
    """An object of one of the library's classes."""
    if not isinstance(value, kind):
        refuse(name, value, f"it must be a {kind.__name__}(...) from rdtlib.")
    return value


def one_of(name: str, value: object, options: Collection[str]) -> str:
    """One of a few words."""
    if not isinstance(value, str) or value not in options:
        refuse(name, value, f"it must be one of {', '.join(map(repr, options))}.")
    return value


def known(name: str, names: Collection[str], complaint: str, command: str) -> None:
    """Refuse a name that is not among the `names`, and suggest the nearest one."""
    if name not in names:
        close = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.5)
        hint = f" Did you mean '{close[0]}'?" if close else ""
        raise InputError(f"{complaint} '{name}'.{hint} `{command}` shows them all.")


def each(
    name: str,
    values: object,
    check: Callable[[str, object], T],
    least: int = 1,
    most: int = MOST_ROWS,
) -> tuple[T, ...]:
    """A list, array or Series of `least` to `most` items, with `check` applied to every item.

    Parameters
    ----------
    name : str
        The parameter, for the error.
    values : object
        What was given.
    check : callable
        Such as `positive`.
    least, most : int
        The limits on the length.

    Returns
    -------
    tuple
        What the check gives for each.

    Examples
    --------
    >>> each("units", [3, 4.0], count)
    (3, 4)
    """
    if not _is_list(values):
        refuse(name, values, "it must be a list, written [first, second].")
    items = list(itertools.islice(values, most + 1))  # an iterator may have no end
    if len(items) < least:
        fewest = "one value" if least == 1 else least
        refuse(name, values, f"it must hold at least {fewest}.")
    if len(items) > most:
        refuse(name, items, f"it may hold at most {most:,} values.")
    return tuple([check(f"{name}[{i}]", value) for i, value in enumerate(items)])


def _is_list(values: object) -> TypeGuard[Iterable[object]]:
    """Whether the values are items in an order, as text, a mapping and a set are not."""
    if isinstance(values, (list, tuple)):  # the usual case, which is quick to tell
        return True
    if isinstance(values, str | bytes | Mapping | Set):
        return False
    return isinstance(values, Iterable) and getattr(values, "ndim", 1) != 0


def parts(name: str, values: object, check: Callable[[str, object], T]) -> tuple[T, ...]:
    """A short list with a checked item for each period, mode, stage or component."""
    return each(name, values, check, most=MOST_PARTS)


def array(
    name: str, values: object, check: Callable[[str, object], float], least: int = 1
) -> Floats:
    """A list of numbers as an array, for a `check` that only holds a number to a range.

    A long list of plain numbers is checked at its least and its greatest alone.
    """
    plain = isinstance(values, list | tuple) and set(map(type, values)) <= {int, float}
    if plain or str(getattr(values, "dtype", "")) in ("float64", "int64", "int32"):
        # After a refusal, the slow check below finds the item at fault and names it.
        with contextlib.suppress(InputError, OverflowError):
            found = np.array(values, dtype=float)
            if found.ndim == 1 and least <= len(found) <= MOST_ROWS:
                check(name, found.min())
                check(name, found.max())
                return found
    return np.array(each(name, values, check, least))


def one_given(**options: object) -> str:
    """The name of the one argument that is not None, among several ways to say the same."""
    given = [name for name, value in options.items() if value is not None]
    if len(given) == 1:
        return given[0]
    if given:
        names = given
        said = f"{' and '.join(names)} are given, but they say the same thing. Give one of them."
    else:
        names = list(options)
        said = f"{' or '.join(names)} is needed, but not given."
    fault = Fault(missing=not given, related=tuple(names))
    raise InputError(said, parameter=names[0], _fault=fault)


def shares(name: str, values: object) -> tuple[float, ...]:
    """Probabilities that add up to 1, give or take the rounding of thirds."""
    result = parts(name, values, positive)
    total = math.fsum(result)
    if abs(total - 1) > 1e-6:
        refuse(name, values, f"they must add up to 1, not {total:.10g}.")
    return tuple(value / total for value in result)


def ordered(low_name: str, low: float, high_name: str, high: float, equal: bool = False) -> None:
    """Two levels that must not be swapped.

    Parameters
    ----------
    low_name, high_name : str
        The two parameters, for the error.
    low, high : float
        Their values.
    equal : bool
        Whether they may be the same.

    Examples
    --------
    >>> ordered("rejectable", 0.8, "acceptable", 0.9)
    """
    if low > high or (low == high and not equal):
        hint = " Are they swapped?" if low > high else ""
        relation = "at most" if equal else "below"
        rule = f"it must be {relation} {high_name}, which is {high}.{hint}"
        refuse(low_name, low, rule, related=[high_name])


def same_length(what: str, **lists: Sized) -> None:
    """Lists that each hold one value for every `what`."""
    if len({len(values) for values in lists.values()}) > 1:
        found = ", ".join(f"{name} has {len(values)}" for name, values in lists.items())
        raise InputError(
            f"Give one value for each {what}: {found}.",
            parameter=next(iter(lists)),
            _fault=Fault(missing=True, related=tuple(lists)),
        )


def within_units(name: str, failures: int, units: int) -> None:
    """A number of failures that so many units can have."""
    if failures > units:
        refuse(name, failures, f"it cannot be more than the number of units, {units}.")


def result(units: object, failures: object, name: str = "failures") -> tuple[int, int]:
    """A number of units, and the failures that were seen or are allowed among them."""
    size = count("units", units, least=1)
    failed = count(name, failures)
    within_units(name, failed, size)
    return size, failed


def two_risks(producer: object, consumer: object) -> tuple[float, float]:
    """Limits on both risks that a tossed coin could not meet."""
    alpha = probability("producer_risk", producer)
    beta = probability("consumer_risk", consumer)
    if alpha + beta >= 1:
        rule = (
            f"with a consumer_risk of {beta:g} it must be below {complement(beta):g}. Each is the "
            "chance of a wrong verdict, such as 0.1."
        )
        refuse("producer_risk", producer, rule, related=["consumer_risk"])
    return alpha, beta


def tail(confidence: object, two_sided: object) -> tuple[float, bool, float]:
    """The checked confidence and sidedness, and the chance each bound may have of being wrong."""
    level = probability("confidence", confidence)
    if flag("two_sided", two_sided):
        return level, True, complement(level) / 2
    return level, False, complement(level)


def complement(value: float) -> float:
    """1 - value, for the decimal as written: 1 - 0.999999 is 1e-6, not 1.00000000003e-6.

    Parameters
    ----------
    value : float
        A probability.

    Returns
    -------
    float
        The chance of the opposite.

    Examples
    --------
    >>> complement(0.999999)
    1e-06
    """
    return float(1 - Decimal(repr(value)))


def store(frozen: object, **checks: Callable[[str, Any], object]) -> None:
    """Replace each named field of a frozen dataclass with what its check returns."""
    for name, check in checks.items():
        object.__setattr__(frozen, name, check(name, getattr(frozen, name)))
