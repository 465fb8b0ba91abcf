"""The table in a file: its columns by role, its rows, and errors that say where they are."""

import itertools
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from pathlib import Path
from typing import NoReturn, TypeVar

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import listed, plural
from rdtlib.history import _cells, _headers, _locate
from rdtlib.history._answers import Answers, Question, Words, doubt_error, names
from rdtlib.history._cells import Cell, Uncalculated, quoted, text
from rdtlib.history._locate import Layout

T = TypeVar("T")

# The form sets this, to show how far a file was read even if it is then refused.
OPENED: ContextVar[list["Table"]] = ContextVar("opened")
_MOST_ASSUMED = 20  # answers given for a stored result, so that a repeated question cannot loop
_RULE = re.compile(r":?[-=_]{3,}[-=_:+ ]*")


class Table:
    """Every row below the header that holds anything, by its number in the file.

    `said` gathers the sentences on what was left out or taken for granted.
    """

    def __init__(self, path: str, layout: Layout, answers: Answers, said: list[str]) -> None:
        self.path, self.layout = Path(path), layout
        self.doubted: set[int] = set()  # the rows that a refusal is about, for the form to mark
        OPENED.get([]).append(self)
        found = _locate.locate(self.path, layout, answers)
        self.answers, self.said, self.grid = answers, said, found.grid
        sheet = f", sheet '{self.grid.sheet}'" if self.grid.sheet else ""
        self._name, self._where = f"{Path(path).name}{sheet}", f"{path}{sheet}"
        self.everything = everything = {
            n: row
            for n, row in enumerate(found.rows, 1)
            if any(cell != "" and not _RULE.fullmatch(text(cell)) for cell in row)
        }
        self.skipped, self.kept = answers.rows("skip_rows"), answers.rows("keep_rows")
        self.top, self.last = found.top, max(everything)
        self.typed_header = everything.get(found.top, [""])
        for key, numbers in {"skip_rows": self.skipped, "keep_rows": self.kept}.items():
            if max(numbers, default=0) > self.last:
                answers.refuse(key, f"the last row of {self._name} is {self.last}.")
        if self.skipped:
            said.append(f"Left out, as told: {row_numbers(self.skipped)}.")
        if found.other_sheets:
            said.append(f"Sheets not read: {quoted(found.other_sheets)}.")
        left = {n: row for n, row in everything.items() if n not in self.skipped}
        self.above = {n: row for n, row in left.items() if n < self.top}
        self.rows = {n: row for n, row in left.items() if n > self.top}
        self.asides = [" ".join(map(text, row)) for row in self.above.values()]  # titles and notes
        self.blank = [n for n in range(self.top, self.last) if n not in everything]
        self.header, self.decimal = self._header(), "."
        self.ignored = {self.named("ignore", name) for name in answers.texts("ignore")}
        self.columns: dict[str, int] = {}
        self.remarks: dict[int, str] = {}  # on columns that are not used

    def cells(self, column: int) -> dict[int, Cell]:
        """A column by row number."""
        return {n: row[column] if column < len(row) else "" for n, row in self.rows.items()}

    def cell(self, row: int, column: int) -> Cell:
        """One cell, which a short row may lack."""
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def name(self, role: str) -> str:
        """The header of a role's column."""
        return self.header[self.columns[role]]

    def named(self, key: str, name: str) -> int:
        """The column that the user named."""
        if len(found := _headers.find(self.header, name)) != 1:
            self.answers.refuse(key, f"the columns of {self._name} are {quoted(self.header, 20)}.")
        return found[0]

    def unused(self) -> list[int]:
        """The columns that hold something, and have no role."""
        spare = (i for i in range(len(self.header)) if i not in self.columns.values())
        return [i for i in spare if any(cell != "" for cell in self.cells(i).values())]

    def values(self, role: str, read: Callable[[Cell], T]) -> tuple[T, ...]:
        """A column, with `read` applied to each cell. Its InputError is given a place."""
        found, column = [], self.columns[role]
        for row, cell in self.cells(column).items():
            if isinstance(cell, Uncalculated):
                cause = f"the formula {cell} was never calculated. Open the file and save it."
                self.refuse(cause, row, column)
            try:
                found.append(read(cell))
            except InputError as error:
                empty = "the cell is empty." + " Fill in merged cells." * bool(self.grid.sheet)
                if cell == "" and role == "time":
                    self.ask(empty, {"to leave the row out": {"skip_rows": [row]}}, row, column)
                self.refuse(empty if cell == "" else str(error), row, column)
        return tuple(found)

    def numbers(self, role: str, check: Callable[[str, object], T]) -> tuple[T, ...]:
        """A column of numbers."""
        return self.values(role, lambda cell: check("the value", self.number(cell)))

    def number(self, cell: Cell) -> float:
        """A cell that must be a number."""
        if (value := _cells.parse(cell, self.decimal)) is None:
            rule = "not a percentage" if "%" in text(cell) else "with no unit or other text"
            _checks.refuse("the value", cell, f"it must be a number, {rule}.")
        return value

    def leave_out(self, rows: Iterable[int], why: str) -> None:
        """Drop rows, and say so."""
        if numbers := list(rows):
            self.said.append(f"Left out: {row_numbers(numbers)}, {why}.")
        for number in numbers:
            del self.rows[number]

    def source(self) -> str:
        """The sentences on what was read."""
        used = [f"'{self.header[i]}' as {role}" for role, i in self.columns.items()]
        rest = [f"'{self.header[i]}'{self.remarks.get(i, '')}" for i in self.unused()]
        first = f"Read {plural(len(self.rows), 'row')} of {self._name}, with {listed(used)}"
        hidden = ["the sheet"] * self.grid.hidden
        if rows := self.grid.hidden_rows & set(self.rows):
            hidden.append(row_numbers(rows))
        if columns := self.grid.hidden_columns & set(self.columns.values()):
            hidden.append(quoted(self.header[i] for i in sorted(columns)))
        said = [f"Hidden, and read all the same: {listed(hidden)}."] if hidden else []
        if rows := self.grid.struck & set(self.rows):
            said.append(f"Struck through, and read all the same: {row_numbers(rows)}.")
        said += ["The workbook has comments on cells, which were not read."] * self.grid.commented
        return " ".join(
            [first + (f"; not used: {listed(rest)}." if rest else "."), *said, *self.said]
        )

    def refuse(self, cause: str, row: int | None = None, column: int | None = None) -> NoReturn:
        """Raise an InputError about a row, a column or a cell."""
        if row:
            self.doubted.add(row)
        raise InputError(self._at(cause, row, column)) from None

    def ask(
        self,
        cause: str,
        options: Mapping[str, Words],
        row: int | None = None,
        column: int | None = None,
        stored: Words | None = None,
    ) -> NoReturn:
        """The same, for a doubt that the user's words can settle."""
        if row:
            self.doubted.add(row)
        for words in options.values():
            self.doubted.update(n for n in words.get("skip_rows", ()) if isinstance(n, int))
        raise Question(self._at(cause, row, column), options, stored)

    def _at(self, cause: str, row: int | None, column: int | None) -> str:
        place = "" if column is None else f", column '{self.header[column]}'"
        return f"{self._where}{f', row {row}' if row else ''}{place}: {cause}"

    def _header(self) -> list[str]:
        """The header with any row of units. A column with no name, or a repeated one, gets one."""
        header = [text(cell) for cell in self.typed_header]
        self.units: dict[int, str] = {}
        first = next(iter(self.rows), None)
        units = [] if first is None or first in self.kept else self.rows[first]
        # Dashes alone say that there are no units. In a bare log they are a lost time.
        events = any(_headers.fits(name, "event") for name in header)
        bare_log = "between" in self.layout.roles and not events
        dashes = set(units) - {""} in ({"-"}, {"–"}) and not bare_log
        if first and (dashes or _locate.is_units_row(units)):
            self.leave_out([first], f"which gives the units {quoted(filter(None, units))}")
            if not self.grid.aligned or len(units) == len(header):
                self.units = dict(enumerate(map(text, units)))
        if self.grid.sheet:
            header += [""] * (max(map(len, self.rows.values()), default=0) - len(header))
        return _headers.labelled(header)

    def unit(self, column: int, units: Mapping[str, str]) -> str:
        """The unit of a column, from its header or the row below."""
        return _headers.unit(self.heading(column), units)

    def heading(self, column: int) -> str:
        """A column's header with the cell of units below it."""
        return f"{self.header[column]} {self.units.get(column, '')}".strip()


