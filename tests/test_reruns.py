"""Every notebook, through papermill with other parameters, gives the answer worked out here."""

import itertools

import outputs
import pytest
import references

from rdtlib._book import catalog, runner

CHECKS = {}


def rerun(name, **parameters):
    def register(check):
        CHECKS[name] = parameters, check

    return register


def first(condition, start=1):
    return next(n for n in itertools.count(start) if condition(n))


@rerun(
    "multi-state",
    reliabilities=[0.9, 0.7],
    consumer_risk=0.1,
    max_failures=[1, 2],
    prior={"failures": [1, 2], "survivors": 9},
    failure_totals=[0, 2],
    large_totals=[4],
)
def _(notebook):
    units = first(lambda n: references.risks(n, [0.9, 0.7], [1, 2], [1, 2, 9])[0] <= 0.1, 2)
    assert outputs.shown(notebook, "text/plain")[1].startswith(f"Test {units} units")
    table = outputs.rows(notebook, "chen-table-1")
    assert len(table) == 3
    assert table[0][1] == str(first(lambda n: 0.9 ** (n + 1) <= 0.1))


def test_every_notebook_is_rerun():
    assert set(CHECKS) == set(catalog.notebooks())


@pytest.mark.parametrize("name", CHECKS)
def test_the_answer_follows_the_parameters(name):
    parameters, check = CHECKS[name]
    path = catalog.find(name).path
    before = path.read_bytes()
    notebook = runner.execute(path, parameters)
    check(notebook)
    assert path.read_bytes() == before
    assert outputs.text(notebook) != outputs.text(outputs.committed(name))
    if path.parent.name == "papers":
        assert "These are not the paper's parameters" in outputs.text(notebook)
        assert not any(outputs.verdicts(notebook).values())
        assert "differs, " not in "".join(outputs.shown(notebook, "text/html"))
