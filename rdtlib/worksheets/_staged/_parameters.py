"""The parameters of plan-staged."""

from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.parameters import Parameter

ACCEPTABLE = Parameter(
    "acceptable",
    kinds.PROBABILITY,
    "Reliability of a good product",
    "The reliability of a good product.",
    example=0.9,
)
REJECTABLE = Parameter(
    "rejectable",
    kinds.PROBABILITY,
    "Reliability of a bad product",
    "The reliability of a bad product.",
    example=0.7,
)
PRODUCER_RISK = Parameter(
    "producer_risk",
    kinds.PROBABILITY,
    "Producer's risk",
    "The limit on the probability of failing a product that ends up good.",
    example=0.2,
)
CONSUMER_RISK = Parameter(
    "consumer_risk",
    kinds.PROBABILITY,
    "Consumer's risk",
    "The limit on the probability of passing a product that stays bad.",
    example=0.1,
)
SHARES = Parameter(
    "shares",
    kinds.list_of(kinds.POSITIVE),
    "Shares",
    "The relative sizes of the stages.",
    example=[1, 2],
)
UNITS = Parameter(
    "units",
    kinds.list_of(kinds.SIZE),
    "Units",
    "The trials in each stage, if they are fixed or if the test has been run.",
)
WEIGHTS = Parameter(
    "weights",
    kinds.list_of(kinds.NOT_NEGATIVE),
    "Weights",
    "The probabilities that a good product is good from each stage on. Without them, they are "
    "equal.",
    absent="equal",
)
FAILURES = Parameter(
    "failures",
    kinds.list_of(kinds.COUNT),
    "Failures seen",
    "The failures seen in each stage, once the test has been run.",
)

LEVELS = (ACCEPTABLE, REJECTABLE)
RISKS = (PRODUCER_RISK, CONSUMER_RISK)
REQUIREMENT = (ACCEPTABLE, REJECTABLE, CONSUMER_RISK)
