"""Whether a table's numbers have a decimal point or a decimal comma."""

from typing import NamedTuple

from rdtlib.history import _cells, _headers
from rdtlib.history._answers import Options
from rdtlib.history._cells import Cell, text
from rdtlib.history._table import Table


class _Proof(NamedTuple):
    """A cell such as 1,5, which is a number with only one of the marks."""

    row: int
    column: int
    cell: Cell


class _Ambiguous(NamedTuple):
    """A cell such as 1,234, which is a different number with each of the marks."""

    row: int
    column: int
    cell: str
    must_be_whole: bool
    with_point: float
    with_comma: float


def mark(table: Table) -> str:
    """The one decimal mark that fits every number in the columns that are used."""
    if "decimal" in table.answers:
        if table.answers.words["decimal"] not in (".", ","):
            table.answers.refuse("decimal", "it must be '.' or ','.")
        return str(table.answers.words["decimal"])
    proofs, ambiguous = _evidence(table)
    if len(proofs) > 1:
        first, second = sorted(proofs.values(), key=lambda proof: proof.row)
        cause = f"'{second.cell}' has another decimal mark than '{first.cell}' in row {first.row}."
        table.doubted.add(first.row)
        table.refuse(cause, second.row, second.column)
    if proofs:
        return next(iter(proofs))
    if ambiguous:
        return _likely_mark(table, ambiguous)
    return "."


def _evidence(table: Table) -> tuple[dict[str, _Proof], list[_Ambiguous]]:
    """The first cell that proves each mark, and all the cells that could have either."""
    proofs: dict[str, _Proof] = {}
    ambiguous = []
    for role, column in table.columns.items():
        if role not in _headers.NUMERIC_ROLES:
            continue
        whole = role in _headers.WHOLE_NUMBER_ROLES
        for row, cell in table.cells(column).items():
            # A unit that is still running may have its time written as 3000+ or >3000.
            digits = cell.strip("+> ") if isinstance(cell, str) else cell
            with_point = _cells.parse(digits, ".")
            with_comma = _cells.parse(digits, ",")
            if with_point == with_comma:
                continue
            if with_comma is None:
                proofs.setdefault(".", _Proof(row, column, cell))
            elif with_point is None:
                proofs.setdefault(",", _Proof(row, column, cell))
            else:
                ambiguous.append(_Ambiguous(row, column, text(cell), whole, with_point, with_comma))
    return proofs, ambiguous


def _likely_mark(table: Table, ambiguous: list[_Ambiguous]) -> str:
    """The mark that makes a count whole, or else the usual one. Failing both, the user is asked."""
    for one in ambiguous:
        if one.must_be_whole and one.with_point.is_integer() != one.with_comma.is_integer():
            return "." if one.with_point.is_integer() else ","
    usual, *others = {_usual_mark(table.grid.delimiter, one) for one in ambiguous}
    if usual is not None and not others:
        return usual
    first = ambiguous[0]
    options: Options = {
        f"if it is {first.with_point:g}": {"decimal": "."},
        f"if it is {first.with_comma:g}": {"decimal": ","},
    }
    cause = f"'{first.cell}' could be {first.with_point:g} or {first.with_comma:g}."
    table.ask(cause, options, first.row, first.column)


def _usual_mark(delimiter: str, number: _Ambiguous) -> str | None:
    """The decimal mark that goes with a delimiter, if that is enough to settle a number.

    Files with semicolons come from places that write a decimal comma, and most others have a point.
    Unless commas are the delimiter, that is too little to take a mark as one for thousands.
    """
    if delimiter == ",":
        return "."
    usual = "," if delimiter == ";" else "."
    if usual in number.cell and not number.must_be_whole:
        return usual
    return None
