"""Parameter values from the command line and from YAML files, read as people mean them."""

import re
from collections.abc import Hashable
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml

from rdtlib import _text
from rdtlib._book.record import FORMAT, FORMAT_KEY
from rdtlib._errors import InputError

_MOST_BYTES = 1_000_000
_MOST_VALUES = 200_000
_MOST_DEPTH = 20
_TOO_DEEP = f"it is nested over {_MOST_DEPTH} deep, which is the limit."
_NUMBER = r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d{1,3})?"


class _Loader(yaml.SafeLoader):
    """YAML without its surprises: 1e-4 is a number, 010 is ten, and a key may not repeat."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    depth = 0

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        self.depth += 1
        if self.depth > _MOST_DEPTH + 1:
            raise ValueError(_TOO_DEEP)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        mapping = super().construct_mapping(node, deep)
        keys = [key.value for key, _ in node.value]
        for i, (key, _) in enumerate(node.value):
            if len(mapping) < len(keys) and key.value in keys[:i]:
                raise yaml.MarkedYAMLError(
                    problem=f"'{key.value}' is given twice", problem_mark=key.start_mark
                )
        return mapping


def _number(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> float:
    text = str(node.value)
    if text.endswith("%"):
        return float(Decimal(text[:-1].strip()) / 100)
    return int(text) if re.fullmatch(r"[-+]?[\d_]{1,30}", text) else float(text)


def _string(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> str:
    """JSON escapes an emoji as two halves, which YAML would leave apart."""
    return str(node.value).encode("utf-16", "surrogatepass").decode("utf-16")


_Loader.add_constructor("!number", _number)
_Loader.add_constructor("tag:yaml.org,2002:str", _string)
for _tag, _pattern in {
    "!number": rf"{_NUMBER}( ?%)?",
    "tag:yaml.org,2002:bool": "(?i:true|false|yes|no)",
    "tag:yaml.org,2002:null": "~|null|None|",
}.items():
    _Loader.add_implicit_resolver(_tag, re.compile(f"({_pattern})$"), None)


def from_text(name: str, text: str) -> object:
    """The value of `-p name text`. A Python tuple counts as a list; a title is as typed."""
    if name.endswith(("title", "_file")) and text not in ("", "null", "None"):
        return text
    return _load(re.sub(r"^\s*\((.*)\)\s*$", r"[\1]", text), f"the value of {name}")


def from_file(path: Path) -> dict[str, object]:
    """The parameters in a YAML or JSON file, which may be the result of an earlier run."""
    values = content(path)
    if isinstance(values, dict) and FORMAT_KEY in values:
        if values[FORMAT_KEY] != FORMAT:
            raise InputError(f"{path} has format {values[FORMAT_KEY]}. It needs a later rdtlib.")
        values = values.get("parameters")
    if values is None:
        return {}
    if not isinstance(values, dict):
        raise InputError(f"{path} must hold one `name: value` on each line.")
    return {str(name): value for name, value in values.items()}


def content(path: Path) -> object:
    """Whatever a YAML or JSON file holds."""
    return _load(_text.decode(_text.read(path, _MOST_BYTES), path), str(path))


def _load(text: str, where: str) -> object:
    try:
        return _plain(yaml.load(text, _Loader))
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f" at line {mark.line + 1}, column {mark.column + 1}" if mark else ""
        raise InputError(f"Cannot read {where}{place}: {error.problem}.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"Cannot read {where}: {error}") from None


def _plain(value: object) -> object:
    """Refuse what JSON cannot hold, and aliases that unfold beyond the limits."""
    level, seen = [value], 0
    for _ in range(_MOST_DEPTH + 1):
        below: list[object] = []
        for item in level:
            if isinstance(item, dict | list):
                below += item.values() if isinstance(item, dict) else item
            elif not isinstance(item, str | int | float | None):
                raise ValueError(f"a {type(item).__name__} is no parameter value.")
            if seen + len(below) > _MOST_VALUES:
                raise ValueError(f"it has over {_MOST_VALUES:,} values, which is the limit.")
        if not below:
            return value
        level, seen = below, seen + len(below)
    raise ValueError(_TOO_DEEP)
