"""The rows of a failure log that are no failures: its start, its end, and other events."""

import re

from rdtlib.history import _roles, _status, _unused
from rdtlib.history._answers import Ways, Words, skip_or_keep
from rdtlib.history._cells import code, quoted, text, value, words
from rdtlib.history._table import Table

_MARK = r"(test|log|observation)?({})(of(the)?(test|log|observation))?"
_START = re.compile(_MARK.format("start|started|begin"))
_END = re.compile(_MARK.format("end|ended|eot"))
# As an event these end the log. In a note they may as well describe a failure.
_STOP = re.compile(_MARK.format("stop|stopped|terminated"))
_NO_FAILURE = re.compile(
    r"\b(no failures?|end of (the )?test|test (end|stop|complet)\w*|still running|suspended"
    r"|censored|reading|truncated)\b"
)


_NO_FAULT = re.compile(
    r"\b((scheduled|planned|preventive|routine) (maint|serv|insp|overh)\w*|no (fault|failure)"
    r"|not a failure|non ?relevant)\b"
)


def read(table: Table, time: int) -> tuple[int | None, int | None, list[int]]:
    """The rows that mark the start and the end, and those of other events."""
    first, last = min(table.rows), max(table.rows)
    start = first if _starts(table, first, time) else None
    end = last if last != start and _ends(table, last) else None
    if "failed_values" in table.answers and "event" not in table.columns:
        table.answers.refuse("failed_values", "it needs a column that is named as the event.")
    others = _other_events(table, (start, end)) if "event" in table.columns else []
    for column in set(table.unused()) - table.ignored:
        for row, cell in table.cells(column).items():
            if row not in (start, end, *others, *table.kept) and _NO_FAULT.search(words(cell)):
                ways = skip_or_keep([row], "if it is a failure")
                ways |= {"if it ends the log": {"end_row": row}} if row == last else {}
                table.ask(f"'{cell}' may be no failure.", ways, row, column, {"keep_rows": [row]})
    for mark, kind in [(start, "start"), (end, "end")]:
        table.said += [f"Row {mark} marks the {kind}, and is no failure."] * (mark is not None)
    return start, end, others


def _role(table: Table, row: int, role: str) -> str | None:
    return code(table.cell(row, table.columns[role])) if role in table.columns else None


def _initials(table: Table) -> bool:
    """Whether the events are S for the start, F for each failure and E for the end."""
    return bool(re.fullmatch("s?f*e", "".join(_role(table, n, "event") or "?" for n in table.rows)))


def _starts(table: Table, row: int, time: int) -> bool:
    if any(_START.fullmatch(_role(table, row, role) or "") for role in ("event", "number")):
        return True
    at_zero = value(table.cell(row, time)) == 0
    if _role(table, row, "event") == "s" and (at_zero or _initials(table)):
        return True
    said = any(_START.fullmatch(code(cell)) for cell in table.rows[row])
    return at_zero and (said or _role(table, row, "count") in ("", "0"))


def _ends(table: Table, row: int) -> bool:
    if "end_row" in table.answers:
        if table.answers.number("end_row") != row:
            table.answers.refuse("end_row", f"the log's last row is {row}.")
        return True
    event = _role(table, row, "event") or ""
    stopped = _STOP.fullmatch(event) or event in _status.SUSPENDED
    if _initials(table) or stopped or _role(table, row, "count") == "0":
        return True
    if event == "0" and all(_role(table, n, "event") == "1" for n in table.rows if n != row):
        return True
    cells = [cell for i, cell in enumerate(table.rows[row]) if i not in table.ignored]
    if row in table.kept or any(_END.fullmatch(code(cell)) for cell in cells):
        return row not in table.kept
    doubts = [c for c in cells if _NO_FAILURE.search(words(c)) or _STOP.fullmatch(code(c))]
    if doubts or _role(table, row, "count") == "":
        kept = {"keep_rows": [row]}
        ways: Ways = {"if it ends the log": {"end_row": row}, "if it is a failure": kept}
        table.ask(f"it holds {quoted(doubts or cells)}.", ways, row, None, kept)
    return False


def _other_events(table: Table, marks: tuple[int | None, ...]) -> list[int]:
    column = table.columns["event"]
    cells = {n: cell for n, cell in table.cells(column).items() if n not in marks}
    seen = {code(cell): text(cell) for cell in dict.fromkeys(cells.values())}
    for row, cell in cells.items():
        if any(form.fullmatch(code(cell)) for form in (_START, _END)):
            table.refuse(
                f"'{cell}' is in the middle, but a log has one start and one end.", row, column
            )
    failures = _status.FAILED | _status.REPAIRS | {"", "lost"}
    if "failed_values" in table.answers:
        failures = frozenset(_status.given_failures(table, column))
    elif set(seen) <= {"1"} or _unused.is_consecutive(_roles.numbers(table, column), 2):
        return []
    elif unknown := [seen[one] for one in seen if one not in failures]:
        known = [seen[one] for one in seen if one in failures] or unknown[:1]
        ignore: Words = {"ignore": [table.name("event")]}
        ways: Ways = {f"if only {quoted(known)} is a failure": {"failed_values": known}}
        if [n for n, cell in cells.items() if text(cell) in unknown] == [max(table.rows)]:
            ways = {"if its last row ends the log": {"end_row": max(table.rows)}, **ways}
        cause = f"it holds {quoted(seen.values())}, and not all of these may be failures."
        table.ask(cause, {**ways, "if every row is one": ignore}, None, column, ignore)
    if counted := [seen[one] for one in seen if one in failures]:
        table.said.append(f"In '{table.name('event')}', read {quoted(counted)} as a failure.")
    return [row for row, cell in cells.items() if code(cell) not in failures]
