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
        parts = []
        for quantity, implies, answer in self.implications:
            same = answer is None or _short(answer) == _short(implies)
            aside = "" if same or answer is None else f" (the answer was {answer:.10g})"
            parts.append(f"{quantity} is {_short(implies)}{aside}")
        return f"The answers give {shortened(self.prior)}. Then {'; '.join(parts)}."

    def _repr_html_(self) -> str:
        rows = []
        for quantity, implies, answer in self.implications:
            cells = "–" if answer is None else f"{answer:,.10g}", _short(implies)
            rows.append(_html.row(escape(quantity[0].upper() + quantity[1:]), cells))
        table = _html.table("rdt-numbers", ("Quantity", "Answer", "Implied"), rows)
        return f'<p class="rdt-result">The answers give {escape(shortened(self.prior))}.</p>{table}'


def _short(value: float) -> str:
    nines = int(-math.log10(1 - value)) if 0 < value < 1 else 0
    return f"{value:,.0f}" if 1e4 <= value < 1e12 else f"{value:.{max(4, nines + 2)}g}"


def points(
    of: str,
    quantile: Callable[[float], Any],
    answers: dict[float, float],
    also: Sequence[float] = (0.05, 0.95),
) -> tuple[Implication, ...]:
    """The quantiles that were asked about, and some that were not."""
    return tuple(
        Implication(f"the {stated(p)} point of {of}", float(quantile(p)), answers.get(p))
        for p in sorted({*answers, *also})
    )


def quantiles(
    name: str, values: object, probabilities: object, check: Callable[[str, object], float]
) -> dict[float, float]:
    """Answers by their probability. They must rise with it."""
    given = _checks.each(name, values, check, least=2, most=_checks.MOST_PARTS)
    chances = _checks.each("probabilities", probabilities, _checks.probability, least=2)
    _checks.same_length("answer", **{name: given}, probabilities=chances)
    pairs = sorted(zip(chances, given, strict=True))
    for (p, low), (q, high) in itertools.pairwise(pairs):
        if p == q or low >= high:
            raise InputError(
                f"The {name} contradict each other: the chance of less than {low:.10g} is "
                f"{stated(p)}, and that of less than {high:.10g} is {stated(q)}. A greater value "
                "must have a greater chance of not being reached."
            )
    return dict(pairs)


def check_fit(name: str, answers: dict[float, float], cdf: Callable[[float], Any]) -> None:
    """Refuse answers that the best prior of the family does not honour."""
    p, value = max(answers.items(), key=lambda pair: abs(cdf(pair[1]) - pair[0]))
    if not abs(cdf(value) - p) <= MISFIT:
        raise InputError(
            f"The {name} contradict each other under this model. The best fit gives a chance of "
            f"{cdf(value):.0%} to less than {value:.10g}, where the answer was {stated(p)}. "
            "Ask again."
        )


def solve(gap: Callable[[float], float], low: float, high: float, otherwise: str) -> float:
    """The root between two bounds, or an InputError with the reason that there is none."""
    if not gap(low) * gap(high) <= 0:
        raise InputError(otherwise)
    return float(optimize.brentq(gap, low, high, xtol=1e-13, maxiter=300))


def exp(log: SupportsFloat) -> float:
    """An exponential that cannot overflow."""
    return math.exp(min(float(log), 700))
