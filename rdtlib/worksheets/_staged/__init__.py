"""plan-staged: rounds of pass/fail trials, between which the product may be fixed."""

from rdtlib.worksheets._engine.worksheet import Selector, Worksheet
from rdtlib.worksheets._staged import _parameters

WORKSHEET = Worksheet(
    name="plan-staged",
    package=__name__,
    subject="a test in stages",
    selector=Selector(
        meaning="The search: the fewest trials for a threshold rule to meet both risks, the fewest "
        "for any chart, or equal risks for fixed stages.",
        usual="trials",
    ),
    shared=[
        *_parameters.LEVELS,
        *_parameters.RISKS,
        _parameters.SHARES,
        _parameters.UNITS,
        _parameters.WEIGHTS,
        _parameters.FAILURES,
    ],
)
