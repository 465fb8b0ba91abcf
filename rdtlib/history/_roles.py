"""Giving each role of a table its column."""

import math
import re
from collections.abc import Sequence
from typing import NoReturn

from rdtlib.history import _cells, _decimals, _headers, _rows
from rdtlib.history._answers import ColumnWords, Options
from rdtlib.history._cells import Cell, filled, is_number, quoted, text, value
from rdtlib.history._table import Table

# Kelvin from Celsius, and Fahrenheit from each of them: the factor and the shift.
_TEMPERATURE_CONVERSIONS = [(1, 273.15), (1.8, 32), (1.8, -459.67)]


def assign(table: Table) -> None:
    """Give each role its column, account for the rows, and find the decimal mark."""
    candidates = _candidates(table)
    # A choice between columns depends on the rows of data, so the first serves to find those rows.
    table.columns = {role: found[0] for role, found in candidates.items()}
    numeric = [i for role, i in table.columns.items() if role in _headers.NUMERIC_ROLES]
    _rows.keep_only_data(table, numeric)
    table.columns = {role: _choose(table, role, found) for role, found in candidates.items()}
    _check_qualifiers(table)
    table.decimal = _decimals.mark(table)


def numbers(table: Table, column: int) -> list[float]:
    """The numbers in a column, or an empty list if it holds anything else."""
    found = [value(cell, table.decimal) for cell in table.cells(column).values()]
    if None in found:
        return []
    return [number for number in found if number is not None]


def is_converted(one: Sequence[float], other: Sequence[float]) -> bool:
    """Whether two columns that vary are one quantity in two units, give or take rounding."""
    if len(one) != len(other) or len(set(one)) < 2 or len(set(other)) < 2:
        return False
    pairs = set(zip(one, other, strict=True))
    if len(pairs) > max(len(set(one)), len(set(other))):
        return False  # neither column determines the other
    ratio = math.fsum(other) / (math.fsum(one) or math.inf)
    if all(math.isclose(y, ratio * x, rel_tol=0.01) for x, y in pairs):
        return True
    return _converts_temperature(pairs) or _converts_temperature({(y, x) for x, y in pairs})


def _converts_temperature(pairs: set[tuple[float, float]]) -> bool:
    """Whether the second of each pair is the first on another scale, to within a degree."""
    return any(
        all(abs(x * factor + shift - y) <= 1 for x, y in pairs)
        for factor, shift in _TEMPERATURE_CONVERSIONS
    )


def _candidates(table: Table) -> dict[str, list[int]]:
    """The columns that could have each role, without those whose content rules them out."""
    found = {}
    taken: set[int] = set()
    for role, columns in table.layout.match(table.header, table.answers).items():
        fitting = _best_columns(table, role, [i for i in columns if i not in taken])
        if fitting:
            found[role] = fitting
            taken.update(fitting)
    if not table.layout.is_met_by(found):
        table.refuse(f"these headers cannot be told apart: {quoted(table.header)}.", table.top)
    return {role: found[role] for role in table.layout.roles if role in found}


def _best_columns(table: Table, role: str, columns: list[int]) -> list[int]:
    """The columns whose content suits a role. Any that bear its own name win over the rest."""
    fitting = [i for i in columns if _content_suits(table, role, i)]
    if not fitting and _is_required(table, role):
        fitting = columns  # so that the refusal will point to the cell that is wrong
    own = [i for i in fitting if _headers.is_own_name(table.header[i], role)]
    return own or fitting


def _content_suits(table: Table, role: str, column: int) -> bool:
    cells = filled(table.cells(column).values())
    if role in _headers.NUMERIC_ROLES:
        return any(map(_is_numeric, cells))
    return bool(cells)


def _is_numeric(cell: Cell) -> bool:
    return isinstance(cell, _cells.Uncalculated) or is_number(text(cell).strip("+>%"))


def _is_required(table: Table, role: str) -> bool:
    """Whether the user named a role, or the reader needs it."""
    if role in table.answers.names:
        return True
    if role in ("serial", "status"):
        return False  # these only stand in for counts, which the file may have as well
    return any(role in either for either in table.layout.needed)


def _choose(table: Table, role: str, found: list[int]) -> int:
    """The one column for a role among those `found`. If that is in doubt, the user is asked."""
    if len(found) == 1:
        return found[0]
    varying = [i for i in found if len(set(table.cells(i).values())) > 1]
    # A stress, a group or a system that is the same in every row tells no rows apart.
    if role in ("stress", "group", "system") and len(varying) < 2:
        return varying[0] if varying else found[0]
    if role == "stress" and not is_converted(
        numbers(table, varying[0]), numbers(table, varying[1])
    ):
        _ask_which_stress(table, found, varying)
    names = [table.header[i] for i in found]
    options = {f"to use '{name}'": _use_one(role, name, names) for name in names}
    table.ask(f"{quoted(names)} could each be the {role}.", options, table.top)


def _use_one(role: str, name: str, names: list[str]) -> ColumnWords:
    """The words that give a role to one of several columns, and ignore the others."""
    return {role: name, "ignore": [other for other in names if other != name]}


def _ask_which_stress(table: Table, found: list[int], varying: list[int]) -> NoReturn:
    """Ask what to do with two different stresses, since the model has only one."""
    names = [table.header[i] for i in found]
    first, second = varying[:2]
    level = text(next(iter(table.cells(second).values())))
    one_level = {"stress": table.header[first], "only": {table.header[second]: level}}
    options: Options = {f"to read just the rows at {level}": one_level}
    for name in names:
        options[f"to use '{name}' and pool the other"] = _use_one("stress", name, names)
    seen = "; ".join(f"'{table.header[i]}' holds {quoted(table.cells(i).values())}" for i in found)
    cause = f"{quoted(names)} both vary, and the model has one stress: {seen}."
    table.ask(cause, options, table.top)


def _check_qualifiers(table: Table) -> None:
    """Ask about a header such as 'Failures (ppm)', whose numbers are not those of its role."""
    for role, column in table.columns.items():
        # A user who named the column is taken at their word.
        if role in table.answers or role not in _headers.QUALIFIERS:
            continue
        qualifier = re.search(_headers.QUALIFIERS[role], table.heading(column).lower())
        if not qualifier:
            continue
        name = table.header[column]
        options: Options = {f"if it does hold the {role}": {role: name}}
        if "running_failures" in table.layout.roles and role in ("failures", "count"):
            options["if they are running totals"] = {"running_failures": name}
        cause = f"with '{qualifier[0]}' in its header it may not hold the {role} as they are."
        table.ask(f"{cause} If not, convert it.", options, column=column, stored={role: name})
