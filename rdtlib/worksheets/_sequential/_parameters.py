"""The parameters of plan-sequential."""

from dataclasses import replace

from rdtlib.sequential._batches import acceptance_number
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter

_ELAPSED = replace(kinds.NOT_NEGATIVE, unit=kinds.TIME_UNIT)
_PLACES = kinds.list_of(kinds.or_null(kinds.COUNT))
_TIMES = kinds.list_of(kinds.or_null(_ELAPSED))
_ACCEPTANCE_NUMBER = kinds.Kind(
    kinds.Entry.WHOLE_NUMBER, "a whole number from 0, or null for #", acceptance_number
)


ACCEPTABLE = Parameter(
    "acceptable",
    kinds.PROBABILITY,
    "Reliability of a good product",
    "The reliability of a good product, which should seldom be rejected.",
    example=0.95,
    own=True,
)
REJECTABLE = Parameter(
    "rejectable",
    kinds.PROBABILITY,
    "Reliability of a bad product",
    "The reliability of a bad product, which should seldom be accepted.",
    example=0.85,
    own=True,
)
ACCEPTABLE_MTBF = Parameter(
    "acceptable_mtbf",
    kinds.TIME,
    "MTBF of a good product",
    "The MTBF of a good product, which should seldom be rejected.",
    example=2000,
    own=True,
)
REJECTABLE_MTBF = Parameter(
    "rejectable_mtbf",
    kinds.TIME,
    "MTBF of a bad product",
    "The MTBF of a bad product, which should seldom be accepted.",
    example=1000,
    own=True,
)
PRODUCER_RISK = Parameter(
    "producer_risk",
    kinds.PROBABILITY,
    "Producer's risk",
    "The limit on the probability of rejecting the good product.",
    example=0.1,
)
CONSUMER_RISK = Parameter(
    "consumer_risk",
    kinds.PROBABILITY,
    "Consumer's risk",
    "The limit on the probability of accepting the bad product.",
    example=0.1,
)
MAX_UNITS = Parameter(
    "max_units",
    kinds.SIZE,
    "Most units",
    "The most units that are available for the test.",
    absent="half as many again as the fixed plan",
)
MAX_TIME = Parameter(
    "max_time",
    kinds.TIME,
    "Longest total time",
    "The longest time on test, summed over the units.",
    absent="half as long again as the fixed plan",
)
REJECT_EARLY = Parameter(
    "reject_early",
    kinds.FLAG,
    "Reject early",
    "Whether the first batch has a rejection number of its own.",
    example=False,
)
ACCEPT_AT = Parameter(
    "accept_at",
    _PLACES,
    "Units at which to accept",
    "For a given plan: the units at which 0, 1, ... failures accept.",
)
REJECT_AT = Parameter(
    "reject_at",
    _PLACES,
    "Units by which to reject",
    "For a given plan: the units by which failure 0, 1, ... rejects, and 0 where it never does.",
)
ACCEPT_TIMES = Parameter(
    "accept_times",
    _TIMES,
    "Times at which to accept",
    "For a given plan: the times at which 0, 1, ... failures accept.",
)
REJECT_TIMES = Parameter(
    "reject_times",
    _TIMES,
    "Times by which to reject",
    "For a given plan: the times by which failure 0, 1, ... rejects, and 0 where it never does.",
)
UNITS = Parameter(
    "units", kinds.list_of(kinds.SIZE), "Units", "For a given plan: the size of each batch."
)
MAX_FAILURES = Parameter(
    "max_failures",
    kinds.list_of(_ACCEPTANCE_NUMBER),
    "Failures allowed",
    "The most failures in all that accept after each batch (Ac).",
)
REJECT_FAILURES = Parameter(
    "reject_failures",
    kinds.list_of(kinds.SIZE),
    "Failures that reject",
    "The fewest failures in all that reject after each batch (Re).",
    absent="one more than the last of max_failures",
)
TESTED = Parameter("tested", kinds.COUNT, "Units tested", "The units tested so far.")
TOTAL_TIME = Parameter(
    "total_time", _ELAPSED, "Total time on test", "The time on test so far, summed over the units."
)
FAILURES = Parameter("failures", kinds.COUNT, "Failures seen", "The failures so far.")
FAILED_AT = Parameter(
    "failed_at",
    kinds.list_of(kinds.POSITIVE),
    "Where each failure came",
    "The number of each unit that failed, or the total time at each failure.",
)

RELIABILITIES = (ACCEPTABLE, REJECTABLE)
MTBFS = (ACCEPTABLE_MTBF, REJECTABLE_MTBF)
RISKS = (PRODUCER_RISK, CONSUMER_RISK)
GIVEN_CHART = (ACCEPT_AT, REJECT_AT)
GIVEN_TIMED_CHART = (ACCEPT_TIMES, REJECT_TIMES)
GIVEN_BATCHES = (UNITS, MAX_FAILURES, REJECT_FAILURES)
RESULTS_IN_UNITS = (TESTED, FAILURES, FAILED_AT)
RESULTS_IN_TIME = (TOTAL_TIME, FAILURES, FAILED_AT)


def infer_test(inputs: Inputs) -> str:
    """The value of `find` that fits what was given."""
    if inputs.given(*MTBFS, MAX_TIME, *GIVEN_TIMED_CHART, TOTAL_TIME):
        return "mtbf"
    if inputs.given(*GIVEN_BATCHES):
        return "batches"
    return "pass-fail"
