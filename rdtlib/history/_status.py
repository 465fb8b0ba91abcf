"""Which units failed, from a column of words or codes, or with no such column."""

import re
from collections import Counter

from rdtlib.history import _roles
from rdtlib.history._answers import Ways
from rdtlib.history._cells import Cell, code, quoted, text, vocabulary
from rdtlib.history._locate import NEEDS_TIMES
from rdtlib.history._table import Table

ROLES = ("failed", "censored", "status")
FAILED = vocabulary(
    "f fail failed fails failure broke broken dead died fracture fractured rupture ruptured burst "
    "exact event uncensored notcensored defective nok"
)
SUSPENDED = vocabulary(
    "s c suspended suspension susp censored cens right rightcensored survived survivor survival "
    "runout running stillrunning working stillworking ok pass passed nofailure nofail notfailed "
    "didnotfail unfailed unbroken intact alive inservice"
)
INSPECTED = vocabulary("interval intervalcensored left leftcensored")
REPAIRS = {"repair", "repaired", "report", "breakdown", "fault", "corrective"}
_YES = dict.fromkeys(["1", "yes", "y", "true", "t"], True)
_YES |= dict.fromkeys(["0", "no", "n", "false"], False)


def as_status(name: str, values: list[Cell]) -> Ways:
    """The words that make a column the status."""
    if not set(map(code, values)) <= {*_YES, "f"}:
        return {"if it says which units failed": {"status": name}}
    yes = next((text(one) for one in values if _YES.get(code(one))), "1")
    return {
        f"if {yes} means failed": {"failed": name},
        f"if {yes} means still working": {"censored": name},
    }


def are_states(values: list[Cell]) -> bool:
    """Whether these words can only be statuses, whatever their header."""
    codes = set(map(code, values))
    clear = codes == {"f", "s"} or any(len(one) > 2 for one in codes)
    return clear and codes <= FAILED | SUSPENDED | INSPECTED


def stated(table: Table) -> tuple[bool, ...] | None:
    """For each row whether it failed, if any column says so."""
    if not set(ROLES) & set(table.columns):
        for i in set(table.unused()) - table.ignored:
            if are_states(list(set(table.cells(i).values()))):
                table.columns.setdefault("status", i)
    roles = [role for role in ROLES if role in table.columns]
    if (told := "failed_values" in table.answers) and len(roles) != 1:
        roles = [role for role in roles if role in table.answers]
        if len(roles) != 1:
            table.answers.refuse("failed_values", "it needs one column, named as the status.")
        table.columns = {r: i for r, i in table.columns.items() if r in roles or r not in ROLES}
    for role in roles:
        numbers = set(_roles.numbers(table, table.columns[role]))
        if role != "status" and max(numbers, default=0) > 1 and not told:
            table.ask(
                f"it holds {quoted(sorted(numbers))}, which look like numbers of units. Give the "
                "failed and the working units rows of their own, with a count and a status.",
                {"if they are codes": {"status": table.name(role)}},
                column=table.columns[role],
            )
    found = [read(table, role) for role in roles]
    for row, *statuses in zip(table.rows, *found, strict=True):
        if len(set(statuses)) > 1:
            cause = f"it contradicts '{table.name(roles[0])}' on whether the unit failed."
            table.refuse(cause, row, table.columns[roles[-1]])
    return found[0] if found else None


def unmarked(
    table: Table, times: tuple[float, ...], stresses: tuple[float, ...], counts: tuple[int, ...]
) -> tuple[bool, ...]:
    """With no status all failed, but for run-outs: the units that outlasted their test."""
    longest: dict[float, float] = {}
    units: Counter[tuple[float, float]] = Counter()
    for time, stress, count in zip(times, stresses, counts, strict=True):
        longest[stress] = max(longest.get(stress, 0), time)
        units[stress, time] += count
    at_end: Counter[float] = Counter()
    for stress, time in longest.items():
        at_end[time] += units[stress, time]
    run_outs = table.answers.numbers("run_outs")
    if not set(run_outs) <= set(at_end):
        table.answers.refuse("run_outs", f"the longest times at each stress are {quoted(at_end)}.")
    # Small whole numbers tie by rounding alone, so those count only if nothing outlasted them.
    latest = max(times)
    tied = [t for t, n in at_end.items() if n > 1 and (t == latest or t >= 20 or t % 1)]
    if tied and "run_outs" not in table.answers:
        table.ask(
            f"{sum(at_end[t] for t in tied):,} units end at exactly {quoted(tied)}, the longest "
            "time at their stress, and no column says which failed.",
            {
                "if they were still working": {"run_outs": [text(time) for time in tied]},
                "if all failed": {"run_outs": []},
            },
            column=table.columns["time"],
            stored={"run_outs": []},
        )
    table.said.append(
        f"As told, the units that ran to {quoted(run_outs)} were still working. The rest failed."
        if run_outs
        else "No column says which units failed, so all are taken as failed."
    )
    pairs = zip(times, stresses, strict=True)
    return tuple(time not in run_outs or time < longest[stress] for time, stress in pairs)


