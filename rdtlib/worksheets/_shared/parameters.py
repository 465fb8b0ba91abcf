"""Parameters that mean the same in several worksheets."""

from dataclasses import replace

from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.parameters import Parameter

WITH_FAILURES = "the failures seen are given"

RELIABILITY = Parameter(
    "reliability",
    kinds.PROBABILITY,
    "Reliability required",
    "The reliability to demonstrate.",
    example=0.95,
)
CONFIDENCE = Parameter(
    "confidence",
    kinds.PROBABILITY,
    "Confidence",
    "One minus the limit on the consumer's risk, which is the risk of passing a bad product.",
    usage="For find risks it sets the RQL instead, and 0.9 is assumed.",
    example=0.9,
)
PRODUCER_RISK = Parameter(
    "producer_risk",
    kinds.PROBABILITY,
    "Producer's risk",
    "The limit on a good product's risk of failing the test.",
    usage="For find risks it sets the AQL instead, and 0.05 is assumed.",
    example=0.1,
)
MAX_FAILURES = Parameter(
    "max_failures",
    kinds.FAILURES_ALLOWED,
    "Failures allowed",
    "The most failures with which the test still passes. Use 0 for a zero-failure test.",
)
FAILURES = Parameter(
    "failures", kinds.COUNT, "Failures seen", "The failures seen, once the test has been run."
)
UNITS_TESTED = Parameter(
    "units",
    kinds.SIZE,
    "Units",
    "The units that were tested, if the test has been run.",
    condition=WITH_FAILURES,
)
ASSURANCE = Parameter(
    "assurance",
    kinds.PROBABILITY,
    "Chance of passing wanted",
    "The probability of passing that the producer wants.",
    example=0.7,
    setting=True,
)
FAILURE_RATE = Parameter(
    "failure_rate",
    kinds.POSITIVE,
    "Failure rate",
    "The highest constant failure rate that is allowed, per unit of time.",
    usage="It is another way to state the requirement.",
)
FIT = Parameter(
    "fit",
    kinds.POSITIVE,
    "Failure rate in FIT",
    "The highest failure rate that is allowed, in FIT: failures in 1e9 hours.",
    usage="It is another way to state the requirement.",
)
HISTORY_COLUMNS = Parameter(
    "history_columns",
    kinds.COLUMNS,
    "How to read the file",
    "How to read the file: its headers by role, and the words that a refusal asks for.",
    condition="a file is given",
)
RESULTS_COLUMNS = replace(HISTORY_COLUMNS, name="results_columns", label="How to read the results")
