"""The failures of one system that is repaired each time."""

import itertools
import math
import os
import re
from functools import partial

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _events, _headers, _roles, _status, _unused
from rdtlib.history._answers import Ways, Words, skip_or_keep
from rdtlib.history._cells import Cell, code, is_missing, quoted, text, vocabulary, words
from rdtlib.history._locate import Layout
from rdtlib.history._table import Table, row_numbers, settled

LAYOUT = Layout(
    roles=("time", "between", "number", "event", "running_failures", "failures", "count", "system"),
    needed=(("time", "between"),),
    extras=("failed_values", "start_time", "end_row"),
)
_SYSTEMS = vocabulary("system asset tail serial vehicle machine aircraft engine equipment")
_PERIODS = vocabulary("month week quarter year period phase")
# These describe a failure, and leave it one.
_DETAILS = vocabulary(
    "mode cause mechanism symptom component part subsystem action fix problem failure fault defect "
    "downtime severity"
)


class FailureLog(Sentence):
    """The `times` of one system's failures, with NaN for a lost one, and their `source`.

    Attributes
    ----------
    times : tuple of float
        The total time at each failure.
    source : str
        What was read, and what was left out.
    end_time : float or None
        When the log ends, if the file says so.
    ends, counts : tuple
        If the failures were only counted, when each interval ends and how many it had. Every one
        of the `times` is then NaN.
    time_unit : str
        The unit that the header names, if any.
    """

    times: tuple[float, ...]
    source: str
    end_time: float | None = None
    ends: tuple[float, ...] = ()
    counts: tuple[int, ...] = ()
    time_unit: str = ""

    def _describe(self) -> str:
        known = [time for time in self.times if not math.isnan(time)]
        found = f", with {plural(len(self.times) - len(known), 'lost time')}"
        found = f" in {plural(len(self.ends), 'interval')}" if self.ends else found
        if self.end_time is not None:
            found += f". The log ends at {self.end_time:,.10g}"
        elif known and not math.isnan(self.times[-1]):
            found += f". The last is at {known[-1]:,.10g}"
        unit = f" The times are in {self.time_unit}." * bool(self.time_unit)
        return f"{self.source} That is {plural(len(self.times), 'failure')}{found}.{unit}"


def failure_log(path: str | os.PathLike[str], *, columns: Words | None = None) -> FailureLog:
    """Read one failure a row, in order: its total `time`, or the time `between` it and the last.

    A lost time is a word such as "lost", or an empty cell in a row that holds something else.
    Rows may mark the Start and the End. With a column of `failures`, each row is an interval.

    Parameters
    ----------
    path : str or path-like
        A CSV, text or xlsx file.
    columns : mapping or None
        Words that settle what the file leaves in doubt. A role takes the header of its column:
        "time", "between", "number", "event", "failures", "running_failures", "count" or
        "system". "failed_values" lists the events that are failures, "start_time" is the time
        to count from, and "end_row" the row that ends the log. Every reader also takes
        "ignore", "only", "skip_rows", "keep_rows", "sheet" and "decimal".

    Returns
    -------
    FailureLog
        The `times`, with NaN for a lost one, and the `end_time`; for intervals, their `ends`
        and `counts`.

    Notes
    -----
    These raise an `~rdtlib.InputError`. Where the file could be read in two ways, it shows the
    words for `columns` that settle it.

    - The failures of several systems, or the lives of separate units.
    - Running totals that fall, a failure at time 0, or a start that is not at time 0.
    - A gap in the numbering of the failures, or a blank row that may be a lost time.
    - An end with no time, or counts that do not add up from row to row.
    - An unused column that may be a second system, a varying stress, a count or an event.

    References
    ----------
    The reader is this project's own. It gives data for the methods of Zhang, Jiang, Xing and
    Qi.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "log.csv")
    ...     _ = file.write_text("hours,event\\nlost,Repair\\n341,Repair\\n488,End")
    ...     log = failure_log(file)
    >>> log.times, log.end_time
    ((nan, 341.0), 488.0)
    """
    return settled(_read, path, LAYOUT, columns)


def _read(table: Table) -> FailureLog:
    _roles.assign(table)
    return one_system(table)


