"""`rdt copy --nbgrader`, through nbgrader itself."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import nbformat

from rdtlib.exercises._bank import LESSONS


def test_a_right_a_wrong_and_an_empty_submission(rdt, tmp_path, monkeypatch):
    # nbgrader calls alembic by name.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        done = subprocess.run(command, cwd=course, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    course = tmp_path / "course"
    assert rdt("copy", "course", "--nbgrader", "--seed", 7).returncode == 0
    rows = csv.DictReader(io.StringIO(rdt("key", 7).stdout))
    key = {row["exercise"]: float(row["answer"]) for row in rows if row["lesson"] == "primer"}
    nbgrader("generate_assignment", "*")
    released = list(course.glob("release/*/*.ipynb"))
    assert len(released) == len(LESSONS)
    for path in released:
        text = path.read_text("utf-8")
        assert text.count("YOUR CODE HERE") == len(LESSONS[path.stem]) and "Solution" not in text

    halved = {number: answer / 2 for number, answer in key.items()}
    for student, answers in {"right": key, "wrong": halved, "empty": {}}.items():
        work = nbformat.read(course / "release/primer/primer.ipynb", as_version=4)
        for cell in work.cells:
            kind, _, number = cell.metadata.get("nbgrader", {}).get("grade_id", "").partition("-")
            if kind == "answer" and answers:
                cell.source = f"answer_{number} = {answers[number]}"
            elif kind == "mark" and student == "wrong":
                cell.source = "pass"  # nbgrader must put the check back
        (folder := course / "submitted" / student / "primer").mkdir(parents=True)
        nbformat.write(work, folder / "primer.ipynb")
    nbgrader("autograde", "primer")
    nbgrader("export", "--assignment", "['primer']")
    marks = csv.DictReader(io.StringIO((course / "grades.csv").read_text()))
    scores = {row["student_id"]: (float(row["score"]), float(row["max_score"])) for row in marks}
    assert scores == {"right": (5, 5), "wrong": (0, 5), "empty": (0, 5)}
