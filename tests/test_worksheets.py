"""The worksheets' other questions, their reports, and their JSON."""

import json
import re
import shlex
import shutil
from pathlib import Path

import outputs
import pytest
from scipy import stats

from rdtlib import InputError, notebook, worksheets
from rdtlib._runner import catalog
from rdtlib.worksheets import _registry
from tools import refresh

DATA = Path(__file__).parent / "data"
BETA = {"successes": 18, "failures": 2}
TIMED = dict(reliability=0.9, confidence=0.9, life=1000, shape=2, max_failures=0)
LOT = dict(find="step", lot_size=100, tested=23, failures=1)
PERIODS = {"failures": [0.2, 0.3, 0.5], "survivors": 19}
FAMILY = {"mean": {"successes": 78, "failures": 2}, "weight": {"shape": 200, "rate": 1}}
TWO = dict(find="two-risks", acceptable_mtbf=2000)


def run(name, **values):
    return worksheets.solve(f"plan-{name}", **values)


@pytest.mark.parametrize(
    ("name", "values", "plan", "verdict"),
    [
        ("pass-fail", dict(failures=2), "93 units", "failed"),
        ("pass-fail", dict(find="failures", units=93, failures=1), "at most 1 failure", "passed"),
        ("pass-fail", dict(reliability=0.9, prior=BETA), "37 units", None),
        (
            "pass-fail",
            dict(
                find="two-risks",
                acceptable=0.985,
                reliability=0.9,
                confidence=0.9,
                producer_risk=0.05,
            ),
            "52 units",
            None,
        ),
        ("pass-fail", dict(find="duration-for-units", units=10, **TIMED), "1,478.4", None),
        ("pass-fail", dict(find="units-for-duration", duration=1478.4, **TIMED), "10 units", None),
        (
            "multi-state",
            dict(kind="separate", failures=[1, 2, 4], prior=PERIODS),
            "in period 3",
            "passed",
        ),
        (
            "multi-state",
            dict(failures=[1, 2, 0], prior=PERIODS),
            "by the end of period 3",
            "failed",
        ),
        (
            "multi-state",
            dict(
                kind="modes",
                reliabilities=[0.8, 0.6],
                consumer_risk=0.05,
                max_failures=[6, 0],
                mode_priors=[{"successes": 10, "failures": 10}] * 2,
            ),
            "90 units",
            None,
        ),
        (
            "assurance",
            dict(
                reliability=0.96,
                assurance=0.5,
                design_prior=FAMILY,
                analysis_prior={"successes": 6.45, "failures": 2},
            ),
            "319 units",
            None,
        ),
        (
            "staged",
            dict(find="equal-risks", units=[5, 5], rejectable=0.6, failures=[3, 0]),
            "17.9%",
            "passed",
        ),
        ("mtbf", dict(failures=3, **TWO), "14,206", "passed"),
        ("mtbf", dict(find="failures", total_time=19520, mtbf=1500), "at most 8", None),
        ("mtbf", dict(ended_by="failure", time_taken=3889), "3,889.8", "failed"),
        (
            "mtbf",
            dict(history_file=str(DATA / "log.csv"), **TWO),
            "Gamma(shape=1, rate=699.7",
            None,
        ),
        ("lot", LOT, "34 more", None),
        ("lot", LOT | dict(prior={"successes": 1, "failures": 1}), "27 more", None),
        ("lot", dict(tested=200, failures=3), "failure number 3", "accept"),
        ("lot", dict(tested=50, failures=3), "failure number 3", "reject"),
    ],
)
def test_each_question(name, values, plan, verdict):
    found = run(name, **values)
    assert plan in str(found.plan)
    assert verdict in str(found.verdict) if verdict else found.verdict is None
    notebook.show_report(found)


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("pass-fail", dict(units=100), "units is 100.*only if find is failures"),
        ("pass-fail", dict(find="two-risks"), "acceptable is needed"),
        ("pass-fail", dict(reliability=95), r"Did you mean 0\.95"),
        ("pass-fail", dict(failures=94), "failures is 94"),
        (
            "assurance",
            dict(design_prior=BETA, history_file=DATA / "demands.csv"),
            "history_file.*mean",
        ),
        ("mtbf", TWO | dict(end_time=5), "only if a history_file"),
        ("assurance", dict(design_prior=BETA, history_columns={"units": "X"}), "only if a file"),
        ("mtbf", TWO | dict(acceptable_mtbf=500), "swapped"),
    ],
)
def test_bad_or_unused_input_is_refused(name, values, words):
    with pytest.raises(InputError, match=words):
        run(name, **values)


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("mtbf", dict(units=4), "1,330.6 each"),
        ("mtbf", dict(prior={"shape": 1, "rate": 97}, **TWO), "only shortens"),
    ],
)
def test_cautions(name, values, words):
    assert words in " ".join(run(name, **values).notes)