def one_system(table: Table, judge: _unused.Judge | None = None) -> FailureLog:
    """The log in a table. A `judge` of its unused columns replaces the usual one."""
    _check_one_system(table)
    _restore_lost_rows(table)
    counts = _counts(table)
    start, end, others = _events.read(table, _time_column(table))
    _unused.account(table, judge or partial(doubt, table))
    times = _times(table, start)
    rows = [row for row in table.rows if row not in (start, end, *others)]
    _check_numbers(table, rows)
    for row in rows:
        if times[row] <= 0 and (counts is None or counts[row]):
            way = {"if it only marks the start": {"skip_rows": [row]}}
            table.ask("a failure must come after time 0.", way, row, _time_column(table))
    if end is not None and math.isnan(times[end]):
        table.refuse("the end of the log needs its time.", end, _time_column(table))
    table.leave_out(others, "with events that are not failures")
    log = partial(FailureLog, time_unit=table.unit(_time_column(table), _headers.TIME_UNITS))
    if counts is None:
        ended = None if end is None else times[end]
        return log(times=tuple(times[row] for row in rows), source=table.source(), end_time=ended)
    _check_periods(table)
    intervals = [row for row in table.rows if row != start and times[row] != 0]
    for before, row in itertools.pairwise([0, *intervals]):
        if not times[row] > times.get(before, 0):
            table.refuse("each interval needs an end after the last.", row, _time_column(table))
    total = _checks.count("The failures in the log", sum(counts.values()), most=_checks.MOST_ROWS)
    table.said.append("Each row counts the failures since the row before.")
    return log(
        times=(math.nan,) * total,
        source=table.source(),
        end_time=max(times.values()),
        ends=tuple(times[row] for row in intervals),
        counts=tuple(counts[row] for row in intervals),
    )


def _time_column(table: Table) -> int:
    return table.columns["time" if "time" in table.columns else "between"]


def _check_one_system(table: Table) -> None:
    for i in (i for role, i in table.columns.items() if role != "system"):
        states = [code(cell) in _status.SUSPENDED for cell in table.cells(i).values()]
        if sum(states) > 1 and "failed_values" not in table.answers:
            cause = f"it holds {quoted(table.cells(i).values())}, so these are the lives of "
            table.refuse(f"{cause}separate units, and not the log of one system.", None, i)
    if "system" in table.columns:
        column = _unused.Column(table, table.columns["system"])
        if len(set(map(code, column.values))) > 1:
            table.ask(
                f"it holds {quoted(column.values)}, but a log is that of one system. The "
                "worksheet fit-growth takes several.",
                _unused.only_first(column) | {"if they are not systems": {"ignore": [column.name]}},
                column=column.index,
            )


def _check_periods(table: Table) -> None:
    """Counts by month may come with each month's own hours, which can rise by chance."""
    named = {word for i in table.unused() for word in words(table.header[i]).split()}
    if "time" in table.columns and "time" not in table.answers and named & _PERIODS:
        name = table.name("time")
        if not re.search("cum|total|end|to date|running", words(name)):
            ways: Ways = {
                "if they are running totals": {"time": name},
                "if each period's own": {"between": name},
            }
            cause = "these may be running totals, or the time in each period."
            table.ask(cause, ways, None, table.columns["time"], {"time": name})


def _restore_lost_rows(table: Table) -> None:
    """Unless another column is always filled in, a blank row may be a lost time."""
    others = (i for i in range(len(table.header)) if i != _time_column(table))
    blank = [n for n in table.blank if n < max(table.rows) and n not in table.skipped]
    spaced = all(n + 1 not in table.rows for n in table.rows) and len(table.rows) > 2
    filled = any("" not in table.cells(i).values() for i in others)
    if spaced or "between" in table.columns or filled:
        blank = [n for n in blank if n in table.kept]
    if doubtful := [n for n in blank if n not in table.kept]:
        cause = "the row is blank, which may stand for a failure whose time was lost"
        ways = skip_or_keep(doubtful[:50], "if so", "if not")
        table.ask(f"{cause} ({row_numbers(doubtful)}).", ways, doubtful[0])
    table.rows = dict(sorted((table.rows | {n: [] for n in blank}).items()))


def _counts(table: Table) -> dict[int, int] | None:
    """The failures in each interval; None if each row is one failure."""
    roles = [role for role in ("running_failures", "failures", "count") if role in table.columns]
    if len(roles) == 1 and roles[0] != "running_failures":
        name, cells = table.name(roles[0]), table.cells(table.columns[roles[0]]).values()
        numbers = _roles.numbers(table, table.columns[roles[0]])
        codes = [code(cell) for cell in cells]
        started = code(table.cell(min(table.rows), _time_column(table))) == "0"
        # All ones, but for the rows of the start and the end.
        if set(codes[started:-1]) <= {"1"} and {codes[0], codes[-1]} <= {"1", "0", ""}:
            table.columns["count"] = table.columns.pop(roles[0])
            return None
        if roles[0] not in table.answers and len(set(numbers)) > 1 and numbers == sorted(numbers):
            if numbers[0] == 1 and _unused.is_consecutive(numbers, 5):
                table.columns["number"] = table.columns.pop(roles[0])
                return None
            ways: Ways = {
                "if each row counts its own interval": {"failures": name},
                "if they are running totals": {"running_failures": name},
            }
            stored = {"ignore": [name]} if _unused.is_consecutive([0, *numbers], 2) else None
            table.ask(f"it holds {quoted(cells)}.", ways, None, table.columns[roles[0]], stored)
    found = {role: table.numbers(role, _checks.count) for role in roles}
    if running := found.get("running_failures"):
        found["running_failures"] = tuple(b - a for a, b in itertools.pairwise((0, *running)))
    for row, *counts in zip(table.rows, *found.values(), strict=True):
        if len(set(counts)) > 1 or min(counts, default=0) < 0:
            cause = "the counts of failures do not add up from row to row."
            table.refuse(cause, row, table.columns[roles[0]])
    if not found or set(found[roles[0]]) == {1}:
        return None
    return dict(zip(table.rows, found[roles[0]], strict=True))


