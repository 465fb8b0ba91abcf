"""Lives that are known only to lie between two inspections."""

import math

from rdtlib._core import _checks
from rdtlib.history import _headers, _status
from rdtlib.history._cells import Cell, code, is_missing, text
from rdtlib.history._table import Table

_OPEN = {"*", ".", "inf", "+inf", "-inf", "infinity", "∞"}

Life = tuple[float, bool, float]  # a row's time, whether it failed, and when it was last seen


def are_named(table: Table) -> bool:
    """Whether any row's status says that it was only found failed."""
    return any(_kind(table, row) for row in table.rows)


def read(table: Table, stated: tuple[bool, ...] | None) -> list[Life]:
    """Each row, given whether its status says that it failed."""

    def bound(cell: Cell) -> float:
        if is_missing(cell) or text(cell).lower() in _OPEN:
            return math.nan
        return _checks.not_negative("the value", table.number(cell))

    ends, starts = table.values("time", bound), (math.nan,) * len(table.rows)
    if "last_seen" in table.columns:
        starts = table.values("last_seen", bound)
        _check_meaning(table)
    rows = zip(table.rows, starts, ends, stated or (None,) * len(ends), strict=True)
    found = [_life(table, *row) for row in rows]
    if stated is None:
        table.said.append(
            "No column says which units failed, so a row with no end is taken as still working, "
            "and all others as failed."
        )
    return found


def _kind(table: Table, row: int) -> str:
    """'left', 'interval' or nothing."""
    codes = (code(table.cell(row, i)) for role, i in table.columns.items() if role in _status.ROLES)
    return next((one.removesuffix("censored") for one in codes if one in _status.INSPECTED), "")


def _check_meaning(table: Table) -> None:
    name = table.name("last_seen")
    vague = {"start", "from", "begin"} & set(_headers.bare(name).split())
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
    kind = _kind(table, row)
    if start > end:
        table.refuse(f"it starts at {start:g}, after its end at {end:g}.", row)
    if failed is False or (failed is None and math.isnan(end)):
        if 0 < start < end:
            cause = f"it did not fail, so it has one time, and not both {start:g} and {end:g}."
            table.refuse(cause, row)
        time, seen, failed = start if math.isnan(end) else end, math.nan, False
    elif kind == "left":
        if 0 < start < end:
            table.refuse(f"it failed before its first inspection, but was seen at {start:g}.", row)
        time, seen, failed = start if math.isnan(end) else end, 0.0, True
    elif math.isnan(start) and "last_seen" in table.columns and failed is None:
        time, seen, failed = end, 0.0, True
    elif math.isnan(start) and "last_seen" in table.columns:
        cause = "say when it was last seen working: 0 if never, or the same time if that is exact."
        table.refuse(cause, row, table.columns["last_seen"])
    elif kind and not start < end:
        table.refuse("a failure within an interval needs the inspections on both sides.", row)
    else:
        time, seen, failed = end, start if start < end else math.nan, True
    if not time > 0:
        table.refuse("it needs a time above 0.", row, table.columns["time"])
    return time, failed, seen
