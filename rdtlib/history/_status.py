"""Which units failed, from a column of words or codes."""

import re
from collections.abc import Iterable, Mapping
from typing import NoReturn

from rdtlib.history import _coding, _roles
from rdtlib.history._answers import Options
from rdtlib.history._cells import Cell, code, quoted, spellings, text
from rdtlib.history._coding import FAILED, INSPECTED, REPAIRS, SUSPENDED, YES_OR_NO
from rdtlib.history._layout import NEEDS_TIMES
from rdtlib.history._table import Table

ROLES = ("failed", "censored", "status")
_MOST_GUESSES = 3  # unknown statuses that a question offers as a failure, to keep it short


def as_status(name: str, values: list[Cell]) -> Options:
    """The options that would make a column the status."""
    if not _are_yes_or_no(map(code, values)):
        return {"if it says which units failed": {"status": name}}
    yes = next((text(one) for one in values if YES_OR_NO.get(code(one))), "1")
    return {
        f"if {yes} means failed": {"failed": name},
        f"if {yes} means still working": {"censored": name},
    }


def _are_yes_or_no(codes: Iterable[str]) -> bool:
    return set(codes) <= {*YES_OR_NO, "f"}  # F may be for false


def are_states(values: Iterable[Cell]) -> bool:
    """Whether these words can only be statuses, whatever their header."""
    codes = set(map(code, values))
    # A letter or two could stand for anything, except for the pair F and S.
    clear = codes == {"f", "s"} or any(len(one) > 2 for one in codes)
    return clear and codes <= FAILED | SUSPENDED | INSPECTED


def stated(table: Table) -> tuple[bool, ...] | None:
    """For each row whether it failed, or None if no column says so."""
    if not set(ROLES) & set(table.columns):
        _find_by_content(table)
    if "failed_values" in table.answers:
        _keep_one_status(table)
    else:
        _check_not_counts(table)
    roles = _roles_present(table)
    if not roles:
        return None
    found = [read(table, role) for role in roles]
    for row, *statuses in zip(table.rows, *found, strict=True):
        if len(set(statuses)) > 1:
            cause = f"it contradicts '{table.name(roles[0])}' on whether the unit failed."
            table.refuse(cause, row, table.columns[roles[-1]])
    return found[0]


def _roles_present(table: Table) -> list[str]:
    return [role for role in ROLES if role in table.columns]


def _find_by_content(table: Table) -> None:
    """Take as the status a column of words such as 'failed', under whatever header."""
    for column in set(table.unused()) - table.ignored:
        if are_states(set(table.cells(column).values())):
            table.columns.setdefault("status", column)


def _keep_one_status(table: Table) -> None:
    """Keep just the column of statuses to which the user's "failed_values" apply."""
    roles = _roles_present(table)
    if len(roles) == 1:
        return
    named = [role for role in roles if role in table.answers]
    if len(named) != 1:
        table.answers.refuse("failed_values", "it needs one column, named as the status.")
    for role in roles:
        if role not in named:
            del table.columns[role]


def _check_not_counts(table: Table) -> None:
    """Ask about numbers above 1 under 'failed' or 'censored', which may be how many units were."""
    for role in ("failed", "censored"):
        if role not in table.columns:
            continue
        numbers = set(_roles.numbers(table, table.columns[role]))
        if max(numbers, default=0) > 1:
            table.ask(
                f"it holds {quoted(sorted(numbers))}, which look like numbers of units. Give the "
                "failed and the working units rows of their own, with a count and a status.",
                {"if they are codes": {"status": table.name(role)}},
                column=table.columns[role],
            )


def read(table: Table, role: str) -> tuple[bool, ...]:
    """For each row whether it failed. Under `status`, only words and a stated coding will do."""
    column = table.columns[role]
    cells = table.values(role, lambda cell: cell)  # this refuses a formula with no value
    seen = spellings(cells)
    _check_kind_of_data(table, column, seen)
    if "failed_values" in table.answers:
        meaning = {one: one in given_failures(table, column) for one in seen}
    else:
        meaning = _coding.meanings(table, role, seen)
    if not set(seen) <= set(meaning):
        _ask_which_failed(table, role, seen, meaning)
    table.said.append(f"In '{table.name(role)}', read {_describe_reading(seen, meaning)}.")
    failed_by_cell = {cell: meaning[code(cell)] for cell in set(cells)}
    return tuple(failed_by_cell[cell] for cell in cells)


