"""The table in a file: its columns by role, its rows, and errors that say where they are."""

import itertools
import re
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import NoReturn, TypeVar

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import listed, plural
from rdtlib.history import _cells, _headers, _locate
from rdtlib.history._answers import (
    Answers,
    ColumnWords,
    Options,
    Question,
    skip_or_keep,
)
from rdtlib.history._cells import Cell, Uncalculated, quoted, text
from rdtlib.history._layout import Layout, is_units_row

T = TypeVar("T")

# The form sets this, to show how far a file was read even if it is then refused.
OPENED: ContextVar[list["Table"]] = ContextVar("opened")
# A line that is only drawn across a table, as Markdown and databases do below the header.
_RULED_LINE = re.compile(r":?[-=_]{3,}[-=_:+ ]*")
_MOST_LISTED = 8  # rows or spans of rows in one sentence


class Table:
    """Every row below the header that holds anything, by its number in the file.

    Rows are numbered from 1, as a spreadsheet shows them, and columns from 0.

    Attributes
    ----------
    everything, above, rows : dict
        The rows that hold anything: all of them, those above the header, and those below it that
        have not been left out so far.
    top, last : int
        The row of the header, or 0 if there is none, and the last row that holds anything.
    blank : list of int
        The empty rows between those two.
    skipped, kept, ignored : set of int
        The rows that the user said to leave out and to read, and the columns to ignore.
    typed_header, header : list
        The header as the file has it, and with a name of its own for every column.
    columns : dict
        The column of each role.
    asides : list of str
        The titles and notes, which may say something about the data.
    said : list of str
        The sentences on what was left out or taken for granted.
    remarks : dict
        What to say after the name of a column that is not used.
    doubted : set of int
        The rows that a refusal is about, for the form to mark.
    """

    def __init__(self, path: str, layout: Layout, answers: Answers, said: list[str]) -> None:
        self.path = Path(path)
        self.layout = layout
        self.doubted: set[int] = set()
        OPENED.get([]).append(self)

        found = _locate.locate(self.path, layout, answers)
        self.answers = answers
        self.said = said
        self.grid = found.grid
        sheet = f", sheet '{self.grid.sheet}'" if self.grid.sheet else ""
        self._short_name = f"{self.path.name}{sheet}"
        self._full_name = f"{path}{sheet}"

        self.everything = {n: row for n, row in enumerate(found.rows, 1) if _has_content(row)}
        self.skipped = answers.rows("skip_rows")
        self.kept = answers.rows("keep_rows")
        self.top = found.top
        self.last = max(self.everything)
        self.typed_header = self.everything.get(found.top, [""])
        self._check_named_rows_exist()
        if self.skipped:
            said.append(f"Left out, as told: {row_numbers(self.skipped)}.")
        if found.other_sheets:
            said.append(f"Sheets not read: {quoted(found.other_sheets)}.")

        self.above = self._rows_in(range(1, self.top))
        self.rows = self._rows_in(range(self.top + 1, self.last + 1))
        self.asides = [" ".join(map(text, row)) for row in self.above.values()]
        self.blank = [n for n in range(self.top, self.last) if n not in self.everything]

        self.units = self._take_units_row()
        self.header = self._labelled_header()
        self.decimal = "."
        self.ignored = {self.named("ignore", name) for name in answers.texts("ignore")}
        self.columns: dict[str, int] = {}
        self.remarks: dict[int, str] = {}

    def _check_named_rows_exist(self) -> None:
        for key, numbers in {"skip_rows": self.skipped, "keep_rows": self.kept}.items():
            if max(numbers, default=0) > self.last:
                self.answers.refuse(key, f"the last row of {self._short_name} is {self.last}.")

    def _rows_in(self, span: range) -> dict[int, list[Cell]]:
        """The rows within a span, without those that the user said to leave out."""
        return {n: row for n, row in self.everything.items() if n in span and n not in self.skipped}

    def _take_units_row(self) -> dict[int, str]:
        """Leave out a row of units below the header, and return the unit of each column."""
        first = next(iter(self.rows), None)
        if first is None or first in self.kept:
            return {}
        row = self.rows[first]
        if not (self._dashes_mean_no_units(row) or is_units_row(row)):
            return {}
        self.leave_out([first], f"which gives the units {quoted(filter(None, row))}")
        if self.grid.aligned and len(row) != len(self.typed_header):
            return {}  # there is no telling which unit belongs to which column
        return dict(enumerate(map(text, row)))

    def _dashes_mean_no_units(self, row: list[Cell]) -> bool:
        """Whether a row is all dashes. In a log with no events, that is a lost time instead."""
        has_events = any(_headers.fits(text(cell), "event") for cell in self.typed_header)
        if self.layout.is_log and not has_events:
            return False
        return set(row) - {""} in ({"-"}, {"–"})

    def _labelled_header(self) -> list[str]:
        """The header, with a name of its own for every column."""
        header = [text(cell) for cell in self.typed_header]
        if self.grid.sheet:
            # In a text, a cell beyond the header hints at a stray delimiter. A sheet has none.
            widest = max(map(len, self.rows.values()), default=0)
            header += [""] * (widest - len(header))
        return _headers.labelled(header)

    def cells(self, column: int) -> dict[int, Cell]:
        """The cells of a column, by the numbers of their rows."""
        return {n: row[column] if column < len(row) else "" for n, row in self.rows.items()}

    def cell(self, row: int, column: int) -> Cell:
        """One cell, which a short row may lack."""
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def name(self, role: str) -> str:
        """The header of a role's column."""
        return self.header[self.columns[role]]

    def named(self, key: str, name: str) -> int:
        """The column whose `name` the user gave under this `key` of their words."""
        found = _headers.find(self.header, name)
        if len(found) != 1:
            present = quoted(self.header, 20)
            self.answers.refuse(key, f"the columns of {self._short_name} are {present}.")
        return found[0]

    def unused(self) -> list[int]:
        """The columns that hold something, and have no role."""
        spare = (i for i in range(len(self.header)) if i not in self.columns.values())
        return [i for i in spare if any(cell != "" for cell in self.cells(i).values())]

    def unexplained(self) -> list[int]:
        """The unused columns that the user has not said to ignore."""
        return [i for i in self.unused() if i not in self.ignored]

    def values(self, role: str, read: Callable[[Cell], T]) -> tuple[T, ...]:
        """A role's column, with `read` applied to each cell. Its InputError is given a place."""
        column = self.columns[role]
        found = []
        for row, cell in self.cells(column).items():
            if isinstance(cell, Uncalculated):
                cause = f"the formula {cell} was never calculated. Open the file and save it."
                self.refuse(cause, row, column)
            try:
                found.append(read(cell))
            except InputError as error:
                if cell == "":
                    self._refuse_empty_cell(row, role)
                self.refuse(str(error), row, column)
        return tuple(found)

    def _refuse_empty_cell(self, row: int, role: str) -> NoReturn:
        cause = "the cell is empty."
        if self.grid.sheet:
            cause += " Fill in merged cells."  # only the first of them holds the value
        if role == "time":
            self.ask(cause, {"to leave the row out": {"skip_rows": [row]}}, row, self.columns[role])
        self.refuse(cause, row, self.columns[role])

    def numbers(self, role: str, check: Callable[[str, object], T]) -> tuple[T, ...]:
        """A role's column as numbers, each of which must pass the `check`."""
        return self.values(role, lambda cell: check("the value", self.number(cell)))

    def number(self, cell: Cell) -> float:
        """The number in a cell, which is refused if it holds anything else."""
        number = _cells.parse(cell, self.decimal)
        if number is None:
            rule = "not a percentage" if "%" in text(cell) else "with no unit or other text"
            _checks.refuse("the value", cell, f"it must be a number, {rule}.")
        return number

    def leave_out(self, rows: Iterable[int], why: str) -> None:
        """Drop rows, and say so."""
        numbers = list(rows)
        if numbers:
            self.said.append(f"Left out: {row_numbers(numbers)}, {why}.")
        for number in numbers:
            del self.rows[number]

    def source(self) -> str:
        """The sentences on what was read."""
        used = [f"'{self.header[i]}' as {role}" for role, i in self.columns.items()]
        unused = [f"'{self.header[i]}'{self.remarks.get(i, '')}" for i in self.unused()]
        read = f"Read {plural(len(self.rows), 'row')} of {self._short_name}, with {listed(used)}"
        if unused:
            read += f"; not used: {listed(unused)}"
        return " ".join([f"{read}.", *self._workbook_remarks(), *self.said])

    def _workbook_remarks(self) -> list[str]:
        """The sentences on where a spreadsheet shows its user something other than was read."""
        hidden_rows = self.grid.hidden_rows & set(self.rows)
        hidden_columns = self.grid.hidden_columns & set(self.columns.values())
        struck_rows = self.grid.struck & set(self.rows)
        hidden = []
        if self.grid.hidden:
            hidden.append("the sheet")
        if hidden_rows:
            hidden.append(row_numbers(hidden_rows))
        if hidden_columns:
            hidden.append(quoted(self.header[i] for i in sorted(hidden_columns)))

        remarks = []
        if hidden:
            remarks.append(f"Hidden, and read all the same: {listed(hidden)}.")
        if struck_rows:
            remarks.append(f"Struck through, and read all the same: {row_numbers(struck_rows)}.")
        if self.grid.commented:
            remarks.append("The workbook has comments on cells, which were not read.")
        return remarks

    def refuse(self, cause: str, row: int | None = None, column: int | None = None) -> NoReturn:
        """Raise an InputError about a row, a column or a cell."""
        if row:
            self.doubted.add(row)
        raise InputError(self._with_place(cause, row, column)) from None

    def ask(
        self,
        cause: str,
        options: Options,
        row: int | None = None,
        column: int | None = None,
        stored: ColumnWords | None = None,
    ) -> NoReturn:
        """Raise a Question about a row, a column or a cell, which any of the `options` settles.

        `stored` are the words to assume for a stored result, as `Question` explains.
        """
        if row:
            self.doubted.add(row)
        for words in options.values():
            # A span such as '1-9' is a whole block to leave out, and not the rows at fault.
            self.doubted.update(n for n in words.get("skip_rows", ()) if isinstance(n, int))
        raise Question(self._with_place(cause, row, column), options, stored)

    def ask_if_data(self, cause: str, row: int) -> NoReturn:
        """Ask whether a row is data or is to be left out. In a log it may also be the end."""
        options = skip_or_keep([row], "if it is data")
        if self.layout.is_log and row == self.last:
            options["if it ends the log"] = {"keep_rows": [row], "end_row": row}
        self.ask(cause, options, row, stored={"keep_rows": [row]})

    def _with_place(self, cause: str, row: int | None, column: int | None) -> str:
        place = self._full_name
        if row:
            place += f", row {row}"
        if column is not None:
            place += f", column '{self.header[column]}'"
        return f"{place}: {cause}"

    def unit(self, column: int, units: Mapping[str, str]) -> str:
        """The unit of a column, from its header or the row below."""
        return _headers.unit(self.heading(column), units)

    def heading(self, column: int) -> str:
        """A column's header with the cell of units below it."""
        return f"{self.header[column]} {self.units.get(column, '')}".strip()


def _has_content(row: list[Cell]) -> bool:
    return any(cell != "" and not _RULED_LINE.fullmatch(text(cell)) for cell in row)


def row_numbers(numbers: Iterable[int]) -> str:
    """Some rows as a sentence names them, such as 'row 4' or 'rows 2 to 5 and 9'."""
    ordered = sorted(numbers)
    parts: list[str] = []
    # Within a run of consecutive rows, each number exceeds its position by the same amount.
    for _, run in itertools.groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        rows = [number for _, number in run]
        if len(rows) > 2:
            parts.append(f"{rows[0]} to {rows[-1]}")
        else:
            parts.extend(map(str, rows))
    if len(parts) > _MOST_LISTED:
        return f"rows {listed([*parts[:_MOST_LISTED], 'others'])} ({len(ordered):,} in all)"
    noun = "rows" if len(ordered) > 1 else "row"
    return f"{noun} {listed(parts)}"
