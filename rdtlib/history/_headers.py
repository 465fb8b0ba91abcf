"""What a header says: the role of its column, and its unit."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from rdtlib.history._cells import value, words

WHOLE = ("units", "failures", "successes", "count", "number", "running_failures")
NUMERIC = (*WHOLE, "time", "between", "stress", "last_seen", "value")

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
TIME_UNITS, STRESS_UNITS = (
    {word: unit for unit, others in table.items() for word in [unit.lower(), *others.split()]}
    for table in (_TIME_UNITS, _STRESS_UNITS)
)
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
    """The columns that could have each role, own names first. One that is `named` has no other."""
    found = {role: find(header, name) for role, name in named.items()}
    taken = {i for name in (*named.values(), *ignored) for i in find(header, name)}
    for role in roles:
        if role not in named:
            fitting = [i for i, cell in enumerate(header) if i not in taken and fits(cell, role)]
            if role == "time" and "between" in roles:
                fitting = [i for i in fitting if not fits(header[i], "between")]
            if role == "time" and found.get("last_seen"):
                ends = (i for i, cell in enumerate(header) if _LATER.fullmatch(bare(cell)))
                fitting = [i for i in dict.fromkeys([*ends, *fitting]) if i not in taken]
                fitting = [i for i in fitting if i not in found["last_seen"]]
            if role == "value" and any(value(cell) is not None for cell in header):
                fitting = []  # any name will do for a value, but a row with a number is data
            found[role] = sorted(fitting, key=lambda i: not is_own(header[i], role))
    return {role: columns for role, columns in found.items() if columns}


def find(header: Sequence[str], name: str) -> list[int]:
    """The columns of that name: as it is written, or else in any case and spacing."""
    squeezed = words(name).replace(" ", "")
    return [i for i, cell in enumerate(header) if cell and cell == name.strip()] or [
        i for i, cell in enumerate(header) if squeezed and words(cell).replace(" ", "") == squeezed
    ]


def labelled(header: Sequence[str]) -> list[str]:
    """The header, in which a column with no name, or a repeated one, gets one."""
    return [
        f"column {i}" if not name else f"{name} (column {i})" if header.count(name) > 1 else name
        for i, name in enumerate(header, 1)
    ]


def is_own(cell: str, role: str) -> bool:
    """Whether the header is the role's own name."""
    return role in _keys(cell)


@lru_cache(maxsize=4096)
def fits(cell: str, role: str) -> bool:
    """Whether the header may stand for the role."""
    if role == "between":
        return bool(_BETWEEN.search(words(cell))) and "mean" not in words(cell)
    if role == "last_seen":
        return bool(_EARLIER.fullmatch(bare(cell)) or _LAST_SEEN.fullmatch(bare(cell)))
    if role == "value":
        return bool(cell)
    if role in _PHRASES:
        telling, others = (set(part.split()) for part in _PHRASES[role])
        units = TIME_UNITS if role == "time" else STRESS_UNITS
        found = set(bare(cell).split())
        return bool(found & telling) and found <= telling | others | set(units)
    # A share of failures is not their count.
    return "%" not in cell and bool(_keys(cell) & {role, *_SYNONYMS[role].split()})


def unit(cell: str, units: Mapping[str, str]) -> str:
    """The unit that a header names, if any. One in brackets wins."""
    found = [
        units[word] for word in words(re.sub(r"(?i)f or s", "", cell)).split() if word in units
    ]
    thousands = re.search(r"(?i)thousand|million|x ?10|1000s|10\^", cell)
    return "" if not found else f"'{cell}'" if thousands else found[-1]


def is_unit(cell: str) -> bool:
    """Whether a cell below a header only gives its unit."""
    known = {*TIME_UNITS, *STRESS_UNITS, "deg", "degrees", "pcs", "count", "number", "each", "rh"}
    found = words(cell).split()
    bracketed = re.fullmatch(r"[(\[]\D+[)\]]", cell)
    return bool(bracketed) or cell == "%" or (bool(found) and set(found) <= known)


def bare(cell: str) -> str:
    """The words before any brackets or coding."""
    return words(re.sub(r"([(\[]|\b\w+ ?=).*", "", cell))


def _keys(cell: str) -> set[str]:
    """'Time (h)', 'time_h' and 'No. of demands' without their trimmings."""
    whole = bare(cell).split()
    # 'No failure' is not 'No. failed'.
    denies = re.match(r"(?i)no[ _-]*(fail|defect|reject|event|br)", cell)
    prefix = "^$" if denies else r"^(number|no|num|qty|quantity|is) (of )?"
    short = re.sub(prefix, "", " ".join(whole)).split()
    while len(short) > 1 and short[-1] in {*TIME_UNITS, *STRESS_UNITS, "in"}:
        short.pop()
    return {"".join(whole), "".join(short)}
