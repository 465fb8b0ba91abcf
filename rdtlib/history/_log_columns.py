"""The columns of a failure log: its times, its counts, and those that have no role."""

import itertools
import math
from collections.abc import Mapping

from rdtlib._core import _checks
from rdtlib.history import _headers, _roles, _unused
from rdtlib.history._answers import Options
from rdtlib.history._cells import Cell, code, is_missing, quoted, text, vocabulary
from rdtlib.history._table import Table
from rdtlib.history._unused import Column, Doubt

_COUNT_ROLES = ("running_failures", "failures", "count")

_SYSTEMS = vocabulary("system asset tail serial vehicle machine aircraft engine equipment")

# These describe a failure, and leave it one.
_DETAILS = vocabulary(
    "mode cause mechanism symptom component part subsystem action fix problem failure fault defect "
    "downtime severity"
)


def time_column(table: Table) -> int:
    """The column of the running totals, or else that of the times between failures."""
    return table.columns["time" if "time" in table.columns else "between"]


def times(table: Table, start: int | None) -> dict[int, float]:
    """The total time at each row, given the row that marks the `start`, if any does."""
    totals = _running_totals(table) if "time" in table.columns else _added_gaps(table)
    origin = _origin(table, totals, start)
    if not origin:
        return totals
    return {row: _rounded(time - origin) for row, time in totals.items()}


def _rounded(time: float) -> float:
    """A sum or a difference without the error of binary arithmetic, so that 0.1 + 0.2 is 0.3."""
    return float(f"{time:.14g}")


def _added_gaps(table: Table) -> dict[int, float]:
    """The total time at each row, from the times between failures."""
    gaps = table.numbers("between", _checks.not_negative)
    table.said.append("The times between failures were added up.")
    return dict(zip(table.rows, map(_rounded, itertools.accumulate(gaps)), strict=True))


def _running_totals(table: Table) -> dict[int, float]:
    """The total time at each row as the file gives it, with NaN for one that was lost."""

    def read(cell: Cell) -> float:
        if is_missing(cell):
            return math.nan
        return _checks.not_negative("the value", table.number(cell))

    column = table.columns["time"]
    totals = dict(zip(table.rows, table.values("time", read), strict=True))
    as_gaps: Options = {"if they are the times between failures": {"between": table.name("time")}}
    if _headers.fits(table.heading(column), "between"):
        table.ask("the header says that these are not running totals.", as_gaps, column=column)
    latest = 0.0
    for row, time in totals.items():
        if time < latest:
            cause = f"{time:g} is before {latest:g}. Give one system's running totals, in order."
            if "between" in table.columns:  # so these cannot be the gaps as well
                table.refuse(cause, row, column)
            table.ask(cause, as_gaps, row, column)
        if not math.isnan(time):
            latest = time
    table.said.append("The times are taken as running totals.")
    return totals


def _origin(table: Table, totals: Mapping[int, float], start: int | None) -> float:
    """The time from which to count. Only the user can choose one other than 0."""
    if "start_time" in table.answers:
        origin = table.answers.number("start_time")
        table.said.append(f"As told, time is counted from {origin:,.10g}.")
        return origin
    if start is not None and totals[start] > 0:
        cause = f"the log starts at {totals[start]:g}, and a fit needs every failure from time 0."
        options: Options = {"to count from there": {"start_time": text(totals[start])}}
        table.ask(cause, options, start, time_column(table))
    return 0.0


def counts(table: Table) -> dict[int, int] | None:
    """The failures in the interval that each row ends, or None if each row is one failure."""
    roles = [role for role in _COUNT_ROLES if role in table.columns]
    if not roles:
        return None
    if roles in (["failures"], ["count"]):
        role = roles[0]
        if _is_all_ones(table, role):
            table.columns["count"] = table.columns.pop(role)
            return None
        if _numbers_the_failures(table, role):
            table.columns["number"] = table.columns.pop(role)
            return None
    per_interval = _agreed_counts(table, roles)
    if set(per_interval) == {1}:
        return None
    return dict(zip(table.rows, per_interval, strict=True))


