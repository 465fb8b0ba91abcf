"""The verdicts that a printed value or claim can get."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

# The key of the output metadata in which a chapter hands its counts to the front page.
SCORECARD = "rdt-scorecard"
# The errors that are planted in printed numbers, to see whether a verdict can fail.
ERRORS = {"Halved": 0.5, "10% low": 0.9, "10% high": 1.1, "Doubled": 2.0}


class Verdict(StrEnum):
    """What we conclude about a printed value or claim. The front page defines each."""

    REPRODUCED = "reproduced"
    FOLLOWS = "follows from a printed result"
    SIMULATION = "within simulation error"
    EXPLAINED = "differs, explained"
    UNEXPLAINED = "differs, unexplained"
    NOT_CHECKABLE = "not checkable"


@dataclass(frozen=True)
class Check:
    """One printed value or claim, beside what we get.

    One that differs names a `cause`, which is a key of `causes` in the paper's TOML file. For a
    number, `retest` gives the verdict that another printed text would have had.
    """

    exhibit: str
    printed: str
    computed: str
    verdict: Verdict
    cause: str = ""
    retest: Callable[[str], Verdict] | None = field(default=None, compare=False)

    @property
    def differs(self) -> bool:
        """Whether it belongs on the page of findings."""
        return self.verdict not in (Verdict.REPRODUCED, Verdict.FOLLOWS, Verdict.NOT_CHECKABLE)


def judge(
    holds: bool, scattered: bool = False, explained: bool = False, derived: bool = False
) -> Verdict:
    """Give the first verdict that the evidence supports.

    Parameters
    ----------
    holds : bool
        Whether the stated method gives the printed value.
    scattered : bool
        Whether the paper's own simulation could have.
    explained : bool
        Whether a named change does.
    derived : bool
        Whether ours starts from another printed result.

    Returns
    -------
    Verdict
        One of those that the front page defines.

    Examples
    --------
    >>> str(judge(False, explained=True))
    'differs, explained'
    """
    if holds:
        return Verdict.FOLLOWS if derived else Verdict.REPRODUCED
    if scattered:
        return Verdict.SIMULATION
    return Verdict.EXPLAINED if explained else Verdict.UNEXPLAINED


def falsified(printed: str, factor: float) -> str:
    """A printed number times a `factor`, to the same digits, and at least one last digit off."""
    number = Decimal(printed)
    step = Decimal(1).scaleb(int(number.as_tuple().exponent))
    wrong = (number * Decimal(repr(factor))).quantize(number)
    if wrong == number:  # the error was lost in the rounding
        wrong = number + step if factor > 1 else number - step
    return f"{wrong:f}"


def formatted_like(printed: str, value: float) -> str:
    """`value` as text, with one more decimal than the printed text if it is near it."""
    if not 0.1 < value / float(printed) < 10:
        return f"{value:.4g}"
    decimals = max(-int(Decimal(printed).as_tuple().exponent), 0)
    if decimals == 0 and float(value).is_integer():
        return f"{value:.0f}"
    return f"{value:.{decimals + 1}f}"


def agrees(printed: str, value: float) -> bool:
    """Whether `value` rounds to the printed text."""
    exponent = Decimal(printed).as_tuple().exponent
    half_a_digit = 0.5 * 10.0 ** int(exponent)
    # A value exactly halfway may have been rounded either way, whatever floating point makes of it.
    return bool(abs(value - float(printed)) <= half_a_digit * (1 + 1e-9))
