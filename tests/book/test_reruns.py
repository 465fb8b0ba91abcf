"""Every notebook, through papermill with other parameters, gives the answer worked out here."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from rdtlib import HierarchicalBeta, Normal, elicit, history, weibull
from rdtlib._priors import _arguments
from rdtlib._runner import catalog, report, runner
from rdtlib.worksheets._engine import registry
from tests.support import exact_risks, outputs
from tests.support.reference_assurance import FAMILY, grid, passing
from tests.support.reference_weibull import dense, prior

CHECKS = {}


def rerun(name, **parameters):
    def register(check):
        CHECKS[name] = parameters, check

    return register


def printed(notebook):
    cells = (cell.get("outputs", []) for cell in notebook.cells)
    return "".join(out.get("text", "") for outs in cells for out in outs)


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
    units = first(lambda n: exact_risks.risks(n, [0.9, 0.7], [1, 2], [1, 2, 9])[0] <= 0.1, 2)
    assert f"Test {units} units, and pass with at most 1 failure by" in outputs.text(notebook)
    assert f"the risk with {units} units is" in printed(notebook)
    table = outputs.rows(notebook, "chen-table-1")
    assert len(table) == 3
    assert table[0][1] == str(first(lambda n: 0.9 ** (n + 1) <= 0.1))


@rerun("assurance-binomial", reliability=0.9, assurance=0.7, history_file="tests/data/demands.csv")
def _(notebook):
    n, c, shown = outputs.rows(notebook, "Your history: the first tests")[0][1:]
    assert stats.binom.cdf(int(c), int(n), 0.1) <= 0.05 < stats.binom.cdf(int(c), int(n) - 1, 0.1)
    past = HierarchicalBeta(**FAMILY, units=[2000] * 20, failures=[100] * 20)
    assert shown == f"{passing(int(n), int(c), *grid(past, (0.02, 0.1))):.1%}"
    assert "on 20 products" in printed(notebook)
    assert "stand-in" not in outputs.text(notebook) + printed(notebook)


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
    after = weibull.posterior(**data, prior=design, seed=1)
    line = np.array([after.intercept, after.slope])
    intercept, slope = (Normal(mean=one.mean(), sd=one.std()) for one in line)
    matched = replace(design, intercept=intercept, slope=slope, correlation=np.corrcoef(line)[0, 1])
    truth = weibull.assurance(
        allocation={27: 3, 29: 1},
        design_prior=after,
        analysis_prior=elicit.sceptical_weibull(prior=matched, requirement=need).prior,
        requirement=need,
        duration=2000,
    )
    [row] = outputs.rows(notebook, "wilson-table-2")
    assert float(row[3]) == pytest.approx(truth.assurance, abs=0.06)
    assert "12 units in 3 groups, of which 10 failed" in outputs.text(notebook)
    assert "Simulated stand-in" not in outputs.text(notebook)


@rerun("two-stage-growth", units=[1, 1], failures=[1, 0])
def _(notebook):
    # Only two hits pass: 0.6 ** 2, and 1 - (0.9 ** 2 + 0.6 * 0.9) / 2.
    assert {("0.3250", "0.3600")} <= {
        tuple(r[2:]) for r in outputs.rows(notebook, "The real tests")
    }


@rerun("missing-data", lost=[], acceptable_rate=0.001, standard_duration=500)
def _(notebook):
    times = np.array(catalog.find("missing-data").parameters["times"].default)
    assert f"the shape is {13 / np.log(4596 / times).sum():.4g} " in outputs.text(notebook)
    standard = [row[2] for row in outputs.rows(notebook, "zhang-table-3")]
    assert standard[-2:] == [f"{1 - np.exp(-0.5):.3f}", f"{np.exp(-2):.3f}"]


@rerun("zhang-jiang-xing-qi", seed=1)
def _(notebook):
    assert outputs.verdicts(notebook) == outputs.verdicts(outputs.committed("zhang-jiang-xing-qi"))


@rerun("finite-lot", lot_size=60, reliability=0.9, failure_positions=[5])
def _(notebook):
    initial = first(lambda n: stats.hypergeom.pmf(0, 60, 6, n) <= 0.1)
    more = first(lambda n: stats.hypergeom.pmf(0, 55, 5, n) <= 0.1)
    assert outputs.rows(notebook, "jeon-table-1")[1][2:] == [str(initial), f"{more} ({more + 5})"]


def taught(notebook):
    """What a lesson prints, once its five solutions are seen to be right for this student too."""
    assert "".join(outputs.shown(notebook, "text/markdown")).count("Right.") == 5
    return printed(notebook)


@rerun("primer", reliability=0.95, confidence=0.95, acceptable=0.99, student=1)
def _(notebook):
    assert f"59 units, with a consumer's risk of {0.95**59:.4f}" in taught(notebook)


@rerun("bayes", reliability=0.8, prior={"successes": 5, "failures": 1}, failures=0, student=2)
def _(notebook):
    assert f"On a grid:     {0.8**25:.4f}" in taught(notebook)


@rerun("likelihood", acceptable=0.9, rejectable=0.6, student=3)
def _(notebook):
    assert f"A failure adds {np.log(4):.3f}" in taught(notebook)


@rerun("constant-rate", mtbf=500, acceptable_mtbf=1500, max_failures=0, student=4)
def _(notebook):
    assert f"{500 * np.log(10):,.1f} hours in all" in taught(notebook)


@rerun("lives", failure_times=[300, 400, 800, 900], suspension_times=[], student=5)
def _(notebook):
    shape, _, _ = stats.weibull_min.fit([300, 400, 800, 900], floc=0)
    assert f"The shape is {shape:.3f}" in taught(notebook)


@rerun("acceleration", activation_energy=0.5, use_celsius=30, test_celsius=90, student=6)
def _(notebook):
    factor = np.exp(0.5 * 11604.518 * (1 / 303.15 - 1 / 363.15))
    assert f"The factor is {factor:.2f}" in taught(notebook)


@rerun("simulation", demands=[50, 50, 50], failures=[0, 1, 4], steps=5000, student=7)
def _(notebook):
    assert f"As one machine: {stats.beta.cdf(0.96, 146, 6):.4f}" in taught(notebook)


@rerun("choosing", reliability=0.8, consumer_risk=0.05)
def _(notebook):
    assert outputs.rows(notebook, "The same plans")[0][1] == str(first(lambda n: 0.8**n <= 0.05))


def planned(notebook):
    return report.result(notebook)["plan"]


@rerun("plan-pass-fail", reliability=0.999, max_failures=0)
def _(notebook):
    assert planned(notebook)["units"] == 2995


@rerun(
    "plan-multi-state",
    reliabilities=[0.8, 0.6],
    max_failures=[1, 2],
    prior={"failures": [1, 2], "survivors": 4},
)
def _(notebook):
    units = first(lambda n: exact_risks.risks(n, [0.8, 0.6], [1, 2], [1, 2, 4])[0] <= 0.1, 2)
    assert planned(notebook)["units"] == units


@rerun("plan-assurance", assurance=0.5, design_prior={"successes": 59, "failures": 1})
def _(notebook):
    assert planned(notebook)["units"] == 59  # an exact tie, since 59 / (59 + 59) is a half


@rerun(
    "plan-weibull",
    design_prior=registry.find("plan-weibull").parameters["design_prior"].example,
    life=300,
    simulations=400,
    results_file="tests/data/lives.csv",
)
def _(notebook):
    found, seen = report.result(notebook), history.lives("tests/data/lives.csv")
    held = _arguments.build("prior", found["plan"]["analysis_prior"], weibull.Prior)
    need = weibull.Requirement(life=300, reliability=0.5, stress=25)
    assert held.probability(need) == pytest.approx(0.1) and found["plan"]["assurance"] >= 0.7
    truth = dense(seen.times, seen.stresses, seen.failed, held, need)
    assert found["verdict"]["probability"] == pytest.approx(truth, abs=0.002)


@rerun("plan-staged", shares=[1], acceptable=0.985, rejectable=0.9, producer_risk=0.05)
def _(notebook):
    assert planned(notebook)["units"] == [52]


@rerun("plan-mtbf", confidence=0.95)
def _(notebook):
    assert planned(notebook)["total_time"] == pytest.approx(500 * stats.chi2.ppf(0.95, 6))


@rerun("plan-lot", lot_size=100, max_failures=0)
def _(notebook):
    units = first(lambda n: stats.hypergeom.pmf(0, 100, 6, n) <= 0.1)
    assert planned(notebook)["accept_at"] == [units]


@rerun("plan-sequential", acceptable=0.9, rejectable=0.5, accept_at=[2], reject_at=[0, 2])
def _(notebook):
    assert planned(notebook)["producer_risk"] == pytest.approx(1 - 0.9**2)


@rerun("plan-measured", units=15, reliability=0.99)
def _(notebook):
    factor = stats.nct.ppf(0.95, 14, stats.norm.ppf(0.99) * 15**0.5) / 15**0.5
    assert planned(notebook)["factor"] == pytest.approx(factor)


@rerun("fit-life", times=[30, 40, 50], failed=[1, 0, 0], shape=2)
def _(notebook):
    assert planned(notebook)["scale"] == pytest.approx(5000**0.5)


@rerun("fit-growth", times=[1, 10, 100], end_time=1000)
def _(notebook):
    assert planned(notebook)["shape"] == pytest.approx(3 / np.log(1e6))


def test_every_notebook_is_rerun():
    fixed = {"chen-lu-li", "wilson-farrow", "wu-liu", "jeon-ahn"}  # they have no parameters
    assert set(CHECKS) | fixed == set(catalog.notebooks())


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "parameters", "findings"),
    [
        (
            "finite-lot",
            dict(lot_size=60, reliability=0.9, prior={"successes": 2, "failures": 3}),
            ["it needs the fewest units", "within it with lot sampling", "all the others but"],
        ),
        (
            "two-stage-growth",
            dict(units=[20, 10], acceptable=0.95, rejectable=0.8, weights=[1, 0]),
            ["lowers the equal risks", "belong to a randomised test"],
        ),
    ],
)
def test_the_paper_s_findings_are_not_stated_of_another_case(name, parameters, findings):
    own = outputs.text(outputs.committed(name))
    other = outputs.text(runner.execute(catalog.find(name).path, parameters))
    assert [text for text in findings if text in own and text not in other] == findings