def settled(read: Callable[[Table], T], path: object, layout: Layout, words: object) -> T:
    """What `read` makes of the file's table, or its question as an InputError.

    A result of the first release must still open. So for a file that is listed under "stored",
    each question is answered as that release read the file, and the table says so.
    """
    try:
        return _read_until_settled(read, path, layout, words)
    except InputError as error:
        error.parameter = names().file
        raise


def _read_until_settled(
    read: Callable[[Table], T], path: object, layout: Layout, words: object
) -> T:
    answers, assumed = Answers(words, layout.roles, layout.extras), list[str]()
    if not isinstance(path, str | os.PathLike):
        _checks.refuse("The file", path, "it must be a path, in quotes if it is all digits.")
    while True:
        try:
            return read(Table(os.fspath(path), layout, answers, list(assumed)))
        except Question as question:
            was_stored = str(path) in answers.texts("stored")
            if not was_stored or not question.stored or len(assumed) >= _MOST_ASSUMED:
                ways = {
                    condition: answers.extended(more).words
                    for condition, more in question.options.items()
                }
                raise doubt_error(question.cause, ways) from None
            answers = answers.extended(question.stored)
            assumed.append(f"Assumed, as in the stored result: {question.stored}.")


def row_numbers(numbers: Iterable[int]) -> str:
    """'row 4', 'rows 2 to 5 and 9'."""
    ordered = sorted(numbers)
    parts: list[str] = []
    for _, run in itertools.groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        rows = [number for _, number in run]
        parts += [f"{rows[0]} to {rows[-1]}"] if len(rows) > 2 else map(str, rows)
    more = f" ({len(ordered):,} in all)" * (len(parts) > 8)
    return f"row{'s' * (len(ordered) > 1)} {listed(parts[:8] + ['others'] * bool(more))}{more}"
