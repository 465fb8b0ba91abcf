"""How each column and row of a file was read, as the form shows it below the file's field."""

import contextlib
import itertools
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from htmltools import Tag, TagList, tags

from rdtlib._core._errors import InputError
from rdtlib.history import _locate
from rdtlib.history._cells import Cell, text
from rdtlib.history._table import Table

_MOST_ROWS = 200
_MOST_COLUMNS = 30
_LONGEST_CELL = 60  # characters
_CLASS_OF_FATE = {"in doubt": "doubt", "left out": "out"}
_ROLES = {
    "between": "Time between failures",
    "censored": "1 if still working",
    "count": "Units in the row",
    "failed": "1 if failed",
    "last_seen": "Last seen working",
    "status": "Status, in words",
}


def shown(table: Table, field: str, words: Mapping[str, Any], refused: bool) -> TagList:
    """The table as far as it was read, and a list from which to choose each role's column.

    `field` is the box that holds the user's `words` on how to read the file.
    """
    has_header = hasattr(table, "remarks")  # which is the last thing that a table sets up
    if has_header:
        rows, header = table.everything, table.header
        uses = _uses(table, refused)
        fates = {number: _fate(table, number, refused) for number in rows}
    else:
        rows = _first_rows(table.path)
        header = [text(cell) for cell in max(rows.values(), key=len, default=[])]
        uses = [""] * len(header)
        fates = {}
    if not rows:
        return TagList()

    # Rows that were left out matter most, so they are shown wherever they are in the file.
    odd = [number for number, fate in fates.items() if fate in _CLASS_OF_FATE]
    numbers = sorted({*itertools.islice(rows, _MOST_ROWS), *odd[:_MOST_ROWS], max(rows)})
    more = f"Shown: {len(numbers):,} of {len(rows):,} rows." if len(numbers) < len(rows) else ""
    grid = _grid(header, uses, {number: rows[number] for number in numbers}, fates)

    needed = {role for roles in table.layout.needed for role in roles}
    roles = sorted(table.layout.roles, key=lambda role: role not in needed)
    return TagList(
        tags.div(grid, class_="cells", tabindex="0", role="group", aria_label="The file, as read"),
        tags.p(more, class_="help"),
        tags.details(
            tags.summary("Name the columns yourself"),
            [_role(role, header, field, words) for role in roles],
            open=not has_header,
            class_="roles",
        ),
    )


def _uses(table: Table, refused: bool) -> list[str]:
    """What became of each column."""
    roles = {column: f"read as {role}" for role, column in table.columns.items()}
    without_role = "not settled" if refused else "not used"
    return [
        roles.get(column, without_role + table.remarks.get(column, ""))
        for column in range(len(table.header))
    ]


def _fate(table: Table, row: int, refused: bool) -> str:
    """What became of a row."""
    if refused and row in table.doubted:
        return "in doubt"
    if row == table.top:
        return "header"
    return "read" if row in table.rows else "left out"


def _grid(
    header: list[str], uses: list[str], rows: Mapping[int, list[Cell]], fates: Mapping[int, str]
) -> Tag:
    width = min(max(len(header), *map(len, rows.values())), _MOST_COLUMNS)
    heads = [
        tags.th(name, tags.br(), tags.em(use), scope="col")
        for name, use in zip(header, uses, strict=True)
    ]
    body = [
        tags.tr(
            tags.th(f"{number} {fates.get(number, '')}", scope="row"),
            [tags.td(text(cell)[:_LONGEST_CELL]) for cell in cells[:width]],
            class_=_CLASS_OF_FATE.get(fates.get(number, "")),
        )
        for number, cells in rows.items()
    ]
    head = tags.thead(tags.tr(tags.th("Row", scope="col"), heads[:width]))
    return tags.table(head, tags.tbody(body))


def _role(role: str, header: list[str], field: str, words: Mapping[str, Any]) -> Tag:
    """The list from which to choose a role's column. Each option holds the complete new words."""

    def option(label: str, chosen: dict[str, str]) -> Tag:
        settled = {key: one for key, one in words.items() if key != role} | chosen
        value = json.dumps(settled, ensure_ascii=False) if settled else ""
        return tags.option(label, value=value, selected=words.get(role) == chosen.get(role))

    options = [option("", {}), *(option(name, {role: name}) for name in header if name)]
    return tags.label(
        _ROLES.get(role, role.replace("_", " ").capitalize()), tags.select(options, data_set=field)
    )


def _first_rows(path: Path) -> dict[int, list[Cell]]:
    """The start of a file with no known header, split in the way that gives the most cells."""
    found: list[list[list[Cell]]] = [[]]
    with contextlib.suppress(InputError):
        for grid in _locate.every_grid(path):
            if not grid.aligned:
                with contextlib.suppress(InputError):
                    found.append([*itertools.islice(grid.rows, 20)])
    best = max(found, key=lambda rows: sum(map(len, rows)))
    return {n: row for n, row in enumerate(best, 1) if any(cell != "" for cell in row)}
