"""Accounting for every row: which are data, and which are titles, notes, totals or in doubt."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import NoReturn

from rdtlib.history import _cells, _locate
from rdtlib.history._answers import skip_or_keep
from rdtlib.history._cells import Cell, Uncalculated, code, is_date, is_missing, quoted, text, value
from rdtlib.history._table import Table, row_numbers

_ADDITIVE = ("units", "failures", "successes", "count")
_TOTAL = r"(grand |sub[- ]?)?totals?|sum|summe|gesamt|overall|all|combined|σ"
_STATISTIC = (
    r"(mean|average|avg|median|std|st\.? ?dev|standard dev|variance|mt[tb]f)\b.{0,20}"
    r"|sd|min|max|minimum|maximum|count|b10|b10 life|eta|beta|shape|scale"
)
_LABEL = re.compile(rf"(?i)({_TOTAL}|{_STATISTIC})\W*")
_LEVEL = re.compile(r"(?i)\d ?°? ?(deg|[ckfv]\b|kv|mpa|psi|bar)")
_NUMBER_LIKE = re.compile(r"\W?\d\S*( \S+)?|#\S+")
_END = re.compile(r"(?i)(test )?end( of test)?\W*")
_LONGER_LABEL = re.compile(rf"(?i)({_TOTAL})\b.{{0,30}}|.{{0,30}}\b(sub[- ]?)?totals?\W*")


def account(table: Table, numeric: Sequence[int]) -> None:
    """Leave only the rows of data in the table. `numeric` are the columns that hold its numbers."""
    if not numeric:  # a status for each unit, and no number to tell data by
        _leave_out_headers(table, list(table.rows))
        return _select(table)
    _check_titles(table, numeric)
    _check_quotes(table, numeric)
    plain = {n for n, row in table.rows.items() if _has_numbers(row, numeric)}
    wordy = [n for n in table.rows if n not in plain and n not in table.kept]
    _leave_out_headers(table, wordy)
    _leave_out_totals(table, numeric, plain)
    _leave_out_notes(table, numeric, [n for n in wordy if n in table.rows])
    for number in table.rows:
        _check_width(table, number)
    _select(table)
    if not table.rows:
        table.refuse("there are no rows of data below this header.", table.top)


def _has_numbers(row: Sequence[Cell], columns: Sequence[int]) -> bool:
    return any(i < len(row) and value(row[i]) is not None for i in columns)


def _shown(row: Sequence[Cell]) -> str:
    whole = " ".join(text(cell) for cell in row if cell != "")
    return f"'{whole[:80]}{'…' * (len(whole) > 80)}'"


def _doubt(table: Table, row: int, cause: str) -> NoReturn:
    ways = skip_or_keep([row], "if it is data")
    if not _whole(table) and row == table.last:
        ways["if it ends the log"] = {"keep_rows": [row], "end_row": row}
    table.ask(cause, ways, row, stored={"keep_rows": [row]})


def _check_titles(table: Table, numeric: Sequence[int]) -> None:
    width = sum(cell != "" for cell in table.typed_header)
    for number, row in table.above.items():
        filled = [cell for cell in row if cell != ""]
        numbers = sum(value(cell) is not None for cell in filled)
        like_ours = len(filled) == width and all(_has_numbers(row, [i]) for i in numeric)
        if like_ours or (numbers > 1 and 2 * numbers > len(filled)):
            span = f"{min(table.above)}-{max(table.above)}"
            cause = (
                f"{_shown(row)} looks like data, but the header is below it, in row {table.top}."
            )
            table.ask(cause, {"to leave out all above the header": {"skip_rows": [span]}}, number)
    if table.above:
        first = _shown(next(iter(table.above.values())))
        table.said.append(f"Left out: {row_numbers(table.above)}, a title that starts {first}.")


def _check_quotes(table: Table, numeric: Sequence[int]) -> None:
    """A ditto mark, or a quote that is not closed, swallows the rows below it into one cell."""
    for number, lines in table.grid.quoted_lines.items():
        for line in lines if number not in table.kept | table.skipped else ():
            if _has_numbers([cell.strip() for cell in line], numeric) or (
                line[1:] and not any(line)
            ):
                table.ask(
                    f"a quote opens here, and takes in the line {_shown(line)}, which looks like "
                    "a row of its own. If it is, close the quote or write out the ditto mark.",
                    {"if the line is only part of a note": {"keep_rows": [number]}},
                    number,
                )


def _leave_out_headers(table: Table, wordy: Sequence[int]) -> None:
    same = [code(cell) for cell in table.typed_header if cell != ""]
    repeats = []
    for number in wordy:
        row = table.rows[number]
        if [code(cell) for cell in row if cell != ""] == same:
            repeats.append(number)
        elif _is_header(table, number):
            table.ask(
                f"{_shown(row)} is a second header, so the file holds two tables. To read both, "
                "put them under one header.",
                {
                    "to read the first alone": {"skip_rows": [f"{number}-{table.last}"]},
                    "to read the second alone": {"skip_rows": [f"1-{number - 1}"]},
                },
                number,
            )
    table.leave_out(repeats, "where the header is repeated")


def _is_header(table: Table, number: int) -> bool:
    cells = [cell for cell in table.rows[number] if cell != ""]
    if any(value(cell) is not None or is_date(cell) or is_missing(cell) for cell in cells):
        return False
    below = table.rows.get(number + 1, [])
    followed = any(value(cell) is not None for cell in below)
    if not followed or table.layout.is_odd_result(table.rows[number], below):
        return False
    return table.layout.is_header(table.rows[number], table.answers)


def _leave_out_totals(table: Table, numeric: Sequence[int], plain: set[int]) -> None:
    """A total is left out once it adds up: to the rows since the last total, or to all others."""
    additive = [i for role, i in table.columns.items() if role in _ADDITIVE]
    counted = len(additive) > 1
    columns = additive or [i for i in numeric if i != table.columns.get("number")]
    labels = {n: _label(table, n, numeric) for n in table.rows if n not in table.kept}
    if not (counted or any(labels.values()) or table.grid.sums):
        return
    data = [n for n in table.rows if n in plain and not labels.get(n)]
    whole, run = _sums(table, data, columns), dict.fromkeys(columns, 0.0)
    length, totals, formulas = 0, [], []
    for number in table.rows:
        own, label = _sums(table, [number], columns), labels.get(number)
        after_run = length > 1 and _same(own, run)
        half = len(data) > 2 and _same({i: 2 * own[i] for i in columns}, whole)
        if number in table.grid.sums and number not in table.kept:
            formulas.append(number)
        elif label and number in plain and (_same(own, run) or _same(own, whole)):
            totals.append(number)
        elif label and (number in plain or _has_numbers(table.rows[number], range(200))):
            cause = f"{_shown(table.rows[number])} looks like a summary, but could not be "
            _doubt(table, number, f"{cause}matched to the sum of the rows above it.")
        elif number in labels and counted and (after_run or half):
            _doubt(table, number, f"{_shown(table.rows[number])} is the sum of other rows.")
        else:
            run, length = {i: run[i] + own[i] for i in columns}, length + 1
            continue
        run, length = dict.fromkeys(columns, 0.0), 0
    table.leave_out(totals, "totals that were checked against the other rows")
    table.leave_out(formulas, "where a formula sums up the other rows")


def _label(table: Table, number: int, numeric: Sequence[int]) -> bool:
    """Whether a row calls itself a summary. After the numbers, 'total loss' is only a note."""
    for i, cell in enumerate(table.rows[number]):
        if isinstance(cell, str) and cell[:1] and not (cell[0] + cell[-1]).isdecimal():
            if cell.lower() == "all" and i == table.columns.get("group"):
                continue
            leading = _LONGER_LABEL.fullmatch(cell) or (_whole(table) and _END.fullmatch(cell))
            # After the numbers, 'min' or 'scale' may be a unit or a cause.
            named = _LABEL.fullmatch(cell) and (
                i <= max(numeric) or re.match(f"(?i){_TOTAL}", cell)
            )
            if named or (i <= max(numeric) and leading):
                # 'All' may well be a crew or a site, unless the row is alone in saying so.
                vague = cell.lower() in ("all", "overall", "combined")
                return not vague or all(table.cell(n, i) != cell for n in table.rows if n != number)
    return number in table.grid.sums


def _sums(table: Table, rows: Sequence[int], columns: Sequence[int]) -> dict[int, float]:
    def count(cell: Cell) -> float:
        # A count has no decimals, so 1,200 and 1.200 add up alike.
        grouped = isinstance(cell, str) and re.fullmatch(r"\d{1,3}([.,]\d{3})+", cell)
        return float(re.sub(r"\D", "", text(cell))) if grouped else value(cell) or 0.0

    return {i: math.fsum(count(table.cell(n, i)) for n in rows) for i in columns}


def _same(one: Mapping[int, float], other: Mapping[int, float]) -> bool:
    return any(one.values()) and all(math.isclose(one[i], other[i]) for i in one)


def _leave_out_notes(table: Table, numeric: Sequence[int], wordy: Sequence[int]) -> None:
    """Words below the data are a footnote. Among the data they may be a heading that matters."""
    textual = [n for n in wordy if _is_text(table, n, numeric)]
    end = max(set(table.rows) - set(textual), default=0)
    sample = [row for n, row in table.rows.items() if n not in set(textual[:1000])][:200]
    for number in textual:
        row = table.rows[number]
        column, first = next((i, text(cell)) for i, cell in enumerate(row) if cell != "")
        others = [one[column] for one in sample if column < len(one) and one[column] != ""]
        marked = re.match(r"(?i)[#*†(]|//|(notes?|source|nb)\b", first)
        # In a column of words it could as well be a row whose numbers are missing.
        foreign = all(value(cell) is not None or is_date(cell) for cell in others)
        apart = number - 1 not in table.rows or len(first.split()) > 3
        heading = number < end and number > min(table.rows) and _LEVEL.search(first)
        table.asides.append(" ".join(map(text, row)))
        noted = number > end and (marked or foreign or (apart and _whole(table)))
        if (first[0] == "#" and not heading) or (noted and not _cells.is_no_reading(first)):
            table.leave_out([number], f"a note that reads {_shown(row)}")
        elif _whole(table):
            cause = f"{_shown(row)} has no numbers. If it is data, fill them in."
            table.ask(cause, {"to leave it out": {"skip_rows": [number]}}, number)
        elif foreign or number > end or number - 1 not in table.rows:
            _doubt(table, number, f"{_shown(row)} may be a note, or a failure with a lost time.")


def _whole(table: Table) -> bool:
    """Whether every row of data must have its numbers. In a log a time may be lost."""
    return "between" not in table.layout.roles


def _is_text(table: Table, number: int, numeric: Sequence[int]) -> bool:
    cells = [cell for cell in table.rows[number] if cell != ""]
    first = text(cells[0])
    if first.startswith("#") and not re.fullmatch(r"#(\d+|[A-Z/\d]+[!?]?)", first):
        return True
    if re.fullmatch(r"\(?\d+ rows?\b.*", first) and len(cells) == 1:  # from a database
        return True
    for cell in (table.cell(number, i) for i in numeric):
        number_like = _cells.is_dressed(cell) or _NUMBER_LIKE.fullmatch(text(cell))
        if cell != "" and (is_missing(cell) or number_like):
            return False
    if table.grid.delimiter == " ":  # the words of a note fall into the columns at random
        return True
    return not any(
        value(cell) is not None or is_date(cell) or isinstance(cell, Uncalculated) for cell in cells
    )


def _check_width(table: Table, number: int) -> None:
    row, grid = table.rows[number], table.grid
    if not _locate.is_lined_up(row, table.typed_header, grid):
        cause = f"it has {len(row)} cells under {len(table.header)} headers, and with only spaces "
        table.refuse(f"{cause}between them they cannot be matched. Save the file as CSV.", number)
    beyond = [cell for cell in row[len(table.header) :] if cell != ""]
    counts = (table.cell(number, i) for role, i in table.columns.items() if role in _ADDITIVE)
    split = [cell for cell in counts if cell == "000" and grid.delimiter == ","]
    if (beyond or split) and not grid.aligned:
        table.refuse(
            f"'{[*beyond, *split][0]}' has no header of its own. Is there a '{grid.delimiter}' "
            f"within a value? Then put that value in quotes.",
            number,
        )


def _select(table: Table) -> None:
    """Keep `only` the rows that the user asked for."""
    wanted = table.answers.words.get("only", {})
    if not isinstance(wanted, Mapping):
        table.answers.refuse("only", "it must give a header and a value, as in {'System': 2}.")
    for name, kept in wanted.items():
        cells = table.cells(column := table.named("only", str(name)))
        others = [n for n, cell in cells.items() if code(cell) != code(str(kept))]
        if len(others) == len(cells):
            table.answers.refuse("only", f"that column holds {quoted(cells.values())}.")
        table.leave_out(others, f"where '{table.header[column]}' is not {kept}")
