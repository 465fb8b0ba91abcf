"""Rows of words below the header: footnotes, headings, and data that lack their numbers."""

import re
from collections.abc import Sequence

from rdtlib.history import _cells
from rdtlib.history._cells import (
    Cell,
    Uncalculated,
    filled,
    is_date,
    is_missing,
    is_number,
    quoted_row,
    text,
)
from rdtlib.history._table import Table

# A level of stress, as in the heading 'At 85 °C'.
_STRESS_LEVEL = re.compile(r"(?i)\d ?°? ?(deg|[ckfv]\b|kv|mpa|psi|bar)")
_FOOTNOTE_START = re.compile(r"(?i)[#*†(]|//|(notes?|source|nb)\b")
# A mistyped number, a number with its unit, or a spreadsheet's error such as #N/A.
_NUMBER_LIKE = re.compile(r"\W?\d\S*( \S+)?|#\S+")
# These start with '#' and are no comments: '#12' names a unit, and '#REF!' is an error.
_NOT_A_COMMENT = re.compile(r"#(\d+|[A-Z/\d]+[!?]?)")
_DATABASE_FOOTER = re.compile(r"\(?\d+ rows?\b.*")
# A sample shows what a column usually holds, and keeps a long file quick to read.
_SAMPLE_ROWS = 200
_MOST_PASSED_OVER = 1000  # rows of words that are kept out of the sample


def leave_out(table: Table, numeric: Sequence[int], without_numbers: Sequence[int]) -> None:
    """Leave out the notes among the rows `without_numbers`, and ask about those in doubt.

    Words below the data are a footnote. Among the data they may be a heading that matters.
    """
    textual = [n for n in without_numbers if _is_text(table, n, numeric)]
    last_data = max(set(table.rows) - set(textual), default=0)
    passed_over = set(textual[:_MOST_PASSED_OVER])
    sample = [row for n, row in table.rows.items() if n not in passed_over][:_SAMPLE_ROWS]
    for number in textual:
        row = table.rows[number]
        table.asides.append(" ".join(map(text, row)))
        out_of_place = _starts_among_numbers(row, sample)
        is_footnote = number > last_data and _is_footnote(table, number, out_of_place)
        if is_footnote or _is_comment(table, number, last_data):
            table.leave_out([number], f"a note that reads {quoted_row(row)}")
        else:
            _ask_about_words(table, number, out_of_place or number > last_data)


def _is_text(table: Table, number: int, numeric: Sequence[int]) -> bool:
    """Whether a row is only words, as opposed to data whose numbers are missing or mistyped."""
    cells = filled(table.rows[number])
    first = text(cells[0])
    if first.startswith("#") and not _NOT_A_COMMENT.fullmatch(first):
        return True
    if len(cells) == 1 and _DATABASE_FOOTER.fullmatch(first):
        return True
    if any(_is_meant_as_number(table.cell(number, i)) for i in numeric):
        return False
    if table.grid.delimiter == " ":  # the words of a note fall into the columns at random
        return True
    return not any(is_number(c) or is_date(c) or isinstance(c, Uncalculated) for c in cells)


def _is_meant_as_number(cell: Cell) -> bool:
    if cell == "":
        return False
    number_like = bool(_NUMBER_LIKE.fullmatch(text(cell)))
    return number_like or is_missing(cell) or _cells.is_annotated_number(cell)


def _starts_among_numbers(row: Sequence[Cell], sample: Sequence[list[Cell]]) -> bool:
    """Whether a row's first words stand in a column that otherwise has only numbers and dates.

    In a column of words, they could as well begin a row of data whose numbers are missing.
    """
    column = next(i for i, cell in enumerate(row) if cell != "")
    others = filled(other[column] for other in sample if column < len(other))
    return all(is_number(cell) or is_date(cell) for cell in others)


def _first_text(table: Table, number: int) -> str:
    return text(filled(table.rows[number])[0])


def _is_comment(table: Table, number: int, last_data: int) -> bool:
    """Whether a row starts with '#', and is not the heading of the data at another stress."""
    first = _first_text(table, number)
    if not first.startswith("#"):
        return False
    among_data = number < last_data and number > min(table.rows)
    return not (among_data and _STRESS_LEVEL.search(first))


def _is_footnote(table: Table, number: int, out_of_place: bool) -> bool:
    """Whether a row of words below the data is surely a note."""
    first = _first_text(table, number)
    if _cells.is_no_reading(first):
        return False
    if out_of_place or _FOOTNOTE_START.match(first):
        return True
    if table.layout.is_log:
        return False  # the words may describe a failure whose time was lost
    after_gap = number - 1 not in table.rows
    return after_gap or len(first.split()) > 3


def _ask_about_words(table: Table, number: int, may_be_note: bool) -> None:
    """Ask about a row of words, unless it is plainly a failure in a log whose time was lost."""
    shown = quoted_row(table.rows[number])
    if not table.layout.is_log:
        cause = f"{shown} has no numbers. If it is data, fill them in."
        table.ask(cause, {"to leave it out": {"skip_rows": [number]}}, number)
    after_gap = number - 1 not in table.rows
    if may_be_note or after_gap:
        table.ask_if_data(f"{shown} may be a note, or a failure with a lost time.", number)
