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

_TRUE = rb'=["\'](?:1|true)["\']'


def sheets(raw: bytes, path: Path) -> list[Grid]:
    """A grid for each sheet."""
    # Imported here because it is slow to load.
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
        if sum(part.file_size for part in archive.filelist) > 1e8:
            raise InputError(f"{path} unpacks to over 100 MB. Save the one sheet as CSV.")
        with warnings.catch_warnings(action="ignore"):  # about styles and other trimmings
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=computed)
                for computed in (True, False)
            )
        # A program that cannot calculate stores 0, and asks the spreadsheet to do it on opening.
        # openpyxl reports that request even where it is absent.
        books = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        deferred = any(re.search(b"fullCalcOnLoad" + _TRUE, archive.read(name)) for name in books)
        pairs = zip(values.worksheets, formulas.worksheets, strict=True)
        return [_grid(*pair, archive, deferred, path) for pair in pairs]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(f"{path} is not a readable xlsx file ({error}). Save it as CSV.") from None


def _grid(values: Any, formulas: Any, archive: zipfile.ZipFile, deferred: bool, path: Path) -> Grid:
    grid = Grid(sheet=values.title, hidden=values.sheet_state != "visible")
    grid.commented = any("comment" in name.lower() for name in archive.namelist())
    # In its fast mode openpyxl does not tell what is hidden.
    source = archive.read(values._worksheet_path)
    for tag in re.finditer(rb"<(?:\w+:)?(row|col) [^>]*\bhidden" + _TRUE + rb"[^>]*>", source):
        place = {key: int(n) for key, n in re.findall(rb'\b(r|min|max)=["\'](\d+)', tag[0])}
        if tag[1] == b"col":
            grid.hidden_columns.update(range(place[b"min"] - 1, min(place[b"max"], MOST_COLUMNS)))
        elif b"r" in place:
            grid.hidden_rows.add(place[b"r"])
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut it short
    zeros: list[tuple[int, int, str]] = []
    calculated: set[int] = set()

    def read(number: int, shown: Any, typed: Any) -> list[Cell]:
        row = [_cell(cell) for cell in shown[:MOST_COLUMNS]]
        if any(cell.value is not None and cell.font.strike for cell in shown[:MOST_COLUMNS]):
            grid.struck.add(number)
        for i, cell in enumerate(typed[:MOST_COLUMNS]):
            if cell.data_type != "f":
                continue
            formula = str(getattr(cell.value, "text", cell.value))
            if _sums_up(formula, cell.column_letter):
                grid.sums.add(number)
            if shown[i].value is None and shown[i].data_type != "str":
                row[i] = Uncalculated(formula)
            elif deferred and shown[i].value == 0:
                zeros.append((number - 1, i, formula))
            else:
                calculated.add(i)
        return row

    pairs = enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1)
    rows = list(limited((read(number, *pair) for number, pair in pairs), path))
    for index, column, formula in zeros:
        if column not in calculated and index < len(rows):
            rows[index][column] = Uncalculated(formula)
    while rows and all(map(_shows_nothing, rows[-1])):
        rows.pop()
    grid.rows = iter(rows)
    return grid


def _sums_up(formula: str, column: str) -> bool:
    """Whether it draws on several cells of its own column. A running total draws on one."""
    own = rf"(?<![A-Z!]){column}\d+"
    formula = formula.upper().replace("$", "")
    if re.search(rf"(?<!ROWS\(){own}:{own}", formula):
        return "+" not in formula and "IF" not in formula
    added = re.fullmatch(rf"=\+?{own}\+{own}", formula)
    return bool(added) or len(set(re.findall(own, formula))) > 2


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        percentage = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        if mark := re.fullmatch(
            r'(?:">"|\\>)[0#,.]+|[0#,.]+(?:"\+"|\\?\+)', cell.number_format or ""
        ):
            return f">{value}" if ">" in mark[0] else f"{value}+"
        return f"{100 * value:.10g}%" if percentage else float(value)
    if isinstance(value, timedelta):  # as it is shown, and no number
        return "{:.0f}:{:02.0f}".format(*divmod(value.total_seconds() // 60, 60))
    return " ".join(str("" if value is None else value).split())


def _shows_nothing(cell: Cell) -> bool:
    """Also a formula filled down past the data, which is blank while its own row is."""
    blank = r'(?i)=IF\((?:[$\w]+(?:=""|=0)|ISBLANK\([$\w]+\)),"",.*|=IF\([$\w]+<>"",.*,""\)|=""'
    return cell == "" or (isinstance(cell, Uncalculated) and bool(re.fullmatch(blank, cell)))
