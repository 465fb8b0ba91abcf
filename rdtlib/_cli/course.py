"""`rdt copy --nbgrader`: the lessons as a course, with an assignment for each."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from rdtlib import exercises
from rdtlib._cli import handout
from rdtlib._core._results import plural
from rdtlib._runner import catalog
from rdtlib.exercises._bank import LESSONS

_CONFIG = 'c = get_config()  # noqa: F821\nc.CourseDirectory.course_id = "reliability"\n'
# A Markdown link to another notebook. Its first group is the link's text.
_NOTEBOOK_LINK = re.compile(r"\[([^][]*)\]\([\w-]+\.ipynb[^()]*\)")


def write(folder: Path, seed: int) -> str:
    """Write the files that are not there yet, and return what to tell the user."""
    texts = {f"source/{name}/{name}.ipynb": _assignment(name, seed) for name in LESSONS}
    written, kept = handout.write_new(folder, {"nbgrader_config.py": _CONFIG, **texts})
    return (
        f"Wrote {plural(written, 'file')} into {folder}.{handout.kept_note(kept)} From there, with "
        "the `nbgrader` extra installed, run: nbgrader generate_assignment primer"
    )


def _assignment(name: str, seed: int) -> str:
    """The text of a lesson's notebook, with each exercise in the cells that nbgrader marks."""
    content = handout.prepared(catalog.find(name), student=True, seed=seed)
    cells: list[NotebookNode] = []
    for cell in content.cells:
        tags = cell.metadata.get("tags", [])
        if "question" in tags:
            cells += _graded_cells(exercises.find(name, cell.metadata["exercise"], seed))
        elif cell.cell_type == "markdown":
            # Each assignment travels alone, so a link to another notebook keeps only its text.
            cell.source = _NOTEBOOK_LINK.sub(r"\1", cell.source)
            cells.append(cell)
        elif "answer" not in tags:
            cells.append(cell)
    content.cells = cells
    return f"{nbformat.writes(content)}\n"


def _graded_cells(exercise: exercises.Exercise) -> list[NotebookNode]:
    """The question, a cell for the answer, and a locked one that marks it."""
    answer = f"answer_{exercise.number}"
    solution = f"### BEGIN SOLUTION\n{answer} = {exercise._problem.answer:.6g}\n### END SOLUTION"
    found = f'exercises.find("{exercise.lesson}", {exercise.number}, student={exercise.student})'
    cells = {
        "question": new_markdown_cell(exercise.question),
        "answer": new_code_cell(f"# Set {answer} to your number.\n{solution}"),
        "mark": new_code_cell(f"from rdtlib import exercises\n\n{found}.require({answer})"),
    }
    for kind, cell in cells.items():
        cell.id = f"{kind}-{exercise.number}"
        cell.metadata["nbgrader"] = {
            "schema_version": 3,
            "grade_id": cell.id,
            "task": False,
            "grade": kind == "mark",
            "solution": kind == "answer",
            "locked": kind != "answer",
        }
    cells["mark"].metadata["nbgrader"]["points"] = 1
    return [*cells.values()]
