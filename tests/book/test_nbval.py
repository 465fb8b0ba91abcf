"""nbval, as this project sets it up, sees a changed number wherever it stands."""

import subprocess
import sys

import nbformat
import numpy as np
import pytest

from rdtlib import display
from rdtlib._runner import catalog, runner
from rdtlib.display._digest import digest

SETUP = "import numpy as np, pandas as pd\nfrom rdtlib.display import *\nx = np.arange(500.0)"
CELLS = [
    'say(f"Test {x[301]:g} units.")',
    'table(pd.DataFrame({"units": x}), "A long table")',
    'ax = axes("x", "y"); ax.plot(x); figure(ax, "A curve", alt="A line")',
    'say(f"This one is {x[0]:g} either way.")',
]


@pytest.mark.slow
def test_a_changed_number_fails_in_a_sentence_a_table_and_a_figure(tmp_path):
    path = tmp_path / "probe.ipynb"
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, [SETUP, *CELLS])))
    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "", "language": "python"}
    }
    nbformat.write(notebook, path)
    notebook = runner.execute(path, {})
    notebook.cells[0].source += "\nx[301] += 1"
    nbformat.write(notebook, path)
    report = subprocess.run(
        [sys.executable, "-m", "pytest", "-c", "pyproject.toml", "-p", "no:cacheprovider", path],
        cwd=catalog.ROOT,
        capture_output=True,
        text=True,
    ).stdout
    assert " .FFF. " in report, report


@pytest.mark.parametrize("draw", ["plot", "bar", "scatter", "fill_between", "step"])
def test_the_digest_sees_data_but_not_last_digits(draw):
    def of(y):
        ax = display.axes("x", "y")
        getattr(ax, draw)(np.arange(len(y)), y)
        return digest(ax.figure)

    y = np.sqrt(np.arange(1.0, 50))
    assert of(y) == of(y * (1 + 1e-14 * (-1) ** np.arange(49)))
    assert of(y) != of(y + 1e-4 * (np.arange(49) == 20))


@pytest.mark.parametrize("name", catalog.notebooks())
def test_no_cell_escapes_nbval(name):
    for cell in nbformat.read(catalog.find(name).path, as_version=4).cells:
        if cell.cell_type == "code":
            assert cell.execution_count
            assert "nbval" not in (cell.source + str(cell.metadata)).lower()
            # nbval ignores pixels, so a figure must come through `display.figure`.
            assert not any("image/png" in output.get("data", {}) for output in cell.outputs)
