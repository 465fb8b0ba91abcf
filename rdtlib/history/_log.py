"""The failures of one system that is repaired each time."""

import math
import os
import re
from collections.abc import Mapping
from functools import partial

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _coding, _events, _headers, _log_columns, _reading, _roles, _unused
from rdtlib.history._answers import ColumnWords, Options, skip_or_keep
from rdtlib.history._cells import Cell, code, quoted, text, vocabulary, words
from rdtlib.history._layout import Layout
from rdtlib.history._log_columns import time_column
from rdtlib.history._table import Table, row_numbers

LAYOUT = Layout(
    roles=("time", "between", "number", "event", "running_failures", "failures", "count", "system"),
    needed=(("time", "between"),),
    extras=("failed_values", "start_time", "end_row"),
)
_PERIODS = vocabulary("month week quarter year period phase")
_MOST_ROWS_OFFERED = 50  # in one option, so that the message stays readable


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
        failures = plural(len(self.times), "failure")
        sentences = [self.source]
        if self.ends:
            sentences.append(f"That is {failures} in {plural(len(self.ends), 'interval')}.")
        else:
            lost = plural(len(self.times) - len(known), "lost time")
            sentences.append(f"That is {failures}, with {lost}.")
        if self.end_time is not None:
            sentences.append(f"The log ends at {self.end_time:,.10g}.")
        elif known and not math.isnan(self.times[-1]):
            sentences.append(f"The last is at {known[-1]:,.10g}.")
        if self.time_unit:
            sentences.append(f"The times are in {self.time_unit}.")
        return " ".join(sentences)


def failure_log(path: str | os.PathLike[str], *, columns: ColumnWords | None = None) -> FailureLog:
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
    return _reading.read_file(_read, path, LAYOUT, columns)


def _read(table: Table) -> FailureLog:
    _roles.assign(table)
    return one_system(table)


def one_system(table: Table, judge: _unused.Judge | None = None) -> FailureLog:
    """The log in a table. A `judge` of its unused columns replaces the usual one."""
    _check_not_lives(table)
    _check_one_system(table)
    _restore_lost_rows(table)
    counts = _log_columns.counts(table)
    start, end, others = _events.read(table, time_column(table))
    _unused.check(table, judge or partial(_log_columns.doubt, table))
    times = _log_columns.times(table, start)

    no_failures = {start, end, *others}
    failures = [row for row in table.rows if row not in no_failures]
    _check_numbering(table, failures)
    _check_after_time_zero(table, failures, times, counts)
    if end is not None and math.isnan(times[end]):
        table.refuse("the end of the log needs its time.", end, time_column(table))
    table.leave_out(others, "with events that are not failures")
    if counts is not None:
        return _counted_log(table, times, counts, start)
    return FailureLog(
        times=tuple(times[row] for row in failures),
        source=table.source(),
        end_time=None if end is None else times[end],
        time_unit=table.unit(time_column(table), _headers.TIME_UNITS),
    )


def _counted_log(
    table: Table, times: Mapping[int, float], counts: Mapping[int, int], start: int | None
) -> FailureLog:
    """The log of a table in which each row ends an interval, and counts its failures."""
    _check_periods(table)
    intervals = [row for row in table.rows if row != start and times[row] != 0]
    previous_end = 0.0
    for row in intervals:
        if not times[row] > previous_end:  # which refuses a lost time too
            table.refuse("each interval needs an end after the last.", row, time_column(table))
        previous_end = times[row]
    total = _checks.count("The failures in the log", sum(counts.values()), most=_checks.MOST_ROWS)
    table.said.append("Each row counts the failures since the row before.")
    return FailureLog(
        times=(math.nan,) * total,
        source=table.source(),
        end_time=max(times.values()),
        ends=tuple(times[row] for row in intervals),
        counts=tuple(counts[row] for row in intervals),
        time_unit=table.unit(time_column(table), _headers.TIME_UNITS),
    )


