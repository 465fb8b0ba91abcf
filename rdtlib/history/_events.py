"""The rows of a failure log that are no failures: its start, its end, and other events."""

import re
from collections.abc import Mapping
from typing import NamedTuple, NoReturn

from rdtlib.history import _coding, _roles, _status, _unused
from rdtlib.history._answers import Options, skip_or_keep
from rdtlib.history._cells import Cell, code, quoted, spellings, text, value, words
from rdtlib.history._table import Table

# These three patterns match a cell's code, which has no spaces: 'End of test' is 'endoftest'.
_MARK = r"(test|log|observation)?({})(of(the)?(test|log|observation))?"
_START = re.compile(_MARK.format("start|started|begin"))
_END = re.compile(_MARK.format("end|ended|eot"))
# As an event these end the log. In a note they may as well describe a failure.
_STOP = re.compile(_MARK.format("stop|stopped|terminated"))
# In the last row, these words suggest that it ends the log.
_SUGGESTS_END = re.compile(
    r"\b(no failures?|end of (the )?test|test (end|stop|complet)\w*|still running|suspended"
    r"|censored|reading|truncated)\b"
)
# In any row, these words suggest an event that is no failure.
_SUGGESTS_NO_FAILURE = re.compile(
    r"\b((scheduled|planned|preventive|routine) (maint|serv|insp|overh)\w*|no (fault|failure)"
    r"|not a failure|non ?relevant)\b"
)


# A row of a log is a failure unless it says otherwise, so an empty event is one too.
_FAILURE_EVENTS = _coding.FAILED | _coding.REPAIRS | {"", "lost"}


class Events(NamedTuple):
    """The rows of a log that are no failures. A log need not mark its `start` or its `end`."""

    start: int | None
    end: int | None
    others: list[int]


class MarkRemark(str):
    """A sentence on the row that marks a start or an end, which concerns just that one system."""


def read(table: Table, time_column: int) -> Events:
    """Find the rows that mark the start and the end, and those of other events."""
    first = min(table.rows)
    last = max(table.rows)
    start = first if _marks_start(table, first, time_column) else None
    end = last if last != start and _marks_end(table, last) else None
    others = []
    if "event" in table.columns:
        others = _other_events(table, (start, end))
    elif "failed_values" in table.answers:
        table.answers.refuse("failed_values", "it needs a column that is named as the event.")
    events = Events(start, end, others)
    _check_notes_on_failures(table, events)
    if start is not None:
        table.said.append(MarkRemark(f"Row {start} marks the start, and is no failure."))
    if end is not None:
        table.said.append(MarkRemark(f"Row {end} marks the end, and is no failure."))
    return events


def _check_notes_on_failures(table: Table, events: Events) -> None:
    """Ask about a row that would count as a failure, although a note in it suggests otherwise."""
    settled = {events.start, events.end, *events.others, *table.kept}
    for column in set(table.unused()) - table.ignored:
        for row, cell in table.cells(column).items():
            if row not in settled and _SUGGESTS_NO_FAILURE.search(words(cell)):
                options = skip_or_keep([row], "if it is a failure")
                if row == max(table.rows):
                    options["if it ends the log"] = {"end_row": row}
                cause = f"'{cell}' may be no failure."
                table.ask(cause, options, row, column, stored={"keep_rows": [row]})


def _code_at(table: Table, row: int, role: str) -> str | None:
    """The code of a row's cell for a role, or None if no column has that role."""
    if role not in table.columns:
        return None
    return code(table.cell(row, table.columns[role]))


def _events_are_initials(table: Table) -> bool:
    """Whether the events are S for the start, F for each failure and E for the end."""
    initials = "".join(_code_at(table, row, "event") or "?" for row in table.rows)
    return bool(re.fullmatch("s?f*e", initials))


def _marks_start(table: Table, row: int, time_column: int) -> bool:
    """Whether the first row marks the start of the log."""
    if any(_START.fullmatch(_code_at(table, row, role) or "") for role in ("event", "number")):
        return True
    at_zero = value(table.cell(row, time_column)) == 0
    # S could also be for suspended.
    if _code_at(table, row, "event") == "s" and (at_zero or _events_are_initials(table)):
        return True
    # In a note, 'start' may describe a failure, but no failure comes at time 0.
    says_start = any(_START.fullmatch(code(cell)) for cell in table.rows[row])
    return at_zero and (says_start or _code_at(table, row, "count") in ("", "0"))


