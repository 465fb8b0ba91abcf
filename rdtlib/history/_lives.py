"""The lives of units, of which some may not have failed."""

import itertools
import math
import os
from dataclasses import replace
from functools import partial
from typing import TypeVar

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, listed, plural
from rdtlib.history import (
    _headers,
    _inspections,
    _life_columns,
    _reading,
    _roles,
    _run_outs,
    _status,
    _unused,
)
from rdtlib.history._answers import ColumnWords
from rdtlib.history._cells import Cell
from rdtlib.history._layout import Layout
from rdtlib.history._table import Table

T = TypeVar("T")

_LAYOUT = Layout(
    roles=("time", "stress", "group", *_status.ROLES, "count"),
    needed=(("time",),),
    extras=("failed_values", "run_outs", "at_stress", "kelvin_from"),
)
_LAYOUT_WITH_INTERVALS = replace(_LAYOUT, roles=("last_seen", *_LAYOUT.roles))
_MOST_LEVELS_LISTED = 5  # a sentence gives only the range of more stresses than this
_UNIT_IN_WORDS = {
    "celsius": "degrees Celsius",
    "fahrenheit": "degrees Fahrenheit",
    "temperature": "",
}


class Lives(Sentence):
    """The `times`, `stresses`, `groups` and `failed` of each unit, and their `source`.

    The stresses are NaN if the file gives none. `time_unit` and `stress_unit` are those that its
    headers name, if any; the second is "temperature" for one whose scale is not named.

    Attributes
    ----------
    times, stresses : tuple of float
        For each unit, when it failed or was taken off test, and its stress.
    groups : tuple of str
        The group of each unit; "all" if the file gives none.
    failed : tuple of bool
        False for a unit that was still working.
    source : str
        What was read, and what was left out.
    time_unit, stress_unit : str
        The units that the headers name, or empty.
    last_seen : tuple of float or None
        For a unit that was only found failed at its time, when it was last seen working; NaN for
        the others. None if there is no such unit.
    """

    times: tuple[float, ...]
    stresses: tuple[float, ...]
    groups: tuple[str, ...]
    failed: tuple[bool, ...]
    source: str
    time_unit: str = ""
    stress_unit: str = ""
    last_seen: tuple[float, ...] | None = None

    def _describe(self) -> str:
        suspended = self.failed.count(False)
        sentences = [
            self.source,
            f"That is {plural(len(self.times), 'unit')} in "
            f"{plural(len(set(self.groups)), 'group')}, of which {sum(self.failed):,} failed and "
            f"{suspended:,} {'was' if suspended == 1 else 'were'} suspended, at "
            f"{self._describe_stresses()}.",
        ]
        if self.time_unit:
            sentences.append(f"The times are in {self.time_unit}.")
        inspected = sum(seen >= 0 for seen in self.last_seen or ())
        if inspected:
            sentences.append(
                f"Of the failures, {inspected:,} {'is' if inspected == 1 else 'are'} known only to "
                "lie between two inspections."
            )
        return " ".join(sentences)

    def _describe_stresses(self) -> str:
        levels = sorted(set(self.stresses))
        if len(levels) == 1 and math.isnan(levels[0]):
            return "one stress, which the file does not give"
        shown = [f"{level:.10g}" for level in levels]
        if len(levels) > _MOST_LEVELS_LISTED:
            phrase = f"stresses from {shown[0]} to {shown[-1]}"
        elif len(levels) > 1:
            phrase = f"stresses {listed(shown)}"
        else:
            phrase = f"stress {listed(shown)}"
        unit = _UNIT_IN_WORDS.get(self.stress_unit, self.stress_unit)
        return f"{phrase} {unit}" if unit else phrase


