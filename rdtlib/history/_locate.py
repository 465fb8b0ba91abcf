"""Finding the table in a file: how to split the text or which sheet, and the header's row."""

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rdtlib._core import _text
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import listed
from rdtlib.history import _grids, _headers, _workbook
from rdtlib.history._answers import Answers, Options, Question, how_to_settle
from rdtlib.history._cells import Cell, filled, is_number, quoted, text
from rdtlib.history._grids import HEADER_ROWS, Grid
from rdtlib.history._layout import NEEDS_TIMES, Layout, is_lined_up, is_units_row

_SAMPLE_ROWS = 30  # so many rows below the header decide how the text is split
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"  # an xlsx file is a zip archive


@dataclass(frozen=True)
class Found:
    """A table: the number of its header's row, and all rows of its grid from the first."""

    grid: Grid
    top: int
    rows: Iterator[list[Cell]]
    other_sheets: list[str]


class _Preview:
    """The first rows of a grid, which are enough to find a header in it."""

    def __init__(self, grid: Grid, skipped: set[int]) -> None:
        self.grid = grid
        self.first_rows: list[list[Cell]] = []
        # A wrong way to split the text may well fail, so an error counts only if this way wins.
        self.error: InputError | None = None
        try:
            self.first_rows.extend(itertools.islice(grid.rows, HEADER_ROWS + _SAMPLE_ROWS))
        except InputError as error:
            self.error = error
        numbered = enumerate(self.first_rows, 1)
        self.rows = {n: row for n, row in numbered if filled(row) and n not in skipped}


class _Score(NamedTuple):
    """How well a row serves as the header. Scores are compared field by field, in this order."""

    has_data: bool
    columns_with_roles: int
    fitting_cells: int
    is_delimited: bool
    width: int


class _Candidate(NamedTuple):
    """A possible header, in row `top` of one grid."""

    score: _Score
    top: int
    preview: _Preview


def locate(path: Path, layout: Layout, answers: Answers) -> Found:
    """The file's one table. Its content decides how it is read, not its name."""
    grids = every_grid(path)
    skipped = answers.rows("skip_rows")
    _check_sheet_exists(path, grids, answers)
    previews = [_Preview(grid, skipped) for grid in grids]
    filled_sheets = [one.grid.sheet for one in previews if one.grid.sheet and one.rows]
    if "sheet" in answers:
        previews = [one for one in previews if one.grid.sheet == str(answers.words["sheet"])]

    headers = (_best_header(preview, layout, answers) for preview in previews)
    candidates = [candidate for candidate in headers if candidate is not None]
    if not candidates:
        return _table_without_header(path, previews, layout, answers)
    _check_one_sheet_fits(path, candidates)
    _, top, preview = max(candidates, key=lambda candidate: candidate.score)
    if preview.error:
        raise preview.error
    grid = preview.grid
    other_sheets = [sheet for sheet in filled_sheets if sheet != grid.sheet]
    return Found(grid, top, itertools.chain(preview.first_rows, grid.rows), other_sheets)


def every_grid(path: Path) -> list[Grid]:
    """Every way to read a file as rows: each sheet of a workbook, or each way to split a text."""
    raw = _text.read(path, _grids.MOST_BYTES)
    if raw.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError(f"{path} is an old or encrypted Excel file. Save it as xlsx or CSV.")
    if raw.startswith(_ZIP_SIGNATURE):
        return _workbook.sheets(raw, path)
    return _grids.text_grids(_text.decode(raw, path), path)


def _check_sheet_exists(path: Path, grids: Sequence[Grid], answers: Answers) -> None:
    """Refuse a sheet that the user named and the file does not have."""
    sheets = [grid.sheet for grid in grids if grid.sheet]
    if "sheet" in answers and str(answers.words["sheet"]) not in sheets:
        present = quoted(sheets) if sheets else "no sheets"
        answers.refuse("sheet", f"{path} has {present}.")


def _check_one_sheet_fits(path: Path, candidates: Sequence[_Candidate]) -> None:
    """Ask which sheet to read, if several have a header with data below it."""
    grids = [candidate.preview.grid for candidate in candidates if candidate.score.has_data]
    sheets = [grid.sheet for grid in grids if grid.sheet]
    if len(sheets) > 1:
        options: Options = {f"for '{sheet}'": {"sheet": sheet} for sheet in sheets}
        raise Question(f"{path} has such a table in sheets {quoted(sheets)}.", options, None)