def _check_not_lives(table: Table) -> None:
    """Refuse a table with several suspensions, because one system is suspended only at its end."""
    if "failed_values" in table.answers:
        return
    for role, column in table.columns.items():
        cells = table.cells(column).values()
        if role != "system" and sum(code(cell) in _coding.SUSPENDED for cell in cells) > 1:
            table.refuse(
                f"it holds {quoted(cells)}, so these are the lives of separate units, and not the "
                "log of one system.",
                column=column,
            )


def _check_one_system(table: Table) -> None:
    """Ask about a column of systems that names more than one."""
    if "system" not in table.columns:
        return
    column = _unused.Column(table, table.columns["system"])
    if len(set(map(code, column.values))) > 1:
        options = _unused.keep_first_value(column)
        options["if they are not systems"] = {"ignore": [column.name]}
        table.ask(
            f"it holds {quoted(column.values)}, but a log is that of one system. The worksheet "
            "fit-growth takes several.",
            options,
            column=column.index,
        )


def _check_periods(table: Table) -> None:
    """Ask whether counts by month come with each month's own hours, which can rise by chance."""
    if "time" not in table.columns or "time" in table.answers:
        return
    name = table.name("time")
    header_words = {word for i in table.unused() for word in words(table.header[i]).split()}
    if header_words & _PERIODS and not re.search("cum|total|end|to date|running", words(name)):
        options: Options = {
            "if they are running totals": {"time": name},
            "if each period's own": {"between": name},
        }
        cause = "these may be running totals, or the time in each period."
        table.ask(cause, options, column=table.columns["time"], stored={"time": name})


def _restore_lost_rows(table: Table) -> None:
    """Put back the blank rows that the user calls lost times, and ask about any that may be."""
    last = max(table.rows)
    blank = [n for n in table.blank if n < last and n not in table.skipped]
    doubtful = [n for n in blank if n not in table.kept]
    if doubtful and _blank_may_be_lost_time(table):
        cause = "the row is blank, which may stand for a failure whose time was lost"
        options = skip_or_keep(doubtful[:_MOST_ROWS_OFFERED], "if so", "if not")
        table.doubted.update(doubtful)
        table.ask(f"{cause} ({row_numbers(doubtful)}).", options, doubtful[0])
    restored: dict[int, list[Cell]] = {n: [] for n in blank if n in table.kept}
    table.rows = dict(sorted((table.rows | restored).items()))


def _blank_may_be_lost_time(table: Table) -> bool:
    """Whether a failure with no time would leave its row blank in this table."""
    if "between" in table.columns:
        return False  # times between failures cannot be added up if one is lost
    double_spaced = len(table.rows) > 2 and all(n + 1 not in table.rows for n in table.rows)
    if double_spaced:
        return False
    # A column that is always filled in would be filled in for that failure too.
    others = [i for i in range(len(table.header)) if i != time_column(table)]
    return all("" in table.cells(i).values() for i in others)


def _check_after_time_zero(
    table: Table, rows: list[int], times: Mapping[int, float], counts: Mapping[int, int] | None
) -> None:
    """Ask about a failure at time 0, which more likely marks the start."""
    for row in rows:
        has_failures = counts is None or counts[row] > 0
        if has_failures and times[row] <= 0:
            options: Options = {"if it only marks the start": {"skip_rows": [row]}}
            table.ask("a failure must come after time 0.", options, row, time_column(table))


def _check_numbering(table: Table, rows: list[int]) -> None:
    """Ask about a gap in the numbering of the failures, which is a failure that has no row."""
    if "number" not in table.columns or not rows:
        return
    column = table.columns["number"]
    cells = table.cells(column)
    from_one = [str(number) for number in range(1, len(cells) + 1)]
    if len(rows) < len(cells) and [text(cell) for cell in cells.values()] == from_one:
        return  # it numbers the rows, and not the failures
    first_number = 0 if code(cells[rows[0]]) == "0" else 1
    for due, row in enumerate(rows, first_number):
        if code(cells[row]) != str(due):
            table.ask(
                f"{due} should come here, not '{text(cells[row])}'. "
                "Every failure needs a numbered row, even if its time is lost.",
                {"if it does not number the failures": {"ignore": [table.name("number")]}},
                row,
                column,
            )
