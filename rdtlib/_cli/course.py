"""`rdt copy --nbgrader`: the lessons as a course, with an assignment for each."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from rdtlib import exercises
from rdtlib._cli import handout
from rdtlib._core._results import plural
from rdtlib._runner import catalog
from rdtlib.exercises._bank import LESSONS

_CONFIG = 'c = get_config()  # noqa: F821\nc.CourseDirectory.course_id = "reliability"\n'


def write(folder: Path, seed: int) -> str:
    """Write the files that are not there yet, and return what to tell the user."""
    texts = {f"source/{name}/{name}.ipynb": _assignment(name, seed) for name in LESSONS}
    written, kept = handout.write_new(folder, {"nbgrader_config.py": _CONFIG, **texts})
    return (
        f"Wrote {plural(written, 'file')} into {folder}.{kept} From there, with the `nbgrader` "
        "extra installed, run: nbgrader generate_assignment primer"
    )


def _assignment(name: str, seed: int) -> str:
    content = handout.prepared(catalog.find(name), student=True, seed=seed)
    cells: list[NotebookNode] = []
    for cell in content.cells:
        tags = cell.metadata.get("tags", [])
        if "question" in tags:
            one = exercises.find(name, cell.metadata["exercise"], seed)
            cells += _graded(one)
        elif cell.cell_type == "markdown":
            # Each assignment travels alone.
            cell.source = re.sub(r"\[([^][]*)\]\([\w-]+\.ipynb[^()]*\)", r"\1", cell.source)
            cells.append(cell)
        elif "answer" not in tags:
            cells.append(cell)
    content.cells = cells
    return f"{nbformat.writes(content)}\n"


def _graded(one: exercises.Exercise) -> list[NotebookNode]:
    """The question, a cell for the answer, and a locked one that marks it."""
    answer, new = f"answer_{one.number}", nbformat.v4
    solution = f"### BEGIN SOLUTION\n{answer} = {one._problem.answer:.6g}\n### END SOLUTION"
    found = f'exercises.find("{one.lesson}", {one.number}, student={one.student})'
    cells = {
        "question": new.new_markdown_cell(one.question),
        "answer": new.new_code_cell(f"# Set {answer} to your number.\n{solution}"),
        "mark": new.new_code_cell(f"from rdtlib import exercises\n\n{found}.require({answer})"),
    }
    for kind, cell in cells.items():
        cell.id = f"{kind}-{one.number}"
        roles = {"grade": kind == "mark", "solution": kind == "answer", "locked": kind != "answer"}
        cell.metadata["nbgrader"] = {
            "schema_version": 3,
            "grade_id": cell.id,
            "task": False,
            **roles,
        }
    cells["mark"].metadata["nbgrader"]["points"] = 1
    return [*cells.values()]
