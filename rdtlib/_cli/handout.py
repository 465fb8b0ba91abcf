"""`rdt copy` and `rdt key`: the notebooks for working on, and the answers to their exercises."""

import csv
import io
import itertools
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from rdtlib import exercises
from rdtlib._core._results import listed, plural
from rdtlib._runner import catalog
from rdtlib._runner.output import prepare, whole
from rdtlib.exercises._bank import LESSONS


def copy(folder: Path, student: bool, seed: int = 0) -> str:
    """Write every notebook that is not there yet, and return what to tell the user."""
    notebooks = catalog.notebooks().values()
    texts = {
        one.path.name: f"{nbformat.writes(prepared(one, student, seed))}\n" for one in notebooks
    }
    written, kept = write_new(folder, texts)
    return f"Copied {plural(written, 'notebook')} into {folder}.{kept}"


def write_new(folder: Path, texts: Mapping[str, str]) -> tuple[int, str]:
    """Write the files that are not there. Give their number, and a sentence on any others."""
    prepare(folder)
    kept = [name for name in texts if os.path.lexists(folder / name)]
    with whole(folder) as new:
        for name in texts.keys() - kept:
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_text(texts[name], encoding="utf-8")
    left = f" Already there, and left as found: {listed(kept)}." if kept else ""
    return len(texts) - len(kept), left


def prepared(notebook: catalog.Notebook, student: bool, seed: int) -> NotebookNode:
    """With the exercises of that `seed`, and for a `student` with no solutions."""
    content: NotebookNode = nbformat.read(notebook.path, as_version=4)
    lesson, cells = notebook.path.stem in LESSONS, []
    for cell in content.cells:
        tags = cell.metadata.get("tags", [])
        if student and "solution" in tags:
            # A lesson has its own cell for the answer.
            cells += [nbformat.v4.new_code_cell("# Your answer", id=cell.id)] * (not lesson)
            continue
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"\[([^][]*)\]\((?!https:)([^()]*)\)", _link, cell.source)
        elif lesson and "parameters" in tags:
            cell.source = cell.source.replace("\nstudent = 0", f"\nstudent = {seed}")
        elif "question" in tags:
            shown = exercises.find(notebook.path.stem, cell.metadata["exercise"], seed)._outputs()
            cell.outputs = [nbformat.v4.new_output("display_data", data=data) for data in shown]
        elif seed and lesson and "solution" in tags:
            cell.outputs = []  # they are for the book's figures
        cells.append(cell)
    content.cells = cells
    return content


def key(seeds: Iterable[int]) -> str:
    """The answer to every exercise for each seed, as CSV."""
    rows = csv.writer(text := io.StringIO(), lineterminator="\n")
    rows.writerow(["seed", "lesson", "exercise", "answer", "given"])
    for seed, (lesson, problems) in itertools.product(seeds, LESSONS.items()):
        for one in (exercises.find(lesson, i + 1, seed) for i in range(len(problems))):
            given = "; ".join(f"{name} = {value}" for name, value in one.given.items())
            rows.writerow([seed, lesson, one.number, f"{one._problem.answer:.6g}", given])
    return text.getvalue()


def _link(match: re.Match[str]) -> str:
    """The notebooks lie side by side, and the book's other pages stay behind."""
    return f"[{match[1]}]({Path(match[2]).name})" if ".ipynb" in match[2] else match[1]
