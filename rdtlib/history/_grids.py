"""A file as rows of cells, before anything is known of what they mean."""

import csv
import io
import itertools
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from rdtlib import _checks, _text
from rdtlib._errors import InputError

MOST_BYTES = 20_000_000
MOST_COLUMNS = 200
HEADER_ROWS = 50  # the header must be among the first so many

Cell = str | float


@dataclass(frozen=True)
class Grid:
    """One way to read a file: a sheet of a workbook, or its text split at one delimiter."""

    rows: Iterator[list[Cell]]
    sheet: str = ""
    delimiter: str = ""


def grids(path: Path) -> list[Grid]:
    """Every way to read the file. Its content decides, not its name."""
    raw = _text.read(path, MOST_BYTES)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if raw.startswith(b"PK\x03\x04"):
        return _sheets(raw, path)
    text = _text.decode(raw, path).replace("\r\r\n", "\n")
    return [Grid(_limited(_split(text, mark, path), path), delimiter=mark) for mark in "\t;,|"]


def _split(text: str, delimiter: str, path: Path) -> Iterator[list[Cell]]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    read = 0
    try:
        for row in reader:
            # A quote that is never closed would swallow the rows below it into one cell.
            swallowed = any("\n" in cell and cell.count(delimiter) >= len(row) - 1 for cell in row)
            if swallowed and read and len(row) > 1:
                raise csv.Error("a quote is not closed on its line")
            read = reader.line_num
            yield [" ".join(cell.split()) for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}, row {read + 1}: {error}. Check the quotes there.") from None


def _sheets(raw: bytes, path: Path) -> list[Grid]:
    # Imported here because it is slow to load.
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).filelist) > 1e8:
            raise InputError(f"{path} unpacks to over 100 MB. Save the one sheet as CSV.")
        with warnings.catch_warnings(action="ignore"):  # about styles and other trimmings
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=computed)
                for computed in (True, False)
            )
        found = []
        for pair in zip(values.worksheets, formulas.worksheets, strict=True):
            for sheet in pair:
                # Some programs state a wrong size, which would cut the sheet short.
                sheet.reset_dimensions()
            rows = zip(*(sheet.iter_rows(values_only=True) for sheet in pair), strict=True)
            cells = ([*map(_cell, row[:MOST_COLUMNS], typed)] for row, typed in rows)
            found.append(Grid(iter(list(_limited(cells, path))), sheet=pair[0].title))
        return found
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(f"{path} is not a readable xlsx file ({error}). Save it as CSV.") from None


def _cell(value: object, typed: object) -> Cell:
    """A formula that was never calculated stays as text, so that it cannot pass for a blank."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return " ".join(str(typed or "" if value is None else value).split())


def _limited(rows: Iterable[list[Cell]], path: Path) -> Iterator[list[Cell]]:
    remaining = iter(rows)
    yield from itertools.islice(remaining, _checks.MOST_ROWS + HEADER_ROWS)
    if any(cell != "" for row in itertools.islice(remaining, 2**20) for cell in row):
        raise InputError(f"{path} has over {_checks.MOST_ROWS:,} rows, which is the limit.")
