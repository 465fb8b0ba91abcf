"""What a header says: the role of its column, and its unit."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from rdtlib.history._cells import is_number, words

WHOLE_NUMBER_ROLES = ("units", "failures", "successes", "count", "number", "running_failures")
NUMERIC_ROLES = (*WHOLE_NUMBER_ROLES, "time", "between", "stress", "last_seen", "value")

# Each unit, and the other ways to write it.
_TIME_UNITS = {
    "hours": "h hr hrs hour std stunden",
    "kilohours": "kh khr khrs khours",
    "minutes": "min mins",
    "seconds": "s sec secs",
    "days": "d",
    "weeks": "wk wks",
    "months": "",
    "years": "yr yrs",
    "cycles": "cyc",
    "kilocycles": "kcycles",
    "megacycles": "mcycles",
    "revolutions": "revs",
    "km": "kilometres kilometers",
    "miles": "mi",
}
_STRESS_UNITS = {
    "celsius": "c degc oc centigrade",
    "fahrenheit": "f degf",
    "kelvin": "k degk",
    "V": "volt volts vdc vac",
    **dict.fromkeys(["kV", "Pa", "kPa", "MPa", "GPa", "psi", "ksi", "bar", "N", "kN", "rpm"], ""),
}


def _by_spelling(units: Mapping[str, str]) -> dict[str, str]:
    """The unit that each spelling stands for."""
    return {
        word: unit for unit, others in units.items() for word in [unit.lower(), *others.split()]
    }


TIME_UNITS = _by_spelling(_TIME_UNITS)
STRESS_UNITS = _by_spelling(_STRESS_UNITS)
UNITS_OF_ROLE = {"time": TIME_UNITS, "stress": STRESS_UNITS}
TEMPERATURES = ("celsius", "fahrenheit", "kelvin")

# A column with the role's own name wins over these.
_SYNONYMS = {
    "units": "demands trials tests tested unitstested n starts attempts samplesize inspected",
    "failures": "failed fails failure unitsfailed defects defectives rejects rejected "
    "failurestostart failuresininterval",
    "running_failures": "cumulativefailures cumfailures totalfailures",
    "successes": "passed passes survivors",
    "serial": "serialno serialnumber sn",
    "group": "groups spool batch lot site location",
    "failed": "event eventobserved failure fail broke broken",
    "censored": "suspended suspension rightcensored survived runout running stillrunning",
    "status": "state result outcome cens censor censoring censorcode censoringindicator fs fors "
    "statefors delta failedsuspended failedcensored passfail",
    "event": "status state eventtype",
    "count": "counts quantity qty frequency freq units n number instate weight weights",
    "number": "failure failurenumber failureno no nr i n index",
    "system": "systemid systemno unit unitid unitno machine vehicle engine asset equipment serial "
    "serialno serialnumber sn prototype",
}
# A header for one of these has a telling word, and otherwise only words that may go with it.
_PHRASES = {
    "time": (
        "time times t ttf life lives lifetime age duration runtime mileage hours hrs kilohours "
        "minutes seconds days weeks months years cycles kilocycles megacycles revolutions miles km",
        "to of in on at or by f s no num number failure failures fail test total cumulative cum "
        "operating running run elapsed service suspension state end event observed survival "
        "interval",
    ),
    "stress": (
        "stress stresses pressure load voltage volts kv current temperature temp celsius kelvin "
        "fahrenheit degc degreesc humidity rh strain amplitude vibration torque force mpa psi ksi",
        "level test applied in deg degrees relative oven ambient max",
    ),
}
# The two ends of an interval between inspections. A start and an end may also be those of a life.
_BOUND = f"( (bound|limit|end|endpoint|time|inspection|{'|'.join(TIME_UNITS)}))*"
_EARLIER = re.compile(rf"((inspection|interval|time) )?(lower|left|start|from|begin){_BOUND}")
_LATER = re.compile(
    rf"((inspection|interval|time) )?(upper|right|end|to|stop|found failed){_BOUND}"
)
_LAST_SEEN = re.compile(
    r"(time )?(last|previous) (seen|inspect\w+|ok|good|working|check\w*)( \w+)*"
)
_BETWEEN = re.compile(
    r"\b(between|tbf|inter ?(arrival|failure)|gaps?\b|increment|delta|since (the )?(last|prev|rep))"
)
# Words in a header that make its numbers something other than the role's.
_OTHER_COUNTS = (
    r"%|\b(cum\w*|running total|to date|thousands?|millions?|k|x ?10+|10+s|ppm"
    r"|per(?! (lot|test|row))|percent|rate|allowed|planned|target|expected)\b"
)
QUALIFIERS = {
    **dict.fromkeys(["units", "failures", "successes", "count"], _OTHER_COUNTS),
    "time": r"\b(log\d*|ln|planned|target|expected)\b",
    "stress": r"\b(log\d*|ln|1 ?/ ?\w+)\b",
    **dict.fromkeys(["censored", "status"], r"\b(left|interval)\b"),
}


def match(
    header: Sequence[str], roles: Sequence[str], named: Mapping[str, str], ignored: Sequence[str]
) -> dict[str, list[int]]:
    """The columns that could have each role, with those that bear the role's own name first.

    A column that the user has `named` for one role, or has `ignored`, can have no other role.
    """
    found = {role: find(header, name) for role, name in named.items()}
    taken = {i for name in (*named.values(), *ignored) for i in find(header, name)}
    free = {i: cell for i, cell in enumerate(header) if i not in taken}
    for role in roles:
        if role in named:
            continue
        if role == "time":
            fitting = _time_columns(free, roles, found.get("last_seen", []))
        elif role == "value" and any(map(is_number, header)):
            fitting = []  # any name will do for a value, but a row with a number is data
        else:
            fitting = [i for i, cell in free.items() if fits(cell, role)]
        found[role] = sorted(fitting, key=lambda i: not is_own_name(header[i], role))
    return {role: columns for role, columns in found.items() if columns}


def _time_columns(free: Mapping[int, str], roles: Sequence[str], last_seen: list[int]) -> list[int]:
    """Those of the `free` columns that could hold the time, given any for the `last_seen`."""
    fitting = [i for i, cell in free.items() if fits(cell, "time")]
    if "between" in roles:
        fitting = [i for i in fitting if not fits(free[i], "between")]
    if not last_seen:
        return fitting
    # Beside the earlier end of an interval, a header such as 'Upper' is the time.
    later_ends = [i for i, cell in free.items() if _LATER.fullmatch(main_words(cell))]
    return [i for i in dict.fromkeys([*later_ends, *fitting]) if i not in last_seen]


def find(header: Sequence[str], name: str) -> list[int]:
    """The columns of that name: as it is written, or else in any case and spacing."""
    exact = [i for i, cell in enumerate(header) if cell and cell == name.strip()]
    squeezed = words(name).replace(" ", "")
    if exact or not squeezed:
        return exact
    return [i for i, cell in enumerate(header) if words(cell).replace(" ", "") == squeezed]


def labelled(header: Sequence[str]) -> list[str]:
    """The header, in which a column with no name, or a repeated one, is known by its number."""
    labels = []
    for number, name in enumerate(header, 1):
        if not name:
            labels.append(f"column {number}")
        elif header.count(name) > 1:
            labels.append(f"{name} (column {number})")
        else:
            labels.append(name)
    return labels


def is_own_name(cell: str, role: str) -> bool:
    """Whether the header is the role's own name."""
    return role in _plain_names(cell)


