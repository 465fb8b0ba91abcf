"""What all elicitations share: their result, and the checks of an engineer's answers."""

import itertools
import math
from collections.abc import Callable, Sequence
from html import escape
from typing import Any, Generic, NamedTuple, SupportsFloat, TypeVar

from scipy import optimize

from rdtlib._core import _checks, _html
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, shortened, stated

P = TypeVar("P")

QUARTILES = (0.25, 0.5, 0.75)
# No fit is offered that moves the probability of an answer by more than this.
MISFIT = 0.1


class Implication(NamedTuple):
    """A `quantity`, the value that the prior `implies`, and the `answer` given for it, if any.

    Attributes
    ----------
    quantity : str
        What it is, in words.
    implies : float
        Its value under the prior.
    answer : float or None
        The engineer's value; None if it was not asked for.
    """

    quantity: str
    implies: float
    answer: float | None = None


class Elicited(Sentence, Generic[P]):
    """A `prior`, and its `implications`.

    Attributes
    ----------
    prior : object
        The prior that was fitted, or the number for a known group precision.
    implications : tuple of Implication
        What it implies, beside the answers.
    """

    prior: P
    implications: tuple[Implication, ...]

    def _describe(self) -> str:
        return self._told("The answers give")

    def _told(self, lead: str) -> str:
        """The prior and what it implies, in sentences that start with the words of `lead`."""
        parts = []
        for quantity, implies, answer in self.implications:
            part = f"{quantity} is {_short(implies)}"
            if answer is not None and _short(answer) != _short(implies):
                part += f" (the answer was {answer:.10g})"
            parts.append(part)
        return f"{lead} {shortened(self.prior)}. Then {'; '.join(parts)}."

    def _repr_html_(self) -> str:
        rows = []
        for quantity, implies, answer in self.implications:
            heading = escape(quantity[0].upper() + quantity[1:])
            given = "–" if answer is None else f"{answer:,.10g}"
            rows.append(_html.row(heading, [given, _short(implies)]))
        table = _html.table("rdt-numbers", ("Quantity", "Answer", "Implied"), rows)
        return f'<p class="rdt-result">The answers give {escape(shortened(self.prior))}.</p>{table}'


def _short(value: float) -> str:
    """A value to four digits, or to two digits beyond the nines of a probability near 1."""
    if 1e4 <= value < 1e12:
        return f"{value:,.0f}"
    nines = int(-math.log10(1 - value)) if 0 < value < 1 else 0
    return f"{value:.{max(4, nines + 2)}g}"


def points(
    of: str,
    quantile: Callable[[float], Any],
    answers: dict[float, float],
    also: Sequence[float] = (0.05, 0.95),
) -> tuple[Implication, ...]:
    """The implied quantiles `of` a quantity: those that were answered, and those in `also`."""
    return tuple(
        Implication(f"the {stated(p)} point of {of}", float(quantile(p)), answers.get(p))
        for p in sorted({*answers, *also})
    )


def quantiles(
    name: str, values: object, probabilities: object, check: Callable[[str, object], float]
) -> dict[float, float]:
    """Check an engineer's quantiles, which must rise, and give them by their probability."""
    given = _checks.each(name, values, check, least=2, most=_checks.MOST_PARTS)
    chances = _checks.each("probabilities", probabilities, _checks.probability, least=2)
    _checks.same_length("answer", **{name: given}, probabilities=chances)
    pairs = sorted(zip(chances, given, strict=True))
    for (p, low), (q, high) in itertools.pairwise(pairs):
        if p == q or low >= high:
            raise InputError(
                f"The {name} contradict each other: the chance of less than {low:.10g} is "
                f"{stated(p)}, and that of less than {high:.10g} is {stated(q)}. A greater value "
                "must have a greater chance of not being reached.",
                parameter=_checks.parameter_of(name),
            )
    return dict(pairs)


def check_fit(name: str, answers: dict[float, float], cdf: Callable[[float], Any]) -> None:
    """Refuse answers that the best prior of the family, whose `cdf` is given, does not honour."""
    p, value = max(answers.items(), key=lambda pair: abs(cdf(pair[1]) - pair[0]))
    if not abs(cdf(value) - p) <= MISFIT:  # written so that NaN is refused too
        raise InputError(
            f"The {name} contradict each other under this model. The best fit gives a chance of "
            f"{cdf(value):.0%} to less than {value:.10g}, where the answer was {stated(p)}. "
            "Ask again.",
            parameter=_checks.parameter_of(name),
        )


def solve(
    gap: Callable[[float], float], low: float, high: float, otherwise: str, parameter: str | None
) -> float:
    """The root of `gap` between two bounds.

    If there is none, the InputError gives the reason `otherwise`, and blames the `parameter`.
    """
    if not gap(low) * gap(high) <= 0:  # written so that NaN is refused too
        raise InputError(otherwise, parameter=parameter)
    return float(optimize.brentq(gap, low, high, xtol=1e-13, maxiter=300))


def exp(log: SupportsFloat) -> float:
    """An exponential that cannot overflow."""
    return math.exp(min(float(log), 700))
