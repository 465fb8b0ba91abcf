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

# A Markdown link within the book. Its groups are the link's text and its target.
_LOCAL_LINK = re.compile(r"\[([^][]*)\]\((?!https:)([^()]*)\)")


def copy(folder: Path, student: bool, seed: int = 0) -> str:
    """Write every notebook that is not there yet, and return what to tell the user."""
    notebooks = catalog.notebooks().values()
    texts = {
        one.path.name: f"{nbformat.writes(prepared(one, student, seed))}\n" for one in notebooks
    }
    written, kept = write_new(folder, texts)
    return f"Copied {plural(written, 'notebook')} into {folder}.{kept_note(kept)}"


def write_new(folder: Path, texts: Mapping[str, str]) -> tuple[int, list[str]]:
    """Write the files that are not there. Give their number, and the names of the others."""
    prepare(folder)
    kept = [name for name in texts if os.path.lexists(folder / name)]
    with whole(folder) as new:
        for name in texts.keys() - kept:
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_text(texts[name], encoding="utf-8")
    return len(texts) - len(kept), kept


def kept_note(kept: list[str]) -> str:
    """A sentence to append about the files that were not replaced, if there are any."""
    if not kept:
        return ""
    return f" Already there, and left as found: {listed(kept)}."


def prepared(notebook: catalog.Notebook, student: bool, seed: int) -> NotebookNode:
    """A notebook to hand out, with the exercises of that `seed`. A `student` gets no solutions."""
    content: NotebookNode = nbformat.read(notebook.path, as_version=4)
    name = notebook.path.stem
    cells = []
    for cell in content.cells:
        if student and "solution" in cell.metadata.get("tags", []):
            if name not in LESSONS:  # a lesson has its own cell for the answer
                cells.append(nbformat.v4.new_code_cell("# Your answer", id=cell.id))
            continue
        if cell.cell_type == "markdown":
            cell.source = _LOCAL_LINK.sub(_relinked, cell.source)
        elif name in LESSONS:
            _apply_seed(cell, name, seed)
        cells.append(cell)
    content.cells = cells
    return content


def _apply_seed(cell: NotebookNode, lesson: str, seed: int) -> None:
    """Change a lesson's code cell so that it uses, and shows, the figures of that `seed`."""
    tags = cell.metadata.get("tags", [])
    if "parameters" in tags:
        cell.source = cell.source.replace("\nstudent = 0", f"\nstudent = {seed}")
    elif "question" in tags:
        shown = exercises.find(lesson, cell.metadata["exercise"], seed)._outputs()
        cell.outputs = [nbformat.v4.new_output("display_data", data=data) for data in shown]
    elif "solution" in tags and seed != 0:
        cell.outputs = []  # they are for the book's figures


def _relinked(link: re.Match[str]) -> str:
    """A link as a copy needs it: the notebooks lie side by side, and other pages stay behind."""
    text, target = link.groups()
    if ".ipynb" in target:
        return f"[{text}]({Path(target).name})"
    return text


def key(seeds: Iterable[int]) -> str:
    """The answer to every exercise for each seed, as CSV."""
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(["seed", "lesson", "exercise", "answer", "given"])
    for seed, (lesson, problems) in itertools.product(seeds, LESSONS.items()):
        for number in range(1, len(problems) + 1):
            exercise = exercises.find(lesson, number, seed)
            given = "; ".join(f"{name} = {value}" for name, value in exercise.given.items())
            rows.writerow([seed, lesson, number, f"{exercise._problem.answer:.6g}", given])
    return text.getvalue()