@lru_cache(maxsize=4096)
def fits(cell: str, role: str) -> bool:
    """Whether the header may stand for the role."""
    if role == "between":
        return bool(_BETWEEN.search(words(cell))) and "mean" not in words(cell)
    if role == "last_seen":
        return bool(_EARLIER.fullmatch(main_words(cell)) or _LAST_SEEN.fullmatch(main_words(cell)))
    if role == "value":
        return bool(cell)
    if role in _PHRASES:
        telling, others = (set(part.split()) for part in _PHRASES[role])
        units = UNITS_OF_ROLE[role]
        found = set(main_words(cell).split())
        return bool(found & telling) and found <= telling | others | set(units)
    # A share of failures is not their count.
    return "%" not in cell and bool(_plain_names(cell) & {role, *_SYNONYMS[role].split()})


def unit(cell: str, units: Mapping[str, str]) -> str:
    """The unit that a header names, if any. The last one wins, since brackets come last."""
    # In 'F or S' the letters are statuses, and not Fahrenheit and seconds.
    header_words = words(re.sub(r"(?i)f or s", "", cell)).split()
    found = [units[word] for word in header_words if word in units]
    if not found:
        return ""
    if re.search(r"(?i)thousand|million|x ?10|1000s|10\^", cell):
        return f"'{cell}'"  # a multiple of a unit has no name here, so the header serves as one
    return found[-1]


def is_unit(cell: str) -> bool:
    """Whether a cell below a header only gives its unit."""
    known = {*TIME_UNITS, *STRESS_UNITS, "deg", "degrees", "pcs", "count", "number", "each", "rh"}
    found = words(cell).split()
    bracketed = re.fullmatch(r"[(\[]\D+[)\]]", cell)
    return bool(bracketed) or cell == "%" or (bool(found) and set(found) <= known)


def main_words(cell: str) -> str:
    """The words of a header before any brackets, or any coding such as '1=failed'."""
    return words(re.sub(r"([(\[]|\b\w+ ?=).*", "", cell))


def _plain_names(cell: str) -> set[str]:
    """A header as one word, with and without the trimmings of 'time_h' or 'No. of demands'."""
    name = main_words(cell)
    trimmed = name
    # 'No failure' is a denial, and not short for 'No. failed'.
    if not re.match(r"(?i)no[ _-]*(fail|defect|reject|event|br)", cell):
        trimmed = re.sub(r"^(number|no|num|qty|quantity|is) (of )?", "", name)
    short = trimmed.split()
    while len(short) > 1 and short[-1] in {*TIME_UNITS, *STRESS_UNITS, "in"}:
        short.pop()
    return {"".join(name.split()), "".join(short)}
