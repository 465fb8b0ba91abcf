"""The parameters that several questions of plan-mtbf share."""

from dataclasses import replace
from typing import Any

from rdtlib import exponential
from rdtlib._priors import Gamma
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.declaration import either
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._shared import conditions, parameters
from rdtlib.worksheets._shared.parameters import FAILURE_RATE, FIT

MTBF = Parameter(
    "mtbf",
    kinds.TIME,
    "MTBF required",
    "The mean time between failures to demonstrate.",
    example=1000,
)
MAX_FAILURES = replace(parameters.MAX_FAILURES, example=2)
ENDED_BY = Parameter(
    "ended_by",
    kinds.choice("time", "failure"),
    "Ended by",
    "What ends the test: a time, or a failure (number max_failures).",
    example="time",
)
TOTAL_TIME = Parameter(
    "total_time",
    kinds.TIME,
    "Total time on test",
    "The time on test summed over the units, if that is fixed or if the test has been run.",
)
ACCEPTABLE_MTBF = Parameter(
    "acceptable_mtbf",
    kinds.TIME,
    "MTBF of a good product",
    "The MTBF of a good product, which should seldom fail the test.",
)
PRODUCER_RISK = replace(parameters.PRODUCER_RISK, example=0.2)
UNITS = Parameter(
    "units", kinds.SIZE, "Units", "The number of units that are on test together.", example=1
)
REPLACEMENT = Parameter(
    "replacement", kinds.FLAG, "Replacement", "Whether a unit that fails is replaced.", example=True
)
PRIOR = Parameter(
    "prior",
    kinds.prior(Gamma),
    "Your belief (prior)",
    "A prior for the failure rate.",
    usage="Write it as {shape: 2, rate: 3000}. With find time, the confidence is then a posterior "
    "probability. With find two-risks, the risks are averaged over the prior.",
)
HISTORY_FILE = Parameter(
    "history_file",
    kinds.FILE,
    "Log of failures",
    "A log of the failures in development.",
    usage="With find two-risks, its final rate is the mean of the prior.",
    columns=parameters.HISTORY_COLUMNS,
)
END_TIME = Parameter(
    "end_time",
    kinds.TIME,
    "End time",
    "When the log ends, if it does not say so itself.",
    absent="that of the last failure",
    condition="a history_file is given",
)
TIME_TAKEN = Parameter(
    "time_taken",
    kinds.TIME,
    "Time taken",
    "The total time that the test took, if it was ended by a failure.",
    condition="ended_by is failure (otherwise give total_time)",
)
DURATION = Parameter(
    "duration",
    kinds.TIME,
    "Time on test of each unit",
    "How long each unit is on test.",
    usage="It takes the place of total_time. With find time and no units, it gives the units.",
)

RATE_FIELD = either(MTBF, FAILURE_RATE, FIT)
STRESS = (conditions.ACCELERATION, *conditions.OF_LAWS)
REQUIREMENT = (MTBF, parameters.CONFIDENCE)


def read_mtbf(question: Question[Any], needed: bool) -> float:
    """The required MTBF, in whichever form it was stated. It is 0 if neither needed nor given."""
    inputs = question.inputs
    form = inputs.which(MTBF, FAILURE_RATE, FIT)
    if form is MTBF:
        return inputs.need(MTBF) if needed or inputs.given(MTBF) else 0.0
    rate = exponential.constant_rate(**{form.name: inputs.need(form)})
    question.findings.remark(str(rate))
    if form is FIT:
        question.time_unit("hours")
    return rate.mtbf
