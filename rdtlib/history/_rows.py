"""Accounting for every row: which are data, and which are titles, notes, totals or in doubt."""

from collections.abc import Mapping, Sequence

from rdtlib.history import _notes, _totals
from rdtlib.history._cells import (
    Cell,
    code,
    filled,
    has_numbers,
    is_date,
    is_missing,
    is_number,
    quoted,
    quoted_row,
)
from rdtlib.history._layout import is_lined_up
from rdtlib.history._table import Table, row_numbers


def keep_only_data(table: Table, numeric: Sequence[int]) -> None:
    """Leave only the rows of data in the table. `numeric` are the columns that hold its numbers."""
    if not numeric:  # a status for each unit, and no number to tell data by
        _leave_out_headers(table, list(table.rows))
        _keep_wanted_rows(table)
        return
    _check_titles(table, numeric)
    _check_quotes(table, numeric)
    with_numbers = {n for n, row in table.rows.items() if has_numbers(row, numeric)}
    without_numbers = [n for n in table.rows if n not in with_numbers and n not in table.kept]
    _leave_out_headers(table, without_numbers)
    _totals.leave_out(table, numeric, with_numbers)
    _notes.leave_out(table, numeric, [n for n in without_numbers if n in table.rows])
    for number in table.rows:
        _check_width(table, number)
    _keep_wanted_rows(table)
    if not table.rows:
        table.refuse("there are no rows of data below this header.", table.top)


def _check_titles(table: Table, numeric: Sequence[int]) -> None:
    """Take the rows above the header as a title, unless one of them looks like data."""
    if not table.above:
        return
    for number, row in table.above.items():
        if _looks_like_data(table, row, numeric):
            span = f"{min(table.above)}-{max(table.above)}"
            shown = quoted_row(row)
            cause = f"{shown} looks like data, but the header is below it, in row {table.top}."
            table.doubted.add(table.top)
            table.ask(cause, {"to leave out all above the header": {"skip_rows": [span]}}, number)
    first = quoted_row(next(iter(table.above.values())))
    table.said.append(f"Left out: {row_numbers(table.above)}, a title that starts {first}.")


def _looks_like_data(table: Table, row: Sequence[Cell], numeric: Sequence[int]) -> bool:
    """Whether a row has the shape of this table's data, or is mostly numbers."""
    cells = filled(row)
    as_wide_as_header = len(cells) == len(filled(table.typed_header))
    if as_wide_as_header and all(has_numbers(row, [i]) for i in numeric):
        return True
    numbers = sum(map(is_number, cells))
    return numbers > 1 and 2 * numbers > len(cells)


def _check_quotes(table: Table, numeric: Sequence[int]) -> None:
    """Ask about a ditto mark or an unclosed quote that swallows the rows below into one cell."""
    for number, lines in table.grid.quoted_lines.items():
        if number in table.kept or number in table.skipped:
            continue
        for line in lines:
            only_delimiters = len(line) > 1 and not any(line)
            if only_delimiters or has_numbers([cell.strip() for cell in line], numeric):
                table.ask(
                    f"a quote opens here, and takes in the line {quoted_row(line)}, which looks "
                    "like a row of its own. If it is, close the quote or write out the ditto mark.",
                    {"if the line is only part of a note": {"keep_rows": [number]}},
                    number,
                )


def _leave_out_headers(table: Table, numbers: Sequence[int]) -> None:
    """Leave out those of these rows that repeat the header, and ask about any other header."""
    header = [code(cell) for cell in filled(table.typed_header)]
    repeats = []
    for number in numbers:
        row = table.rows[number]
        if [code(cell) for cell in filled(row)] == header:
            repeats.append(number)
        elif _is_header(table, number):
            table.ask(
                f"{quoted_row(row)} is a second header, so the file holds two tables. To read "
                "both, put them under one header.",
                {
                    "to read the first alone": {"skip_rows": [f"{number}-{table.last}"]},
                    "to read the second alone": {"skip_rows": [f"1-{number - 1}"]},
                },
                number,
            )
    table.leave_out(repeats, "where the header is repeated")


def _is_header(table: Table, number: int) -> bool:
    """Whether a row names the columns that are needed, and has numbers right below it."""
    row = table.rows[number]
    if any(is_number(cell) or is_date(cell) or is_missing(cell) for cell in filled(row)):
        return False
    below = table.rows.get(number + 1, [])
    if not any(map(is_number, below)) or table.layout.is_odd_result(row, below):
        return False
    return table.layout.is_header(row, table.answers)


def _check_width(table: Table, number: int) -> None:
    """Refuse a row whose cells may not be under their own headers."""
    row = table.rows[number]
    if not is_lined_up(row, table.typed_header, table.grid):
        table.refuse(
            f"it has {len(row)} cells under {len(table.header)} headers, and with only spaces "
            "between them they cannot be matched. Save the file as CSV.",
            number,
        )
    if table.grid.aligned:
        return
    strays = filled(row[len(table.header) :])
    if table.grid.delimiter == ",":
        # Nobody writes a count as 000, so that is the end of a number such as 12,000.
        for role, column in table.columns.items():
            if role in _totals.COUNT_ROLES and table.cell(number, column) == "000":
                strays.append("000")
    if strays:
        table.refuse(
            f"'{strays[0]}' has no header of its own. Is there a '{table.grid.delimiter}' "
            "within a value? Then put that value in quotes.",
            number,
        )


def _keep_wanted_rows(table: Table) -> None:
    """Keep the rows that the user asked for with the word "only", and leave out the others."""
    wanted = table.answers.words.get("only", {})
    if not isinstance(wanted, Mapping):
        table.answers.refuse("only", "it must give a header and a value, as in {'System': 2}.")
    for name, kept in wanted.items():
        column = table.named("only", str(name))
        cells = table.cells(column)
        others = [n for n, cell in cells.items() if code(cell) != code(str(kept))]
        if len(others) == len(cells):
            table.answers.refuse("only", f"that column holds {quoted(cells.values())}.")
        table.leave_out(others, f"where '{table.header[column]}' is not {kept}")
