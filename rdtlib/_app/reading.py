"""How each column and row of a file was read, and the ways to settle what was in doubt."""

import ast
import contextlib
import itertools
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from htmltools import Tag, TagList, tags

from rdtlib._core._errors import InputError
from rdtlib.history import _locate
from rdtlib.history._cells import Cell, text
from rdtlib.history._table import Table

_MOST_ROWS, _MOST_COLUMNS = 200, 30
_ROLES = {
    "between": "Time between failures",
    "censored": "1 if still working",
    "count": "Units in the row",
    "failed": "1 if failed",
    "last_seen": "Last seen working",
    "status": "Status, in words",
}
_WAY = re.compile(r'"(\{.*?\})" ?(.*?)(?:; or (?="\{)|\.$)')


def ways(message: str) -> tuple[str, dict[str, str]]:
    """A refusal's cause, and the words that settle it each way, by their condition."""
    cause, *rest = re.split(
        r" (?:Settle|For a list, give .*? settle) it with ", message, maxsplit=1
    )
    found = {}
    for words, condition in _WAY.findall("".join(rest)):
        with contextlib.suppress(ValueError, SyntaxError):
            if condition:
                found[condition] = json.dumps(ast.literal_eval(words), ensure_ascii=False)
    return cause, found


def shown(table: Table, field: str, words: Mapping[str, Any], fault: str) -> TagList:
    """The table as far as it was read, any row that the `fault` names, and a choice of roles."""
    if hasattr(table, "remarks"):
        rows, header = table.everything, table.header
        roles = {i: f"read as {role}" for role, i in table.columns.items()}
        rest = "not settled" if fault else "not used"
        uses = [roles.get(i, rest + table.remarks.get(i, "")) for i in range(len(header))]
        fates = {
            n: "header" if n == table.top else "read" if n in table.rows else "left out"
            for n in rows
        }
    else:  # it has no header that could be recognised
        rows = _first_rows(table.path)
        header, fates = [text(cell) for cell in max(rows.values(), key=len, default=[])], {}
        uses = [""] * len(header)
    if not rows:
        return TagList()
    # Rows that were left out matter most, wherever they are.
    doubted = {int(n) for n in re.findall(r"\brows? (\d+)", fault)} & rows.keys()
    fates |= dict.fromkeys(doubted if fates else (), "in doubt")
    odd = [n for n in rows if fates.get(n) in ("left out", "in doubt")]
    numbers = sorted({*itertools.islice(rows, _MOST_ROWS), *odd[:_MOST_ROWS], max(rows)})
    width = min(max(len(header), *(len(rows[n]) for n in numbers)), _MOST_COLUMNS)
    heads = [
        tags.th(name, tags.br(), tags.em(use), scope="col")
        for name, use in zip(header, uses, strict=True)
    ]
    body = (
        tags.tr(
            tags.th(f"{n} {fates.get(n, '')}", scope="row"),
            [tags.td(text(cell)[:60]) for cell in rows[n][:width]],
            class_="doubt" if n in doubted else "out" if n in odd else None,
        )
        for n in numbers
    )
    more = f"Shown: {len(numbers):,} of {len(rows):,} rows." * (len(numbers) < len(rows))
    grid = tags.table(
        tags.thead(tags.tr(tags.th("Row", scope="col"), heads[:width])), tags.tbody(*body)
    )
    needed = {role for one in table.layout.needed for role in one}
    ordered = sorted(table.layout.roles, key=lambda role: role not in needed)
    choices = [_role(role, header, field, words) for role in ordered]
    return TagList(
        tags.div(grid, class_="cells", tabindex="0", role="group", aria_label="The file, as read"),
        tags.p(more, class_="help"),
        tags.details(
            tags.summary("Name the columns yourself"), choices, open=not fates, class_="roles"
        ),
    )


def _role(role: str, header: list[str], field: str, words: Mapping[str, Any]) -> Tag:
    def option(label: str, chosen: dict[str, str]) -> Tag:
        settled = {key: one for key, one in words.items() if key != role} | chosen
        value = json.dumps(settled, ensure_ascii=False) if settled else ""
        return tags.option(label, value=value, selected=words.get(role) == chosen.get(role))

    options = [option("", {}), *(option(name, {role: name}) for name in header if name)]
    return tags.label(
        _ROLES.get(role, role.replace("_", " ").capitalize()), tags.select(options, data_set=field)
    )


def _first_rows(path: Path) -> dict[int, list[Cell]]:
    """From the way of splitting the file that gives the most cells."""
    found: list[list[list[Cell]]] = [[]]
    with contextlib.suppress(InputError):
        for grid in _locate.every_grid(path):
            if not grid.aligned:
                with contextlib.suppress(InputError):
                    found.append([*itertools.islice(grid.rows, 20)])
    best = max(found, key=lambda rows: sum(map(len, rows)))
    return {n: row for n, row in enumerate(best, 1) if any(cell != "" for cell in row)}
