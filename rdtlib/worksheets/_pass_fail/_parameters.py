"""The parameters that several questions of plan-pass-fail share."""

from dataclasses import replace

from rdtlib._priors import Beta
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._shared import parameters

CONFIDENCE = replace(parameters.CONFIDENCE, example=0.95)
MAX_FAILURES = replace(parameters.MAX_FAILURES, example=1)
UNITS = Parameter(
    "units",
    kinds.SIZE,
    "Units",
    "The number of units on test, if that is fixed or if the test has been run.",
)
UNITS_TESTED = UNITS.only_if(parameters.WITH_FAILURES)
PRIOR = Parameter(
    "prior",
    kinds.prior(Beta),
    "Your belief (prior)",
    "A prior for the reliability. With one, the risks are posterior risks.",
    usage="Write it as {successes: 18, failures: 2}.",
)
ACCEPTABLE = Parameter(
    "acceptable",
    kinds.PROBABILITY,
    "Reliability of a good product",
    "The reliability of a good product, which should seldom fail the test.",
)
DURATION = Parameter(
    "duration",
    kinds.TIME,
    "Time on test of each unit",
    "How long each unit is on test, if that is fixed or if the test has been run.",
)