def _is_all_ones(table: Table, role: str) -> bool:
    """Whether a column counts one failure in each row, but for those of the start and the end."""
    codes = [code(cell) for cell in table.cells(table.columns[role]).values()]
    starts_at_zero = code(table.cell(min(table.rows), time_column(table))) == "0"
    middle = codes[1:-1] if starts_at_zero else codes[:-1]
    return set(middle) <= {"1"} and {codes[0], codes[-1]} <= {"1", "0", ""}


def _numbers_the_failures(table: Table, role: str) -> bool:
    """Whether a column runs 1, 2, 3 and so on. If it merely never falls, the user is asked."""
    column = table.columns[role]
    numbers = _roles.numbers(table, column)
    rises = len(set(numbers)) > 1 and numbers == sorted(numbers)
    if role in table.answers or not rises:
        return False
    # The counts of a few intervals could run so by chance, but hardly those of five.
    if numbers[0] == 1 and _unused.is_consecutive(numbers, 5):
        return True
    name = table.name(role)
    options: Options = {
        "if each row counts its own interval": {"failures": name},
        "if they are running totals": {"running_failures": name},
    }
    stored = {"ignore": [name]} if _unused.is_consecutive([0, *numbers], 2) else None
    cause = f"it holds {quoted(table.cells(column).values())}."
    table.ask(cause, options, column=column, stored=stored)


def _agreed_counts(table: Table, roles: list[str]) -> tuple[int, ...]:
    """The failures in each interval, on which the columns of all these roles must agree."""
    found = {role: table.numbers(role, _checks.count) for role in roles}
    if "running_failures" in found:
        steps = itertools.pairwise((0, *found["running_failures"]))
        found["running_failures"] = tuple(after - before for before, after in steps)
    for row, *in_row in zip(table.rows, *found.values(), strict=True):
        if len(set(in_row)) > 1 or min(in_row) < 0:
            cause = "the counts of failures do not add up from row to row."
            table.refuse(cause, row, table.columns[roles[0]])
    return found[roles[0]]


def names_systems(column: Column) -> bool:
    """Whether a column with no role seems to tell several systems apart."""
    return bool(column.words & _SYSTEMS) and column.varies and not column.words & _DETAILS


def doubt(table: Table, column: Column) -> Doubt | None:
    """Why a column with no role could matter to a log, or None if it cannot."""
    if column.fits("censored", "failed", "status") and not column.words & _DETAILS:
        return Doubt("If some rows are not failures, these may be the lives of separate units.", {})
    if names_systems(column):
        return Doubt("A log is that of one system.", _unused.keep_first_value(column))
    if not column.varies:
        return None
    if column.fits("stress"):
        return Doubt("It varies, and the fit of a log has no stress.", {})
    if _only_describes(column) or _follows_from_times(table, column):
        return None
    options: Options = {"if it is the system": {"system": column.name}}
    if column.numbers and all(number.is_integer() for number in column.numbers):
        options["if it counts the failures in each interval"] = {"failures": column.name}
    if not column.numeric and "event" not in table.columns:
        options["if it says which rows are failures"] = {"event": column.name}
    return Doubt("It could be a second system, a count or an event.", options)


def _only_describes(column: Column) -> bool:
    """Whether a column only names the failures or describes them."""
    is_detail = bool(column.words & _DETAILS)
    if column.is_note:
        return True
    if not column.numeric:
        return is_detail or column.is_name or column.is_prose
    # Numbers under 'Failure' may say whether there was one, and numbers that repeat may be systems.
    return (is_detail and not column.fits("failed")) or (column.is_name and column.distinct)


def _follows_from_times(table: Table, column: Column) -> bool:
    """Whether a column only gives the start of each interval, or its length."""
    ends = _roles.numbers(table, time_column(table))
    if not ends:
        return False
    starts = [0, *ends[:-1]]
    lengths = [end - start for start, end in zip(starts, ends, strict=True)]
    return column.numbers in (starts, lengths)
