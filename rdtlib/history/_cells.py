"""One cell: its text, its words, and its number with a decimal point or a decimal comma."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from rdtlib._core._results import listed

Cell = str | float

_GROUPED = r"[1-9]\d{{0,2}}(?P<mark>[{} '’])(\d{{2,3}}(?P=mark))*\d{{3}}"
_GROUPING = {mark: re.compile(rf"[^-+\deE{mark}]") for mark in ".,"}
_FORMS = {
    decimal: re.compile(
        rf"[-+]?(?=[.,]?\d)({_GROUPED.format(other)}|\d*)([{decimal}]\d*)?([eE][-+]?\d{{1,3}})?"
    )
    for decimal, other in (".,", ",.")
}
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"(?i)(\d{{1,4}}([-/.])\d\d?\2\d{{1,4}}|\d{{4}}-\d\d|(\d\d?[- .]+)?{_MONTH}[- ,\d]*)"
    r"([ T]\d\d?:\d\d.*)?|\d\d?:\d\d(:\d\d)?( ?[ap]m)?"
)
# A number as a bound or a guess, in full-width characters, or with a unit or a mark.
_DRESSED = re.compile(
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
    """In lower case, without punctuation."""
    return re.sub(r"[\W_]+", " ", unicodedata.normalize("NFKC", text(cell)).casefold()).strip()


def code(cell: Cell) -> str:
    """A cell as a category, in which 'Run-out' is 'runout' and 1.0 is 1."""
    number = value(cell)
    return text(number) if number is not None else words(cell).replace(" ", "") or text(cell)


def parse(cell: Cell, decimal: str) -> float | None:
    """The number, or None if it is none with this `decimal` mark. Thousands may be set apart."""
    if isinstance(cell, float):
        return cell
    if cell.replace(decimal, "", 1).isdecimal():  # most are, and the pattern is slow
        return float(cell.replace(",", "."))
    if not _FORMS[decimal].fullmatch(cell):
        return None
    return float(_GROUPING[decimal].sub("", cell).replace(",", "."))


def value(cell: Cell, decimal: str = ".") -> float | None:
    """The number with the `decimal` mark, or else with the other."""
    number = parse(cell, decimal)
    return parse(cell, "," if decimal == "." else ".") if number is None else number


def usual_mark(delimiter: str, cell: str, whole: bool) -> str | None:
    """The decimal mark that goes with a delimiter, for a `cell` such as 1,234 that fits both."""
    if delimiter == ",":
        return "."
    if whole:
        return None
    if delimiter == ";":
        return "," if "," in cell else None
    return "." if "." in cell else None


def is_date(cell: Cell) -> bool:
    """Whether it is a date or a time of day."""
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell))


def is_missing(cell: Cell) -> bool:
    """Whether it is empty, or a word such as 'lost'."""
    return isinstance(cell, str) and cell.lower() in _MISSING


def is_dressed(cell: Cell) -> bool:
    """Whether it is a number with more to it, as '<0.5' and '9.9 mm' are."""
    return value(cell) is None and bool(_DRESSED.fullmatch(text(cell)))


def is_no_reading(cell: Cell) -> bool:
    """Whether it is a word such as 'OL' or 'DOA', which stands for a unit and is no note."""
    return bool(_NO_READING.fullmatch(text(cell)))


def quoted(cells: Iterable[Cell], most: int = 6) -> str:
    """The different values, for a message."""
    shown = [f"'{one[:60]}'" if one else "empty cells" for one in dict.fromkeys(map(text, cells))]
    return listed(shown[:most] + [f"{len(shown) - most:,} more"] * (len(shown) > most))


def vocabulary(spaced: str) -> frozenset[str]:
    """A set of words."""
    return frozenset(spaced.split())
