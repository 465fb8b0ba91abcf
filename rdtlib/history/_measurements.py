"""One measured value for each unit."""

import os
import re
from collections.abc import Callable, Sequence

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _cells, _decimals, _reading, _rows, _status, _unused
from rdtlib.history._answers import ColumnWords, Options, skip_or_keep
from rdtlib.history._cells import (
    Cell,
    is_missing,
    is_number,
    quoted,
    text,
    value,
    vocabulary,
    words,
)
from rdtlib.history._layout import Layout
from rdtlib.history._table import Table, row_numbers
from rdtlib.history._unused import Column, Doubt

_LAYOUT = Layout(roles=("value", "count"), needed=(("value",),))
_LIMITS = vocabulary("lsl usl limit limits spec nominal target tolerance tol")
_MOST_OFFERED = 6  # columns that a question offers as the value, to keep it short
_MOST_LEVELS = 8  # a column with more different numbers is a measurement, and not a setting
_SUMMARY_LABEL = re.compile(
    r"(lsl|usl|lcl|ucl|limit|spec|specification|nominal|target|tol|tolerance"
    r"|upper|lower|min|max|minimum|maximum|range|[cp]pk?"
    r"|mean|average|avg|median|x ?bar|sd|sigma|st\w* ?dev\w*|std|variance|count|n|sum|total)( \w+)?"
)


class Measurements(Sentence):
    """The `values` in one column of a file, and their `source`.

    Attributes
    ----------
    values : tuple of float
        In the order of the file.
    name : str
        The column's header.
    source : str
        What was read, and what was left out.
    limits : tuple of (str, tuple of float)
        Each other column that seems to hold a limit: its header, and its different numbers.
    """

    values: tuple[float, ...]
    name: str
    source: str
    limits: tuple[tuple[str, tuple[float, ...]], ...] = ()

    def _describe(self) -> str:
        return (
            f"{self.source} That is {plural(len(self.values), 'value')}, from "
            f"{min(self.values):,.10g} to {max(self.values):,.10g}."
        )


def measurements(
    path: str | os.PathLike[str], *, columns: ColumnWords | None = None
) -> Measurements:
    """Read one `value` a row, under any header. A file of one column needs no header.

    Parameters
    ----------
    path : str or path-like
        A CSV, text or xlsx file.
    columns : mapping or None
        Words that settle what the file leaves in doubt. "value" takes the header of the column,
        and "count" that of one which says how many units had each value.
        Every reader also takes "ignore", "only", "skip_rows", "keep_rows", "sheet" and "decimal".

    Returns
    -------
    Measurements
        The `values`, and sentences on their `source`.

    Notes
    -----
    These raise an `~rdtlib.InputError`. Where the file could be read in two ways, it shows the
    words for `columns` that settle it.

    - Several columns of numbers that vary, other than the units' names and their limits.
    - An empty cell, or a value such as ">500" that is only a bound.
    - A row that may be a limit or a summary, and no unit.
    - An unused column that may be a count, or may split the rows into groups.

    References
    ----------
    The reader is this project's own. It gives data for `rdtlib.variables.demonstrated`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "burst.csv")
    ...     _ = file.write_text("Serial,Burst (bar)\\n1041,31.2\\n1042,29.8")
    ...     measurements(file).values
    (31.2, 29.8)
    """
    return _reading.read_file(_read, path, _LAYOUT, columns)


def _read(table: Table) -> Measurements:
    table.columns = {"value": _value_column(table)}
    if "count" in table.answers:
        table.columns["count"] = table.named("count", table.answers.names["count"])
    _check_summary_rows(table)
    _check_missing_values(table)
    _rows.keep_only_data(table, list(table.columns.values()))
    table.decimal = _decimals.mark(table)
    values = table.numbers("value", _checks.number)
    if "count" in table.answers:
        counts = table.numbers("count", _checks.count)
        _checks.count("The number of units in the file", sum(counts), 1, _checks.MOST_ROWS)
        values = tuple(one for one, n in zip(values, counts, strict=True) for _ in range(n))
    _unused.check(table, _doubt)
    return Measurements(
        values=values, name=table.name("value"), source=table.source(), limits=_limits(table)
    )


def _limits(table: Table) -> tuple[tuple[str, tuple[float, ...]], ...]:
    """The header and the different numbers of each column that seems to hold a limit."""
    limits = []
    for index in table.unexplained():
        column = Column(table, index)
        if column.words & (_LIMITS - {"nominal", "target"}):
            numbers = [value(cell, table.decimal) for cell in column.values]
            limits.append((column.name, tuple(n for n in numbers if n is not None)))
    return tuple(limits)


def _value_column(table: Table) -> int:
    """The column of the measured values. Any header will do, so the content must tell."""
    if "value" in table.answers:
        return table.named("value", table.answers.names["value"])
    counts = {table.named("count", name) for name in table.answers.texts("count")}
    columns = [Column(table, i) for i in table.unexplained() if i not in counts]
    likely = _likeliest_values(columns)
    if not likely:
        table.refuse(f"none of {quoted(table.header)} holds numbers.", table.top)
    best = likely[0]
    if len(likely) > 1 or (len(columns) > 1 and _is_label_or_limit(best)):
        names = [column.name for column in likely]
        options: Options = {f"to use '{name}'": {"value": name} for name in names[:_MOST_OFFERED]}
        cause = (
            f"{quoted(names)} could be the value. If several columns hold the same measurement, "
            "put them in one."
        )
        table.ask(cause, options, table.top)
    if _cells.is_annotated_number(best.name) or _cells.is_no_reading(best.name):
        cause = f"'{best.name}' may be a unit's result. If so, give it as a number, below a header."
        table.ask(cause, {"if it is the header": {"value": best.name}}, table.top)
    return best.index


