"""One cell: its text, its words, and its number with a decimal point or a decimal comma."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from rdtlib._core._results import listed

Cell = str | float

_MOST_CELL_CHARACTERS = 60  # in a message, which should stay a few lines long
_MOST_ROW_CHARACTERS = 80


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """The numbers that can be written with this `decimal` mark."""
    # A space or an apostrophe may set the thousands apart too, and India groups digits in twos.
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands} '’])(\d{{2,3}}(?P=mark))*\d{{3}}"
    return re.compile(rf"[-+]?(?=[.,]?\d)({grouped}|\d*)([{decimal}]\d*)?([eE][-+]?\d{{1,3}})?")


# Both of these are looked up by the decimal mark.
_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_THOUSANDS_MARK = {decimal: re.compile(rf"[^-+\deE{decimal}]") for decimal in ".,"}
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"(?i)(\d{{1,4}}([-/.])\d\d?\2\d{{1,4}}|\d{{4}}-\d\d|(\d\d?[- .]+)?{_MONTH}[- ,\d]*)"
    r"([ T]\d\d?:\d\d.*)?|\d\d?:\d\d(:\d\d)?( ?[ap]m)?"
)
# A number as a bound or a guess, in full-width characters, or with a unit or a mark.
_ANNOTATED_NUMBER = re.compile(
    r"([<>≤≥~]|about|approx\.?|ca\.) ?[-\d.,]+( ?[^\d\s]\S*)?"
    r"|\d+．\d+|-?\d+(([.,]\d+ ?| )[^\d\s]\S*|[%*+])"
)
# What an instrument, an operator or a spreadsheet writes for a unit that gave no number.
_NO_READING = re.compile(
    r"(?i)o\.?l\.?|ovld|overload|(over|under|out of) ?range|oor|n\.?d\.?|not detected|bdl"
    r"|< ?lo[dq]|-?inf|err|doa|fail|broken?|#[a-z/0]+[!?]|#n/a|\*"
)
_MISSING = {"", "?", "-", "–", "—", "n/a", "na", "nan", "null", "none"}
_MISSING |= {"lost", "missing", "unknown"}


class Uncalculated(str):
    """A workbook's formula that has no stored value."""


def text(cell: Cell) -> str:
    """A cell as it would be typed."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@lru_cache(maxsize=4096)
def words(cell: Cell) -> str:
    """A cell's words, in lower case and without punctuation."""
    return re.sub(r"[\W_]+", " ", unicodedata.normalize("NFKC", text(cell)).casefold()).strip()


def code(cell: Cell) -> str:
    """A cell as a category, in which 'Run-out' is 'runout' and 1.0 is 1."""
    number = value(cell)
    if number is not None:
        return text(number)
    # A cell of nothing but punctuation, such as '*', stands for itself.
    return words(cell).replace(" ", "") or text(cell)


def parse(cell: Cell, decimal: str) -> float | None:
    """The number, or None if it is none with this `decimal` mark. Thousands may be set apart."""
    if isinstance(cell, float):
        return cell
    if cell.replace(decimal, "", 1).isdecimal():  # most are, and the pattern is slow
        return float(cell.replace(",", "."))
    if not _NUMBER[decimal].fullmatch(cell):
        return None
    return float(_THOUSANDS_MARK[decimal].sub("", cell).replace(",", "."))


def value(cell: Cell, decimal: str = ".") -> float | None:
    """A cell's number with the `decimal` mark, or else with the other mark, or else None."""
    number = parse(cell, decimal)
    if number is not None:
        return number
    other_mark = "," if decimal == "." else "."
    return parse(cell, other_mark)


def is_number(cell: Cell) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return value(cell) is not None


def filled(row: Iterable[Cell]) -> list[Cell]:
    """The cells that are not empty."""
    return [cell for cell in row if cell != ""]


def has_numbers(row: Sequence[Cell], columns: Iterable[int]) -> bool:
    """Whether a row has a number in any of these columns."""
    return any(i < len(row) and value(row[i]) is not None for i in columns)


def spellings(cells: Iterable[Cell]) -> dict[str, str]:
    """The `code` of each different cell, with a way in which the file spells it."""
    return {code(cell): text(cell) for cell in dict.fromkeys(cells)}


def is_date(cell: Cell) -> bool:
    """Whether a cell is a date or a time of day."""
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell))


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty, or a word such as 'lost'."""
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_annotated_number(cell: Cell) -> bool:
    """Whether a cell is a number with more to it, as '<0.5' and '9.9 mm' are."""
    return value(cell) is None and bool(_ANNOTATED_NUMBER.fullmatch(text(cell)))


def is_no_reading(cell: Cell) -> bool:
    """Whether a cell is a word such as 'OL' or 'DOA', which stands for a unit and is no note."""
    return bool(_NO_READING.fullmatch(text(cell)))


def quoted(cells: Iterable[Cell], most: int = 6) -> str:
    """The different values among some cells, for a message that shows the first `most`."""
    different = dict.fromkeys(map(text, cells))
    shown = [f"'{one[:_MOST_CELL_CHARACTERS]}'" if one else "empty cells" for one in different]
    if len(shown) > most:
        shown = [*shown[:most], f"{len(shown) - most:,} more"]
    return listed(shown)


def quoted_row(row: Sequence[Cell]) -> str:
    """The start of a row, for a message."""
    line = " ".join(map(text, filled(row)))
    if len(line) > _MOST_ROW_CHARACTERS:
        return f"'{line[:_MOST_ROW_CHARACTERS]}…'"
    return f"'{line}'"


def vocabulary(spaced: str) -> frozenset[str]:
    """The set of the words in a text, which is shorter to write than a set of strings."""
    return frozenset(spaced.split())