def read(table: Table, role: str) -> tuple[bool, ...]:
    """For each row whether it failed. Under `status`, only words and a stated coding will do."""
    column, name = table.columns[role], table.name(role)
    cells = table.values(role, lambda cell: cell)
    seen = {code(cell): text(cell) for cell in dict.fromkeys(cells)}
    _check_kind(table, column, seen)
    if "failed_values" in table.answers:
        meaning = {one: one in given_failures(table, column) for one in seen}
    else:
        meaning = _meanings(table, role, seen)
    if unknown := [one for one in seen if one not in meaning]:
        row = next(n for n, cell in zip(table.rows, cells, strict=True) if code(cell) in unknown)
        cause = f"it holds {quoted(seen.values())}, and which of them mean failed is not certain."
        if set(seen) <= {*_YES, "f"}:
            ways = as_status(name, list(seen.values()))
            released = re.fullmatch(r"(?i)status|state|censor|event", name)
            stored = released and {"censored" if name.lower() == "censor" else "failed": name}
            table.ask(cause, ways, None, column, stored)
        known = [seen[one] for one in seen if meaning.get(one)]
        lists = [known] * (len(unknown) < len(seen) or len(seen) == 1)
        lists += [[*known, seen[one]] for one in unknown[:3]]
        named = {f"only {quoted(some)}" if some else "none": some for some in lists}
        ways = {f"if {k} failed": {role: name, "failed_values": v} for k, v in named.items()}
        table.ask(cause, ways, row, column)
    parts = (
        f"{quoted(seen[one] for one in seen if meaning[one] == failed)} as {word}"
        for failed, word in [(True, "failed"), (False, "still working")]
        if failed in map(meaning.get, seen)
    )
    table.said.append(f"In '{name}', read {', and '.join(parts)}.")
    known_cells = {cell: meaning[code(cell)] for cell in set(cells)}
    return tuple(known_cells[cell] for cell in cells)


def given_failures(table: Table, column: int) -> set[str]:
    """The values that the user calls failures. A misspelt one would make them all suspensions."""
    given = set(map(code, table.answers.texts("failed_values")))
    cells = table.cells(column).values()
    if not given <= set(map(code, set(cells))):
        table.answers.refuse("failed_values", f"'{table.header[column]}' holds {quoted(cells)}.")
    return given


def _check_kind(table: Table, column: int, seen: dict[str, str]) -> None:
    vague = [seen[one] for one in seen if one in INSPECTED]
    if vague and "last_seen" not in table.layout.roles:
        cause = f"{quoted(vague)} marks failures that are known only to an interval."
        table.refuse(f"{cause} {NEEDS_TIMES}", None, column)
    if "r" in seen and {"l", "i"} & set(seen) and "last_seen" in table.layout.roles:
        cause = f"it holds {quoted(seen.values())}. If these stand for left, interval and right "
        table.refuse(f"{cause}censoring, write them in full.", None, column)
    if set(seen) & REPAIRS and set(seen) & {"start", "end"}:
        cause = f"it holds {quoted(seen.values())}, so this is the log of a system that was "
        table.refuse(f"{cause}repaired, and not one result for each unit.", None, column)


def _meanings(table: Table, role: str, seen: dict[str, str]) -> dict[str, bool]:
    """What is certain of each value: from the header's coding, its own word, or the header."""
    name = table.heading(table.columns[role])
    polarity = {"failed": True, "censored": False}.get(role)
    answers = _YES | ({"f": False} if "t" in seen else {})
    meaning = {one: one not in SUSPENDED for one in (FAILED | SUSPENDED | INSPECTED) - set(answers)}
    if {"c", "s"} <= set(seen):  # then C may well be for complete
        del meaning["c"]
    implied = {} if polarity is None else {one: yes == polarity for one, yes in answers.items()}
    coding = _coding(name, implied)
    if len(rest := set(seen) - set(coding)) == 1 and len(set(coding.values())) == 1:
        other = rest.pop()
        coding |= {other: not any(coding.values())} if other in answers or other.isdigit() else {}
    if role in table.answers.names and any(implied.get(k, v) != v for k, v in coding.items()):
        way = {"to follow the header": {"status": table.name(role)}}
        table.ask(f"its coding contradicts its use as {role}.", way, None, table.columns[role])
    # A header may state a coding that is not understood here, and then nothing is implied.
    unclear = not coding and re.search(r"\d ?[=:]|= ?\d", name) and role not in table.answers.names
    # Nor if a title or a footnote gives another.
    keys = (_coding(aside, {}) for aside in table.asides if role not in table.answers.names)
    unclear = unclear or any(implied.get(k, v) != v for key in keys for k, v in key.items())
    return meaning | coding | ({} if coding or unclear else implied)


def _coding(header: str, implied: dict[str, bool]) -> dict[str, bool]:
    """From 'Status (1=censored)', '0: failed, 1: running', 'failed=2' or '1 if failed'."""
    known = dict.fromkeys(FAILED, True) | dict.fromkeys(SUSPENDED, False)
    known |= {word: failed for word, failed in implied.items() if not word.isdigit()}
    key, sign = r"\b(\d|[a-z]|yes|no|true|false)\b", r" ?(?:=|:|-| if | for ) ?"
    header, phrase = header.lower(), "([a-z -]+)"
    pairs = re.findall(rf"{key}{sign}{phrase}(?<![- ])(?![a-z])(?! ?=)", header)
    pairs = pairs or [pair[::-1] for pair in re.findall(rf"{phrase}= ?(\d)\b", header)]
    return {code(k): known[code(word)] for k, word in pairs if code(word) in known}
