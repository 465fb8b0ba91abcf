"""The lives of units, of which some may not have failed."""

import itertools
import math
import os
import re
from dataclasses import replace
from functools import partial
from typing import TypeVar

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, listed, plural
from rdtlib.history import _headers, _inspections, _roles, _status, _unused
from rdtlib.history._answers import Ways, Words
from rdtlib.history._cells import Cell, code, is_missing, quoted, text, vocabulary, words
from rdtlib.history._locate import Layout
from rdtlib.history._table import Table, settled

T = TypeVar("T")

_LAYOUT = Layout(
    roles=("time", "stress", "group", *_status.ROLES, "count"),
    needed=(("time",),),
    extras=("failed_values", "run_outs", "at_stress", "kelvin_from"),
)
_INSPECTED = replace(_LAYOUT, roles=("last_seen", *_LAYOUT.roles))
_UNFAILED = re.compile(
    r"\b(censored|suspend\w*|run ?outs?|running|surviv\w+|(no|not|without) (fail|break|broke)\w*"
    r"|unfailed|unbroken|removed|stopped|intact|working|ok|taken off|withdrawn|discontinued"
    r"|terminated|planned|no (crack|damage|leak|fault)\w*)\b"
)
# These say so only if they are all that a note says.
_SOUND = vocabulary("inservice operating passed pass good active alive endoftest nff dnf")
_SEVERAL = re.compile(r"(?i)\d+ ?(-|–|to) ?\d+|.*\b(remain\w*|rest|others?)\b.*")
_HOW_IT_FAILED = {"mode", "cause", "mechanism", "symptom"}
_WHAT_IT_IS = vocabulary("material product model type design supplier lab rig project")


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
        levels = [f"{level:.10g}" for level in sorted(set(self.stresses))]
        where = f"stress{'es' * (len(levels) > 1)} {listed(levels)}"
        where = f"stresses from {levels[0]} to {levels[-1]}" if len(levels) > 5 else where
        unit = {"celsius": "degrees Celsius", "fahrenheit": "degrees Fahrenheit", "temperature": ""}
        where += f" {unit.get(self.stress_unit, self.stress_unit)}".rstrip()
        suspended = self.failed.count(False)
        inspected = sum(seen >= 0 for seen in self.last_seen or ())
        return (
            f"{self.source} That is {plural(len(self.times), 'unit')} in "
            f"{plural(len(set(self.groups)), 'group')}, of which {sum(self.failed):,} failed and "
            f"{suspended:,} {'was' if suspended == 1 else 'were'} suspended, at "
            f"{'one stress, which the file does not give' if levels == ['nan'] else where}."
            + f" The times are in {self.time_unit}."
            * bool(self.time_unit)
            + f" Of the failures, {inspected:,} {'is' if inspected == 1 else 'are'} known only to "
            "lie between two inspections." * bool(inspected)
        )


