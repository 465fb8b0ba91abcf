"""What is typed into a field, as a parameter's value; and the way back."""

import json
import re
from collections.abc import Mapping
from typing import Any

from rdtlib._cli import parameters
from rdtlib._core._checks import complement
from rdtlib._core._errors import InputError
from rdtlib._core._results import stated
from rdtlib.worksheets import _kinds
from rdtlib.worksheets._kinds import Kind

_NUMBER = _kinds.NUMBER
_NUMBERS = _kinds.list_of(_NUMBER)
_GROUPED = r"[-+]?[1-9]\d{0,2}(%s\d{3})+"
_THREE = "lower quartile, median and upper quartile"
# A prior in an engineer's words, by its class: each box's name, label and kind.
PARTS: dict[str, list[tuple[str, str, Kind]]] = {
    "Beta": [(key, f"{key.title()} reliability", _NUMBER) for key in ("worst", "likely", "best")],
    "Gamma": [(key, f"{key.title()} MTBF", _NUMBER) for key in ("worst", "likely", "best")],
    "Dirichlet": [
        ("failures", "Like so many failures in each period", _NUMBERS),
        ("survivors", "With so many survivors", _NUMBER),
    ],
    "Prior": [
        ("stresses", "Three stresses that you know well", _NUMBERS),
        (
            "lives",
            f"When two thirds of a batch have failed: your {_THREE}, for each stress in turn",
            _NUMBERS,
        ),
        (
            "ratios",
            f"The time for a third to fail, over that for two thirds: your {_THREE}",
            _NUMBERS,
        ),
        ("batches", "One batch's life over another's: what it exceeds one time in four", _NUMBER),
    ],
}


def parts(kind: Kind) -> list[tuple[str, str, Kind]]:
    """The boxes of a prior, and none for anything else."""
    return PARTS[kind.prior.__name__] if kind.prior else []


def value(key: str, kind: Kind, texts: Mapping[str, str]) -> Any:
    """That of one parameter, from its box and any boxes of its parts. None if they are empty."""
    text = texts.get(key, "").strip()
    boxes = {name: texts.get(f"{key}.{name}", "").strip() for name, _, _ in parts(kind)}
    if not any(boxes.values()):
        return _read(key, kind, text) if text else None
    if text:
        raise InputError("This is given in two ways. Clear one of them.")
    if empty := [label for name, label, _ in parts(kind) if not boxes[name]]:
        missing = "; ".join(one.split(":")[0] for one in empty)
        raise InputError(f"{key} is needed in full. Also fill in: {missing}.")
    return {name: _read(key, one, boxes[name]) for name, _, one in parts(kind)}


def texts(key: str, kind: Kind, given: Any) -> dict[str, str]:
    """What would be typed to give that value."""
    if isinstance(given, Mapping) and parts(kind) and set(given) == {p[0] for p in parts(kind)}:
        return {f"{key}.{name}": shown(one) for name, one in given.items()}
    if kind.item and kind.item.prior and isinstance(given, list):
        return {key: "\n".join(map(shown, given))}
    return {key: shown(given)}


def shown(given: Any) -> str:
    """One value as text."""
    if isinstance(given, list):
        return "  ".join(map(shown, given))
    return given if isinstance(given, str) else json.dumps(given, ensure_ascii=False)


def is_doubtful(kind: Kind, text: str) -> bool:
    """Whether the form should say how it read the marks in a number."""
    numeric = kind.range.startswith(("a number", "a whole", "a list")) and "{" not in text
    return numeric and bool(re.search(r"\d,\d|(?<![\d.])[1-9]\d{0,2}\.\d{3}(?![\d%])", text))


def caution(key: str, given: object) -> str:
    """On a chance that is allowed, but is likelier to be one minus what was meant."""
    if not isinstance(given, float) or not 0 < given < 1:
        return ""
    high = key in ("reliability", "acceptable", "rejectable", "confidence")
    if (high and given < 0.5) or (key.endswith(("_risk", "significance")) and given > 0.5):
        meant = 100 * given if key == "confidence" and given < 0.01 else complement(given)
        return f"Read as {stated(given)}. Did you mean {stated(round(meant, 12))}?"
    return ""


def _read(key: str, kind: Kind, text: str) -> Any:
    if kind is _kinds.TEXT:
        return text
    if kind.item and not text.startswith(("[", "(")):
        items = text.splitlines() if kind.item.prior else _items(text, kind.item)
        return [_read(key, kind.item, one.strip()) for one in items if one.strip()]
    if kind.range.startswith(("a number", "a whole")):
        text = "null" if text in ("-", "–", "#") else _number(text, kind)
    return parameters.from_text(key, text)


def _items(text: str, kind: Kind) -> list[str]:
    """A comma sets items apart, unless they are already set apart by something else."""
    items = re.split(r"[\s;]*,\s+|[\s;]+", re.sub(r"\s+%", "%", text).rstrip(",; "))
    if len(items) > 1 or "," not in text:
        return items
    plain = "." in text or text.count(",") > 1 or "%," in text or kind.range.startswith("a whole")
    if plain and not re.fullmatch(_GROUPED % "," + r"(\.\d+)?", text):
        return text.split(",")
    if re.fullmatch(r"0,\d+%?|\d+,\d+%", text):
        return items
    raise InputError(f"'{text}' could be one number or several. Put spaces between several.")


def _number(text: str, kind: Kind) -> str:
    """In the form that a parameter file has."""
    text = text.replace("\N{MINUS SIGN}", "-")
    if kind.range.startswith("a whole") and re.fullmatch(_GROUPED % r"\.", text):
        raise InputError(f"'{text}' could be a whole number or have decimals. Leave out the point.")
    if re.fullmatch(_GROUPED % r"[\s,']" + r"(\.\d+)?", text):
        return re.sub(r"[\s,']", "", text)
    if re.fullmatch(_GROUPED % r"[\s.']" + r",\d+", text):
        text = re.sub(r"[\s.']", "", text)
    text = (
        text.replace(",", ".") if re.fullmatch(r"[-+]?\d*,\d+([eE][-+]?\d+)? ?%?", text) else text
    )
    if re.search(r"[\[\]{}:#&*!|>'\"@`]|^%", text):
        raise InputError(f"'{text}' is no number.")
    return text
