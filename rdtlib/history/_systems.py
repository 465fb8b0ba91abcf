"""The failures of several systems, in one table."""

import copy
import os
from functools import partial

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _log, _roles, _unused
from rdtlib.history._answers import Question, Words
from rdtlib.history._cells import Cell, code, text
from rdtlib.history._log import FailureLog
from rdtlib.history._table import Table, settled

MOST_SYSTEMS = 10_000


class FailureLogs(Sentence):
    """The `logs` of the `systems` in a file, and their `source`.

    Attributes
    ----------
    systems : tuple of str
        Their names, in the order of the file; "all" if it names none.
    logs : tuple of FailureLog
        One for each.
    source : str
        What was read, and what was left out.
    """

    systems: tuple[str, ...]
    logs: tuple[FailureLog, ...]
    source: str

    def _describe(self) -> str:
        if len(self.logs) == 1:
            return str(self.logs[0])
        failures, unit = sum(len(log.times) for log in self.logs), self.logs[0].time_unit
        ended = sum(log.end_time is not None for log in self.logs)
        return (
            f"{self.source} That is {plural(failures, 'failure')} of {len(self.logs):,} systems, "
            f"of which {ended or 'none'} {'has' if ended < 2 else 'have'} a row for the end of "
            f"the log.{f' The times are in {unit}.' * bool(unit)}"
        )


def failure_logs(path: str | os.PathLike[str], *, columns: Words | None = None) -> FailureLogs:
    """Read the failures of one system or several, which a `system` column tells apart.

    Parameters
    ----------
    path : str or path-like
        A CSV, text or xlsx file.
    columns : mapping or None
        Words that settle what the file leaves in doubt, as for `failure_log`.

    Returns
    -------
    FailureLogs
        The names of the `systems`, and their `logs`.

    Notes
    -----
    Each system's rows are read as by `failure_log`, with its own Start and End. They may be mixed
    with those of the others. Every row must name its system, and its time is that system's age.

    References
    ----------
    The reader is this project's own. It gives data for `rdtlib.growth.fit_systems`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "fleet.csv")
    ...     _ = file.write_text("system,hours,event\\nA,12,Repair\\nB,90,End\\nA,80,End")
    ...     [(log.times, log.end_time) for log in failure_logs(file).logs]
    [((12.0,), 80.0), ((), 90.0)]
    """
    return settled(_read, path, _log.LAYOUT, columns)


def _read(table: Table) -> FailureLogs:
    _roles.assign(table)
    for column in (_unused.Column(table, i) for i in table.unused() if i not in table.ignored):
        if _log.names_systems(column):
            table.columns.setdefault("system", column.index)
    cells = table.cells(table.columns["system"]) if "system" in table.columns else {}
    names = {code(cell): text(cell) for cell in dict.fromkeys(cells.values()) if cell != ""}
    if len(names) < 2:
        log = _log.one_system(table)
        return FailureLogs(systems=(*names.values(), "all")[:1], logs=(log,), source=log.source)
    _checks.count("The number of systems in the file", len(names), most=MOST_SYSTEMS)
    _check_repeats(table, len(names))
    _unused.account(table, partial(_log.doubt, table))
    rows: dict[str, dict[int, list[Cell]]] = {name: {} for name in names}
    for row, name in zip(table.rows, table.values("system", _name), strict=True):
        rows[name][row] = table.rows[row]
    logs, remarks = [], list[str]()
    for own in rows.values():
        part = copy.copy(table)
        part.rows, part.columns, part.said, part.blank = own, dict(table.columns), [], []
        try:
            logs.append(_log.one_system(part, lambda _: None))
        except Question as question:
            # These words hold for the whole file, and so cannot settle one system.
            ways = {
                k: v for k, v in question.options.items() if not {"start_time", "end_row"} & {*v}
            }
            raise (
                Question(question.cause, ways, None) if ways else InputError(question.cause)
            ) from None
        remarks += [one for one in part.said if not one.startswith("Row ")]
    table.said += dict.fromkeys(remarks)
    return FailureLogs(systems=tuple(names.values()), logs=tuple(logs), source=table.source())


def _name(cell: Cell) -> str:
    if cell == "":
        _checks.refuse("the system", cell, "every row must name one.")
    return code(cell)


def _check_repeats(table: Table, systems: int) -> None:
    if systems == len(table.rows):
        table.ask(
            "every row has another name, so these may be the lives of separate units, which the "
            "worksheet fit-life takes.",
            {"if they are the failures of one system": {"ignore": [table.name("system")]}},
            column=table.columns["system"],
        )
