"""What a report says of its method, and the sentences that several questions' workings share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rdtlib._core._results import stated


class Step(NamedTuple):
    """One line of a calculation, which a reviewer can check on a calculator.

    Attributes
    ----------
    quantity : str
        What is calculated, with its formula in symbols.
    numbers : str
        The formula with the numbers put in, as a spreadsheet would take it.
    value : float
        The library's own result. The tests evaluate `numbers`, and require it to agree.
    """

    quantity: str
    numbers: str
    value: float


@dataclass(frozen=True, kw_only=True)
class Working:
    """The requirement, the method and the assumptions behind an answer.

    Attributes
    ----------
    requirement : str
        A sentence, or empty if no requirement was given.
    conditions : str
        The temperature, humidity or stress at which the test is run, if any was given.
    charted : bool
        Whether the pass rule is complete only together with its chart.
    record : sequence of str
        The columns of the sheet on which the test is recorded. Empty if there is no test to run.
    record_lines : int
        The units that each need a line on that sheet, or 0 if that is not known beforehand.
    """

    requirement: str = ""
    method: str
    assumptions: Sequence[str]
    reference: str
    steps: Sequence[Step]
    conditions: str = ""
    charted: bool = False
    record: Sequence[str] = ()
    record_lines: int = 0


RANDOM_SAMPLE = (
    "The units are a random sample of the product, and fail independently of each other."
)
FIXED_BEFOREHAND = "The size of the test and its pass rule are fixed before any result is seen."
PRIOR_ACCEPTED = "The prior describes this product, and the customer accepts it."
UNINFORMATIVE_SUSPENSIONS = (
    "Units were taken off test for reasons that have nothing to do with their condition."
)

BINOMIAL_METHOD = (
    "With n units of reliability R, and c failures allowed, "
    "P(pass) = Σ C(n, y) (1 − R)^y R^(n − y), summed over y = 0 to c."
)
PATHS_METHOD = (
    "P(accept) = Σ q × P(y failures at the point where y accepts). Here q is the share of the "
    "orders of those failures that reach no boundary before."
)

WILSON_AND_FARROW = (
    "Wilson and Farrow (2021), Assurance for sample size determination in reliability "
    "demonstration testing, Technometrics 63(4), 523–535"
)
ZHANG_AND_OTHERS = (
    "Zhang, Jiang, Xing and Qi, Reliability demonstration test design method with missing data"
)

PASS_FAIL_RECORD = ("Serial number", "Date", "Pass or fail", "How it failed", "Initials")
TIMED_RECORD = (
    "Serial number",
    "Start",
    "End",
    "Time on test",
    "Failed?",
    "How it failed",
    "Initials",
)


def lesson(title: str) -> str:
    """A reference to the page of the book that has this title."""
    return f"rdtlib's book, Reliability Demonstration Tests, derives it in “{title}”."


def requirement(what: str, confidence: float | None = None) -> str:
    """The requirement to show `what`, as a sentence. It is empty if `what` is."""
    if not what:
        return ""
    if confidence is None:
        return f"Show {what}."
    return f"Show {what}, with {stated(confidence)} confidence."
