"""Finding the table in a file: how to split the text or which sheet, and the header's row."""

import contextlib
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from rdtlib._core import _text
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import listed
from rdtlib.history import _cells, _grids, _headers, _workbook
from rdtlib.history._answers import Answers, Question, how_to_settle
from rdtlib.history._cells import Cell, is_missing, quoted, text, value
from rdtlib.history._grids import HEADER_ROWS, MOST_COLUMNS, Grid

NEEDS_TIMES = "This method needs the time of each failure. The worksheet fit-life takes intervals."
_SAMPLE = 30  # rows below the header that decide how the text is split


@dataclass(frozen=True)
class Layout:
    """What a reader looks for. A header has a column for one role of each of `needed`."""

    roles: tuple[str, ...]
    needed: tuple[tuple[str, ...], ...]
    extras: tuple[str, ...] = ()  # its other words in `columns`

    def match(self, row: Sequence[Cell], answers: Answers) -> dict[str, list[int]]:
        """The candidates for each role."""
        cells = _headers.labelled([text(cell) for cell in row[:MOST_COLUMNS]])
        return _headers.match(cells, self.roles, answers.names, answers.texts("ignore"))

    def is_header(self, row: Sequence[Cell], answers: Answers) -> bool:
        """Whether it has all that is needed, and all that the user named."""
        found = self.match(row, answers)
        return all(set(either) & set(found) for either in self.needed) and all(
            role in found for role in answers.names
        )

    def is_odd_result(self, row: Sequence[Cell], below: Sequence[Cell]) -> bool:
        """Whether a row with no number is a unit's all the same, where any word may be a header.

        It is if it has something in a number's place, or a serial number like the one `below`.
        """
        return "value" in self.roles and any(
            _cells.is_dressed(cell)
            or _cells.is_no_reading(cell)
            or is_missing(cell)
            or (cell != other and re.sub(r"\d+", "0", cell) == re.sub(r"\d+", "0", other))
            for cell, other in itertools.zip_longest(map(text, row), map(text, below), fillvalue="")
            if cell
        )


@dataclass(frozen=True)
class Found:
    """A table: the number of its header's row, and all rows of its grid from the first."""

    grid: Grid
    top: int
    rows: Iterator[list[Cell]]
    other_sheets: list[str]


def locate(path: Path, layout: Layout, answers: Answers) -> Found:
    """The file's one table. Its content decides how it is read, not its name."""
    grids, skipped = every_grid(path), answers.rows("skip_rows")
    if "sheet" in answers and str(answers.words["sheet"]) not in {g.sheet for g in grids} - {""}:
        names = quoted(grid.sheet for grid in grids)
        answers.refuse("sheet", f"{path} has {names if grids[0].sheet else 'no sheets'}.")
    options, filled, seen = [], [], []
    for grid in grids:
        top: list[list[Cell]] = []
        broken = None
        try:
            top.extend(itertools.islice(grid.rows, HEADER_ROWS + _SAMPLE))
        except InputError as error:
            broken = error
        rows = {n: row for n, row in enumerate(top, 1) if _width(row) and n not in skipped}
        filled += [grid.sheet] * bool(grid.sheet and rows)
        if str(answers.words.get("sheet", grid.sheet)) != grid.sheet:
            continue
        seen += [(grid, row) for n, row in rows.items() if n <= HEADER_ROWS]
        if header := _header(rows, grid, layout, answers):
            options.append((*header, grid, itertools.chain(top, grid.rows), broken))
    if not options and "value" in layout.roles and (bare := _bare_column(path, answers)):
        return bare
    if not options:
        raise _no_header(path, seen, layout, answers)
    tables = [option[2].sheet for option in options if option[0][0] and option[2].sheet]
    if len(tables) > 1:
        ways = {f"for '{sheet}'": {"sheet": sheet} for sheet in tables}
        raise Question(f"{path} has such a table in sheets {quoted(tables)}.", ways, None)
    _, number, grid, everything, broken = max(options, key=lambda option: option[0])
    if broken:
        raise broken
    return Found(grid, number, everything, [sheet for sheet in filled if sheet != grid.sheet])


def is_units_row(row: Sequence[Cell]) -> bool:
    """Whether it only gives the units of the header above."""
    cells = [text(cell) for cell in row if cell not in ("", "-", "–")]
    if not cells or any(is_missing(cell) or re.match(r"\W?\d", cell) for cell in cells):
        return False
    units = [cell for cell in cells if _headers.is_unit(cell) and not _cells.is_no_reading(cell)]
    # F, S and C are statuses too.
    sure = any(cell.upper() not in "FSC" for cell in units) or len(units) == len(row)
    return sure and 2 * len(units) >= len(cells)


