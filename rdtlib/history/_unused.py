"""Accounting for every column: one with no role that could change the answer is asked about."""

import itertools
import re
from collections.abc import Callable, Mapping, Sequence

from rdtlib.history import _cells, _headers, _roles
from rdtlib.history._answers import Ways, Words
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
_PLURALS = vocabulary("items samples specimens pieces parts pcs")

# Given a column and its values: why it could matter, with the words that use it; or else None.
Doubt = tuple[str, Mapping[str, Words]] | None
Judge = Callable[["Column"], Doubt]


class Column:
    """A column that has no role, and what it looks like."""

    def __init__(self, table: Table, index: int) -> None:
        self.index, self.name = index, table.header[index]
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
        if self.numeric:
            counted = self.numbers[:1] in ([0], [1]) and is_consecutive(self.numbers, 3)
            named = self.words <= _NAMES and not self.fits("count") and "column" not in self.words
            return named or (counted and not self.words & _PLURALS)
        return (self.distinct and len(self.values) > 2) or (self.words <= _NAMES and self.distinct)

    @property
    def is_prose(self) -> bool:
        """Whether it holds free text."""
        return any(len(text(cell).split()) > 3 for cell in self.values)


def account(table: Table, judge: Judge) -> None:
    """Ask about the first unused column that the `judge` doubts."""
    unused = table.unused()
    used = {role: _roles.numbers(table, i) for role, i in table.columns.items() if unused}
    for column in (Column(table, i) for i in unused):
        if column.index in table.ignored:
            table.remarks[column.index] = " (as told)"
            continue
        ignore = {"ignore": [column.name]}
        units = {_headers.TIME_UNITS.get(words(cell)) for cell in column.values}
        if None not in units and len(units) > 1:
            cause = f"it holds {quoted(column.values)}. Give every time in the same unit."
            table.ask(cause, {"if they are not its units": ignore}, None, column.index)
        for role in ("time", "stress"):
            # With few rows, a count can be in proportion by chance.
            known = _headers.TIME_UNITS if role == "time" else _headers.STRESS_UNITS
            alike = column.fits(role) or table.unit(column.index, known) or len(column.values) > 4
            if alike and _roles.is_converted(used.get(role, []), column.numbers):
                table.remarks[column.index] = f" (the {role} in other units)"
        if column.values and column.index not in table.remarks and (doubt := judge(column)):
            # A status that was overlooked made the stored answer wrong under either coding.
            overlooked = any({"status", "failed", "censored"} & set(w) for w in doubt[1].values())
            table.ask(
                f"it holds {quoted(column.cells)}, and is not used. {doubt[0]}",
                {**doubt[1], "if it does not matter": ignore},
                column=column.index,
                stored=None if overlooked and column.varies else ignore,
            )


def only_first(column: Column) -> Ways:
    """The words that keep the rows with the column's first value."""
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
    if len(set(typed)) < max(len(typed), 2) or not all(re.fullmatch(r"\d+", one) for one in typed):
        return False
    numbers = [int(one) for one in typed]
    dense = max(numbers) - min(numbers) < reach * len(numbers)
    dense &= len(typed) > 2 or numbers[0] > 999
    alike = len({len(one) for one in typed}) == 1 and len(typed[0]) > 3
    return dense or (alike and any(n % 10 for n in numbers)) or any(t[0] == "0" != t for t in typed)