def test_neighbours_use_the_plans_own_levels():
    found = run("pass-fail", find="two-risks", reliability=0.9, acceptable=0.98, prior=BETA)
    assert found._sheet.neighbour(found.plan.max_failures).producer_risk == found.plan.producer_risk


def test_a_run_prints_the_plan_and_can_be_made_again(rdt, tmp_path):
    title = '<script>alert("$x$")</script> #3: **a**'
    shutil.copy(DATA / "demands.csv", tmp_path / "<b>ours.csv")
    given = ["-p", "title", title, "-p", "reliability", "90%", "-p", "history_file", "<b>ours.csv"]
    given += ["-p", "design_prior", json.dumps(FAMILY)]
    done = rdt("run", "plan-assurance", *given, "-p", "failures", "0", "-o", "first")
    assert done.returncode == 0, done.stderr
    result = json.loads((tmp_path / "first/plan-assurance.json").read_text("utf-8"))
    plan = result["plan"]
    assert done.stdout.startswith(plan["sentence"]) and result["verdict"]["passed"]
    assert stats.binom.cdf(plan["max_failures"], plan["units"], 0.1) <= 0.05
    assert result["parameters"]["title"] == title
    assert result["read"][0] in done.stdout and "assurance = 0.7" in done.stdout
    assert result["assumed"] == {"assurance": 0.7, "significance": 0.05, "analysis_prior": None}

    html = (tmp_path / "first/plan-assurance.html").read_text("utf-8")
    body = html[html.index("<main>") : html.index("</main>")]
    assert "<script" not in body and "<b>" not in body and "import " not in body
    places = [
        body.index(part)
        for part in ("&lt;script", f"Test {plan['units']}", "Assumed", "The inputs", "Read 20 rows")
    ]
    assert places == sorted(places)

    again = rdt("run", "plan-assurance", "-f", "first/plan-assurance.json", "-o", "first")
    assert again.returncode == 0, again.stderr
    assert (tmp_path / "first/plan-assurance.html").read_text("utf-8") == html


@pytest.mark.parametrize("name", _registry.NAMES)
def test_a_notebook_follows_its_declaration_and_its_command_runs(name, rdt, tmp_path):
    cells = outputs.committed(name).cells
    assert (cells[1].source, cells[2].source) == refresh.declared(name)
    command = shlex.split(re.search(r"rdt (run .*) -o report", cells[0].source)[1])
    assert rdt(*command).returncode == 0
    assert not json.loads((tmp_path / f"{name}.json").read_text("utf-8"))["example"]


def test_every_worksheet_has_its_notebook():
    assert tuple(n for n, one in catalog.notebooks().items() if one.is_worksheet) == _registry.NAMES


@pytest.mark.parametrize("name", _registry.NAMES)
def test_the_declared_range_holds_the_example_and_is_the_one_enforced(name):
    known = _registry.find(name).PARAMETERS
    example = {key: one.example for key, one in known.items() if one.example is not None}
    for key, value in example.items():
        known[key].kind.check(key, value)
    used = worksheets.solve(name).parameters
    given = {key: value for key, value in example.items() if used[key] is not None}
    for key in given:
        with pytest.raises(InputError) as declared:
            known[key].kind.check(key, {"x": 1})
        with pytest.raises(InputError, match=re.escape(str(declared.value))):
            worksheets.solve(name, **given | {key: {"x": 1}})


def test_choosing_a_method_reaches_every_worksheet():
    links = re.findall(r"worksheets/([\w-]+)\.ipynb", outputs.committed("choosing").cells[0].source)
    assert set(links) == set(_registry.NAMES)
