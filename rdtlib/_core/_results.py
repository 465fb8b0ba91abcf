"""How results put themselves into words."""

import copy
import html
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from functools import lru_cache
from typing import Any, Self, dataclass_transform

import numpy as np


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
class Sentence:
    """A result: a frozen dataclass of keywords, which shows as a sentence wherever it is shown.

    A subclass writes that sentence from its fields, in `_describe`.
    """

    def __init_subclass__(cls, kw_only: bool = True, eq: bool = True) -> None:
        super().__init_subclass__()
        if cls.__module__.startswith("rdtlib."):  # a user's subclass may have its own decorator
            dataclass(frozen=True, repr=False, kw_only=kw_only, eq=eq)(cls)

    def _describe(self) -> str:
        """The result in words."""
        raise NotImplementedError

    def _brief(self) -> str:
        """The main point alone, for quoting this result inside a remark on another one."""
        return self._describe()

    def _annotated(self, remarks: Sequence[str], attributes: Mapping[str, object]) -> Self:
        """A copy of the same class, with further `attributes`, whose sentence ends in `remarks`.

        A worksheet knows more about a result than the method that made it, such as the confidence
        that a test reached. The additions are no dataclass fields, so `asdict` and `==` see only
        what the method gave.
        """
        if not remarks and not attributes:
            return self
        annotated = copy.copy(self)
        vars(annotated).update(attributes, _original=self, _remarks=tuple(remarks))
        return annotated

    def __str__(self) -> str:
        if "_original" in vars(self):
            return sentences(str(vars(self)["_original"]), *vars(self)["_remarks"])
        return self._describe()

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f'<p class="rdt-result mathjax_ignore">{html.escape(str(self))}</p>'


class Plan(Sentence):
    """A result that tells the reader to run a test. Its sentence has two parts."""

    def _instruction(self) -> str:
        """The size of the test and its pass rule, in whole sentences."""
        raise NotImplementedError

    def _claim(self) -> str:
        """What a pass would show, with the risks and the assumptions, in whole sentences."""
        raise NotImplementedError

    def _describe(self) -> str:
        return sentences(self._instruction(), self._claim())

    def _brief(self) -> str:
        return self._instruction()


def sentences(*parts: str) -> str:
    """Join sentences into a paragraph, leaving out any that are empty."""
    return " ".join(part for part in parts if part)


def plain(value: Any) -> Any:
    """What JSON can hold. A posterior's draws are left out, since its seed gives them again."""
    # The usual cases come first, because a sweep converts very many of them.
    if type(value) in (str, int) or (type(value) is float and math.isfinite(value)):
        return value
    if is_dataclass(value):
        return {
            key: plain(item)
            for key, item in vars(value).items()
            if key[0] != "_" and type(item) is not np.ndarray
        }
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    return _plain_scalar(value)


def _plain_scalar(value: object) -> Any:
    """What JSON can hold of a single value. It has no infinity or NaN, so those become None."""
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if isinstance(value, str | int | float | None) else str(value)


class PosteriorPlan(Plan):
    """What every plan judged by its posterior risks has."""

    units: int
    consumer_risk: float
    producer_risk: float
    pass_probability: float
    consumer_risk_limit: float | None

    def _allowed_failures(self) -> str:
        """The failures that pass, as a phrase to follow "pass with"."""
        raise NotImplementedError

    def _required_reliability(self) -> str:
        """The requirement, as a phrase to follow "a reliability of"."""
        raise NotImplementedError

    def _all_priors(self) -> Iterable[object]:
        """The priors on which the risks rest."""
        raise NotImplementedError

    def _instruction(self) -> str:
        return f"Test {plural(self.units, 'unit')}, and pass with {self._allowed_failures()}."

    def _claim(self) -> str:
        if self.pass_probability == 1 and self.producer_risk == 0:
            failing = "The test cannot fail, so this rests on the prior alone."
        else:
            failing = (
                "After a fail, the chance that it was good enough is "
                f"{percent(self.producer_risk)} (producer's risk). "
                f"The chance of passing is {percent(self.pass_probability)}."
            )
        return (
            f"The requirement is a reliability of {self._required_reliability()}. "
            f"After a pass, the chance that the product falls short is "
            f"{percent(self.consumer_risk)} (consumer's risk{_limit(self.consumer_risk_limit)}). "
            f"{failing} Prior: {listed(self._all_priors())}."
        )


class TwoRisks(Plan):
    """What every plan with an acceptable and a rejectable level has."""

    producer_risk: float
    consumer_risk: float
    producer_risk_limit: float | None
    consumer_risk_limit: float | None

    def _risks(self, producer: str, consumer: str, **levels: str) -> str:
        """Two sentences, from templates that may name {producer}, {consumer} and the levels."""
        values = {"producer": percent(self.producer_risk), "consumer": percent(self.consumer_risk)}
        values |= levels
        return (
            f"{producer.format_map(values)} (producer's risk{_limit(self.producer_risk_limit)}). "
            f"{consumer.format_map(values)} (consumer's risk{_limit(self.consumer_risk_limit)})."
        )


class QualityLevels(Sentence):
    """What every given test has: the two levels at which it runs the stated risks."""

    acceptable: float
    rejectable: float
    max_failures: int
    producer_risk: float
    consumer_risk: float

    def _instruction(self) -> str:
        """The size of the given test and its pass rule. It is no part of the result's sentence."""
        raise NotImplementedError

    def _sentence(self, test: str, good: str, bad: str) -> str:
        """The two levels in words, from phrases for the `test` and for each level."""
        return (
            f"{test} has these two levels. Its acceptable quality level (AQL) is {good}, which it "
            f"rejects at most {stated(self.producer_risk)} of the time. Its rejectable quality "
            f"level (RQL) is {bad}, which it accepts at most {stated(self.consumer_risk)} of the "
            f"time."
        )


