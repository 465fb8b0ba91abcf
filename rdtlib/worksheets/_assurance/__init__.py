"""plan-assurance: a pass/fail test that has a given probability of being passed."""

from rdtlib.worksheets._assurance import units
from rdtlib.worksheets._engine.worksheet import Worksheet
from rdtlib.worksheets._shared import parameters

WORKSHEET = Worksheet(
    name="plan-assurance",
    package=__name__,
    subject="a pass/fail test",
    shared=[
        parameters.RELIABILITY,
        parameters.ASSURANCE,
        units.SIGNIFICANCE,
        units.DESIGN_PRIOR,
        units.ANALYSIS_PRIOR,
    ],
)
