"""Notebooks copied from the first release still run. The data are their code cells."""

import json

import pytest

from rdtlib import worksheets
from tests.support.paths import DATA

NOTEBOOKS = json.loads((DATA / "first-release-notebooks.json").read_bytes())


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_copied_notebook_runs(name, capsys):
    space = {}
    for cell in NOTEBOOKS[name]:
        exec(cell, space)
    assert capsys.readouterr().out
    if name.startswith("plan-"):
        assert str(space["plan"]) == str(worksheets.solve(name).plan)
