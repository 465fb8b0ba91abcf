"""Lives that are known only to lie between two inspections."""

import math
from typing import NamedTuple

from rdtlib._core import _checks
from rdtlib.history import _coding, _headers, _status
from rdtlib.history._cells import Cell, code, is_missing, text
from rdtlib.history._table import Table

# What statistics programs write for the open end of an interval.
_OPEN_END = {"*", ".", "inf", "+inf", "-inf", "infinity", "∞"}


class Life(NamedTuple):
    """One row. `last_seen` is NaN unless the unit was only found failed at its `time`."""

    time: float
    failed: bool
    last_seen: float


def are_named(table: Table) -> bool:
    """Whether any row's status says that it was only found failed."""
    return any(_censoring(table, row) for row in table.rows)


def read(table: Table, stated: tuple[bool, ...] | None) -> list[Life]:
    """The life in each row, given whether its status says that it failed, if it has a status."""

    def bound(cell: Cell) -> float:
        if is_missing(cell) or text(cell).lower() in _OPEN_END:
            return math.nan
        return _checks.not_negative("the value", table.number(cell))

    ends = table.values("time", bound)
    if "last_seen" in table.columns:
        starts = table.values("last_seen", bound)
        _check_last_seen(table)
    else:
        starts = (math.nan,) * len(table.rows)
    statuses = stated or (None,) * len(table.rows)
    found = [_life(table, *row) for row in zip(table.rows, starts, ends, statuses, strict=True)]
    if stated is None:
        table.said.append(
            "No column says which units failed, so a row with no end is taken as still working, "
            "and all others as failed."
        )
    return found


def _censoring(table: Table, row: int) -> str:
    """The kind of censoring that a row's status names: 'left', 'interval', or else ''."""
    for role, column in table.columns.items():
        if role in _status.ROLES:
            status = code(table.cell(row, column))
            if status in _coding.INSPECTED:
                return status.removesuffix("censored")
    return ""


def _check_last_seen(table: Table) -> None:
    """Check that the earlier column holds inspections, in the same unit as the later one."""
    name = table.name("last_seen")
    # Beside an end, these may head the time at which a life began.
    vague = {"start", "from", "begin"} & set(_headers.main_words(name).split())
    if vague and "last_seen" not in table.answers and not are_named(table):
        table.ask(
            "it may be the inspection before a unit was found failed, or when the unit went on "
            "test. If the second, give each unit's own time on test in one column.",
            {"if it is the inspection": {"last_seen": name}},
            column=table.columns["last_seen"],
        )
    units = {table.unit(table.columns[role], _headers.TIME_UNITS) for role in ("last_seen", "time")}
    if len(units - {""}) > 1:
        table.refuse(f"'{name}' and '{table.name('time')}' are in different units.")


def _life(table: Table, row: int, start: float, end: float, failed: bool | None) -> Life:
    """The life in one row, whose `start` or `end` is NaN if it is left open."""
    if start > end:
        table.refuse(f"it starts at {start:g}, after its end at {end:g}.", row)
    # Programs differ on the column in which they put a row's only time.
    only_time = start if math.isnan(end) else end
    if failed is False or (failed is None and math.isnan(end)):
        if 0 < start < end:
            cause = f"it did not fail, so it has one time, and not both {start:g} and {end:g}."
            table.refuse(cause, row)
        life = Life(only_time, failed=False, last_seen=math.nan)
    elif _censoring(table, row) == "left":
        if 0 < start < end:
            table.refuse(f"it failed before its first inspection, but was seen at {start:g}.", row)
        life = Life(only_time, failed=True, last_seen=0.0)
    else:
        last_seen = _last_seen(table, row, start, end, has_status=failed is not None)
        life = Life(end, failed=True, last_seen=last_seen)
    if not life.time > 0:  # which refuses NaN too
        table.refuse("it needs a time above 0.", row, table.columns["time"])
    return life


def _last_seen(table: Table, row: int, start: float, end: float, has_status: bool) -> float:
    """When a failed unit was last seen working, or NaN if its time of failure is exact."""
    if start < end:
        return start
    if math.isnan(start) and "last_seen" in table.columns:
        if not has_status:
            return 0.0  # with only two ends to go by, an open start is how left censoring is shown
        cause = "say when it was last seen working: 0 if never, or the same time if that is exact."
        table.refuse(cause, row, table.columns["last_seen"])
    if _censoring(table, row):
        table.refuse("a failure within an interval needs the inspections on both sides.", row)
    return math.nan
