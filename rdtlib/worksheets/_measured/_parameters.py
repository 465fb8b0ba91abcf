"""The parameters of plan-measured."""

from dataclasses import replace

from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import SAVED_PLAN, Parameter
from rdtlib.worksheets._shared import parameters

# Simulated: NumPy's default_rng(1).normal(52, 1.5, 20), rounded.
_EXAMPLE = """52.5 53.2 52.5 50.0 53.4 52.7 51.2 52.9 52.5 52.4
52.0 52.8 50.9 51.8 51.3 52.9 52.1 51.6 50.8 51.6"""

RELIABILITY = Parameter(
    "reliability",
    kinds.PROBABILITY,
    "Share required within the limits",
    "The share of units that must be within the limits.",
    example=0.9,
)
CONFIDENCE = replace(parameters.CONFIDENCE, example=0.95, usage="")
LOWER_LIMIT = Parameter(
    "lower_limit",
    kinds.READING,
    "Lower limit",
    "The least value that is good.",
    example=49.5,
    own=True,
)
UPPER_LIMIT = Parameter(
    "upper_limit", kinds.READING, "Upper limit", "The greatest value that is good."
)
TWO_SIDED = Parameter(
    "two_sided",
    kinds.FLAG,
    "Two limits",
    "Whether there are two limits, if their values are not given.",
    condition="no limit is given",
)
UNITS = Parameter("units", kinds.SIZE, "Units", "The number of units that are measured.")
ACCEPTABLE = Parameter(
    "acceptable",
    kinds.PROBABILITY,
    "Share within the limits, for a good process",
    "The share within the limits for a good product, which should seldom fail the test.",
)
PRODUCER_RISK = replace(parameters.PRODUCER_RISK, usage="")
KNOWN_SD = Parameter(
    "known_sd",
    kinds.FLAG,
    "Standard deviation known",
    "Whether the standard deviation is known beforehand, from long experience.",
    example=False,
)
RESULTS_FILE = Parameter(
    "results_file",
    kinds.FILE,
    "File of results",
    "A column of measured values, one for each unit.",
    columns=parameters.RESULTS_COLUMNS,
)
VALUES = Parameter(
    "values",
    kinds.list_of(kinds.READING),
    "Values",
    "The measured values, one for each unit.",
    usage="They take the place of a file. The example's are simulated.",
    example=[float(value) for value in _EXAMPLE.split()],
    own=True,
)
MEAN = Parameter(
    "mean",
    kinds.READING,
    "Mean",
    "The mean of the measured values.",
    usage="With sd and units, it takes the place of the values.",
)
SD = Parameter(
    "sd",
    kinds.POSITIVE_READING,
    "Standard deviation",
    "The standard deviation of the measured values, or the one that is known.",
    condition="a mean is given, or known_sd is true",
)

LIMITS = (LOWER_LIMIT, UPPER_LIMIT)
REQUIREMENT = (RELIABILITY, CONFIDENCE)


def infer_question(inputs: Inputs) -> str:
    """The value of `find` that fits what was given."""
    if inputs.given(ACCEPTABLE):
        return "two-risks"
    find = inputs.parameters["find"]
    if inputs.given(SAVED_PLAN) and inputs.stored(find) and not inputs.given(find):
        return str(inputs.peek(find))  # adding its results must not turn a plan into a bound
    has_values = inputs.given(RESULTS_FILE, MEAN) or inputs.peek(VALUES) is not None
    has_limit = any(inputs.peek(limit) is not None for limit in LIMITS)
    return "shown" if has_values and has_limit else "factor"
