"""`rdt copy`."""

import json
import re

import nbformat
import pytest

from rdtlib import exercises
from rdtlib._cli import handout
from rdtlib._runner import catalog, runner
from rdtlib.exercises._bank import LESSONS
from tests.support import outputs


def pieces(cell):
    """Every line of a cell's code, and every one of its outputs."""
    shown = (data for out in cell.get("outputs", []) for data in out.get("data", {}).values())
    return {*map(str.strip, cell.source.splitlines()), *shown}


def test_no_solution_leaks(rdt, tmp_path):
    assert rdt("copy", "class", "--student").returncode == 0
    for name, notebook in catalog.notebooks().items():
        cells = outputs.committed(name).cells
        solved = [cell for cell in cells if "solution" in cell.metadata.get("tags", [])]
        asked = [i for i, cell in enumerate(cells) if "### Exercise" in cell.source]
        lesson = name in LESSONS
        assert [cells[i + k] for i in asked for k in ((3, 4) if lesson else (1,))] == solved
        if lesson or notebook.path.parent.name == "papers":
            assert 3 <= len(asked) <= 6 and "**You will learn to**" in cells[0].source
        copied = nbformat.read(tmp_path / "class" / f"{name}.ipynb", as_version=4)
        nbformat.validate(copied)
        text = json.dumps(copied)
        public = json.dumps([cell for cell in cells if cell not in solved])
        for piece in (json.dumps(piece)[1:-1] for cell in solved for piece in pieces(cell)):
            assert piece not in text or piece in public
        assert text.count("# put your answer" if lesson else "# Your answer") == len(asked)


@pytest.mark.slow
def test_copies_run_anywhere_link_to_each_other_and_replace_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "choosing.ipynb").write_text("my work")
    assert "left as found: choosing.ipynb" in handout.copy(tmp_path, student=False)
    assert (tmp_path / "choosing.ipynb").read_text() == "my work"
    primer = runner.execute(tmp_path / "primer.ipynb", {})
    assert outputs.text(primer) == outputs.text(outputs.committed("primer"))
    for path in tmp_path.iterdir():
        for target in re.findall(r"\]\(([\w./-]+\.(?:md|ipynb))", path.read_text("utf-8")):
            assert (tmp_path / target).is_file()


def test_a_seed_changes_the_questions_as_shown_and_as_run(rdt, tmp_path):
    assert rdt("copy", "class", "--student", "--seed", 17).returncode == 0
    path, mine = tmp_path / "class" / "lives.ipynb", exercises.find("lives", 2, 17).question
    assert mine not in outputs.text(outputs.committed("lives"))
    assert mine in outputs.text(nbformat.read(path, as_version=4))
    assert mine in outputs.text(runner.execute(path, {}))
    assert rdt("copy", "other", "--seed", -1).returncode == rdt("key", -1).returncode == 2
