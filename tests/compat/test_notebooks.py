"""Notebooks that were copied from earlier releases still run. The data are their code cells."""

import json

import pytest

from rdtlib import worksheets
from tests.support.paths import DATA

FIRST_RELEASE = json.loads((DATA / "first-release-notebooks.json").read_bytes())
SECOND_RELEASE = json.loads((DATA / "second-release-notebooks.json").read_bytes())
# Smaller simulations, which are set after a notebook's parameters as papermill would set them.
SMALLER = {
    "assurance-weibull": dict(
        simulations=400, replicates=5, curve_units=8, surface_units=4, table_designs=[[3, 1]]
    ),
}
# One lesson and one worksheet stand for the rest in `make quick`.
FAST = {"primer", "plan-pass-fail"}


def marked(names):
    """The names as parameters, with all but a few marked as slow."""
    return [pytest.param(name, marks=[] if name in FAST else [pytest.mark.slow]) for name in names]


@pytest.mark.parametrize("name", marked(FIRST_RELEASE))
def test_a_copied_notebook_runs(name, capsys):
    space = {}
    for cell in FIRST_RELEASE[name]:
        exec(cell, space)
    assert capsys.readouterr().out
    if name.startswith("plan-"):
        assert str(space["plan"]) == str(worksheets.solve(name).plan)


@pytest.mark.parametrize("name", marked(SECOND_RELEASE))
def test_a_notebook_copied_from_the_second_release_runs(name, capsys):
    parameters, *cells = SECOND_RELEASE[name]
    space = {}
    exec(parameters, space)
    space.update(SMALLER.get(name, {}))
    for cell in cells:
        exec(cell, space)
    assert capsys.readouterr().out
    if name.startswith(("plan-", "fit-")):
        assert str(space["answer"].plan) == str(worksheets.solve(name).plan)
