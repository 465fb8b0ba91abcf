"""`make refresh [NAME=...]`: rewrite the committed outputs that nbval checks against."""

import sys
import textwrap
from functools import partial
from pathlib import Path

import nbformat

from rdtlib._runner import catalog, runner
from rdtlib.worksheets._engine import registry


def declared(name: str) -> tuple[str, str]:
    """A worksheet's parameters cell, and the cell that solves it, from its one declaration."""
    worksheet = registry.find(name)
    known = worksheet.parameters
    comment = partial(textwrap.fill, width=100, initial_indent="# ", subsequent_indent="# ")
    lines = (f"{comment(worksheet.describe(key))}\n{key} = None" for key in known)
    passed = "".join(f"    {key}={key},\n" for key in known)
    call = f'answer = worksheets.solve(\n    "{name}",\n{passed})'
    return "\n".join(lines), f"from rdtlib import notebook, worksheets\n\n{call}"


def _declare(path: Path) -> None:
    content = nbformat.read(path, as_version=4)
    for cell, source in zip(content.cells[1:3], declared(path.stem), strict=True):
        cell.source = source
    nbformat.write(content, path)


if __name__ == "__main__":
    for name in sys.argv[1:] or catalog.notebooks():
        if (notebook := catalog.find(name)).is_worksheet:
            _declare(notebook.path)
        print(f"Refreshed {runner.refresh(notebook.path).stem}")