def _times(table: Table, start: int | None) -> dict[int, float]:
    """The total time at each row, from the start."""

    def read(cell: Cell) -> float:
        return (
            math.nan if is_missing(cell) else _checks.not_negative("the value", table.number(cell))
        )

    column, name = _time_column(table), table.header[_time_column(table)]
    if "time" not in table.columns:
        gaps = table.numbers("between", _checks.not_negative)
        table.said.append("The times between failures were added up.")
        values = tuple(float(f"{total:.14g}") for total in itertools.accumulate(gaps))
    else:
        values = table.values("time", read)
    times, latest = dict(zip(table.rows, values, strict=True)), 0.0
    as_gaps = {"if they are the times between failures": {"between": name}}
    if "time" in table.columns and _headers.fits(table.heading(column), "between"):
        table.ask("the header says that these are not running totals.", as_gaps, None, column)
    for row, time in times.items():
        if time < latest:
            cause = f"{time:g} is before {latest:g}. Give one system's running totals, in order."
            if "between" in table.columns:
                table.refuse(cause, row, column)
            table.ask(cause, as_gaps, row, column)
        latest = max(latest, time)
    if "time" in table.columns:
        table.said.append("The times are taken as running totals.")
    origin = 0.0 if start is None or math.isnan(times[start]) else times[start]
    if "start_time" in table.answers:
        origin = table.answers.number("start_time")
        table.said.append(f"As told, time is counted from {origin:,.10g}.")
    elif origin:
        cause = f"the log starts at {origin:g}, and a fit needs every failure from time 0."
        table.ask(cause, {"to count from there": {"start_time": text(origin)}}, start, column)
    return {row: float(f"{time - origin:.14g}") if origin else time for row, time in times.items()}


def _check_numbers(table: Table, rows: list[int]) -> None:
    """A gap in the numbering is a failure that has no row."""
    if "number" not in table.columns or not rows:
        return
    everything = [text(cell) for cell in table.cells(table.columns["number"]).values()]
    if len(rows) < len(table.rows) and everything == [*map(str, range(1, len(everything) + 1))]:
        return  # it numbers the rows, and not the failures
    numbers = [code(table.cell(row, table.columns["number"])) for row in rows]
    for due, (row, number) in enumerate(zip(rows, numbers, strict=True), int(numbers[0] != "0")):
        if number != str(due):
            table.ask(
                f"{due} should come here, not '{text(table.cell(row, table.columns['number']))}'. "
                "Every failure needs a numbered row, even if its time is lost.",
                {"if it does not number the failures": {"ignore": [table.name("number")]}},
                row,
                table.columns["number"],
            )


def names_systems(column: _unused.Column) -> bool:
    """Whether a column with no role seems to tell several systems apart."""
    return bool(column.words & _SYSTEMS and column.varies and not column.words & _DETAILS)


def doubt(table: Table, column: _unused.Column) -> _unused.Doubt:
    """Why a column with no role could matter to a log."""
    if column.fits("censored", "failed", "status") and not column.words & _DETAILS:
        return "If some rows are not failures, these may be the lives of separate units.", {}
    if names_systems(column):
        return "A log is that of one system.", _unused.only_first(column)
    if column.fits("stress") and column.varies:
        return "It varies, and the fit of a log has no stress.", {}
    detail = column.words & _DETAILS and not column.fits("failed")
    if column.is_note or detail or not column.varies:
        return None
    if not column.numeric and (column.is_name or column.is_prose or column.words & _DETAILS):
        return None
    if column.is_name and column.distinct:
        return None
    times = _roles.numbers(table, _time_column(table))
    starts = [0, *times[:-1]]
    if times and column.numbers in (starts, [b - a for a, b in zip(starts, times, strict=True)]):
        return None  # the start of each interval, or its length
    ways: Ways = {"if it is the system": {"system": column.name}}
    if column.numbers and all(number.is_integer() for number in column.numbers):
        ways["if it counts the failures in each interval"] = {"failures": column.name}
    if not column.numeric and "event" not in table.columns:
        ways["if it says which rows are failures"] = {"event": column.name}
    return "It could be a second system, a count or an event.", ways
