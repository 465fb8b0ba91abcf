"""`rdt copy`: the notebooks, for working on."""

import os
import re
from pathlib import Path

import nbformat

from rdtlib._core._results import listed, plural
from rdtlib._runner import catalog
from rdtlib._runner.output import prepare, whole


def copy(folder: Path, student: bool) -> str:
    """Write every notebook that is not there yet, and return what to tell the user."""
    prepare(folder)
    notebooks = catalog.notebooks()
    kept = [one.path.name for one in notebooks.values() if os.path.lexists(folder / one.path.name)]
    with whole(folder) as new:
        for path in (one.path for one in notebooks.values() if one.path.name not in kept):
            (new / path.name).write_text(_text(path, student), encoding="utf-8")
    said = f"Copied {plural(len(notebooks) - len(kept), 'notebook')} into {folder}."
    return said + (f" Already there, and left as found: {listed(kept)}." if kept else "")


def _text(path: Path, student: bool) -> str:
    content = nbformat.read(path, as_version=4)
    for i, cell in enumerate(content.cells):
        if student and "solution" in cell.metadata.get("tags", []):
            content.cells[i] = nbformat.v4.new_code_cell("# Your answer", id=cell.id)
        elif cell.cell_type == "markdown":
            cell.source = re.sub(r"\[([^][]*)\]\((?!https:)([^()]*)\)", _link, cell.source)
    return f"{nbformat.writes(content)}\n"


def _link(match: re.Match[str]) -> str:
    """The notebooks lie side by side, and the book's other pages stay behind."""
    return f"[{match[1]}]({Path(match[2]).name})" if ".ipynb" in match[2] else match[1]
