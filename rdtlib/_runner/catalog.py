"""Where the book's notebooks are, and which parameters they take."""

import ast
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib.worksheets._engine import registry

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the sources inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "_sources" if (_PACKAGE / "_sources").is_dir() else _PACKAGE.parent


@dataclass(frozen=True)
class Parameter:
    """One assignment of a parameters cell, with the comment above it."""

    default: object
    meaning: str


@dataclass(frozen=True)
class Notebook:
    """A notebook of the book."""

    path: Path

    @property
    def title(self) -> str:
        """The first heading."""
        return "".join(self._cells()[0]["source"]).splitlines()[0].lstrip("# ")

    @property
    def is_worksheet(self) -> bool:
        """Whether it makes one plan, as opposed to teaching."""
        return self.path.parent.name == "worksheets"

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters by name, in order. A worksheet's come from its questions' declarations."""
        if not self.is_worksheet:
            return self.parameters_cell()
        worksheet = registry.find(self.path.stem)
        return {name: Parameter(None, worksheet.describe(name)) for name in worksheet.parameters}

    def parameters_cell(self) -> dict[str, Parameter]:
        """The assignments of the cell that papermill overrides, by name."""
        cell = next(c for c in self._cells() if "parameters" in c["metadata"].get("tags", []))
        source = "".join(cell["source"])
        lines = source.splitlines()
        found = {}
        read = 0  # the lines so far, after which the next parameter's comment starts
        for statement in ast.parse(source).body:
            assert isinstance(statement, ast.Assign)
            meaning = " ".join(line.lstrip("# ") for line in lines[read : statement.lineno - 1])
            default = ast.literal_eval(statement.value)
            found[ast.unparse(statement.targets[0])] = Parameter(default, meaning.strip())
            read = statement.end_lineno or 0
        return found

    def check_names(self, names: Iterable[str]) -> None:
        """Refuse a misspelt parameter."""
        stem = self.path.stem
        known = registry.find(stem).parameters if self.is_worksheet else self.parameters
        for name in names:
            _checks.known(name, known, f"{stem} has no parameter", f"rdt list {stem}")

    def _cells(self) -> list[dict[str, Any]]:
        return list(json.loads(self.path.read_text(encoding="utf-8"))["cells"])


def contents() -> dict[str, list[str]]:
    """The pages of each part. The front page is in one with no name."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    parts = {part["caption"]: [one["file"] for one in part["chapters"]] for part in toc["parts"]}
    return {"": [toc["root"]]} | parts


def notebooks() -> dict[str, Notebook]:
    """The notebooks by name, in the book's order."""
    paths = (ROOT / f"{page}.ipynb" for pages in contents().values() for page in pages)
    return {path.stem: Notebook(path) for path in paths if path.is_file()}


def find(name: str) -> Notebook:
    """The notebook of that name."""
    known = notebooks()
    name = name.removesuffix(".ipynb")
    _checks.known(name, known, "There is no notebook", "rdt list")
    return known[name]


def find_worksheet(name: str) -> Notebook:
    """The worksheet's notebook of that name, for a command that takes no chapter."""
    if not (notebook := find(name)).is_worksheet:
        raise InputError(
            f"{notebook.path.stem} is no worksheet. Their names start with plan- or fit-. To "
            "rerun a chapter, use rdt run."
        )
    return notebook
