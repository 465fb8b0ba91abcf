"""One measured value for each unit."""

import os
import re
from collections.abc import Callable, Sequence

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _cells, _roles, _rows, _status, _unused
from rdtlib.history._answers import Ways, Words, skip_or_keep
from rdtlib.history._cells import Cell, is_missing, quoted, text, value, vocabulary, words
from rdtlib.history._locate import Layout
from rdtlib.history._table import Table, row_numbers, settled

_LAYOUT = Layout(roles=("value", "count"), needed=(("value",),))
_LIMITS = vocabulary("lsl usl limit limits spec nominal target tolerance tol")
_SUMMARY = re.compile(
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


def measurements(path: str | os.PathLike[str], *, columns: Words | None = None) -> Measurements:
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
    return settled(_read, path, _LAYOUT, columns)


def _read(table: Table) -> Measurements:
    table.columns = {"value": _column(table)}
    if "count" in table.answers:
        table.columns["count"] = table.named("count", table.answers.names["count"])
    _check_rows(table)
    _rows.account(table, list(table.columns.values()))
    table.decimal = _roles.decimal_mark(table)
    values = table.numbers("value", _checks.number)
    if "count" in table.answers:
        counts = table.numbers("count", _checks.count)
        _checks.count("The number of units in the file", sum(counts), 1, _checks.MOST_ROWS)
        values = tuple(one for one, n in zip(values, counts, strict=True) for _ in range(n))
    _unused.account(table, _doubt)
    others = (_unused.Column(table, i) for i in table.unused() if i not in table.ignored)
    return Measurements(
        values=values,
        name=table.name("value"),
        source=table.source(),
        limits=tuple(
            (one.name, tuple(n for c in one.values if (n := value(c, table.decimal)) is not None))
            for one in others
            if one.words & _LIMITS - {"nominal", "target"}
        ),
    )


def _column(table: Table) -> int:
    if "value" in table.answers:
        return table.named("value", table.answers.names["value"])
    taken = table.ignored | {table.named("count", name) for name in table.answers.texts("count")}
    columns = [_unused.Column(table, i) for i in table.unused() if i not in taken]
    numeric = [column for column in columns if _mostly(column.values, _is_reading)]
    for unlikely in (_describes, lambda column: not column.varies):
        numeric = [column for column in numeric if not unlikely(column)] or numeric
    if not numeric:
        table.refuse(f"none of {quoted(table.header)} holds numbers.", table.top)
    if len(numeric) > 1 or (len(columns) > 1 and _describes(numeric[0])):
        ways: Ways = {f"to use '{c.name}'": {"value": c.name} for c in numeric[:6]}
        cause = f"{quoted(c.name for c in numeric)} could be the value. If several columns hold "
        table.ask(f"{cause}the same measurement, put them in one.", ways, table.top)
    if _cells.is_dressed(name := numeric[0].name) or _cells.is_no_reading(name):
        cause = f"'{name}' may be a unit's result. If so, give it as a number, below a header."
        table.ask(cause, {"if it is the header": {"value": name}}, table.top)
    return numeric[0].index


def _mostly(cells: Sequence[Cell], kind: Callable[[Cell], object]) -> bool:
    return 2 * sum(bool(kind(cell)) for cell in cells) > len(cells)


def _is_reading(cell: Cell) -> bool:
    return value(cell) is not None or _cells.is_dressed(cell)


def _describes(column: _unused.Column) -> bool:
    numbers = [number for number in map(value, column.values) if number is not None]
    whole = bool(numbers) and all(number.is_integer() for number in numbers)
    named = column.is_name or (_unused.is_consecutive(numbers, 3) and numbers[0] in (0, 1))
    return (whole and (named or column.is_note)) or bool(column.words & _LIMITS)


def _check_rows(table: Table) -> None:
    """Any number could be a value, so only its label or its place tells a limit or a summary."""
    own = table.cells(table.columns["value"])
    rows = [n for n, cell in own.items() if value(cell) is not None and n not in table.grid.sums]
    odd: set[int] = set()
    for i in (i for i in table.unused() if i not in table.ignored):
        cells = {n: table.cell(n, i) for n in rows}
        labelled = [n for n, cell in cells.items() if _SUMMARY.fullmatch(words(cell))]
        # A summary's label stands once, and before its number.
        if i < table.columns["value"] and len({cells[n] for n in labelled}) == len(labelled):
            odd.update(labelled)
        if i == 0 and _mostly([*cells.values()], lambda cell: value(cell) is not None):
            odd.update(n for n, cell in cells.items() if not re.match(r"\d", text(cell)))
    if table.blank and 2 * len(last := [n for n in rows if n > table.blank[-1]]) < len(rows):
        odd.update(last if not table.unused() else ())
    if doubts := sorted(odd - table.kept):
        shown = quoted(" ".join(map(text, table.rows[n])).strip() for n in doubts)
        ways = skip_or_keep(doubts, "if they are units", "to leave them out")
        table.ask(f"{row_numbers(doubts)} may hold limits or a summary: {shown}.", ways)
    if empty := [
        n
        for n, cell in own.items()
        if cell == "*"
        or (is_missing(cell) and any(value(one) is not None for one in table.rows[n]))
        or (cell != "" and is_missing(cell))
    ]:
        table.ask(
            f"there is no value in {row_numbers(empty)}.", {"to go without": {"skip_rows": empty}}
        )


def _doubt(column: _unused.Column) -> _unused.Doubt:
    if not column.varies or column.is_note or column.is_prose:
        return None
    if column.numbers and column.fits("count") and not column.is_name:
        return "It may be a count.", {"if so many units had each value": {"count": column.name}}
    if column.words & _LIMITS or column.fits("censored"):
        return "The rows may not all be the same measurement.", _unused.only_first(column)
    named = [cell for cell in column.cells if cell != ""]
    if len(set(named)) == len(named) > len(column.cells) / 2 or _status.are_states(column.values):
        return None
    if column.numeric and not (column.is_name or column.fits("group", "stress")):
        few = 3 * len(column.values) <= len(column.cells) and len(column.values) <= 8
        if not few:
            return None  # another measurement
    return "Pooling groups, or repeats of one unit, can mislead.", _unused.only_first(column)
