"""Earlier test results, from CSV, TSV and xlsx files as people save them.

Each reader takes the file's `path`, and optionally `columns`: the header of any column that it
would not recognise, by role, as in ``{"time": "Laufzeit"}``. No row is ever left out. What
cannot be read in just one way raises an `~rdtlib.InputError` with the row and the column.
"""

import itertools
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from rdtlib import _checks
from rdtlib._results import Sentence, plural
from rdtlib.history._grids import Cell
from rdtlib.history._table import Table, text

__all__ = ["Demands", "FailureLog", "Lives", "demands", "failure_log", "lives"]

T = TypeVar("T")

_ANSWERS = dict.fromkeys(["1", "yes", "y", "true", "t"], True)
_ANSWERS |= dict.fromkeys(["0", "no", "n", "false"], False)
_STATES = dict.fromkeys(["f", "fail", "failed", "failure"], True)
_STATES |= dict.fromkeys(["s", "c", "suspended", "suspension", "censored", "survived"], False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Demands(Sentence):
    """The `units` and `failures` of each earlier test, and a sentence on their `source`."""

    units: tuple[int, ...]
    failures: tuple[int, ...]
    source: str

    def __str__(self) -> str:
        return (
            f"{self.source} That is {plural(sum(self.failures), 'failure')} in "
            f"{plural(sum(self.units), 'demand')} on {plural(len(self.units), 'product')}."
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class Lives(Sentence):
    """The `times`, `stresses`, `groups` and `failed` of each unit, and their `source`."""

    times: tuple[float, ...]
    stresses: tuple[float, ...]
    groups: tuple[str, ...]
    failed: tuple[bool, ...]
    source: str

    def __str__(self) -> str:
        return (
            f"{self.source} That is {plural(len(self.times), 'unit')} in "
            f"{plural(len(set(self.groups)), 'group')}, of which {sum(self.failed):,} failed, at "
            f"stresses from {min(self.stresses):.10g} to {max(self.stresses):.10g}."
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class FailureLog(Sentence):
    """The `times` of one system's failures, with NaN for a lost one, and their `source`."""

    times: tuple[float, ...]
    source: str

    def __str__(self) -> str:
        return (
            f"{self.source} That is {plural(len(self.times), 'failure')}, with "
            f"{plural(sum(map(math.isnan, self.times)), 'lost time')}."
        )


def demands(path: str | os.PathLike[str], *, columns: Mapping[str, str] | None = None) -> Demands:
    """Read one earlier pass/fail test a row: its `units`, and its `failures` or `successes`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "plants.csv")
    ...     _ = file.write_text("Plant;Demands;Failures\\nNorth;1 200;3\\nSouth;800;0")
    ...     demands(file).units
    (1200, 800)
    """
    roles = ["units", "failures", "successes"]
    table = Table(path, roles, [roles[:1], roles[1:]], columns)
    counts = {role: table.numbers(role, _checks.count) for role in roles if role in table.columns}
    failures = []
    for i, (row, units) in enumerate(zip(table.rows, counts["units"], strict=True)):
        given = {role: counts[role][i] for role in roles[1:] if role in counts}
        for role, value in given.items():
            if value > units:
                table.refuse(row, role, f"{value} is more than the {units} units of that row.")
        if len(given) == 2 and sum(given.values()) != units:
            table.refuse(row, "successes", f"with the failures they do not add up to {units}.")
        failures.append(given.get("failures", units - given.get("successes", 0)))
    return Demands(units=counts["units"], failures=tuple(failures), source=table.source())


def lives(path: str | os.PathLike[str], *, columns: Mapping[str, str] | None = None) -> Lives:
    """Read life data: `time` and `stress`, and optionally `group`, `failed` and `count`.

    A `censored` column may stand for `failed`, and means the opposite. With neither, all failed.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "vessels.csv")
    ...     _ = file.write_text("hours,stress,censored,count\\n55,29,no,1\\n900,27,yes,2")
    ...     lives(file).failed
    (True, False, False)
    """
    roles = ["time", "stress", "group", "failed", "censored", "count"]
    table = Table(path, roles, [["time"], ["stress"]], columns)
    counts = (1,) * len(table.rows)
    if "count" in table.columns:
        counts = table.numbers("count", partial(_checks.count, least=1))
        _checks.count(f"The number of units in {path}", sum(counts), 1, _checks.MOST_ROWS)

    def repeated(values: tuple[T, ...]) -> tuple[T, ...]:
        return tuple(itertools.chain(*map(itertools.repeat, values, counts)))

    return Lives(
        times=repeated(table.numbers("time", _checks.positive)),
        stresses=repeated(table.numbers("stress", _checks.number)),
        groups=repeated(_groups(table)),
        failed=repeated(_failed(table)),
        source=table.source(),
    )


def failure_log(
    path: str | os.PathLike[str], *, columns: Mapping[str, str] | None = None
) -> FailureLog:
    """Read one failure a row, in order: its cumulative `time`, and optionally its `number`.

    A lost time is a word such as "lost", or an empty cell in a row that holds something else.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "log.csv")
    ...     _ = file.write_text("failure,hours\\n1,\\n2,341\\n3,488")
    ...     failure_log(file).times
    (nan, 341.0, 488.0)
    """
    table = Table(path, ["time", "number"], [["time"]], columns)
    others = (i for i in range(len(table.header)) if i != table.columns["time"])
    # If some column is always filled in, a row for a lost time would not be blank.
    if table.blank and not any("" not in table.cells(i).values() for i in others):
        cause = "the row is blank. If a failure's time was lost, write 'lost'; if not, delete it."
        table.refuse(table.blank[0], "time", cause)
    if "number" in table.columns:
        numbers = [text(cell) for cell in table.cells(table.columns["number"]).values()]
        # Otherwise a row of units, or a footnote, could pass for a lost time.
        if any(map(str.isdecimal, numbers)):
            first = int(numbers[0] != "0")
            for due, (row, number) in enumerate(zip(table.rows, numbers, strict=True), first):
                if not number.isdecimal() or number.lstrip("0") != str(due).lstrip("0"):
                    cause = (
                        f"{due} should come here, not '{number}'. Every failure needs a numbered "
                        "row, even if its time is lost, and there may be no other rows."
                    )
                    table.refuse(row, "number", cause)
    times, latest = table.times_or_lost(), 0.0
    for row, time in zip(table.rows, times, strict=True):
        if time < latest:
            cause = f"{time:g} is before {latest:g}. Give one system's cumulative times, in order."
            table.refuse(row, "time", cause)
        latest = max(latest, time)
    return FailureLog(times=times, source=table.source())


def _groups(table: Table) -> tuple[str, ...]:
    if "group" not in table.columns:
        return ("all",) * len(table.rows)
    spellings: dict[str, str] = {}

    def read(cell: Cell) -> str:
        name = text(cell)
        known = spellings.setdefault(name.casefold(), name)
        if not name or known != name:
            _checks.refuse("the group", name, f"an earlier row has '{known}'. Is it the same?")
        return name

    return table.values("group", read)


def _failed(table: Table) -> tuple[bool, ...]:
    def column(role: str) -> tuple[bool, ...]:
        words = {text(cell).lower() for cell in table.cells(table.columns[role]).values()}
        answers = _ANSWERS | ({"f": False} if "t" in words else {})

        def read(cell: Cell) -> bool:
            word = text(cell).lower().removesuffix(".0").removesuffix(",0")
            if word in answers:
                return answers[word] == (role == "failed")
            if word not in _STATES:
                _checks.refuse("the status", cell, "it must be F or S, yes or no, or 1 or 0.")
            return _STATES[word]

        return table.values(role, read)

    found = [column(role) for role in ("failed", "censored") if role in table.columns]
    for row, *statuses in zip(table.rows, *found, strict=True):
        if len(set(statuses)) > 1:
            table.refuse(row, "censored", "it contradicts the column that says whether it failed.")
    return found[0] if found else (True,) * len(table.rows)
