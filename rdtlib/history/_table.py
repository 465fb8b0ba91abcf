"""The table in a file: its header, its rows, and errors that say where they are."""

import itertools
import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NoReturn, TypeVar

from rdtlib import _checks
from rdtlib._errors import InputError
from rdtlib._results import listed, plural
from rdtlib.history import _headers, _numbers
from rdtlib.history._grids import HEADER_ROWS, MOST_COLUMNS, Cell, Grid, grids

T = TypeVar("T")

_NAMING = "Name the columns with `columns`, which is `history_columns` in a notebook"
_WHOLE = ("units", "failures", "successes", "count", "number")
_NUMERIC = (*_WHOLE, "time", "stress")
_SUMMARY = re.compile(r"(?i)((grand |sub-?)?totals?|sum|mean|average|overall)\W*")
_LOST = {"", "lost", "missing", "unknown", "na", "n/a", "nan", "null", "none", "?", "-", "–", "—"}


class Table:
    """The rows below the first header that has a column for one role of each of `needed`."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        roles: Sequence[str],
        needed: Sequence[Sequence[str]],
        columns: Mapping[str, str] | None,
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            _checks.refuse("The file", path, "it must be a path, in quotes if it is all digits.")
        self._path = Path(path)
        named = _headers.checked_names(columns, roles)
        grid, top, below = self._find(roles, [*needed, *([role] for role in named)], named)
        self._where = f"{path}, sheet '{grid.sheet}'" if grid.sheet else str(path)
        self._delimiter = grid.delimiter
        self.header = [text(cell) for cell in below[0]]
        self.columns: dict[str, int] = {}
        for role, found in _headers.match(self.header, roles, named).items():
            if len(found) > 1:
                both = listed(f"'{self.header[i]}'" for i in found)
                self.refuse(top, None, f"{both} could each be the {role}. {_NAMING}.")
            self.columns[role] = found[0]
        self.rows: dict[int, list[Cell]] = {}
        for number, row in enumerate(itertools.chain(below[1:], grid.rows), top + 1):
            if any(cell != "" for cell in row):
                self._check_row(number, row)
                self.rows[number] = row
        if not self.rows:
            self.refuse(top, None, "there are no rows below this header.")
        self.blank = [n for n in range(top + 1, max(self.rows)) if n not in self.rows]
        self._decimal = self._decimal_mark()

    def cells(self, column: int) -> dict[int, Cell]:
        """A column by row number."""
        return {n: row[column] if column < len(row) else "" for n, row in self.rows.items()}

    def values(self, role: str, read: Callable[[Cell], T]) -> tuple[T, ...]:
        """A column, with `read` applied to each cell. Its InputError is given a place."""
        found = []
        for row, cell in self.cells(self.columns[role]).items():
            try:
                found.append(read(cell))
            except InputError as error:
                self.refuse(row, role, "the cell is empty." if cell == "" else str(error))
        return tuple(found)

    def numbers(self, role: str, check: Callable[[str, object], T]) -> tuple[T, ...]:
        """A column of numbers."""
        return self.values(role, lambda cell: check("the value", self._number(cell)))

    def times_or_lost(self) -> tuple[float, ...]:
        """The times, with NaN for an empty cell or a word such as 'lost'."""

        def read(cell: Cell) -> float:
            lost = text(cell).lower() in _LOST
            return math.nan if lost else _checks.positive("the value", self._number(cell))

        return self.values("time", read)

    def source(self) -> str:
        """A sentence on what was read."""
        used = [f"'{self.header[i]}' as {role}" for role, i in self.columns.items()]
        rest = [f"'{h}'" for i, h in enumerate(self.header) if h and i not in self.columns.values()]
        return f"Read {plural(len(self.rows), 'row')} of {self._path.name}, with {listed(used)}" + (
            f"; not used: {listed(rest)}." if rest else "."
        )

    def refuse(self, row: int, role: str | None, cause: str) -> NoReturn:
        """Raise an InputError about a row, or a cell."""
        column = f", column '{self.header[self.columns[role]]}'" if role else ""
        raise InputError(f"{self._where}, row {row}{column}: {cause}") from None

    def _find(
        self, roles: Sequence[str], needed: Sequence[Sequence[str]], named: Mapping[str, str]
    ) -> tuple[Grid, int, list[list[Cell]]]:
        """The grid, the number of the header's row, and the rows already read from there on."""
        found, nearest, broken = [], (-1, 0, ["nothing"]), None
        for grid in grids(self._path):
            top: list[list[Cell]] = []
            try:
                top.extend(itertools.islice(grid.rows, HEADER_ROWS))
            except InputError as error:
                broken = grid, error
            headers = []
            for i, row in enumerate(top):
                cells = [text(cell) for cell in row[:MOST_COLUMNS]]
                matched = _headers.match(cells, roles, named)
                if names := [f"'{cell[:40]}'" for cell in cells if cell]:
                    nearest = max(nearest, (len(matched), len(names), names), key=lambda t: t[:2])
                if all(any(role in matched for role in either) for either in needed):
                    headers.append((len(names), -i))
            if headers:
                if broken and broken[0] is grid:
                    raise broken[1]
                # A title can look like a header, but has fewer cells.
                i = -max(headers)[1]
                found.append((len(top[i]), grid, i + 1, top[i:]))
        if not found:
            wanted = listed(dict.fromkeys(named.get(one[0]) or " or ".join(one) for one in needed))
            raise InputError(
                f"{self._path} has no header with {wanted} in its first {HEADER_ROWS} rows. The "
                f"nearest row holds {listed(nearest[2][:12])}. {_NAMING}, as in "
                f"{{{roles[0]}: My header}}."
            )
        if len(found) > 1 and found[0][1].sheet:
            sheets = listed(f"'{grid.sheet}'" for _, grid, _, _ in found)
            raise InputError(f"{self._path} has such a table in sheets {sheets}. Keep only one.")
        return max(found, key=lambda option: option[0])[1:]

    def _check_row(self, number: int, row: list[Cell]) -> None:
        if any(_SUMMARY.fullmatch(text(cell)) for cell in row):
            self.refuse(number, None, "this looks like a summary of the other rows. Delete it.")
        last = max(i for i, name in enumerate(self.header) if name)
        spilt = [
            cell
            for i, cell in enumerate(row[last + 1 :], last + 1)
            if cell != "" and (i >= len(self.header) or text(cell).isdigit())
        ]
        if spilt and self._delimiter:
            self.refuse(
                number,
                None,
                f"'{spilt[0]}' is under no header. Is there a '{self._delimiter}' within a value? "
                "Then put that value in quotes.",
            )

    def _decimal_mark(self) -> str:
        """The one mark that fits every number in the columns that are used."""
        proofs: dict[str, tuple[int, str, Cell]] = {}
        doubts = []
        for role in (role for role in self.columns if role in _NUMERIC):
            for row, cell in self.cells(self.columns[role]).items():
                point, comma = (_numbers.parse(cell, mark) for mark in ".,")
                if point is None or comma is None:
                    if point != comma:
                        proofs.setdefault("." if comma is None else ",", (row, role, cell))
                elif point != comma:
                    doubts.append((row, role, text(cell), point, comma))
        if len(proofs) > 1:
            (first, _, one), (row, role, other) = sorted(proofs.values(), key=lambda p: p[0])
            cause = f"'{other}' has another decimal mark than '{one}' in row {first}."
            self.refuse(row, role, cause)
        if proofs or not doubts:
            return next(iter(proofs), ".")
        for _, role, _, point, comma in doubts:
            if role in _WHOLE and point.is_integer() != comma.is_integer():
                return "." if point.is_integer() else ","
        marks = {_numbers.usual(self._delimiter, d[2], d[1] in _WHOLE) for d in doubts}
        if len(marks) > 1 or (mark := marks.pop()) is None:
            row, role, cell, point, comma = doubts[0]
            self.refuse(
                row,
                role,
                f"'{cell}' could be {min(point, comma):g} or {max(point, comma):g}. If the "
                "first, write it with one more zero. If the second, leave the separators out.",
            )
        return mark

    def _number(self, cell: Cell) -> float:
        if (value := _numbers.parse(cell, self._decimal)) is None:
            _checks.refuse("the value", cell, "it must be a number, with no unit or other text.")
        return value


def text(cell: Cell) -> str:
    """A cell as it would be typed."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"
