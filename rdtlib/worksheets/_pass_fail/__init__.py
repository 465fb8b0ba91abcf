"""plan-pass-fail: each unit either works or fails, on demand or within a time on test."""

from rdtlib.worksheets._engine.worksheet import Selector, Worksheet
from rdtlib.worksheets._pass_fail import _parameters, _timing, cheapest
from rdtlib.worksheets._shared.parameters import FAILURES, PRODUCER_RISK, RELIABILITY

WORKSHEET = Worksheet(
    name="plan-pass-fail",
    package=__name__,
    subject="a pass/fail test",
    selector=Selector(
        meaning="The question: how large a test must be, which costs least, what a finished one "
        "has shown, or the risks of a given one.",
        usual="units",
    ),
    shared=[
        RELIABILITY,
        _parameters.CONFIDENCE,
        _parameters.MAX_FAILURES,
        _parameters.UNITS,
        _parameters.PRIOR,
        _parameters.ACCEPTABLE,
        PRODUCER_RISK,
        FAILURES,
        _parameters.DURATION,
        *_timing.REQUIREMENTS,
        _timing.DISTRIBUTION,
        _timing.SHAPE,
        *_timing.STRESS,
        *cheapest.COSTS,
    ],
)
