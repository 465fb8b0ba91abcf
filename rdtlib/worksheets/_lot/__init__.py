"""plan-lot: tests whose sample is a fair part of the lot that it is drawn from."""

from rdtlib.worksheets._engine.worksheet import Selector, Worksheet
from rdtlib.worksheets._lot import _parameters
from rdtlib.worksheets._shared import parameters

WORKSHEET = Worksheet(
    name="plan-lot",
    package=__name__,
    subject="a sample from a lot",
    selector=Selector(
        meaning="The question: a rule for testing one unit at a time, the next step as Jeon and "
        "Ahn plan it, one sample for two risks, what a finished sample has shown, or the risks of "
        "a given one.",
        usual="rule",
    ),
    shared=[
        _parameters.LOT_SIZE,
        _parameters.RELIABILITY,
        _parameters.MAX_DEFECTIVES,
        parameters.CONFIDENCE,
        _parameters.MAX_FAILURES,
        _parameters.PRIOR,
        _parameters.TESTED,
        _parameters.FAILURES,
        _parameters.CLEAN,
        _parameters.UNITS,
        _parameters.ACCEPTABLE,
        _parameters.ACCEPTABLE_DEFECTIVES,
        _parameters.REJECTABLE_DEFECTIVES,
        parameters.PRODUCER_RISK,
    ],
)
