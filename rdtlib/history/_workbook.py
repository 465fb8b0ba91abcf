"""The sheets of an xlsx file, with what a spreadsheet shows and what it hides."""

import io
import re
import warnings
import zipfile
from datetime import timedelta
from pathlib import Path
from typing import Any

from rdtlib._core._errors import InputError
from rdtlib.history._cells import Cell, Uncalculated
from rdtlib.history._grids import MOST_COLUMNS, Grid, limited

_MOST_UNPACKED_BYTES = 100_000_000  # a small archive can unpack to more than memory holds
_EQUALS_TRUE = rb'=["\'](?:1|true)["\']'  # the value of an XML attribute that is switched on


def sheets(raw: bytes, path: Path) -> list[Grid]:
    """A grid for each sheet."""
    # Imported here because it is slow to load.
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
        if sum(part.file_size for part in archive.filelist) > _MOST_UNPACKED_BYTES:
            raise InputError(f"{path} unpacks to over 100 MB. Save the one sheet as CSV.")
        with warnings.catch_warnings(action="ignore"):  # about styles and other trimmings
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=computed)
                for computed in (True, False)
            )
        deferred = _defers_calculation(archive)
        pairs = zip(values.worksheets, formulas.worksheets, strict=True)
        return [_grid(*pair, archive, deferred, path) for pair in pairs]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(f"{path} is not a readable xlsx file ({error}). Save it as CSV.") from None


def _defers_calculation(archive: zipfile.ZipFile) -> bool:
    """Whether the workbook asks the spreadsheet to calculate its formulas on opening.

    A program that cannot calculate does so, and stores 0 for each formula. The XML is searched
    directly because openpyxl reports the request even where it is absent.
    """
    books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
    return any(re.search(b"fullCalcOnLoad" + _EQUALS_TRUE, archive.read(name)) for name in books)


def _grid(values: Any, formulas: Any, archive: zipfile.ZipFile, deferred: bool, path: Path) -> Grid:
    """The grid of one sheet, which is opened once for its `values` and once for its `formulas`."""
    grid = Grid(sheet=values.title, hidden=values.sheet_state != "visible")
    grid.commented = any("comment" in name.lower() for name in archive.namelist())
    _note_hidden_cells(grid, archive.read(values._worksheet_path))
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut it short
    rows = _read_rows(grid, values, formulas, deferred, path)
    while rows and all(map(_shows_nothing, rows[-1])):
        rows.pop()
    grid.rows = iter(rows)
    return grid


def _note_hidden_cells(grid: Grid, xml: bytes) -> None:
    """Find the hidden rows and columns in a sheet's XML, which openpyxl's fast mode omits."""
    for tag in re.finditer(rb"<(?:\w+:)?(row|col) [^>]*\bhidden" + _EQUALS_TRUE + rb"[^>]*>", xml):
        place = {key: int(n) for key, n in re.findall(rb'\b(r|min|max)=["\'](\d+)', tag[0])}
        if tag[1] == b"col":
            grid.hidden_columns.update(range(place[b"min"] - 1, min(place[b"max"], MOST_COLUMNS)))
        elif b"r" in place:
            grid.hidden_rows.add(place[b"r"])


def _read_rows(
    grid: Grid, values: Any, formulas: Any, deferred: bool, path: Path
) -> list[list[Cell]]:
    """The rows of a sheet. Those that are struck through or sum up others are noted in the grid."""
    doubtful_zeros: list[tuple[int, int, str]] = []
    calculated_columns: set[int] = set()

    def read(number: int, shown: Any, typed: Any) -> list[Cell]:
        row = [_as_shown(cell) for cell in shown[:MOST_COLUMNS]]
        if any(cell.value is not None and cell.font.strike for cell in shown[:MOST_COLUMNS]):
            grid.struck.add(number)
        for i, cell in enumerate(typed[:MOST_COLUMNS]):
            if cell.data_type != "f":
                continue
            formula = str(getattr(cell.value, "text", cell.value))  # an array formula has `text`
            if _sums_up(formula, cell.column_letter):
                grid.sums.add(number)
            if shown[i].value is None and shown[i].data_type != "str":
                row[i] = Uncalculated(formula)
            elif deferred and shown[i].value == 0:
                doubtful_zeros.append((number - 1, i, formula))
            else:
                calculated_columns.add(i)
        return row

    pairs = enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1)
    rows = list(limited((read(number, *pair) for number, pair in pairs), path))
    # A zero is a real result if any other formula in its column has a value.
    for index, column, formula in doubtful_zeros:
        if column not in calculated_columns and index < len(rows):
            rows[index][column] = Uncalculated(formula)
    return rows


def _sums_up(formula: str, column: str) -> bool:
    """Whether a formula draws on several cells of its own column. A running total draws on one."""
    own = rf"(?<![A-Z!]){column}\d+"
    formula = formula.upper().replace("$", "")
    if re.search(rf"(?<!ROWS\(){own}:{own}", formula):
        return "+" not in formula and "IF" not in formula
    added = re.fullmatch(rf"=\+?{own}\+{own}", formula)
    return bool(added) or len(set(re.findall(own, formula))) > 2


def _as_shown(cell: Any) -> Cell:
    """A workbook's cell as its user sees it."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _formatted_number(value, cell.number_format or "")
    if isinstance(value, timedelta):  # shown as hours and minutes, and so no number
        hours, minutes = divmod(value.total_seconds() // 60, 60)
        return f"{hours:.0f}:{minutes:02.0f}"
    return " ".join(str(value).split())


def _formatted_number(number: float, number_format: str) -> Cell:
    """A number, with any sign that its format adds and that changes its meaning."""
    if re.fullmatch(r'(?:">"|\\>)[0#,.]+', number_format):
        return f">{number}"
    if re.fullmatch(r'[0#,.]+(?:"\+"|\\?\+)', number_format):
        return f"{number}+"
    # A per cent sign that is quoted or escaped is only a label, and does not scale the number.
    if "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return f"{100 * number:.10g}%"
    return float(number)


def _shows_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or a formula filled down past the data that stays blank there."""
    blank = r'(?i)=IF\((?:[$\w]+(?:=""|=0)|ISBLANK\([$\w]+\)),"",.*|=IF\([$\w]+<>"",.*,""\)|=""'
    return cell == "" or (isinstance(cell, Uncalculated) and bool(re.fullmatch(blank, cell)))