def _limit(value: float | None) -> str:
    """The limit on a risk, to follow the risk's name; empty if none was set."""
    return "" if value is None else f", limit {stated(value)}"


def at_least(duration: float) -> str:
    """A test time to five digits, rounded up so that a test of that length is long enough."""
    return _five_digits(duration, ROUND_UP)


def no_more_than(duration: float) -> str:
    """A bound to five digits, rounded towards 0 so that it claims no more than was shown."""
    return _five_digits(duration, ROUND_DOWN)


def rounded_up(duration: float) -> float:
    """The number that `at_least` writes for a test time."""
    return float(_rounded(duration, ROUND_UP))


def _rounded(value: float, rounding: str) -> Decimal:
    """A value to five digits. Cutting it to twelve first keeps 3.0000000000000004 at 3."""
    return Context(prec=5, rounding=rounding).create_decimal(f"{value:.12g}").normalize()


def _five_digits(value: float, rounding: str) -> str:
    rounded = _rounded(value, rounding)
    if value == 0 or 1e-5 < abs(value) < 1e18:
        return f"{rounded:,f}"
    return f"{float(rounded):.5g}"


def figure(value: float) -> str:
    """An estimate to five digits, with no exponent for an everyday number."""
    return _five_digits(value, ROUND_HALF_EVEN)


def safe_percent(value: float, up: bool = False) -> str:
    """A bound on a probability, with four digits of its complement, rounded to the safe side."""
    leading_nines = -1 - math.floor(math.log10(max(1 - value, 1e-12)))
    scale = 10 ** min(max(4, leading_nines + 4), 13)
    slack = 1e-3  # of the last digit, so that an error of rounding does not cost a whole one
    if up:
        return stated(math.ceil(value * scale - slack) / scale)
    # A lower bound never reads as 100%.
    return stated(min(math.floor(value * scale + slack), scale - 1) / scale)


def confident(value: float) -> str:
    """A confidence: with all its digits if it was given, and rounded down if it was computed."""
    if len(repr(value)) < 14 and value < 1:  # so few digits that somebody typed them
        return f"{stated(value)} confidence"
    if value > 0.999999:
        return "over 99.9999% confidence"
    return f"{safe_percent(value)} confidence"


def accelerated(factor: float) -> str:
    """The sentence on an acceleration, with the space before it; empty if there is none."""
    if factor == 1:
        return ""
    return f" This assumes an acceleration of {figure(factor)}."


def shortened(prior: object) -> str:
    """A computed prior as its repr gives it, but with its long numbers cut to six digits."""
    if hasattr(prior, "_written"):  # a prior that lays out its own fields
        return str(prior._written(_six_digits))
    if is_dataclass(prior) and not isinstance(prior, Sentence):
        values = [
            f"{name}={shortened(getattr(prior, name))}" for name in prior.__dataclass_fields__
        ]
        return f"{type(prior).__name__}({', '.join(values)})"
    if isinstance(prior, tuple):
        return as_tuple([shortened(part) for part in prior])
    if isinstance(prior, float):
        return _six_digits(str(prior))
    return str(prior)


def _six_digits(number: str) -> str:
    """One written number, cut to six digits if it has six decimals or more."""
    mantissa, e, exponent = number.partition("e")
    _, _, decimals = mantissa.partition(".")
    if len(decimals) < 6:
        return number
    return f"{float(mantissa):.6g}{e}{exponent}"


def as_tuple(items: Sequence[str]) -> str:
    """Written items in the brackets of a Python tuple."""
    if len(items) == 1:
        return f"({items[0]},)"
    return f"({', '.join(items)})"


def percent(value: float) -> str:
    """A computed probability to three digits, or as many as keep it from reading as 100%.

    Parameters
    ----------
    value : float
        From 0 to 1.

    Returns
    -------
    str
        In per cent.

    Examples
    --------
    >>> percent(0.04849), percent(0.99996)
    ('4.85%', '99.996%')
    """
    digits = 3
    while value < 1 and digits < 12 and float(f"{100 * value:.{digits}g}") == 100:
        digits += 1
    return f"{100 * value:.{digits}g}%"


@lru_cache(maxsize=256, typed=True)  # a sweep states the same few again and again
def stated(value: float) -> str:
    """A probability that the user gave, with all its digits.

    Parameters
    ----------
    value : float
        From 0 to 1.

    Returns
    -------
    str
        In per cent.

    Examples
    --------
    >>> stated(0.99865)
    '99.865%'
    """
    return f"{(100 * Decimal(repr(float(value)))).normalize():f}%"


def plural(count: int, noun: str) -> str:
    """Write a count with its noun.

    Parameters
    ----------
    count : int
        How many.
    noun : str
        In the singular. Its plural must add an s.

    Returns
    -------
    str
        The phrase.

    Examples
    --------
    >>> plural(1, "unit"), plural(2000, "unit")
    ('1 unit', '2,000 units')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def at_most(failures: int) -> str:
    """A limit on failures in words: "no failures", or "at most 1 failure"."""
    return f"at most {plural(failures, 'failure')}" if failures else "no failures"


def listed(items: Iterable[object]) -> str:
    """Join items as a sentence would.

    Parameters
    ----------
    items : iterable
        Anything that can be written as text.

    Returns
    -------
    str
        The phrase.

    Examples
    --------
    >>> listed([1, 2, 3])
    '1, 2 and 3'
    """
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last