def _best_header(preview: _Preview, layout: Layout, answers: Answers) -> _Candidate | None:
    """The first header with data below it, or else the row that is most like a header."""
    rows = preview.rows
    tops = _possible_headers(rows, layout, answers)
    candidates = []
    for top, next_top in itertools.pairwise([*tops, max(rows, default=0) + 1]):
        below = [rows[n] for n in range(top + 1, min(next_top, top + _SAMPLE_ROWS)) if n in rows]
        score = _score(rows[top], below, preview.grid, layout.match(rows[top], answers))
        candidate = _Candidate(score, top, preview)
        if score.has_data:
            return candidate
        candidates.append(candidate)
    if preview.grid.delimiter == " ":
        return None  # with no data that fit, the words of a header or a title are no columns
    return max(candidates, key=lambda one: (one.score, one.top), default=None)


def _possible_headers(
    rows: Mapping[int, list[Cell]], layout: Layout, answers: Answers
) -> list[int]:
    """The numbers of the rows that name all the columns that are needed."""
    tops: list[int] = []
    for previous, number in itertools.pairwise([0, *rows]):
        row = rows[number]
        if number > HEADER_ROWS or not layout.is_header(row, answers):
            continue
        # A row that fits under an earlier header may belong to it, as a result or as its units.
        if tops and len(filled(row)) <= len(filled(rows[tops[-1]])):
            if layout.is_odd_result(row, rows.get(number + 1, [])):
                continue
            if previous == tops[-1] and is_units_row(row):
                continue
        tops.append(number)
    return tops


def _score(
    header: list[Cell], below: Sequence[list[Cell]], grid: Grid, matched: Mapping[str, list[int]]
) -> _Score:
    """Score a header by how many cells `below` it suit the roles that it has `matched`."""
    roles = {column: role for role, columns in matched.items() for column in columns}
    data = [row for row in below if _could_be_data(row, header, grid)]
    fitting_cells = sum(
        _suits(row[column], role)
        for row in data
        for column, role in roles.items()
        if column < len(row)
    )
    return _Score(
        has_data=fitting_cells > 0,
        columns_with_roles=len(roles),
        fitting_cells=fitting_cells,
        is_delimited=not grid.aligned,
        width=len(header),
    )


def _could_be_data(row: list[Cell], header: list[Cell], grid: Grid) -> bool:
    """Whether a row holds a number, and has its cells under the header's."""
    if not grid.aligned and filled(row[len(header) :]):
        return False
    return is_lined_up(row, header, grid) and any(map(is_number, row))


def _suits(cell: Cell, role: str) -> bool:
    if role in _headers.NUMERIC_ROLES:
        return is_number(cell)
    return cell != ""


def _table_without_header(
    path: Path, previews: Sequence[_Preview], layout: Layout, answers: Answers
) -> Found:
    """A single column of measurements, which needs no header. Any other file is refused."""
    if "value" in layout.roles:
        found = _single_column(path, answers)
        if found:
            return found
    seen = [(one.grid, row) for one in previews for n, row in one.rows.items() if n <= HEADER_ROWS]
    if not seen:
        raise InputError(f"{path} is empty.")
    raise _no_header_error(path, _nearest_to_header(seen, layout, answers), layout, answers)


def _single_column(path: Path, answers: Answers) -> Found | None:
    """A table of numbers in one column with no header, whose row is then given as 0."""
    for grid in every_grid(path):
        with contextlib.suppress(InputError):
            rows = list(grid.rows)
            cells = filled(itertools.chain.from_iterable(rows))
            if cells and max(map(len, rows)) == 1 and is_number(cells[0]):
                if any("," in text(cell) for cell in cells) and "decimal" not in answers:
                    cause = f"{path} has no header, and its commas may set columns apart."
                    raise Question(cause, {"if they are decimal commas": {"decimal": ","}}, None)
                return Found(grid, 0, iter(rows), [])
    return None


def _nearest_to_header(
    seen: Sequence[tuple[Grid, list[Cell]]], layout: Layout, answers: Answers
) -> list[str]:
    """The cells of the row that the user most likely meant as the header."""

    def likeness(pair: tuple[Grid, list[Cell]]) -> tuple[bool, int, int]:
        grid, row = pair
        names = sum(not is_number(cell) for cell in filled(row))
        # Split at every space, any title would seem to be a row of several names.
        has_several_names = grid.delimiter != " " and names > 1
        return has_several_names, len(layout.match(row, answers)), names

    _, nearest = max(seen, key=likeness)
    return [text(cell) for cell in filled(nearest)]


def _no_header_error(
    path: Path, nearest: list[str], layout: Layout, answers: Answers
) -> InputError:
    """The refusal of a file with no header, which shows the row that came `nearest` to one."""
    first_words = {word for cell in nearest for word in _headers.main_words(cell).split()[:1]}
    needs_exact_times = "time" in layout.roles and "last_seen" not in layout.roles
    if needs_exact_times and not answers.names and {"lower", "upper"} <= first_words:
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