def _describe_reading(seen: Mapping[str, str], meaning: Mapping[str, bool]) -> str:
    """Which values were read as failed and which as still working, for a sentence."""
    failed = [spelling for one, spelling in seen.items() if meaning[one]]
    working = [spelling for one, spelling in seen.items() if not meaning[one]]
    parts = []
    if failed:
        parts.append(f"{quoted(failed)} as failed")
    if working:
        parts.append(f"{quoted(working)} as still working")
    return ", and ".join(parts)


def _ask_which_failed(
    table: Table, role: str, seen: Mapping[str, str], meaning: Mapping[str, bool]
) -> NoReturn:
    """Ask about a column in which some of the values `seen` have no certain `meaning`."""
    column = table.columns[role]
    name = table.name(role)
    cause = f"it holds {quoted(seen.values())}, and which of them mean failed is not certain."
    if _are_yes_or_no(seen):
        options = as_status(name, list(seen.values()))
        table.ask(cause, options, column=column, stored=_first_release_reading(name))
    options = {}
    for failures in _likely_failures(seen, meaning):
        which = f"only {quoted(failures)}" if failures else "none"
        options[f"if {which} failed"] = {role: name, "failed_values": failures}
    row = next(n for n, cell in table.cells(column).items() if code(cell) not in meaning)
    table.ask(cause, options, row, column)


def _first_release_reading(name: str) -> dict[str, str] | None:
    """The words for how the first release read 0 and 1 under a header, if it knew the header."""
    if not re.fullmatch(r"(?i)status|state|censor|event", name):
        return None
    role = "censored" if name.lower() == "censor" else "failed"
    return {role: name}


def _likely_failures(seen: Mapping[str, str], meaning: Mapping[str, bool]) -> list[list[str]]:
    """Guesses at the values that mean failed: the certain ones, alone or with one unknown value."""
    certain = [spelling for one, spelling in seen.items() if meaning.get(one)]
    unknown = [spelling for one, spelling in seen.items() if one not in meaning]
    guesses = [[*certain, spelling] for spelling in unknown[:_MOST_GUESSES]]
    # Among several values that are all unknown, one surely means a failure.
    if len(unknown) == len(seen) and len(seen) > 1:
        return guesses
    return [certain, *guesses]


def given_failures(table: Table, column: int) -> set[str]:
    """The values that the user calls failures. A misspelt one would make them all suspensions."""
    given = set(map(code, table.answers.texts("failed_values")))
    cells = table.cells(column).values()
    if not given <= set(map(code, set(cells))):
        table.answers.refuse("failed_values", f"'{table.header[column]}' holds {quoted(cells)}.")
    return given


def _check_kind_of_data(table: Table, column: int, seen: Mapping[str, str]) -> None:
    """Refuse statuses which show that the file is not of the kind that this reader takes."""
    takes_intervals = "last_seen" in table.layout.roles
    inspected = [spelling for one, spelling in seen.items() if one in INSPECTED]
    if inspected and not takes_intervals:
        cause = f"{quoted(inspected)} marks failures that are known only to an interval."
        table.refuse(f"{cause} {NEEDS_TIMES}", column=column)
    if takes_intervals and "r" in seen and {"l", "i"} & set(seen):
        table.refuse(
            f"it holds {quoted(seen.values())}. If these stand for left, interval and right "
            "censoring, write them in full.",
            column=column,
        )
    if set(seen) & REPAIRS and set(seen) & {"start", "end"}:
        table.refuse(
            f"it holds {quoted(seen.values())}, so this is the log of a system that was "
            "repaired, and not one result for each unit.",
            column=column,
        )
