"""`rdt copy`: the notebooks, for working on."""

import re
from pathlib import Path

import nbformat

from rdtlib._book import catalog
from rdtlib._book.output import prepare
from rdtlib._results import listed, plural


def copy(folder: Path, student: bool) -> str:
    """Write every notebook that is not there yet, and return what to tell the user."""
    prepare(folder)
    notebooks, kept = catalog.notebooks(), []
    for name, notebook in notebooks.items():
        content = nbformat.read(notebook.path, as_version=4)
        for i, cell in enumerate(content.cells):
            if student and "solution" in cell.metadata.get("tags", []):
                content.cells[i] = nbformat.v4.new_code_cell("# Your answer", id=cell.id)
            elif cell.cell_type == "markdown":
                cell.source = re.sub(r"\[([^][]*)\]\((?!https:)([^()]*)\)", _link, cell.source)
        text = nbformat.writes(content) + "\n"
        try:
            with (folder / f"{name}.ipynb").open("x", encoding="utf-8") as file:
                file.write(text)
        except FileExistsError:
            kept.append(f"{name}.ipynb")
    said = f"Copied {plural(len(notebooks) - len(kept), 'notebook')} into {folder}."
    return said + (f" Already there, and left as found: {listed(kept)}." if kept else "")


def _link(match: re.Match[str]) -> str:
    """The notebooks lie side by side, and the book's other pages stay behind."""
    return f"[{match[1]}]({Path(match[2]).name})" if ".ipynb" in match[2] else match[1]
