"""Where the book's notebooks are, and which parameters they take."""

import ast
import difflib
import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from rdtlib._errors import InputError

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
    def planning_code(self) -> list[str]:
        """A worksheet's code from after its parameters up to the cell tagged `answer`."""
        cells = [cell for cell in self._cells() if cell["cell_type"] == "code"]
        last = next(i for i, c in enumerate(cells) if "answer" in c["metadata"].get("tags", []))
        return ["".join(cell["source"]) for cell in cells[1 : last + 1]]

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The parameters by name, in the notebook's order."""
        cell = next(c for c in self._cells() if "parameters" in c["metadata"].get("tags", []))
        source = "".join(cell["source"])
        lines, found, read = source.splitlines(), {}, 0
        for statement in ast.parse(source).body:
            assert isinstance(statement, ast.Assign)
            meaning = " ".join(line.lstrip("# ") for line in lines[read : statement.lineno - 1])
            default = ast.literal_eval(statement.value)
            found[ast.unparse(statement.targets[0])] = Parameter(default, meaning.strip())
            read = statement.end_lineno or 0
        return found

    def check_names(self, names: Iterable[str]) -> None:
        """Refuse a misspelt parameter."""
        known, stem = self.parameters, self.path.stem
        for name in names:
            check_name(name, known, f"{stem} has no parameter", f"rdt list {stem}")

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
    check_name(name, known, "There is no notebook", "rdt list")
    return known[name]


def check_name(name: str, known: Collection[str], complaint: str, command: str) -> None:
    """Refuse a name that is not `known`, and suggest the nearest one."""
    if name not in known:
        close = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.5)
        hint = f" Did you mean '{close[0]}'?" if close else ""
        raise InputError(f"{complaint} '{name}'.{hint} `{command}` shows them all.")