def _marks_end(table: Table, row: int) -> bool:
    """Whether the last row marks the end of the log. If it only may, the user is asked."""
    if "end_row" in table.answers:
        if table.answers.number("end_row") != row:
            table.answers.refuse("end_row", f"the log's last row is {row}.")
        return True
    if _is_coded_as_end(table, row):
        return True
    if row in table.kept:
        return False
    cells = [cell for i, cell in enumerate(table.rows[row]) if i not in table.ignored]
    if any(_END.fullmatch(code(cell)) for cell in cells):
        return True
    _check_hints_of_end(table, row, cells)
    return False


def _is_coded_as_end(table: Table, row: int) -> bool:
    """Whether the event or the count in the last row says that it is no failure."""
    event = _code_at(table, row, "event") or ""
    if _STOP.fullmatch(event) or event in _coding.SUSPENDED or _events_are_initials(table):
        return True
    if _code_at(table, row, "count") == "0":
        return True
    # Statistics programs code each failure as 1, and the end as 0.
    return event == "0" and all(_code_at(table, n, "event") == "1" for n in table.rows if n != row)


def _check_hints_of_end(table: Table, row: int, cells: list[Cell]) -> None:
    """Ask about a last row whose notes, or whose empty count, suggest that it ends the log."""
    hints = [c for c in cells if _SUGGESTS_END.search(words(c)) or _STOP.fullmatch(code(c))]
    if hints or _code_at(table, row, "count") == "":
        keep = {"keep_rows": [row]}
        options: Options = {"if it ends the log": {"end_row": row}, "if it is a failure": keep}
        table.ask(f"it holds {quoted(hints or cells)}.", options, row, stored=keep)


def _other_events(table: Table, marks: tuple[int | None, ...]) -> list[int]:
    """The rows whose events are no failures, apart from the `marks` of the start and the end."""
    column = table.columns["event"]
    cells = {n: cell for n, cell in table.cells(column).items() if n not in marks}
    _check_no_more_marks(table, cells)
    seen = spellings(cells.values())
    if "failed_values" in table.answers:
        failures = frozenset(_status.given_failures(table, column))
    elif set(seen) <= {"1"} or _unused.is_consecutive(_roles.numbers(table, column), 2):
        return []  # the column only counts the failures, or numbers them
    else:
        failures = _FAILURE_EVENTS
        if not set(seen) <= failures:
            _ask_which_are_failures(table, cells, seen)
    counted = [spelling for one, spelling in seen.items() if one in failures]
    if counted:
        table.said.append(f"In '{table.name('event')}', read {quoted(counted)} as a failure.")
    return [row for row, cell in cells.items() if code(cell) not in failures]


def _check_no_more_marks(table: Table, events: Mapping[int, Cell]) -> None:
    """Refuse a start or an end among the events in the middle of a log."""
    for row, cell in events.items():
        if _START.fullmatch(code(cell)) or _END.fullmatch(code(cell)):
            cause = f"'{cell}' is in the middle, but a log has one start and one end."
            table.refuse(cause, row, table.columns["event"])


def _ask_which_are_failures(
    table: Table, events: Mapping[int, Cell], seen: Mapping[str, str]
) -> NoReturn:
    """Ask about a column in which some of the events `seen` are not known to be failures."""
    known = [spelling for one, spelling in seen.items() if one in _FAILURE_EVENTS]
    unknown = [spelling for one, spelling in seen.items() if one not in _FAILURE_EVENTS]
    last = max(table.rows)
    options: Options = {}
    if [row for row, cell in events.items() if text(cell) in unknown] == [last]:
        options["if its last row ends the log"] = {"end_row": last}
    likely = known or unknown[:1]
    options[f"if only {quoted(likely)} is a failure"] = {"failed_values": likely}
    ignore = {"ignore": [table.name("event")]}
    options["if every row is one"] = ignore
    cause = f"it holds {quoted(seen.values())}, and not all of these may be failures."
    table.ask(cause, options, column=table.columns["event"], stored=ignore)
