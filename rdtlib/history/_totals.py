"""Rows that sum up other rows, and must not be read as data."""

import math
import re
from collections.abc import Mapping, Sequence

from rdtlib.history._cells import Cell, has_numbers, quoted_row, value
from rdtlib.history._grids import MOST_COLUMNS
from rdtlib.history._table import Table

COUNT_ROLES = ("units", "failures", "successes", "count")

_TOTAL = r"(grand |sub[- ]?)?totals?|sum|summe|gesamt|overall|all|combined|σ"

_STATISTIC = (
    r"(mean|average|avg|median|std|st\.? ?dev|standard dev|variance|mt[tb]f)\b.{0,20}"
    r"|sd|min|max|minimum|maximum|count|b10|b10 life|eta|beta|shape|scale"
)

_LABEL = re.compile(rf"(?i)({_TOTAL}|{_STATISTIC})\W*")

_LONGER_LABEL = re.compile(rf"(?i)({_TOTAL})\b.{{0,30}}|.{{0,30}}\b(sub[- ]?)?totals?\W*")

_END = re.compile(r"(?i)(test )?end( of test)?\W*")


class _Tally:
    """The sums that a total could equal: of all the data, and of the run since the last total."""

    def __init__(self, table: Table, columns: Sequence[int], data: Sequence[int]) -> None:
        self._table = table
        self._columns = columns
        self._data_rows = len(data)
        self._overall = self.sums(data)
        self.start_run()

    def sums(self, rows: Sequence[int]) -> dict[int, float]:
        """The sum of some rows, in each column that a total would add up."""
        return {i: math.fsum(_amount(self._table.cell(n, i)) for n in rows) for i in self._columns}

    def start_run(self) -> None:
        """Begin a new run of rows, as after a subtotal."""
        self._run = dict.fromkeys(self._columns, 0.0)
        self._run_rows = 0

    def extend_run(self, amounts: Mapping[int, float]) -> None:
        """Add the amounts of one row of data to the run."""
        self._run = {i: self._run[i] + amounts[i] for i in self._columns}
        self._run_rows += 1

    def confirms(self, amounts: Mapping[int, float]) -> bool:
        """Whether a row that calls itself a total adds up."""
        return _agree(amounts, self._run) or _agree(amounts, self._overall)

    def suspects(self, amounts: Mapping[int, float]) -> bool:
        """Whether a row with no label is the sum of two or more others."""
        if self._run_rows > 1 and _agree(amounts, self._run):
            return True
        # Such a row was counted among the data, so it would make up half of their sum.
        doubled = {i: 2 * amount for i, amount in amounts.items()}
        return self._data_rows > 2 and _agree(doubled, self._overall)


def leave_out(table: Table, numeric: Sequence[int], with_numbers: set[int]) -> None:
    """Leave out the totals that add up, and ask about any other row that looks like a summary.

    `numeric` are the columns of the table's numbers, and `with_numbers` the rows that have any.
    """
    labelled = {n for n in table.rows if n not in table.kept and _is_labelled(table, n, numeric)}
    # In a single column, a row can easily be the sum of others by chance.
    check_unlabelled = len(_count_columns(table)) > 1
    if not (check_unlabelled or labelled or table.grid.sums):
        return
    data = with_numbers.intersection(table.rows) - labelled
    tally = _Tally(table, _summed_columns(table, numeric), sorted(data))
    totals = []
    formulas = []
    for number, row in table.rows.items():
        amounts = tally.sums([number])
        if number in table.kept:
            tally.extend_run(amounts)
        elif number in table.grid.sums:
            formulas.append(number)
            tally.start_run()
        elif number in labelled and _is_total(table, number, with_numbers, tally):
            totals.append(number)
            tally.start_run()
        elif check_unlabelled and tally.suspects(amounts):
            table.ask_if_data(f"{quoted_row(row)} is the sum of other rows.", number)
        else:
            tally.extend_run(amounts)
    table.leave_out(totals, "totals that were checked against the other rows")
    table.leave_out(formulas, "where a formula sums up the other rows")


def _count_columns(table: Table) -> list[int]:
    return [i for role, i in table.columns.items() if role in COUNT_ROLES]


def _summed_columns(table: Table, numeric: Sequence[int]) -> list[int]:
    """The columns that a total adds up: the counts, or else all numbers but the failure's own."""
    return _count_columns(table) or [i for i in numeric if i != table.columns.get("number")]


def _is_total(table: Table, number: int, with_numbers: set[int], tally: _Tally) -> bool:
    """Whether a labelled row adds up. If it has numbers that do not, the user is asked."""
    row = table.rows[number]
    if number in with_numbers and tally.confirms(tally.sums([number])):
        return True
    if number in with_numbers or has_numbers(row, range(MOST_COLUMNS)):
        cause = (
            f"{quoted_row(row)} looks like a summary, but could not be matched to the sum of the "
            "rows above it."
        )
        table.ask_if_data(cause, number)
    return False


def _is_labelled(table: Table, number: int, numeric: Sequence[int]) -> bool:
    """Whether a row calls itself a summary, by a word or by a formula."""
    for i, cell in enumerate(table.rows[number]):
        # Most cells are numbers, and the patterns are slow.
        if not isinstance(cell, str) or not cell or (cell[0] + cell[-1]).isdecimal():
            continue
        if cell.lower() == "all" and i == table.columns.get("group"):
            continue
        if not _is_label(table, cell, after_numbers=i > max(numeric)):
            continue
        if cell.lower() in ("all", "overall", "combined"):
            # These may well name a crew or a site, unless the row is alone in saying so.
            return all(table.cell(n, i) != cell for n in table.rows if n != number)
        return True
    return number in table.grid.sums


def _is_label(table: Table, cell: str, after_numbers: bool) -> bool:
    """Whether a cell is the label of a summary, given where it stands in its row."""
    if after_numbers:
        # Here 'min' or 'scale' may be a unit or a cause, and 'total loss' is only a note.
        return bool(_LABEL.fullmatch(cell) and re.match(f"(?i){_TOTAL}", cell))
    if _LABEL.fullmatch(cell) or _LONGER_LABEL.fullmatch(cell):
        return True
    # In a log, the row for the end of the test is part of the data.
    return not table.layout.is_log and bool(_END.fullmatch(cell))


def _amount(cell: Cell) -> float:
    """What a cell adds to a sum. A count has no decimals, so 1,200 and 1.200 add up alike."""
    if isinstance(cell, str) and re.fullmatch(r"\d{1,3}([.,]\d{3})+", cell):
        return float(re.sub(r"\D", "", cell))
    return value(cell) or 0.0


def _agree(one: Mapping[int, float], other: Mapping[int, float]) -> bool:
    """Whether two sets of sums are equal. Zeros alone prove nothing."""
    return any(one.values()) and all(math.isclose(one[i], other[i]) for i in one)
