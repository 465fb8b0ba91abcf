"""The failures of several systems, in one table."""

import copy
import os
from functools import partial

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, plural
from rdtlib.history import _events, _log, _log_columns, _reading, _roles, _unused
from rdtlib.history._answers import ColumnWords, Question
from rdtlib.history._cells import Cell, code, filled, spellings
from rdtlib.history._log import FailureLog
from rdtlib.history._table import Table

MOST_SYSTEMS = 10_000
# These words hold for the whole file, and so cannot settle a doubt about one of its systems.
_WHOLE_FILE_KEYS = {"start_time", "end_row"}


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
        failures = sum(len(log.times) for log in self.logs)
        ended = sum(log.end_time is not None for log in self.logs)
        description = (
            f"{self.source} That is {plural(failures, 'failure')} of {len(self.logs):,} systems, "
            f"of which {ended or 'none'} {'has' if ended < 2 else 'have'} a row for the end of "
            "the log."
        )
        if self.logs[0].time_unit:
            description += f" The times are in {self.logs[0].time_unit}."
        return description


def failure_logs(
    path: str | os.PathLike[str], *, columns: ColumnWords | None = None
) -> FailureLogs:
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
    return _reading.read_file(_read, path, _log.LAYOUT, columns)


def _read(table: Table) -> FailureLogs:
    _roles.assign(table)
    names = _system_names(table)
    if len(names) < 2:
        log = _log.one_system(table)
        name = next(iter(names.values()), "all")
        return FailureLogs(systems=(name,), logs=(log,), source=log.source)
    _checks.count("The number of systems in the file", len(names), most=MOST_SYSTEMS)
    _check_some_name_repeats(table, len(names))
    _unused.check(table, partial(_log_columns.doubt, table))

    logs = []
    remarks: list[str] = []
    for part in _split_by_system(table):
        logs.append(_read_system(part))
        # A sentence on the start and the end of every system would swamp the rest.
        remarks += [one for one in part.said if not isinstance(one, _events.MarkRemark)]
    table.said.extend(dict.fromkeys(remarks))
    return FailureLogs(systems=tuple(names.values()), logs=tuple(logs), source=table.source())


def _system_names(table: Table) -> dict[str, str]:
    """The name of each system by its code. An unused column that names systems gets that role."""
    for index in table.unexplained():
        if _log_columns.names_systems(_unused.Column(table, index)):
            table.columns.setdefault("system", index)
    if "system" not in table.columns:
        return {}
    return spellings(filled(table.cells(table.columns["system"]).values()))


def _split_by_system(table: Table) -> list[Table]:
    """A table for each system. They all share the file's set of doubted rows."""
    rows: dict[str, dict[int, list[Cell]]] = {}
    for row, system in zip(table.rows, table.values("system", _system_code), strict=True):
        rows.setdefault(system, {})[row] = table.rows[row]
    parts = []
    for own_rows in rows.values():
        part = copy.copy(table)
        part.rows = own_rows
        part.columns = dict(table.columns)
        part.said = []
        part.blank = []  # a blank row names no system, so it is nobody's lost time
        parts.append(part)
    return parts


def _system_code(cell: Cell) -> str:
    if cell == "":
        _checks.refuse("the system", cell, "every row must name one.")
    return code(cell)


def _read_system(part: Table) -> FailureLog:
    """The log of one system among several."""
    try:
        # The unused columns have been judged already, over the whole file.
        return _log.one_system(part, judge=lambda _: None)
    except Question as question:
        options = {
            condition: words
            for condition, words in question.options.items()
            if _WHOLE_FILE_KEYS.isdisjoint(words)
        }
        if not options:
            raise InputError(question.cause) from None
        raise Question(question.cause, options, None) from None


def _check_some_name_repeats(table: Table, systems: int) -> None:
    """Ask about a table in which no system has a second row, as is so in life data."""
    if systems == len(table.rows):
        table.ask(
            "every row has another name, so these may be the lives of separate units, which the "
            "worksheet fit-life takes.",
            {"if they are the failures of one system": {"ignore": [table.name("system")]}},
            column=table.columns["system"],
        )
