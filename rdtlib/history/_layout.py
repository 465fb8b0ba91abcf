"""What a reader looks for in a file, and how a header is told from the rows around it."""

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from rdtlib.history import _cells, _headers
from rdtlib.history._answers import Answers
from rdtlib.history._cells import Cell, is_missing, is_number, text
from rdtlib.history._grids import MOST_COLUMNS, Grid

NEEDS_TIMES = "This method needs the time of each failure. The worksheet fit-life takes intervals."


@dataclass(frozen=True)
class Layout:
    """What a reader looks for. A header has a column for one role of each of `needed`."""

    roles: tuple[str, ...]
    needed: tuple[tuple[str, ...], ...]
    extras: tuple[str, ...] = ()  # its other words in `columns`

    @property
    def is_log(self) -> bool:
        """Whether this is a failure log, the one kind of table whose rows may lack a number."""
        return "between" in self.roles

    def match(self, row: Sequence[Cell], answers: Answers) -> dict[str, list[int]]:
        """The columns that could have each role, if this row is the header."""
        cells = _headers.labelled([text(cell) for cell in row[:MOST_COLUMNS]])
        return _headers.match(cells, self.roles, answers.names, answers.texts("ignore"))

    def is_met_by(self, roles: Collection[str]) -> bool:
        """Whether these roles include all that the reader needs."""
        return all(any(role in roles for role in either) for either in self.needed)

    def is_header(self, row: Sequence[Cell], answers: Answers) -> bool:
        """Whether a row has every column that is needed, and every one that the user named."""
        found = self.match(row, answers)
        return self.is_met_by(found) and all(role in found for role in answers.names)

    def is_odd_result(self, row: Sequence[Cell], below: Sequence[Cell]) -> bool:
        """Whether a row with no number is a unit's result all the same, and not a header.

        The doubt arises only for measurements, where any word may be a header. The row is a result
        if it has something in a number's place, or a serial number like the one `below`.
        """
        if "value" not in self.roles:
            return False
        pairs = itertools.zip_longest(map(text, row), map(text, below), fillvalue="")
        return any(
            _stands_for_a_number(cell) or _differ_only_in_digits(cell, other)
            for cell, other in pairs
            if cell
        )


def _stands_for_a_number(cell: str) -> bool:
    return _cells.is_annotated_number(cell) or _cells.is_no_reading(cell) or is_missing(cell)


def _differ_only_in_digits(one: str, other: str) -> bool:
    return one != other and re.sub(r"\d+", "0", one) == re.sub(r"\d+", "0", other)


def is_units_row(row: Sequence[Cell]) -> bool:
    """Whether a row only gives the units of the header above it."""
    cells = [text(cell) for cell in row if cell not in ("", "-", "–")]
    if not cells or any(is_missing(cell) or re.match(r"\W?\d", cell) for cell in cells):
        return False
    units = [cell for cell in cells if _headers.is_unit(cell) and not _cells.is_no_reading(cell)]
    # F, S and C are statuses too, so they count as units only in a row of nothing but units.
    sure = any(cell.upper() not in "FSC" for cell in units) or len(units) == len(row)
    return sure and 2 * len(units) >= len(cells)


def is_lined_up(row: Sequence[Cell], header: Sequence[Cell], grid: Grid) -> bool:
    """Whether each cell of a row is surely under its own header."""
    if not grid.aligned or len(row) == len(header):
        return True
    # A last column of notes may be empty, or be split into several words.
    last = len(header) - 1
    if _headers.main_words(text(header[last])).rstrip("s") not in ("note", "comment", "remark"):
        return False
    if len(row) <= last:
        return len(row) == last
    return not is_number(row[last])