def _likeliest_values(columns: list[Column]) -> list[Column]:
    """The columns of numbers, without labels, limits and constants as long as others remain."""
    numeric = [column for column in columns if _mostly(column.values, _is_reading)]
    measured = [column for column in numeric if not _is_label_or_limit(column)] or numeric
    return [column for column in measured if column.varies] or measured


def _mostly(cells: Sequence[Cell], is_of_kind: Callable[[Cell], bool]) -> bool:
    """Whether more than half of the cells are of a kind."""
    return 2 * sum(map(is_of_kind, cells)) > len(cells)


def _is_reading(cell: Cell) -> bool:
    return is_number(cell) or _cells.is_annotated_number(cell)


def _is_label_or_limit(column: Column) -> bool:
    """Whether a column of numbers holds limits, or only names or describes the units."""
    if column.words & _LIMITS:
        return True
    numbers = [number for number in map(value, column.values) if number is not None]
    if not numbers or not all(number.is_integer() for number in numbers):
        return False
    counts_up = _unused.is_consecutive(numbers, 3) and numbers[0] in (0, 1)
    return counts_up or column.is_name or column.is_note


def _check_summary_rows(table: Table) -> None:
    """Ask about rows that may hold a limit or a summary.

    Any number could be a value, so only a row's label or its place can tell.
    """
    cells = table.cells(table.columns["value"])
    rows = [n for n, cell in cells.items() if is_number(cell) and n not in table.grid.sums]
    suspects = set(_rows_set_apart(table, rows))
    for column in table.unexplained():
        suspects.update(_rows_labelled_as_summary(table, rows, column))
        if column == 0:
            suspects.update(_rows_without_serial(table, rows))
    doubts = sorted(suspects - table.kept)
    if doubts:
        shown = quoted(" ".join(map(text, table.rows[n])).strip() for n in doubts)
        options = skip_or_keep(doubts, "if they are units", "to leave them out")
        table.ask(f"{row_numbers(doubts)} may hold limits or a summary: {shown}.", options)


def _rows_labelled_as_summary(table: Table, rows: list[int], column: int) -> list[int]:
    """The rows with a label such as 'Mean' in a column. It must stand once, before its number."""
    if column >= table.columns["value"]:
        return []
    labelled = [n for n in rows if _SUMMARY_LABEL.fullmatch(words(table.cell(n, column)))]
    labels = {table.cell(n, column) for n in labelled}
    return labelled if len(labels) == len(labelled) else []


def _rows_without_serial(table: Table, rows: list[int]) -> list[int]:
    """The rows that do not start with a number, in a table where most of them do."""
    if not _mostly([table.cell(n, 0) for n in rows], is_number):
        return []
    return [n for n in rows if not re.match(r"\d", text(table.cell(n, 0)))]


def _rows_set_apart(table: Table, rows: list[int]) -> list[int]:
    """A few last rows after a blank one, in a table with no other column to label them."""
    if not table.blank or table.unused():
        return []
    after_gap = [n for n in rows if n > table.blank[-1]]
    return after_gap if 2 * len(after_gap) < len(rows) else []


def _check_missing_values(table: Table) -> None:
    """Ask about units with no value, because those may be the very ones that failed."""
    cells = table.cells(table.columns["value"])
    missing = [n for n, cell in cells.items() if _lacks_value(cell, table.rows[n])]
    if missing:
        cause = f"there is no value in {row_numbers(missing)}."
        table.ask(cause, {"to leave it out": {"skip_rows": missing}})


def _lacks_value(cell: Cell, row: list[Cell]) -> bool:
    """Whether a row is a unit's, and its `cell` for the value holds none."""
    if cell == "":
        return any(map(is_number, row))  # a row of nothing but words may be a note
    return cell == "*" or is_missing(cell)


def _doubt(column: Column) -> Doubt | None:
    """Why a column with no role could matter to measurements, or None if it cannot."""
    if not column.varies or column.is_note or column.is_prose:
        return None
    if column.numbers and column.fits("count") and not column.is_name:
        return Doubt(
            "It may be a count.", {"if so many units had each value": {"count": column.name}}
        )
    if column.words & _LIMITS or column.fits("censored"):
        return Doubt(
            "The rows may not all be the same measurement.", _unused.keep_first_value(column)
        )
    if _could_be_groups(column):
        reason = "Pooling groups, or repeats of one unit, can mislead."
        return Doubt(reason, _unused.keep_first_value(column))
    return None


def _could_be_groups(column: Column) -> bool:
    """Whether a column may split the rows into groups, or into repeats of one unit."""
    names = _cells.filled(column.cells)
    names_each_unit = len(set(names)) == len(names) and len(names) > len(column.cells) / 2
    if names_each_unit or _status.are_states(column.values):
        return False
    if not column.numeric or column.is_name or column.fits("group", "stress"):
        return True
    # Other numbers are a second measurement, unless a few of them come again and again.
    levels = len(column.values)
    return levels <= _MOST_LEVELS and 3 * levels <= len(column.cells)
