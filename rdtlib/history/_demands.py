"""Earlier pass/fail tests."""

import os

from rdtlib._core import _checks
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _headers, _reading, _roles, _status, _unused
from rdtlib.history._answers import ColumnWords, Options, skip_or_keep
from rdtlib.history._cells import code, quoted, vocabulary
from rdtlib.history._layout import Layout
from rdtlib.history._table import Table
from rdtlib.history._unused import Column, Doubt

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


def demands(path: str | os.PathLike[str], *, columns: ColumnWords | None = None) -> Demands:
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
    return _reading.read_file(_read, path, _LAYOUT, columns)


def _read(table: Table) -> Demands:
    _roles.assign(table)
    _choose_counts_or_serials(table)
    tested, outcomes = _counts(table)
    failures = _failures(table, tested, outcomes)
    if "units" in table.columns and _are_zeros_and_ones(outcomes):
        _check_units_are_not_serials(table, tested)
        _check_successes_are_not_shares(table, tested)
    _unused.check(table, _doubt)
    if "serial" in table.columns:
        _check_serials_differ(table)
        table.said.append("Each row is taken as one unit of a single test.")
        return Demands(units=(len(tested),), failures=(sum(failures),), source=table.source())
    return Demands(units=tested, failures=failures, source=table.source())


def _choose_counts_or_serials(table: Table) -> None:
    """Keep the roles of one kind of table: either a test in each row, or a unit in each row."""
    columns = table.columns
    if "units" in columns and "serial" in table.answers:
        options: Options = {"if each row is one unit": {"ignore": [table.name("units")]}}
        table.ask("it counts the units, but so does each serial.", options, column=columns["units"])
    if "units" in columns:
        columns.pop("serial", None)
    # A status is that of one unit, and is needed only if no number gives the outcome.
    if "serial" not in columns or "failures" in columns or "successes" in columns:
        columns.pop("status", None)
    if len(columns) < 2:
        table.refuse("it needs two of units, failures and successes. Name the columns.", table.top)
    if "failed_values" in table.answers and "status" not in columns:
        table.answers.refuse("failed_values", "it needs a serial and a status for each unit.")


def _counts(table: Table) -> tuple[tuple[int, ...], dict[str, tuple[int, ...]]]:
    """The units in each row, and by role whichever of its failures and successes are given."""
    if "status" in table.columns:
        counts = {"failures": tuple(map(int, _status.read(table, "status")))}
    else:
        roles = [role for role in table.columns if role != "serial"]
        counts = {role: table.numbers(role, _checks.count) for role in roles}
    if "serial" in table.columns:
        tested = (1,) * len(table.rows)
    elif "units" in counts:
        tested = counts.pop("units")
    else:
        tested = tuple(map(sum, zip(*counts.values(), strict=True)))
    return tested, counts


def _failures(
    table: Table, tested: tuple[int, ...], outcomes: dict[str, tuple[int, ...]]
) -> tuple[int, ...]:
    """The failures in each row, once its counts are found to agree with one another."""
    failures = []
    for i, (row, units) in enumerate(zip(table.rows, tested, strict=True)):
        given = {role: counts[i] for role, counts in outcomes.items()}
        for role, count in given.items():
            if count > units:
                cause = f"{count} is more than the {plural(units, 'unit')} of that row."
                table.refuse(cause, row, table.columns[role])
        if len(given) == 2 and sum(given.values()) != units:
            cause = f"with the failures they do not add up to {units}."
            table.refuse(cause, row, table.columns["successes"])
        if "failures" in given:
            failures.append(given["failures"])
        else:
            failures.append(units - given["successes"])
    return tuple(failures)


def _are_zeros_and_ones(outcomes: dict[str, tuple[int, ...]]) -> bool:
    """Whether there is a single column of outcomes, which could be flags as well as counts."""
    return len(outcomes) == 1 and all(max(counts) <= 1 for counts in outcomes.values())


def _check_units_are_not_serials(table: Table, tested: tuple[int, ...]) -> None:
    """Ask whether a column such as 'Units' names the units instead of counting them."""
    name = table.name("units")
    column = table.columns["units"]
    cells = list(table.cells(column).values())
    # 'Units' heads serial numbers more often than 'Demands' does, so a looser run is suspect.
    reach = 5 if _headers.is_own_name(name, "units") else 2
    if "units" not in table.answers and _unused.are_serials(cells, reach):
        options: Options = {
            "if each row is one unit": {"serial": name},
            "if they are counts": {"units": name},
        }
        cause = f"{quoted(cells)} look like serial numbers, and not numbers of units."
        # A stored result that took long serial numbers for counts cannot have been right.
        stored = {"units": name} if max(tested) < 1000 else None
        table.ask(cause, options, column=column, stored=stored)


def _check_successes_are_not_shares(table: Table, tested: tuple[int, ...]) -> None:
    """Ask about successes of 0 and 1 among ten or more units, where 1 more likely means all."""
    if "successes" in table.columns and "successes" not in table.answers and min(tested) >= 10:
        options: Options = {"if they are counts": {"successes": table.name("successes")}}
        cause = "it holds only 0 and 1, which look like shares. Give the number that worked."
        table.ask(cause, options, column=table.columns["successes"])


def _check_serials_differ(table: Table) -> None:
    """Ask about a serial number that comes twice, since a retest is not a second unit."""
    column = table.columns["serial"]
    first_rows: dict[str, int] = {}
    for row, cell in table.cells(column).items():
        if cell == "":
            continue
        first_row = first_rows.setdefault(code(cell), row)
        if first_row != row and row not in table.kept:
            table.doubted.add(first_row)
            cause = f"{quoted([cell])} is in row {first_row} too."
            table.ask(cause, skip_or_keep([row], "to count it"), row, column)


def _doubt(column: Column) -> Doubt | None:
    """Why a column with no role could matter to pass/fail tests, or None if it cannot."""
    if column.fits("stress") and column.varies:
        return Doubt("Tests at different stresses are not alike.", _unused.keep_first_value(column))
    if column.is_note:
        return None
    if column.varies and _is_like_a_status(column):
        return Doubt("It may say which rows count.", _unused.keep_first_value(column))
    if _could_be_counts(column):
        return Doubt("It may be another count of units or failures.", {})
    return None


def _is_like_a_status(column: Column) -> bool:
    flags = set(map(code, column.values)) <= {"yes", "no", "y", "n", "true", "false"}
    return flags or column.fits("status") or _status.are_states(column.values)


def _could_be_counts(column: Column) -> bool:
    shares = "%" in column.name or all("%" in str(cell) for cell in column.values)
    if column.words & _LABELS or shares or column.is_name or not column.numeric:
        return False
    # One number for all rows is more likely a setting, unless its header says otherwise.
    return column.varies or bool(column.words & {"failures", "failed"}) or column.fits("count")
