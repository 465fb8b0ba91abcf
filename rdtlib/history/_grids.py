"""A file as rows of cells, before anything is known of what they mean."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib.history._cells import Cell

MOST_BYTES = 20_000_000
MOST_COLUMNS = 200
HEADER_ROWS = 50  # the header must be among the first so many
_SPREADSHEET_ROWS = 2**20  # a spreadsheet may save this many rows, however few are filled

# The cells of a line whose columns are only lined up: first by tabs or runs of spaces, then by
# any space, where a unit in brackets stays with its header.
_ALIGNED = {
    "\t": re.compile(r"\S+(?: \S+)*"),
    " ": re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?'),
}


@dataclass
class Grid:
    """One way to read a file: a sheet of a workbook, or its text split in one way.

    In an `aligned` grid an empty cell leaves no trace. The last four fields go by row number,
    and grow as the rows are read.
    """

    rows: Iterator[list[Cell]] = field(default_factory=lambda: iter(()))
    sheet: str = ""
    delimiter: str = ""
    aligned: bool = False
    hidden: bool = False
    commented: bool = False
    hidden_columns: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    struck: set[int] = field(default_factory=set)
    sums: set[int] = field(default_factory=set)  # rows with a formula over their own column
    quoted_lines: dict[int, list[list[str]]] = field(default_factory=dict)  # inside a cell


def text_grids(text: str, path: Path) -> list[Grid]:
    """Every way to split the text, the likeliest first."""
    grids = [Grid(delimiter=mark) for mark in "\t;,|"]
    grids += [Grid(delimiter=mark, aligned=True) for mark in _ALIGNED]
    text = text.replace("\r\r\n", "\n")  # from a program that ended each line twice on Windows
    for grid in grids:
        rows = _aligned_rows(text, grid) if grid.aligned else _delimited_rows(text, grid, path)
        grid.rows = limited(rows, path)
    return grids


def limited(rows: Iterable[list[Cell]], path: Path) -> Iterator[list[Cell]]:
    """Pass the rows on, and refuse the file if any beyond the limit holds something."""
    remaining = iter(rows)
    yield from itertools.islice(remaining, _checks.MOST_ROWS + HEADER_ROWS)
    if any(cell != "" for row in itertools.islice(remaining, _SPREADSHEET_ROWS) for cell in row):
        raise InputError(f"{path} has over {_checks.MOST_ROWS:,} rows, which is the limit.")


def _delimited_rows(text: str, grid: Grid, path: Path) -> Iterator[list[Cell]]:
    """The rows of a text in which a delimiter sets the cells apart."""
    lines = io.StringIO(text, newline=None)
    number = 0
    try:
        for row in csv.reader(lines, delimiter=grid.delimiter, skipinitialspace=True):
            number += 1
            for i, cell in enumerate(row):
                # A stray quote swallows delimiters and lines. They are kept, to be checked later.
                if "\n" in cell or cell.startswith(grid.delimiter):
                    first, *rest = (line.split(grid.delimiter) for line in cell.split("\n"))
                    grid.quoted_lines.setdefault(number, []).extend([[""] * i + first, *rest])
            yield [" ".join(cell.split()) for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1}: {error}. Check the quotes there.") from None


def _aligned_rows(text: str, grid: Grid) -> Iterator[list[Cell]]:
    """The rows of a text whose columns are only lined up."""
    lines = io.StringIO(text, newline=None)
    rows = ([cell.strip('"') for cell in _ALIGNED[grid.delimiter].findall(one)] for one in lines)
    top: list[list[Cell]] = list(itertools.islice(rows, 3))
    # R and pandas print the rows' numbers under no header.
    numbered = [row[0] for row in top[1:] if len(row) == len(top[0]) + 1]
    if text[:1] in '" ' and numbered in (["0", "1"], ["1", "2"]):
        top[0].insert(0, "row")
    yield from itertools.chain(top, rows)
