"""One measured value for each unit."""

import os
from dataclasses import dataclass

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _roles, _rows, _status, _unused
from rdtlib.history._answers import Answers, Words, settled
from rdtlib.history._cells import quoted, value, vocabulary
from rdtlib.history._locate import Layout
from rdtlib.history._table import Table

_LAYOUT = Layout(roles=("value",), needed=(("value",),))
_LIMITS = vocabulary("lsl usl limit limits spec nominal target tolerance")


@dataclass(frozen=True, kw_only=True, repr=False)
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
    """

    values: tuple[float, ...]
    name: str
    source: str

    def __str__(self) -> str:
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
        Words that settle what the file leaves in doubt. "value" takes the header of the column.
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
    return settled(_read, path, Answers(columns, _LAYOUT.roles, _LAYOUT.extras))


def _read(path: str | os.PathLike[str], answers: Answers, said: list[str]) -> Measurements:
    table = Table(path, _LAYOUT, answers, said)
    table.columns = {"value": _column(table)}
    _rows.account(table, [table.columns["value"]])
    table.decimal = _roles.decimal_mark(table)
    values = table.numbers("value", _checks.number)
    _unused.account(table, _doubt)
    return Measurements(values=values, name=table.name("value"), source=table.source())


def _column(table: Table) -> int:
    if "value" in table.answers:
        return table.named("value", table.answers.names["value"])
    columns = [_unused.Column(table, i) for i in table.unused() if i not in table.ignored]
    numeric = [
        c for c in columns if 2 * sum(value(v) is not None for v in c.values) > len(c.values)
    ]
    for unlikely in (_describes, lambda column: not column.varies):
        numeric = [column for column in numeric if not unlikely(column)] or numeric
    if not numeric:
        table.refuse(f"none of {quoted(table.header)} holds numbers with no other text.", table.top)
    if len(numeric) > 1 or (len(columns) > 1 and _describes(numeric[0])):
        ways: dict[str, Words] = {f"to use '{c.name}'": {"value": c.name} for c in numeric[:6]}
        cause = f"{quoted(c.name for c in numeric)} could be the value. If several columns hold "
        table.ask(f"{cause}the same measurement, put them in one.", ways, table.top)
    return numeric[0].index


def _describes(column: _unused.Column) -> bool:
    whole = all(number.is_integer() for number in map(value, column.values) if number is not None)
    return column.is_name or (column.is_note and whole) or bool(column.words & _LIMITS)


def _doubt(column: _unused.Column) -> _unused.Doubt:
    if not column.varies or column.is_note or column.is_prose:
        return None
    if column.numeric and column.fits("count") and not column.is_name and not column.distinct:
        return "If it counts the units with each value, give each unit a row.", {}
    if column.words & _LIMITS or column.fits("censored"):
        return "The rows may not all be the same measurement.", _unused.only_first(column)
    if column.distinct or _status.are_states(column.values):
        return None
    if column.numeric and not (column.is_name or column.fits("group", "stress")):
        few = 3 * len(column.values) <= len(column.cells) and len(column.values) <= 8
        if not few:
            return None  # another measurement
    return "Pooling groups, or repeats of one unit, can mislead.", _unused.only_first(column)
