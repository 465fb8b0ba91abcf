"""The logs of failures that fit-growth is given, and when each of them ends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdtlib import history
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._errors import InputError
from rdtlib.history import FailureLog
from rdtlib.history._agreement import log_end
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.question import Question
from rdtlib.worksheets._shared import files
from rdtlib.worksheets._shared.parameters import HISTORY_COLUMNS

# Simulated: NumPy's 8 * default_rng(1).standard_exponential(60).cumsum() ** (1 / 0.55), rounded.
_EXAMPLE = """9 14 258 284 292 438 483 535 538 614 725 750 949 975 1077 1094 1220 1285 1386 1802
1992 2151 2691"""

HISTORY_FILE = Parameter(
    "history_file",
    kinds.FILE,
    "Log of failures",
    "The failures of one system or several, or their counts by interval.",
    columns=HISTORY_COLUMNS,
)
END_TIME = Parameter(
    "end_time",
    kinds.TIME,
    "End time",
    "When each log ends that does not say so itself.",
    example=3000,
    own=True,
    absent="that of the last failure",
    condition="some log does not say when it ends, and end_times is not given",
)
END_TIMES = Parameter(
    "end_times",
    kinds.list_of(kinds.TIME),
    "End times",
    "When each system's log ends, in the order of the file.",
    usage="They take the place of end_time.",
)
TIMES = Parameter(
    "times",
    kinds.list_of(kinds.or_null(kinds.TIME)),
    "Times",
    "The total time at each failure, or null if it was lost.",
    usage="They take the place of a file. The example's are simulated.",
    example=[int(time) for time in _EXAMPLE.split()],
    own=True,
)
ENDS = Parameter(
    "ends",
    kinds.list_of(kinds.TIME),
    "Ends of the intervals",
    "The total time at the end of each interval in which failures were counted.",
    usage="With failures, they take the place of a file.",
)
FAILURES = Parameter(
    "failures",
    kinds.list_of(kinds.COUNT),
    "Failures seen",
    "The failures in each interval.",
    condition="ends is given",
)


@dataclass(frozen=True)
class Logs:
    """One log for each system, the systems' `names`, and the `ends` of those logs that have one."""

    logs: tuple[FailureLog, ...]
    names: tuple[str, ...]
    ends: list[float | None]
    time_unit: str

    @property
    def first(self) -> FailureLog:
        """The first log, which is the only one unless there are several systems."""
        return self.logs[0]

    @property
    def several(self) -> bool:
        """Whether there is more than one system."""
        return len(self.logs) > 1

    @property
    def has_every_time(self) -> bool:
        """Whether the time of every failure is known, with none lost and none only counted."""
        return not self.first.ends and not any(map(math.isnan, self.first.times))

    @property
    def ages(self) -> Floats:
        """How long each system was watched. A log with no end stops at its last failure."""
        pairs = zip(self.logs, self.ends, strict=True)
        return np.array([end or log.times[-1] for log, end in pairs])

    @property
    def counts(self) -> list[int]:
        """The number of failures of each system."""
        return [sum(log.counts) or len(log.times) for log in self.logs]


def read(question: Question[Any]) -> Logs:
    """Read the logs from a file, a list of times or a list of counts."""
    inputs = question.inputs
    names: tuple[str, ...] = ()
    form = inputs.which(TIMES, HISTORY_FILE, ENDS)
    if form is HISTORY_FILE:
        found = files.read(inputs, HISTORY_FILE, history.failure_logs)
        question.findings.read.append(str(found))
        logs, names = found.logs, found.systems
    elif form is ENDS:
        ends, counts = inputs.need(ENDS), inputs.need(FAILURES)
        logs = (FailureLog(times=(), source="", end_time=ends[-1], ends=ends, counts=counts),)
    else:
        times = inputs.need(TIMES, "Or give a history_file.")
        logs = (FailureLog(times=tuple(time or math.nan for time in times), source=""),)
        if inputs.example:
            question.findings.note("The example's failures are simulated.")

    if len(logs) > 1 and any(math.isnan(time) for log in logs for time in log.times):
        raise InputError(
            "A fit of several systems needs the time of every failure, and these have counts or "
            "lost times. Read one alone with `only` in history_columns.",
            parameter=HISTORY_FILE.name,
        )
    time_unit = question.time_unit(logs[0].time_unit)
    return Logs(logs, names, _read_ends(inputs, logs), time_unit)


def _read_ends(inputs: Inputs, logs: Sequence[FailureLog]) -> list[float | None]:
    if inputs.given(END_TIMES):
        given = inputs.need(END_TIMES)
        _checks.same_length("system", end_times=given, file=logs)
        return [log_end(log, end) for log, end in zip(logs, given, strict=True)]
    if any(log.end_time is None for log in logs):
        return [log.end_time or inputs.optional(END_TIME) for log in logs]
    # Every log says when it ends, so an end_time can only be checked against that.
    return [log_end(log, inputs.if_given(END_TIME)) for log in logs]