def lives(
    path: str | os.PathLike[str], *, columns: Words | None = None, intervals: bool = False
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
    layout = _INSPECTED if _checks.flag("intervals", intervals) else _LAYOUT
    return settled(_read, path, layout, columns)


def _read(table: Table) -> Lives:
    _roles.assign(table)
    stated = _status.stated(table)
    counts = _counts(table, stated)
    seen: tuple[float, ...] = ()
    inspected = table.layout is _INSPECTED and _inspections.are_named(table)
    if inspected or "last_seen" in table.columns:
        times, stated, seen = zip(*_inspections.read(table, stated), strict=True)
        marked = (False,) * len(times)
    else:
        times, marked = zip(*table.values("time", partial(_time, table)), strict=True)
    stresses, stress_unit = _stresses(table)
    _unused.account(table, partial(_doubt, table, stated is not None or any(marked)))
    if stated is not None or any(marked):
        if "run_outs" in table.answers:
            table.answers.refuse("run_outs", "the file itself says which units failed.")
        failed = stated or tuple(not mark for mark in marked)
        for row, mark, broke in zip(table.rows, marked, failed, strict=True):
            if mark and broke:
                table.refuse(
                    "it is marked as running, but as failed too.", row, table.columns["time"]
                )
        table.said += ["A time with + or > is read as still working."] * any(marked)
    else:
        hints = [aside for aside in table.asides if _UNFAILED.search(words(aside))]
        if hints and "run_outs" not in table.answers:
            cause = f"no column says which units failed, but a note reads {quoted(hints)}. Give "
            every: Words = {"run_outs": []}
            table.ask(
                f"{cause}each unit a row and a status.", {"if all failed": every}, stored=every
            )
        failed = _status.unmarked(table, times, stresses, counts)

    def repeated(values: tuple[T, ...]) -> tuple[T, ...]:
        return tuple(itertools.chain(*map(itertools.repeat, values, counts)))

    return Lives(
        times=repeated(times),
        stresses=repeated(stresses),
        groups=repeated(_groups(table)),
        failed=repeated(failed),
        source=table.source(),
        time_unit=table.unit(table.columns["time"], _headers.TIME_UNITS),
        stress_unit=stress_unit,
        last_seen=repeated(seen) if any(one >= 0 for one in seen) else None,
    )


def _time(table: Table, cell: Cell) -> tuple[float, bool]:
    """The time, and whether it is written 3000+ or >3000."""
    bare = cell.removeprefix(">").removesuffix("+").strip() if isinstance(cell, str) else cell
    return _checks.positive("the value", table.number(bare)), bare != cell


def _counts(table: Table, failed: tuple[bool, ...] | None) -> tuple[int, ...]:
    if "count" not in table.columns:
        return (1,) * len(table.rows)
    name, column = table.name("count"), table.columns["count"]
    cells = list(table.cells(column).values())
    # Under these headers the numbers need not be how many units the row stands for.
    if "count" not in table.answers and _headers.bare(name) in ("units", "n", "number", "weight"):
        ways: Ways = {"if each row stands for so many units": {"count": name}}
        stored = {"count": name} if _headers.bare(name) == "units" else {"ignore": [name]}
        if _unused.are_serials(cells) or _headers.bare(name) == "weight":
            ways["if each row is one unit"] = {"ignore": [name]}
            table.ask(f"{quoted(cells)} may not be counts.", ways, None, column, stored)
        coded = "failed" in table.columns and _roles.numbers(table, table.columns["failed"])
        several = (broke and code(n) != "1" for broke, n in zip(failed or (), cells, strict=False))
        if coded and any(several):
            cause = f"a 1 under '{table.name('failed')}' may mean that one of them failed, or "
            cause += "all. If one, give the failed and the working units rows of their own."
            table.ask(cause, {"if all": {"count": name}}, None, column, stored)
    counts = table.numbers("count", _checks.count)
    if "count" not in table.answers and "failed" in table.columns:
        _check_readouts(table, counts)
    _checks.count("The number of units in the file", sum(counts), 1, _checks.MOST_ROWS)
    return counts


def _check_readouts(table: Table, counts: tuple[int, ...]) -> None:
    """In a table of readouts, the same units stand in every row, less those that failed."""
    failures = _roles.numbers(table, table.columns["failed"])
    falls = [before - after for before, after in itertools.pairwise(counts)]
    if min(counts) > 1 and any(failures) and falls and falls in (failures[:-1], failures[1:]):
        cause = (
            "it falls by the failures from row to row, so these may be the same units at several "
            "readouts. If so, give each failure a row with the readouts on both sides (lower and "
            "upper), and the survivors one row."
        )
        as_is: Words = {"count": table.name("count")}
        table.ask(
            cause, {"if each row has units of its own": as_is}, None, table.columns["count"], as_is
        )


def _stresses(table: Table) -> tuple[tuple[float, ...], str]:
    answers = table.answers
    if "stress" not in table.columns:
        level = answers.number("at_stress") if "at_stress" in answers else math.nan
        stresses, unit = (level,) * len(table.rows), ""
    elif "at_stress" in answers:
        answers.refuse("at_stress", f"the file gives the stresses, in '{table.name('stress')}'.")
    else:
        stresses = table.numbers("stress", _checks.number)
        unit = table.unit(table.columns["stress"], _headers.STRESS_UNITS)
        unit = unit or "temperature" * ("temp" in words(table.name("stress")))
    if "kelvin_from" not in answers:
        return stresses, unit
    scale = str(answers.words["kelvin_from"]).lower()
    if scale not in _headers.TEMPERATURES:
        answers.refuse("kelvin_from", "it must be celsius, fahrenheit or kelvin.")
    if unit not in ("", "temperature", scale) or math.isnan(stresses[0]):
        answers.refuse(
            "kelvin_from", f"the file's stresses are {f'in {unit}' if unit else 'absent'}."
        )
    shift, factor = {"celsius": (273.15, 1), "fahrenheit": (459.67, 1.8), "kelvin": (0, 1)}[scale]
    table.said += [f"The stresses were turned from {scale.title()} into kelvin."] * bool(shift)
    return tuple(round((level + shift) / factor, 9) for level in stresses), "kelvin"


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


def _doubt(table: Table, has_status: bool, column: _unused.Column) -> _unused.Doubt:
    name = column.name
    as_status = {} if has_status else _status.as_status(name, column.cells)
    hints = (
        _UNFAILED.search(words(cell)) or cell in ("*", "+") or code(cell) in _SOUND
        for cell in column.values
    )
    undated = "fail" in words(name) and any(map(is_missing, column.cells))
    if not has_status and (undated or any(hints)):
        return "Not all of these units seem to have failed.", as_status
    several = [cell for cell in column.values if _SEVERAL.fullmatch(text(cell))]
    if column.numeric and several and "count" not in table.columns:
        return f"{quoted(several)} may stand for several units. If so, add a count to each row.", {}
    if column.fits("stress") and "stress" in table.columns:
        doubt = "It varies, and the model has one stress.", _unused.only_first(column)
        return doubt if column.varies else None
    if column.is_note or (has_status and column.words & _HOW_IT_FAILED):
        return None
    if (
        column.fits("system")
        and column.varies
        and not column.distinct
        and "unit" not in column.words
    ):
        as_group = {"if they are batches or sites": {"group": name}}
        return "If a system failed several times, this is a log, and not lives.", as_group
    if column.is_name and not column.fits("count", "failures"):
        return None
    counts = bool(column.numbers) and all(n.is_integer() and n > 0 for n in column.numbers)
    counts &= "count" not in table.columns and max(column.numbers, default=0) > 1
    if not column.varies and (column.words & _WHAT_IT_IS or (has_status and not counts)):
        return None
    if column.is_prose and not column.numeric and (has_status or column.distinct):
        return None
    ways: Ways = dict(as_status) if len(column.values) <= 5 else {}
    if counts:
        ways["if each row stands for so many units"] = {"count": name}
    if column.numbers and "stress" not in table.columns:
        ways["if it is the stress"] = {"stress": name}
    if column.varies and not column.distinct and "group" not in table.columns:
        ways["if it is the batch or site"] = {"group": name}
    return "It could be a status, a count, a stress or a group.", ways
