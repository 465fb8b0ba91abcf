"""The parameters of plan-mtbf."""

from rdtlib._priors import Gamma
from rdtlib.worksheets import _conditions, _given, _kinds
from rdtlib.worksheets._inputs import COLUMNS, FAILURES, TITLE, Parameter

_PLANNING = "find is time, failures or two-risks"
PARAMETERS = {
    "title": TITLE,
    "find": Parameter(
        _kinds.choice("time", "failures", "two-risks", "shown", "risks"),
        "The question: how long to test, how many may fail, both for two risks, what a finished "
        "test has shown, or the risks of a given one.",
        "time",
    ),
    "mtbf": Parameter(_kinds.TIME, "The mean time between failures to demonstrate.", 1000),
    "failure_rate": Parameter(_kinds.POSITIVE, "Or the highest failure rate, per unit of time."),
    "fit": Parameter(_kinds.POSITIVE, "Or that rate in FIT: failures in 1e9 hours."),
    "confidence": Parameter(_kinds.PROBABILITY, _given.CONFIDENCE, 0.9),
    "max_failures": Parameter(
        _kinds.FAILURES_ALLOWED, "The failures that pass.", 2, only="find is time or risks"
    ),
    "ended_by": Parameter(
        _kinds.choice("time", "failure"),
        "What ends the test: time, or failure (number max_failures).",
        "time",
        only="find is time, with no prior, or shown",
    ),
    "total_time": Parameter(
        _kinds.TIME,
        "The time on test summed over the units, if that is fixed, or if the test has been run.",
        only="find is failures, shown or risks, or the failures seen are given and failed units "
        "were replaced",
    ),
    "acceptable_mtbf": Parameter(
        _kinds.TIME,
        "The MTBF of a good product, which should seldom fail.",
        only="find is not shown",
    ),
    "producer_risk": Parameter(_kinds.PROBABILITY, _given.PRODUCER, 0.2, only="find is not shown"),
    "units": Parameter(_kinds.SIZE, "The units on test together.", 1),
    "replacement": Parameter(
        _kinds.FLAG,
        "Whether a unit that fails is replaced.",
        True,
        only="find is two-risks, shown or risks",
    ),
    "prior": Parameter(
        _kinds.prior(Gamma),
        "A prior for the rate, as {shape: 2, rate: 3000}. With find time, the confidence is then a "
        "posterior probability. With two-risks, the risks are averaged.",
        only="find is time or shown, or two-risks and no history_file gives the prior",
    ),
    "history_file": Parameter(
        _kinds.FILE,
        "A log of failures in development. For two-risks, its final rate is the mean of the prior.",
        only=_PLANNING,
    ),
    "history_columns": COLUMNS,
    "end_time": Parameter(
        _kinds.TIME,
        "When that log ends, if it does not say so itself.",
        absent="that of the last failure",
        only="a history_file is given",
    ),
    "failures": FAILURES,
    "time_taken": Parameter(
        _kinds.TIME,
        "The total time that it took, if it was ended by a failure.",
        only="ended_by is failure (otherwise give total_time)",
    ),
    "duration": Parameter(
        _kinds.TIME,
        "How long each unit is on test, in place of the total_time. With find time, it gives the "
        "units.",
        only="there is no total_time, and the test is a given one (by find, or by its failures) or "
        "the units are to be found",
    ),
    **_conditions.parameters("the test is timed"),
}
