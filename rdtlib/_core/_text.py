"""Users' files as bytes and as text, and numbers as they are typed."""

import codecs
import re
from decimal import Decimal
from pathlib import Path

from rdtlib._core._errors import InputError

NUMBER = r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d{1,3})?"
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read(path: Path, most: int) -> bytes:
    """The content of a file of at most so many bytes."""
    try:
        with path.expanduser().open("rb") as file:
            raw = file.read(most + 1)
    except OSError as error:
        where = "" if path.is_absolute() else " A relative path starts from the current folder."
        raise InputError(f"Cannot read {path}: {error.strerror}.{where}") from None
    if len(raw) > most:
        raise InputError(f"{path} is over the limit of {most:,} bytes.")
    return raw


def decode(raw: bytes, path: Path) -> str:
    """Text as editors save it: UTF-8, UTF-16, UTF-32 or a Windows code page.

    A code page cannot be told from its bytes. Digits are the same in all, so the western one is
    taken, and only a name in another script looks wrong.
    """
    for encoding in _likely_encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.replace("\N{ZERO WIDTH NO-BREAK SPACE}", "").removesuffix("\x1a")
            return text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{MINUS SIGN}", "-")
    raise InputError(f"{path} is not text in a known encoding. Save it as UTF-8.")


def _likely_encodings(raw: bytes) -> list[str]:
    """The encodings that the first bytes allow, in the order in which to try them."""
    for mark, name in _MARKS:
        if raw.startswith(mark):
            return [name]
    if b"\0" in raw[:2]:  # UTF-16 with no mark, in which a Latin letter has one byte of 0
        return ["utf-16-le" if raw[0] else "utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]


class PerCent(float):
    """A number that was written with a % sign, which not every parameter can take."""


def per_cent(text: str) -> PerCent | None:
    """The number that '99.9%' stands for, or None for any other text."""
    found = re.fullmatch(rf"({NUMBER}) ?%", text.strip())
    return PerCent(Decimal(found[1]) / 100) if found else None
