"""What is typed into a field, as a parameter's value; and the way back."""

import json
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from rdtlib._cli import parameters
from rdtlib._core._checks import complement
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import stated
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.kinds import Entry, Kind

_NUMBERS = kinds.list_of(kinds.NUMBER)
_NUMERIC = (Entry.NUMBER, Entry.WHOLE_NUMBER)
_GROUPED = r"[-+]?[1-9]\d{0,2}(%s\d{3})+"  # digits in threes, with the mark that stands for %s
_QUARTILES = "your lower quartile, median and upper quartile"


class Part(NamedTuple):
    """One box of a prior in words. The `detail` says what to type for its `subject`."""

    name: str
    subject: str
    kind: Kind[Any] = kinds.NUMBER
    detail: str = ""

    @property
    def label(self) -> str:
        """What the box is called."""
        return f"{self.subject}: {self.detail}" if self.detail else self.subject


# By the name of the prior's class.
_PARTS = {
    "Beta": [Part(name, f"{name.title()} reliability") for name in ("worst", "likely", "best")],
    "Gamma": [Part(name, f"{name.title()} MTBF") for name in ("worst", "likely", "best")],
    "Dirichlet": [
        Part("failures", "Like so many failures in each period", _NUMBERS),
        Part("survivors", "With so many survivors"),
    ],
    "Prior": [
        Part("stresses", "Three stresses that you know well", _NUMBERS),
        Part(
            "lives",
            "When two thirds of a batch have failed",
            _NUMBERS,
            f"{_QUARTILES}, for each stress in turn",
        ),
        Part(
            "ratios", "The time for a third to fail, over that for two thirds", _NUMBERS, _QUARTILES
        ),
        Part(
            "batches", "One batch's life over another's", detail="what it exceeds one time in four"
        ),
    ],
}


def parts(kind: Kind[Any]) -> list[Part]:
    """The boxes of a prior. Any other kind of value has none."""
    return _PARTS[kind.prior.__name__] if kind.prior else []


def value(key: str, kind: Kind[Any], texts: Mapping[str, str]) -> Any:
    """A parameter's value, from its own box or those of its parts. None if all are empty."""
    text = texts.get(key, "").strip()
    boxes = {part: texts.get(f"{key}.{part.name}", "").strip() for part in parts(kind)}
    if not any(boxes.values()):
        return _read(key, kind, text) if text else None
    if text:
        raise InputError("This is given in two ways. Clear one of them.", parameter=key)
    if empty := [part.subject for part, part_text in boxes.items() if not part_text]:
        raise InputError(
            f"This is needed in full. Also fill in: {'; '.join(empty)}.",
            parameter=key,
            _fault=Fault(missing=True),
        )
    return {part.name: _read(key, part.kind, part_text) for part, part_text in boxes.items()}


def texts(key: str, kind: Kind[Any], given: Any) -> dict[str, str]:
    """What would be typed to give that value, by box."""
    part_names = {part.name for part in parts(kind)}
    if part_names and isinstance(given, Mapping) and set(given) == part_names:
        return {f"{key}.{name}": shown(one) for name, one in given.items()}
    if kind.holds_prior and isinstance(given, list):
        return {key: "\n".join(map(shown, given))}
    return {key: shown(given)}


def shown(given: Any) -> str:
    """One value as text."""
    if isinstance(given, list):
        return "  ".join(map(shown, given))
    return given if isinstance(given, str) else json.dumps(given, ensure_ascii=False)


def is_doubtful(kind: Kind[Any], text: str) -> bool:
    """Whether a comma or a point in a number could be a decimal mark or a thousands mark."""
    if kind.entry not in (*_NUMERIC, Entry.LIST) or "{" in text:
        return False
    return bool(re.search(r"\d,\d|(?<![\d.])[1-9]\d{0,2}\.\d{3}(?![\d%])", text))


def caution(key: str, given: object) -> str:
    """The caution on a probability that is allowed, but is likelier to be a slip. Else empty."""
    if not isinstance(given, float) or not 0 < given < 1:
        return ""
    usually_high = key in ("reliability", "acceptable", "rejectable", "confidence")
    usually_low = key.endswith(("_risk", "significance"))
    if key == "confidence" and given < 0.01:
        meant = 100 * given  # such as 0.95%, with a sign too many
    elif (usually_high and given < 0.5) or (usually_low and given > 0.5):
        meant = complement(given)
    else:
        return ""
    return f"Read as {stated(given)}. Did you mean {stated(round(meant, 12))}?"


def _read(key: str, kind: Kind[Any], text: str) -> Any:
    if kind.entry is Entry.TEXT:
        return text
    if kind.item and not text.startswith(("[", "(")):
        items = text.splitlines() if kind.holds_prior else _items(text, kind.item)
        return [_read(key, kind.item, item.strip()) for item in items if item.strip()]
    if kind.entry in _NUMERIC:
        # Tables of sampling plans print one of these where a boundary does not exist.
        text = "null" if text in ("-", "–", "#") else _number(text, kind)
    return parameters.from_text(key, text)


def _items(text: str, kind: Kind[Any]) -> list[str]:
    """A comma sets items apart, unless they are already set apart by something else."""
    items = re.split(r"[\s;]*,\s+|[\s;]+", re.sub(r"\s+%", "%", text).rstrip(",; "))
    if len(items) > 1 or "," not in text:
        return items
    no_decimal_comma = (
        "." in text or text.count(",") > 1 or "%," in text or kind.entry is Entry.WHOLE_NUMBER
    )
    could_be_thousands = re.fullmatch(_GROUPED % "," + r"(\.\d+)?", text)
    if no_decimal_comma and not could_be_thousands:
        return text.split(",")
    if re.fullmatch(r"0,\d+%?|\d+,\d+%", text):  # surely one number with a decimal comma
        return items
    raise InputError(f"'{text}' could be one number or several. Put spaces between several.")


def _number(text: str, kind: Kind[Any]) -> str:
    """A number as people type it, in the form that a parameter file has."""
    text = text.replace("\N{MINUS SIGN}", "-")
    if kind.entry is Entry.WHOLE_NUMBER and re.fullmatch(_GROUPED % r"\.", text):
        raise InputError(f"'{text}' could be a whole number or have decimals. Leave out the point.")
    if re.fullmatch(_GROUPED % r"[\s,']" + r"(\.\d+)?", text):  # 1,234.5
        return re.sub(r"[\s,']", "", text)
    if re.fullmatch(_GROUPED % r"[\s.']" + r",\d+", text):  # 1.234,5
        text = re.sub(r"[\s.']", "", text)
    if re.fullmatch(r"[-+]?\d*,\d+([eE][-+]?\d+)? ?%?", text):  # 1234,5
        text = text.replace(",", ".")
    if re.search(r"[\[\]{}:#&*!|>'\"@`]|^%", text):  # which YAML would take for its own syntax
        raise InputError(f"'{text}' is no number.")
    return text
