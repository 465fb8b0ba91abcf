"""Every notebook, through papermill with other parameters, gives the answer worked out here."""

import itertools

import outputs
import pytest
import references
from references_weibull import prior
from scipy import stats
from test_assurance import FAMILY, grid, passing

from rdtlib import HierarchicalBeta, elicit, history, weibull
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


@rerun("assurance-binomial", reliability=0.9, assurance=0.7, history_file="tests/data/demands.csv")
def _(notebook):
    n, c, shown = outputs.rows(notebook, "Your history: the first tests")[0][1:]
    assert stats.binom.cdf(int(c), int(n), 0.1) <= 0.05 < stats.binom.cdf(int(c), int(n) - 1, 0.1)
    past = HierarchicalBeta(**FAMILY, units=[2000] * 20, failures=[100] * 20)
    assert shown == f"{passing(int(n), int(c), *grid(past, (0.02, 0.1))):.1%}"
    assert "on 20 products" in outputs.text(notebook)
    assert "stand-in" not in outputs.text(notebook)


@rerun(
    "assurance-weibull",
    life=300,
    assurance=0.6,
    duration=2000,
    history_file="tests/data/lives.csv",
    simulations=400,
    curve_units=8,
    surface_units=4,
    table_designs=[[3, 1]],
)
def _(notebook):
    past = history.lives("tests/data/lives.csv")
    data = dict(times=past.times, stresses=past.stresses, failed=past.failed, groups=past.groups)
    design, need = prior(-40), weibull.Requirement(life=300, reliability=0.5, stress=25)
    truth = weibull.assurance(
        allocation={27: 3, 29: 1},
        design_prior=weibull.posterior(**data, prior=design, seed=1),
        analysis_prior=elicit.sceptical_weibull(prior=design, requirement=need).prior,
        requirement=need,
        duration=2000,
    )
    [row] = outputs.rows(notebook, "wilson-table-2")
    assert float(row[3]) == pytest.approx(truth.assurance, abs=0.06)
    assert "12 units in 3 groups, of which 10 failed" in outputs.text(notebook)
    assert "Simulated stand-in" not in outputs.text(notebook)


def test_every_notebook_is_rerun():
    assert set(CHECKS) == set(catalog.notebooks())


@pytest.mark.parametrize("name", CHECKS)
def test_the_answer_follows_the_parameters(name, monkeypatch):
    monkeypatch.chdir(catalog.ROOT)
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
