"""plan-measured: each unit gives a number, which must be within its limits."""

from rdtlib.worksheets._engine.worksheet import Selector, Worksheet
from rdtlib.worksheets._measured import _parameters
from rdtlib.worksheets._shared import parameters

WORKSHEET = Worksheet(
    name="plan-measured",
    package=__name__,
    subject="a test of measured values",
    selector=Selector(
        meaning="The question: the k-factor for so many units, the plan for two risks, or what a "
        "sample has shown. Without it, it follows from what is given.",
        infer=_parameters.infer_question,
    ),
    shared=[
        _parameters.RELIABILITY,
        _parameters.CONFIDENCE,
        _parameters.LOWER_LIMIT,
        _parameters.UPPER_LIMIT,
        _parameters.TWO_SIDED,
        _parameters.UNITS,
        _parameters.ACCEPTABLE,
        _parameters.PRODUCER_RISK,
        _parameters.KNOWN_SD,
        _parameters.RESULTS_FILE,
        parameters.RESULTS_COLUMNS,
        _parameters.VALUES,
        _parameters.MEAN,
        _parameters.SD,
    ],
)
