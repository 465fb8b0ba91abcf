"""The columns of life data beside the time and the status: counts, stresses, groups and others."""

import itertools
import math
import re

from rdtlib._core import _checks
from rdtlib.history import _headers, _roles, _run_outs, _status, _unused
from rdtlib.history._answers import ColumnWords, Options
from rdtlib.history._cells import Cell, code, is_missing, quoted, text, vocabulary, words
from rdtlib.history._table import Table
from rdtlib.history._unused import Column, Doubt

# Under these headers the numbers need not be how many units the row stands for.
_VAGUE_COUNTS = ("units", "n", "number", "weight")
# The shift and then the divisor that turn each scale into kelvin.
_TO_KELVIN = {"celsius": (273.15, 1), "fahrenheit": (459.67, 1.8), "kelvin": (0, 1)}
# These words say that a unit did not fail, but only if they are all that a note says.
_STILL_SOUND = vocabulary("inservice operating passed pass good active alive endoftest nff dnf")
# In a column of unit numbers, '7-20' or 'the rest' stands for more than one.
_SEVERAL_UNITS = re.compile(r"(?i)\d+ ?(-|–|to) ?\d+|.*\b(remain\w*|rest|others?)\b.*")
_HOW_IT_FAILED = {"mode", "cause", "mechanism", "symptom"}
_WHAT_IT_IS = vocabulary("material product model type design supplier lab rig project")
_MOST_STATUSES = 5  # a column with more different values is not offered as the status


def counts(table: Table, failed: tuple[bool, ...] | None) -> tuple[int, ...]:
    """How many units each row stands for."""
    if "count" not in table.columns:
        return (1,) * len(table.rows)
    guessed = "count" not in table.answers
    if guessed:
        _check_vague_counts(table, failed)
    found = table.numbers("count", _checks.count)
    if guessed and "failed" in table.columns:
        _check_readouts(table, found)
    _checks.count("The number of units in the file", sum(found), 1, _checks.MOST_ROWS)
    return found


def _check_vague_counts(table: Table, failed: tuple[bool, ...] | None) -> None:
    """Ask about a column such as 'n', if it may hold serials, weights or the sizes of samples."""
    name = table.name("count")
    header = _headers.main_words(name)
    if header not in _VAGUE_COUNTS:
        return
    column = table.columns["count"]
    cells = list(table.cells(column).values())
    as_count: ColumnWords = {"count": name}
    ignore: ColumnWords = {"ignore": [name]}
    stored = as_count if header == "units" else ignore
    if header == "weight" or _unused.are_serials(cells):
        options = {
            "if each row stands for so many units": as_count,
            "if each row is one unit": ignore,
        }
        table.ask(f"{quoted(cells)} may not be counts.", options, column=column, stored=stored)
    if not failed or "failed" not in table.columns:
        return
    failed_is_numeric = bool(_roles.numbers(table, table.columns["failed"]))
    several_failed = any(broke and code(n) != "1" for broke, n in zip(failed, cells, strict=True))
    if failed_is_numeric and several_failed:
        cause = (
            f"a 1 under '{table.name('failed')}' may mean that one of them failed, or all. If one, "
            "give the failed and the working units rows of their own."
        )
        table.ask(cause, {"if all": as_count}, column=column, stored=stored)


def _check_readouts(table: Table, counts: tuple[int, ...]) -> None:
    """Ask about a table of readouts, whose rows all count the same units, less the failed ones."""
    failures = _roles.numbers(table, table.columns["failed"])
    falls = [before - after for before, after in itertools.pairwise(counts)]
    if min(counts) > 1 and any(failures) and falls and falls in (failures[:-1], failures[1:]):
        cause = (
            "it falls by the failures from row to row, so these may be the same units at several "
            "readouts. If so, give each failure a row with the readouts on both sides (lower and "
            "upper), and the survivors one row."
        )
        as_is: ColumnWords = {"count": table.name("count")}
        options = {"if each row has units of its own": as_is}
        table.ask(cause, options, column=table.columns["count"], stored=as_is)


def stresses(table: Table) -> tuple[tuple[float, ...], str]:
    """The stress of each row, which is NaN if nothing gives it, and the unit of the stresses."""
    answers = table.answers
    if "stress" in table.columns:
        if "at_stress" in answers:
            rule = f"the file gives the stresses, in '{table.name('stress')}'."
            answers.refuse("at_stress", rule)
        levels = table.numbers("stress", _checks.number)
        unit = table.unit(table.columns["stress"], _headers.STRESS_UNITS)
        if not unit and "temp" in words(table.name("stress")):
            unit = "temperature"
    else:
        level = answers.number("at_stress") if "at_stress" in answers else math.nan
        levels = (level,) * len(table.rows)
        unit = ""
    if "kelvin_from" in answers:
        return _in_kelvin(table, levels, unit), "kelvin"
    return levels, unit


