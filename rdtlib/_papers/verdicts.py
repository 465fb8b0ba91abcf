"""The verdicts that a printed value or claim can get."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

# The key of the output metadata in which a chapter hands its counts to the front page.
SCORECARD = "rdt-scorecard"


class Verdict(StrEnum):
    """The front page defines these for readers."""

    REPRODUCED = "reproduced"
    SIMULATION = "within simulation error"
    EXPLAINED = "differs, explained"
    UNEXPLAINED = "differs, unexplained"
    NOT_CHECKABLE = "not checkable"


@dataclass(frozen=True)
class Check:
    """One printed value or claim, beside what we get."""

    exhibit: str
    printed: str
    computed: str
    verdict: Verdict


def judge(holds: bool, scattered: bool = False, explained: bool = False) -> Verdict:
    """The first verdict that the evidence supports."""
    if holds:
        return Verdict.REPRODUCED
    if scattered:
        return Verdict.SIMULATION
    return Verdict.EXPLAINED if explained else Verdict.UNEXPLAINED


def agrees(printed: str, value: float) -> bool:
    """Whether `value` rounds to the printed text."""
    exponent = Decimal(printed).as_tuple().exponent
    return bool(abs(value - float(printed)) <= 0.5 * 10.0 ** int(exponent) * (1 + 1e-9))
