"""Giving each role of a table its column, and finding the decimal mark."""

import math
import re
from collections.abc import Sequence

from rdtlib.history import _cells, _headers, _rows
from rdtlib.history._answers import Ways
from rdtlib.history._cells import Cell, quoted, text, value
from rdtlib.history._table import Table

# Kelvin, Celsius and Fahrenheit from one another: the factor and the shift.
_SCALES = [(1, 273.15), (1.8, 32), (1.8, -459.67)]


def assign(table: Table) -> None:
    """Give each role its column, and account for the rows."""
    candidates = _candidates(table)
    table.columns = {role: found[0] for role, found in candidates.items()}
    _rows.account(table, [i for role, i in table.columns.items() if role in _headers.NUMERIC])
    table.columns = {role: _choice(table, role, found) for role, found in candidates.items()}
    _check_qualifiers(table)
    table.decimal = decimal_mark(table)


def numbers(table: Table, column: int) -> list[float]:
    """A column of nothing but numbers; otherwise none."""
    found = [value(cell, table.decimal) for cell in table.cells(column).values()]
    return [] if None in found else [number for number in found if number is not None]


def is_converted(one: Sequence[float], other: Sequence[float]) -> bool:
    """Whether two columns that vary are one quantity in two units, give or take rounding."""
    if len(one) != len(other) or len(set(one)) < 2 or len(set(other)) < 2:
        return False
    pairs = set(zip(one, other, strict=True))
    if len(pairs) > max(len(set(one)), len(set(other))):
        return False
    ratio = math.fsum(other) / (math.fsum(one) or math.inf)
    return all(math.isclose(y, ratio * x, rel_tol=0.01) for x, y in pairs) or any(
        all(abs(pair[way] * factor + shift - pair[1 - way]) <= 1 for pair in pairs)
        for factor, shift in _SCALES
        for way in (0, 1)
    )


def _candidates(table: Table) -> dict[str, list[int]]:
    """The columns that could have each role, without those whose content rules them out."""
    named, needed = table.answers.names, {role for one in table.layout.needed for role in one}
    found, taken = {}, set()
    for role, columns in table.layout.match(table.header, table.answers).items():
        filled = {i: [c for c in table.cells(i).values() if c != ""] for i in columns}
        fitting = [i for i in columns if filled[i] and i not in taken]
        if role in _headers.NUMERIC:
            fitting = [i for i in fitting if any(map(_is_numeric, filled[i]))]
        if role in named or (role in needed and role not in ("serial", "status")):
            fitting = fitting or [i for i in columns if i not in taken]
        if fitting:
            own = [i for i in fitting if _headers.is_own(table.header[i], role)]
            found[role] = own or fitting
            taken.update(found[role])
    if not all(set(either) & set(found) for either in table.layout.needed):
        table.refuse(f"these headers cannot be told apart: {quoted(table.header)}.", table.top)
    return {role: found[role] for role in table.layout.roles if role in found}


def _is_numeric(cell: Cell) -> bool:
    return isinstance(cell, _cells.Uncalculated) or value(text(cell).strip("+>%")) is not None


def _choice(table: Table, role: str, found: list[int]) -> int:
    varying = [i for i in found if len(set(table.cells(i).values())) > 1]
    if len(found) == 1 or (role in ("stress", "group", "system") and len(varying) < 2):
        return (varying or found)[0]
    names = [table.header[i] for i in found]
    cause = f"{quoted(names)} could each be the {role}."
    ways: Ways = {
        f"to use '{name}'": {role: name, "ignore": [other for other in names if other != name]}
        for name in names
    }
    if role == "stress" and not is_converted(*(numbers(table, i) for i in varying[:2])):
        seen = "; ".join(
            f"'{table.header[i]}' holds {quoted(table.cells(i).values())}" for i in found
        )
        cause = f"{quoted(names)} both vary, and the model has one stress: {seen}."
        ways = {f"{key} and pool the other": words for key, words in ways.items()}
        level = text(next(iter(table.cells(varying[1]).values())))
        only = {role: table.header[varying[0]], "only": {table.header[varying[1]]: level}}
        ways = {f"to read just the rows at {level}": only, **ways}
    table.ask(cause, ways, table.top)


def _check_qualifiers(table: Table) -> None:
    """'Failures (ppm)' are no failures. A role that the user named is taken at their word."""
    for role, column in table.columns.items():
        pattern = None if role in table.answers else _headers.QUALIFIERS.get(role)
        if pattern and (found := re.search(pattern, table.heading(column).lower())):
            name = table.header[column]
            ways: Ways = {f"if it does hold the {role}": {role: name}}
            if "running_failures" in table.layout.roles and role in ("failures", "count"):
                ways["if they are running totals"] = {"running_failures": name}
            cause = f"with '{found[0]}' in its header it may not hold the {role} as they are."
            table.ask(f"{cause} If not, convert it.", ways, None, column, {role: name})


def decimal_mark(table: Table) -> str:
    """The one mark that fits every number in the columns that are used."""
    if "decimal" in table.answers:
        if table.answers.words["decimal"] not in (".", ","):
            table.answers.refuse("decimal", "it must be '.' or ','.")
        return str(table.answers.words["decimal"])
    proofs: dict[str, tuple[int, int, Cell]] = {}
    doubts = []
    for role, column in table.columns.items():
        for row, cell in table.cells(column).items() if role in _headers.NUMERIC else ():
            bare = cell.strip("+> ") if isinstance(cell, str) else cell
            point, comma = _cells.parse(bare, "."), _cells.parse(bare, ",")
            if point is None or comma is None:
                if point != comma:
                    proofs.setdefault("." if comma is None else ",", (row, column, cell))
            elif point != comma:
                doubts.append((row, column, role in _headers.WHOLE, text(cell), point, comma))
    if len(proofs) > 1:
        (first, _, one), (row, column, other) = sorted(proofs.values(), key=lambda p: p[0])
        table.refuse(
            f"'{other}' has another decimal mark than '{one}' in row {first}.", row, column
        )
    if proofs or not doubts:
        return next(iter(proofs), ".")
    for _, _, whole, _, point, comma in doubts:
        if whole and point.is_integer() != comma.is_integer():
            return "." if point.is_integer() else ","
    marks = {_cells.usual_mark(table.grid.delimiter, d[3], d[2]) for d in doubts}
    if len(marks) > 1 or (mark := marks.pop()) is None:
        row, column, _, cell, point, comma = doubts[0]
        ways = {f"if it is {point:g}": {"decimal": "."}, f"if it is {comma:g}": {"decimal": ","}}
        table.ask(f"'{cell}' could be {point:g} or {comma:g}.", ways, row, column)
    return mark