def _in_kelvin(table: Table, levels: tuple[float, ...], unit: str) -> tuple[float, ...]:
    """Convert temperatures from the scale that the user names, unless their `unit` denies it."""
    scale = str(table.answers.words["kelvin_from"]).lower()
    if scale not in _headers.TEMPERATURES:
        table.answers.refuse("kelvin_from", "it must be celsius, fahrenheit or kelvin.")
    if unit not in ("", "temperature", scale):
        table.answers.refuse("kelvin_from", f"the file's stresses are in {unit}.")
    if math.isnan(levels[0]):
        table.answers.refuse("kelvin_from", "the file's stresses are absent.")
    if scale != "kelvin":
        table.said.append(f"The stresses were turned from {scale.title()} into kelvin.")
    shift, divisor = _TO_KELVIN[scale]
    # Rounding removes the error of binary arithmetic, so that a level equals one that is typed.
    return tuple(round((level + shift) / divisor, 9) for level in levels)


def groups(table: Table) -> tuple[str, ...]:
    """The group of each row. One that differs from another only in its capitals is refused."""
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


def doubt(table: Table, has_status: bool, column: Column) -> Doubt | None:
    """Why a column with no role could matter to life data, or None if it cannot."""
    if not has_status and _hints_at_survivors(column):
        options = _status.as_status(column.name, column.cells)
        return Doubt("Not all of these units seem to have failed.", options)
    several = _spans_of_units(column)
    if several and "count" not in table.columns:
        reason = f"{quoted(several)} may stand for several units. If so, add a count to each row."
        return Doubt(reason, {})
    if column.fits("stress") and "stress" in table.columns:
        if not column.varies:
            return None
        return Doubt("It varies, and the model has one stress.", _unused.keep_first_value(column))
    if column.is_note or (has_status and column.words & _HOW_IT_FAILED):
        return None
    if _repeats_systems(column):
        options = {"if they are batches or sites": {"group": column.name}}
        return Doubt("If a system failed several times, this is a log, and not lives.", options)
    if _only_describes(table, has_status, column):
        return None
    options = _possible_roles(table, has_status, column)
    return Doubt("It could be a status, a count, a stress or a group.", options)


def _hints_at_survivors(column: Column) -> bool:
    """Whether a column suggests that some units did not fail."""
    # A unit with no failure date or failure mode may have had no failure.
    if "fail" in words(column.name) and any(map(is_missing, column.cells)):
        return True
    return any(
        _run_outs.UNFAILED.search(words(cell)) or cell in ("*", "+") or code(cell) in _STILL_SOUND
        for cell in column.values
    )


def _spans_of_units(column: Column) -> list[Cell]:
    """The cells in a column of numbers that seem to name several units at once."""
    if not column.numeric:
        return []
    return [cell for cell in column.values if _SEVERAL_UNITS.fullmatch(text(cell))]


def _repeats_systems(column: Column) -> bool:
    """Whether a column names several systems, some of which have more than one row."""
    names_systems = column.fits("system") and "unit" not in column.words
    return names_systems and column.varies and not column.distinct


def _could_be_counts(table: Table, column: Column) -> bool:
    """Whether a column holds counts other than all ones, and the table has none so far."""
    if "count" in table.columns or max(column.numbers, default=0) <= 1:
        return False
    return all(number.is_integer() and number > 0 for number in column.numbers)


def _only_describes(table: Table, has_status: bool, column: Column) -> bool:
    """Whether a column only names the units or describes them, and so cannot change the fit."""
    if column.is_name and not column.fits("count", "failures"):
        return True
    if not column.varies:
        # One value for all matters only if it is the missing status, or the size of every row.
        if column.words & _WHAT_IT_IS:
            return True
        if has_status and not _could_be_counts(table, column):
            return True
    # Free text that repeats could be the missing status.
    return column.is_prose and not column.numeric and (has_status or column.distinct)


def _possible_roles(table: Table, has_status: bool, column: Column) -> Options:
    """The options that give a column each vacant role that its content allows."""
    options: Options = {}
    if not has_status and len(column.values) <= _MOST_STATUSES:
        options |= _status.as_status(column.name, column.cells)
    if _could_be_counts(table, column):
        options["if each row stands for so many units"] = {"count": column.name}
    if column.numbers and "stress" not in table.columns:
        options["if it is the stress"] = {"stress": column.name}
    if column.varies and not column.distinct and "group" not in table.columns:
        options["if it is the batch or site"] = {"group": column.name}
    return options
