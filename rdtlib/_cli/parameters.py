"""Parameter values from the command line and from YAML files, read as people mean them."""

import re
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

import yaml

from rdtlib._core import _text
from rdtlib._core._errors import InputError
from rdtlib._runner.catalog import Notebook
from rdtlib.worksheets._engine import record, registry, reopening
from rdtlib.worksheets._engine.parameters import DOCUMENT

_MOST_BYTES = 1_000_000
_MOST_VALUES = 200_000
_MOST_DEPTH = 20
_TOO_DEEP = f"it is nested over {_MOST_DEPTH} deep, which is the limit."
_DOCUMENT_NAMES = {parameter.name for parameter in DOCUMENT}
_STRING = "tag:yaml.org,2002:str"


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
        for key, value in node.value:
            if _is_text(str(key.value)):
                _as_typed(value)
        mapping = super().construct_mapping(node, deep)
        keys = [key.value for key, _ in node.value]
        for i, (key, _) in enumerate(node.value):
            if len(mapping) < len(keys) and key.value in keys[:i]:
                raise yaml.MarkedYAMLError(
                    problem=f"'{key.value}' is given twice", problem_mark=key.start_mark
                )
        return mapping


def _is_text(name: str) -> bool:
    return name.endswith(("title", "_file", "_columns")) or name in _DOCUMENT_NAMES


def _as_typed(node: yaml.Node) -> None:
    """A title of 1.10, or a column called No, is text. Only the whole value may be null."""
    if node.tag.endswith("null"):
        return
    waiting = [node]
    seen = set()  # an alias may make a node its own descendant
    while waiting:
        node = waiting.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        if isinstance(node, yaml.ScalarNode):
            node.tag = _STRING
        elif isinstance(node, yaml.SequenceNode):
            waiting += node.value
        else:
            waiting += [part for pair in node.value for part in pair]


def _number(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> float:
    text = str(node.value)
    if (share := _text.per_cent(text)) is not None:
        return share
    return int(text) if re.fullmatch(r"[-+]?[\d_]{1,30}", text) else float(text)


def _string(loader: yaml.SafeLoader, node: yaml.ScalarNode) -> str:
    """JSON escapes an emoji as two halves, which YAML would leave apart."""
    return str(node.value).encode("utf-16", "surrogatepass").decode("utf-16")


_Loader.add_constructor("!number", _number)
_Loader.add_constructor(_STRING, _string)
for _tag, _pattern in {
    "!number": rf"{_text.NUMBER}( ?%)?",
    "tag:yaml.org,2002:bool": "(?i:true|false|yes|no)",
    "tag:yaml.org,2002:null": "~|null|None|",
}.items():
    _Loader.add_implicit_resolver(_tag, re.compile(f"({_pattern})$"), None)


def given(
    notebook: Notebook, files: Iterable[Path], pairs: Iterable[tuple[str, str]]
) -> dict[str, object]:
    """The values of every `-f` and `-p`. A later file wins, and `-p` wins over all."""
    values: dict[str, object] = {}
    for file in files:
        values |= from_file(file, notebook.path.stem)
    values |= from_pairs(notebook.path.stem, pairs)
    notebook.check_names(values)
    if notebook.path.stem in registry.NAMES:  # a kernel would not learn which had a % sign
        known = registry.find(notebook.path.stem).parameters
        return {key: known[key].kind.read(key, value) for key, value in values.items()}
    return values


def from_text(name: str, text: str) -> object:
    """The value of `-p name text`. A Python tuple counts as a list; a title is as typed."""
    if _is_text(name) and not name.endswith("_columns") and text not in ("", "null", "None"):
        return text
    text = re.sub(r"^\s*\((.*)\)\s*$", r"[\1]", text)
    return _load(text, f"the value of {name}", typed=_is_text(name))


def from_pairs(notebook: str, pairs: Iterable[tuple[str, str]]) -> dict[str, object]:
    """The values of every `-p`."""
    return reopening.with_nulls(notebook, {key: from_text(key, text) for key, text in pairs})


def from_file(path: Path, notebook: str = "") -> dict[str, object]:
    """The parameters for a notebook in a YAML or JSON file, which may be an earlier result."""
    values = content(path)
    if not isinstance(values, dict | None):
        raise InputError(f"{path} must hold one `name: value` on each line.")
    named = {str(name): value for name, value in (values or {}).items()}
    if record.FORMAT_KEY in named:
        return reopening.parameters(notebook or named.get("worksheet", ""), named, path)
    return reopening.from_listing(notebook, named)


def content(path: Path) -> object:
    """Whatever a YAML or JSON file holds."""
    return parsed(_text.read(path, _MOST_BYTES), path)


def parsed(raw: bytes, path: Path) -> object:
    """Whatever these bytes of a YAML or JSON file hold. The `path` is for errors."""
    if len(raw) > _MOST_BYTES:
        raise InputError(f"{path} is over the limit of {_MOST_BYTES:,} bytes.")
    return _load(_text.decode(raw, path), str(path))


def _parse(text: str, typed: bool) -> object:
    loader = _Loader(text)
    try:
        node = loader.get_single_node()
    except yaml.scanner.ScannerError:
        if "\t" not in text:
            raise
        return _parse(text.expandtabs(4), typed)  # JSON allows tabs, and editors put them in
    if node is not None and typed:
        _as_typed(node)
    return None if node is None else loader.construct_document(node)


def _load(text: str, where: str, typed: bool = False) -> object:
    try:
        return _plain(_parse(text, typed))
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