def is_lined_up(row: Sequence[Cell], header: Sequence[Cell], grid: Grid) -> bool:
    """Whether each cell is surely under its own header. A last column of notes may be ragged."""
    if not grid.aligned or len(row) == len(header):
        return True
    ragged = _headers.bare(text(header[-1])).rstrip("s") in ("note", "comment", "remark")
    return (
        ragged
        and len(row) >= len(header) - 1
        and all(value(cell) is None for cell in row[len(header) - 1 : len(header)])
    )


def every_grid(path: Path) -> list[Grid]:
    raw = _text.read(path, _grids.MOST_BYTES)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if raw.startswith(b"PK\x03\x04"):
        return _workbook.sheets(raw, path)
    return _grids.text_grids(_text.decode(raw, path), path)


def _bare_column(path: Path, answers: Answers) -> Found | None:
    """Numbers in one column with no header, whose row is then 0."""
    for grid in every_grid(path):
        with contextlib.suppress(InputError):
            rows = list(grid.rows)
            cells = [cell for row in rows for cell in row if cell != ""]
            if cells and max(map(len, rows)) == 1 and value(cells[0]) is not None:
                if any("," in text(cell) for cell in cells) and "decimal" not in answers:
                    cause = f"{path} has no header, and its commas may set columns apart."
                    raise Question(cause, {"if they are decimal commas": {"decimal": ","}}, None)
                return Found(grid, 0, iter(rows), [])
    return None


def _width(row: Sequence[Cell]) -> int:
    return sum(cell != "" for cell in row)


def _header(
    rows: dict[int, list[Cell]], grid: Grid, layout: Layout, answers: Answers
) -> tuple[tuple[int, ...], int] | None:
    """How well the grid holds a table, and the row of its header: the first with data below."""
    numbers: list[int] = []
    for before, n in itertools.pairwise([0, *rows]):
        if n <= HEADER_ROWS and layout.is_header(rows[n], answers):
            below = numbers[-1:] == [before] and _width(rows[before]) >= _width(rows[n])
            fits = bool(numbers) and _width(rows[numbers[-1]]) >= _width(rows[n])
            result = fits and layout.is_odd_result(rows[n], rows.get(n + 1, []))
            numbers += [] if result or (below and is_units_row(rows[n])) else [n]
    scored = []
    for n, end in itertools.pairwise([*numbers, max(rows, default=0) + 1]):
        header, matched = rows[n], layout.match(rows[n], answers)
        columns = {i: role for role, found in matched.items() for i in found}
        fitting = sum(
            value(row[i]) is not None if role in _headers.NUMERIC else row[i] != ""
            for row in (rows[m] for m in range(n + 1, min(end, n + _SAMPLE)) if m in rows)
            if is_lined_up(row, header, grid)
            and (grid.aligned or not _width(row[len(header) :]))
            and any(value(cell) is not None for cell in row)
            for i, role in columns.items()
            if i < len(row)
        )
        scored.append(((fitting > 0, len(columns), fitting, not grid.aligned, len(header)), n))
        if fitting:
            return scored[-1]
    # With no data that fit, the words of a header or a title are no columns.
    return None if grid.delimiter == " " else max(scored, default=None)


def _no_header(
    path: Path, seen: list[tuple[Grid, list[Cell]]], layout: Layout, answers: Answers
) -> InputError:
    def likeness(pair: tuple[Grid, list[Cell]]) -> tuple[int, ...]:
        grid, row = pair
        names = sum(cell != "" and value(cell) is None for cell in row)
        return grid.delimiter != " " and names > 1, len(layout.match(row, answers)), names

    if not seen:
        return InputError(f"{path} is empty.")
    nearest = [text(cell) for cell in max(seen, key=likeness)[1] if cell != ""]
    starts = {word for cell in nearest for word in _headers.bare(cell).split()[:1]}
    exact = "time" in layout.roles and "last_seen" not in layout.roles
    if exact and not answers.names and {"lower", "upper"} <= starts:
        return InputError(
            f"{path} has {quoted(nearest)}, so its failures are known only to an interval between "
            f"two inspections. {NEEDS_TIMES}"
        )
    needed = [" or ".join(one) for one in layout.needed if not set(one) & set(answers.names)]
    cause = (
        f"{path} has no header with {listed([*map(repr, answers.names.values()), *needed])} in its "
        f"first {HEADER_ROWS} rows. The nearest row holds {quoted(nearest, 12)}. Name the columns."
    )
    example = {layout.needed[0][0]: "My header"}
    return InputError(f'{cause} {how_to_settle()}, as in "{example}".', _fault=Fault(text=cause))
