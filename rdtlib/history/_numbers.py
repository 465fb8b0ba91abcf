"""Numbers written with a decimal point or a decimal comma."""

import re

from rdtlib.history._grids import Cell

_GROUPED = r"[1-9]\d{{0,2}}(?P<mark>[{} '’])(\d{{2,3}}(?P=mark))*\d{{3}}"
_FORMS = {
    decimal: re.compile(
        rf"[-+]?(?=[.,]?\d)({_GROUPED.format(other)}|\d*)([{decimal}]\d*)?([eE][-+]?\d{{1,3}})?"
    )
    for decimal, other in (".,", ",.")
}


def parse(cell: Cell, decimal: str) -> float | None:
    """The number, or None if it is none with this `decimal` mark. Thousands may be set apart."""
    if isinstance(cell, float):
        return cell
    if not _FORMS[decimal].fullmatch(cell):
        return None
    return float(re.sub(rf"[^-+\deE{decimal}]", "", cell).replace(",", "."))


def usual(delimiter: str, cell: str, whole: bool) -> str | None:
    """The decimal mark that goes with a delimiter, for a `cell` such as 1,234 that fits both."""
    if delimiter == ",":
        return "."
    if whole:
        return None
    if delimiter == ";":
        return "," if "," in cell else None
    return "." if "." in cell else None
