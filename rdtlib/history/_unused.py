"""Accounting for every column: one with no role that could change the answer is asked about."""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn

from rdtlib.history import _cells, _headers, _roles
from rdtlib.history._answers import Options
from rdtlib.history._cells import Cell, code, quoted, text, value, vocabulary, words
from rdtlib.history._table import Table

# A header with any of these words only describes its row.
_NOTES = vocabulary(
    "date dates datum timestamp year month week quarter day period note notes comment comments "
    "remark remarks description details observation observations bemerkung kommentar operator "
    "technician engineer inspector tester who by crew shift source reference ref cost"
)
# So does one with nothing but these.
_NAMES = vocabulary(
    "id no nr num number index row serial sn s n name label code specimen sample unit item test "
    "run part record ticket order unnamed 0 column"
)
# Under these, even 1, 2, 3 may be how many units each row stands for.
_PLURALS = vocabulary("items samples specimens pieces parts pcs")


class Doubt(NamedTuple):
    """The `reason` why an unused column could matter, and the `options` that would use it."""

    reason: str
    options: Options


# Each reader has its own judge, which returns None for a column that cannot change the answer.
Judge = Callable[["Column"], Doubt | None]


class Column:
    """A column that has no role, and what it looks like.

    `values` are its different cells that are not missing, and `numbers` is empty unless every cell
    is a number. It is `numeric` if any cell is one, and `distinct` if each row has its own value.
    """

    def __init__(self, table: Table, index: int) -> None:
        self.index = index
        self.name = table.header[index]
        self.cells = list(table.cells(index).values())
        self.values = [cell for cell in dict.fromkeys(self.cells) if not _cells.is_missing(cell)]
        self.numbers = _roles.numbers(table, index)
        self.words = set(words(self.name).split())
        self.varies = len({code(cell) for cell in set(self.cells)}) > 1
        self.numeric = any(value(cell) is not None for cell in self.values)
        self.distinct = len(self.values) == len(self.cells)

    def fits(self, *roles: str) -> bool:
        """Whether its header is that of one of the roles."""
        return any(_headers.fits(self.name, role) for role in roles)

    @property
    def is_note(self) -> bool:
        """Whether it holds dates, or its header calls it notes or the like."""
        return bool(self.words & _NOTES) or all(map(_cells.is_date, self.values))

    @property
    def is_name(self) -> bool:
        """Whether it names or numbers the rows."""
        header_says_so = self.words <= _NAMES
        if not self.numeric:
            # Two words could differ by chance, so then the header must bear it out.
            return self.distinct and (len(self.values) > 2 or header_says_so)
        # Over numbers, 'n' may be a count, and 'Column' may be anything.
        if header_says_so and not self.fits("count") and "column" not in self.words:
            return True
        counts_up = self.numbers[:1] in ([0], [1]) and is_consecutive(self.numbers, 3)
        return counts_up and not self.words & _PLURALS

    @property
    def is_prose(self) -> bool:
        """Whether it holds free text."""
        return any(len(text(cell).split()) > 3 for cell in self.values)


def check(table: Table, judge: Judge) -> None:
    """Ask about the first unused column that the `judge` doubts."""
    for index in table.unused():
        if index in table.ignored:
            table.remarks[index] = " (as told)"
            continue
        column = Column(table, index)
        _check_one_time_unit(table, column)
        for role in ("time", "stress"):
            if _repeats_in_other_units(table, column, role):
                table.remarks[index] = f" (the {role} in other units)"
        if column.values and index not in table.remarks:
            doubt = judge(column)
            if doubt is not None:
                _ask(table, column, doubt)


def _check_one_time_unit(table: Table, column: Column) -> None:
    """Ask about a column that gives the rows different units of time."""
    units = {_headers.TIME_UNITS.get(words(cell)) for cell in column.values}
    if None not in units and len(units) > 1:
        cause = f"it holds {quoted(column.values)}. Give every time in the same unit."
        options: Options = {"if they are not its units": {"ignore": [column.name]}}
        table.ask(cause, options, column=column.index)


def _repeats_in_other_units(table: Table, column: Column, role: str) -> bool:
    """Whether a column only gives the time or the stress again, in other units."""
    if role not in table.columns:
        return False
    # With few rows, a count can be in proportion by chance, so then the header must agree.
    header_agrees = column.fits(role) or table.unit(column.index, _headers.UNITS_OF_ROLE[role])
    if not header_agrees and len(column.values) <= 4:
        return False
    return _roles.is_converted(_roles.numbers(table, table.columns[role]), column.numbers)


def _ask(table: Table, column: Column, doubt: Doubt) -> NoReturn:
    """Put a doubt about a column to the user, who may always choose to ignore the column."""
    ignore = {"ignore": [column.name]}
    # A status that was overlooked made the stored answer wrong under either coding.
    offered_keys = {key for option in doubt.options.values() for key in option}
    overlooked_status = column.varies and offered_keys & {"status", "failed", "censored"}
    table.ask(
        f"it holds {quoted(column.cells)}, and is not used. {doubt.reason}",
        {**doubt.options, "if it does not matter": ignore},
        column=column.index,
        stored=None if overlooked_status else ignore,
    )


def keep_first_value(column: Column) -> Options:
    """The option to read only the rows that have the column's first value."""
    first = text(column.values[0])
    return {f"to read just the rows with '{first}'": {"only": {column.name: first}}}


def is_consecutive(numbers: Sequence[float], least: int) -> bool:
    """Whether there are at `least` so many, and each is one more than the last."""
    return len(numbers) >= least and all(b - a == 1 for a, b in itertools.pairwise(numbers))


def are_serials(cells: Sequence[Cell], reach: int = 2) -> bool:
    """Whether counts look like serial numbers: all different, and in a run or long and alike.

    A run spans less than `reach` times their number.
    """
    typed = [text(cell) for cell in cells]
    all_differ = len(typed) >= 2 and len(set(typed)) == len(typed)
    if not all_differ or not all(re.fullmatch(r"\d+", one) for one in typed):
        return False
    if any(one.startswith("0") and one != "0" for one in typed):
        return True  # nobody writes a count with a leading zero
    numbers = [int(one) for one in typed]
    return _are_in_a_run(numbers, reach) or _are_long_and_alike(typed)


def _are_in_a_run(numbers: list[int], reach: int) -> bool:
    if len(numbers) <= 2 and numbers[0] < 1000:
        return False  # two small counts may well be close by chance
    return max(numbers) - min(numbers) < reach * len(numbers)


def _are_long_and_alike(typed: list[str]) -> bool:
    """Whether numbers are long, equally so, and not all round as large counts often are."""
    same_length = len({len(one) for one in typed}) == 1
    return same_length and len(typed[0]) > 3 and any(int(one) % 10 for one in typed)