def lives(
    path: str | os.PathLike[str], *, columns: ColumnWords | None = None, intervals: bool = False
) -> Lives:
    """Read life data: `time`, and optionally `stress`, `group`, `count` and a status.

    The status is `failed`, or its opposite `censored`, or a `status` in words. With none, all
    units failed, unless several share the longest time.

    Parameters
    ----------
    path : str or path-like
        A CSV, text or xlsx file.
    columns : mapping or None
        Words that settle what the file leaves in doubt. A role takes the header of its column:
        "time", "stress", "group", "count", "failed", "censored" or "status". "failed_values"
        lists the statuses that mean a failure, and "run_outs" the times of units that did not
        fail. "at_stress" is the stress of a file that gives none, and "kelvin_from" the scale
        from which to convert temperatures. Every reader also takes "ignore", "only",
        "skip_rows", "keep_rows", "sheet" and "decimal".
    intervals : bool
        Whether to accept failures that are known only to lie between two inspections. The role
        "last_seen" is then the earlier one, and "time" the later. Only `rdtlib.life` can use them.

    Returns
    -------
    Lives
        The `times`, `stresses`, `groups` and `failed` of each unit, and sentences on their
        `source`.

    Notes
    -----
    These raise an `~rdtlib.InputError`. Where the file could be read in two ways, it shows the
    words for `columns` that settle it.

    - A time that is not a positive number, or is marked both as running and as failed.
    - No status, where a note or another column suggests that some units did not fail.
    - Counts that may be serial numbers or weights.
    - A group that is blank, or differs from another only in its capitals.
    - An unused column that may be a status, a count, a stress or a group.

    References
    ----------
    The reader is this project's own. It gives data for the methods of Wilson and Farrow (2021).

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "vessels.csv")
    ...     _ = file.write_text("hours,stress,cens,count\\n55,29,0,1\\n900,27,1,2")
    ...     lives(file, columns={"censored": "cens"}).failed
    (True, False, False)
    """
    layout = _LAYOUT_WITH_INTERVALS if _checks.flag("intervals", intervals) else _LAYOUT
    return _reading.read_file(_read, path, layout, columns)


def _read(table: Table) -> Lives:
    _roles.assign(table)
    stated = _status.stated(table)
    counts = _life_columns.counts(table, stated)
    if _has_inspections(table):
        times, stated, last_seen = zip(*_inspections.read(table, stated), strict=True)
        running = (False,) * len(times)
    else:
        times, running = zip(*table.values("time", partial(_time, table)), strict=True)
        last_seen = ()
    stresses, stress_unit = _life_columns.stresses(table)
    has_status = stated is not None or any(running)
    _unused.check(table, partial(_life_columns.doubt, table, has_status))
    if has_status:
        failed = _failed_as_stated(table, stated, running)
    else:
        failed = _run_outs.failed(table, times, stresses, counts)

    def for_each_unit(by_row: tuple[T, ...]) -> tuple[T, ...]:
        return tuple(itertools.chain.from_iterable(map(itertools.repeat, by_row, counts)))

    has_intervals = any(seen >= 0 for seen in last_seen)  # NaN is not
    return Lives(
        times=for_each_unit(times),
        stresses=for_each_unit(stresses),
        groups=for_each_unit(_life_columns.groups(table)),
        failed=for_each_unit(failed),
        source=table.source(),
        time_unit=table.unit(table.columns["time"], _headers.TIME_UNITS),
        stress_unit=stress_unit,
        last_seen=for_each_unit(last_seen) if has_intervals else None,
    )


def _has_inspections(table: Table) -> bool:
    """Whether a column or a status says that some units were only found failed."""
    if "last_seen" in table.columns:
        return True
    return table.layout is _LAYOUT_WITH_INTERVALS and _inspections.are_named(table)


def _time(table: Table, cell: Cell) -> tuple[float, bool]:
    """The time in a cell, and whether it is marked as still running, as in 3000+ or >3000."""
    digits = cell.removeprefix(">").removesuffix("+").strip() if isinstance(cell, str) else cell
    return _checks.positive("the value", table.number(digits)), digits != cell


def _failed_as_stated(
    table: Table, stated: tuple[bool, ...] | None, running: tuple[bool, ...]
) -> tuple[bool, ...]:
    """For each row whether it failed, by its `stated` status or else by a mark on its time."""
    if "run_outs" in table.answers:
        table.answers.refuse("run_outs", "the file itself says which units failed.")
    failed = stated or tuple(not is_running for is_running in running)
    for row, is_running, has_failed in zip(table.rows, running, failed, strict=True):
        if is_running and has_failed:
            table.refuse("it is marked as running, but as failed too.", row, table.columns["time"])
    if any(running):
        table.said.append("A time with + or > is read as still working.")
    return failed
