"""Earlier pass/fail tests."""

import os

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _headers, _roles, _status, _unused
from rdtlib.history._answers import Words, skip_or_keep
from rdtlib.history._cells import code, quoted, vocabulary
from rdtlib.history._locate import Layout
from rdtlib.history._table import Table, settled

_LAYOUT = Layout(
    roles=("units", "failures", "successes", "serial", "status"),
    needed=(("units", "serial", "successes"), ("failures", "successes", "status")),
    extras=("failed_values",),
)
# Each row is a product of its own, so it does no harm if these vary.
_LABELS = vocabulary(
    "site plant station location generator edg system machine product model type lot batch group "
    "line supplier phase rev revision version rate ratio share percent pct reliability yield"
)


class Demands(Sentence):
    """The `units` and `failures` of each earlier test, and sentences on their `source`.

    Attributes
    ----------
    units, failures : tuple of int
        For each test, the units or demands, and how many failed.
    source : str
        What was read, and what was left out.
    """

    units: tuple[int, ...]
    failures: tuple[int, ...]
    source: str

    def _describe(self) -> str:
        return (
            f"{self.source} That is {plural(sum(self.failures), 'failure')} in "
            f"{plural(sum(self.units), 'demand')} on {plural(len(self.units), 'product')}."
        )


def demands(path: str | os.PathLike[str], *, columns: Words | None = None) -> Demands:
    """Read one earlier pass/fail test a row: two of `units`, `failures` and `successes`.

    With a `serial` in place of the units, each row is one unit of a single test, and may have a
    `status` in words.

    Parameters
    ----------
    path : str or path-like
        A CSV, text or xlsx file.
    columns : mapping or None
        Words that settle what the file leaves in doubt. A role takes the header of its column:
        "units", "failures", "successes", "serial" or "status". "failed_values" lists the
        statuses that mean a failure. Every reader also takes "ignore", "only", "skip_rows",
        "keep_rows", "sheet" and "decimal".

    Returns
    -------
    Demands
        The `units` and `failures` of each test, and sentences on their `source`.

    Notes
    -----
    These raise an `~rdtlib.InputError`. Where the file could be read in two ways, it shows the
    words for `columns` that settle it.

    - Too few columns to tell the units and the failures.
    - More failures or successes than units, or counts that do not add up.
    - A serial that comes twice, units that look like serials, or successes that look like
      shares.
    - An unused column that may be a varying stress, a status or another count.

    References
    ----------
    The reader is this project's own. It gives data for the methods of Wilson and Farrow (2021).

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "plants.csv")
    ...     _ = file.write_text("Plant;Demands;Failures\\nNorth;1 200;3\\nSouth;800;0")
    ...     demands(file).units
    (1200, 800)
    """
    return settled(_read, path, _LAYOUT, columns)


def _read(table: Table) -> Demands:
    _roles.assign(table)
    if "units" in table.columns and "serial" in table.answers:
        way = {"if each row is one unit": {"ignore": [table.name("units")]}}
        table.ask(
            "it counts the units, but so does each serial.", way, None, table.columns["units"]
        )
    if "units" in table.columns or "serial" not in table.columns:
        table.columns = {r: i for r, i in table.columns.items() if r not in ("serial", "status")}
    if "status" in table.columns and set(table.columns) & {"failures", "successes"}:
        del table.columns["status"]
    if len(table.columns) < 2:
        table.refuse("it needs two of units, failures and successes. Name the columns.", table.top)
    if "failed_values" in table.answers and "status" not in table.columns:
        table.answers.refuse("failed_values", "it needs a serial and a status for each unit.")
    if "status" in table.columns:
        counts = {"failures": tuple(map(int, _status.read(table, "status")))}
    else:
        counts = {r: table.numbers(r, _checks.count) for r in table.columns if r != "serial"}
    if "serial" in table.columns:
        tested = (1,) * len(table.rows)
    else:
        tested = counts.pop("units", ()) or tuple(map(sum, zip(*counts.values(), strict=True)))
    failures = []
    for i, (row, units) in enumerate(zip(table.rows, tested, strict=True)):
        given = {role: values[i] for role, values in counts.items()}
        for role, count in given.items():
            if count > units:
                cause = f"{count} is more than the {plural(units, 'unit')} of that row."
                table.refuse(cause, row, table.columns[role])
        if len(given) == 2 and sum(given.values()) != units:
            cause = f"with the failures they do not add up to {units}."
            table.refuse(cause, row, table.columns["successes"])
        failures.append(given.get("failures", units - given.get("successes", 0)))
    _check_meaning(table, tested, counts)
    _unused.account(table, _doubt)
    if "serial" in table.columns:
        _check_serials(table)
        table.said.append("Each row is taken as one unit of a single test.")
        tested, failures = (len(tested),), [sum(failures)]
    return Demands(units=tested, failures=tuple(failures), source=table.source())


def _check_meaning(
    table: Table, tested: tuple[int, ...], counts: dict[str, tuple[int, ...]]
) -> None:
    """With nothing but 0 and 1 beside them, the units may be names, or the successes a share."""
    if "units" not in table.columns or len(counts) > 1 or max(max(counts.values(), key=max)) > 1:
        return
    name, cells = table.name("units"), list(table.cells(table.columns["units"]).values())
    reach = 5 if _headers.is_own(name, "units") else 2
    if "units" not in table.answers and _unused.are_serials(cells, reach):
        ways = {"if each row is one unit": {"serial": name}, "if they are counts": {"units": name}}
        cause = f"{quoted(cells)} look like serial numbers, and not numbers of units."
        stored = {"units": name} if max(tested) < 1000 else None
        table.ask(cause, ways, None, table.columns["units"], stored)
    if "successes" in counts and "successes" not in table.answers and min(tested) >= 10:
        way = {"if they are counts": {"successes": table.name("successes")}}
        cause = "it holds only 0 and 1, which look like shares. Give the number that worked."
        table.ask(cause, way, None, table.columns["successes"])


def _check_serials(table: Table) -> None:
    seen: dict[str, int] = {}
    for row, cell in table.cells(table.columns["serial"]).items():
        if cell != "" and seen.setdefault(code(cell), row) != row and row not in table.kept:
            cause = f"{quoted([cell])} is in row {seen[code(cell)]} too."
            table.ask(cause, skip_or_keep([row], "to count it"), row, table.columns["serial"])


def _doubt(column: _unused.Column) -> _unused.Doubt:
    flags = set(map(code, column.values)) <= {"yes", "no", "y", "n", "true", "false"}
    if column.fits("stress") and column.varies:
        return "Tests at different stresses are not alike.", _unused.only_first(column)
    if column.is_note:
        return None
    if column.varies and (flags or column.fits("status") or _status.are_states(column.values)):
        return "It may say which rows count.", _unused.only_first(column)
    shares = "%" in column.name or all("%" in str(cell) for cell in column.values)
    if column.words & _LABELS or shares or column.is_name or not column.numeric:
        return None
    if not column.varies and not (column.words & {"failures", "failed"} or column.fits("count")):
        return None
    return "It may be another count of units or failures.", {}
