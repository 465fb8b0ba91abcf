"""`rdt sweep`, on this machine's cores and on a Dask cluster on loopback."""

import csv
import json
import math
import re
import warnings

import joblib
import pytest
from distributed import Client, LocalCluster, get_task_stream

from rdtlib import InputError, binomial
from rdtlib._cli import sweep
from rdtlib._runner import catalog
from rdtlib.worksheets._engine import registry

SHEET = catalog.find("plan-pass-fail")


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_grid_keeps_going_past_a_bad_set(rdt, tmp_path):
    (tmp_path / "grid.yaml").write_text(
        "reliability: [90%, 95, 0.99, 0.9999999999999]\nconfidence: [0.8, 0.9]\ntitle: =1+1 Ü\n",
        encoding="utf-8",
    )
    done = rdt("sweep", "plan-pass-fail", "-f", "grid.yaml", "-p", "max_failures", "0")
    assert done.returncode == 0 and "4 of 8" in done.stdout
    rows = table(tmp_path / "plan-pass-fail.csv")
    assert [row["status"] for row in rows[::2]] == ["ok", "bad input", "ok", "no plan"]
    assert "Did you mean 0.95" in rows[2]["message"] and rows[0]["title"] == "'=1+1 Ü"
    for row in rows[:2] + rows[4:6]:
        truth = math.log(1 - float(row["confidence"])) / math.log(float(row["reliability"]))
        assert int(row["plan.units"]) == math.ceil(truth)


def test_a_set_that_stops_at_any_step_leaves_the_rest_of_its_batch_alone(tmp_path, monkeypatch):
    said = binomial.ClassicalPlan.__str__  # which is made to fail for the plan of 45 units
    monkeypatch.setattr(binomial.ClassicalPlan, "__str__", lambda p: {22: said}[p.units](p))
    kinds = {95: "bad input", 1 - 1e-13: "no plan", 0.95: "error", 0.9: "ok"}
    sets = [dict(reliability=one, confidence={"assumed": 0.9}, max_failures=0) for one in kinds]
    sweep.run(SHEET, sets * 50, tmp_path, 1, None)
    rows = table(tmp_path / "plan-pass-fail.csv")
    assert [(float(row["reliability"]), row["status"]) for row in rows] == [*kinds.items()] * 50
    assert [row["plan.units"] for row in rows] == ["", "", "", "22"] * 50
    assert rows[2]["message"] == "KeyError: 45" and {row["confidence"] for row in rows} == {"0.9"}


def test_the_instructors_example_runs(tmp_path):
    page = (catalog.ROOT / "book/start/teaching.md").read_text("utf-8")
    (tmp_path / "class.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.S)[1])
    for _ in range(2):  # an earlier sweep is replaced
        sweep.run(SHEET, sweep.sets(SHEET, tmp_path / "class.yaml", {}), tmp_path, 1, None)
    rows = table(tmp_path / "plan-pass-fail.csv")
    assert len({row["plan.units"] for row in rows if row["status"] == "ok"}) == 3
    (tmp_path / "plan-pass-fail.csv").write_text("mine")
    with pytest.raises(InputError, match="not replaced"):
        sweep.run(SHEET, [{}], tmp_path, 1, None)


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        ("- {weights: [1, 2]}\n- {}", [{"weights": [1, 2]}, {}]),
        ("shares: [1, 2]", [{"shares": [1, 2]}]),
        ("shares: [[1], [1, 2]]", [{"shares": [1]}, {"shares": [1, 2]}]),
    ],
)
def test_lists_mean_what_they_look_like(text, sets, tmp_path):
    (tmp_path / "a.yaml").write_text(text)
    assert sweep.sets(catalog.find("plan-staged"), tmp_path / "a.yaml", {}) == sets


def test_each_row_has_its_own_notes_under_threads_and_says_what_was_read(tmp_path):
    prior = registry.find("plan-weibull").parameters["design_prior"].example
    (tmp_path / "short.csv").write_text("time,stress\n5,26\n9,26\n7,26")
    (tmp_path / "usual.csv").write_text("time,stress\n5000,26\n9000,26")
    files = [str(tmp_path / name) for name in ("short.csv", "usual.csv")] * 3
    sets = [dict(design_prior=prior, simulations=100, results_file=file) for file in files]
    with joblib.parallel_config(backend="threading"):
        said = sweep.run(catalog.find("plan-weibull"), sets, tmp_path, 3, None)
    rows = table(tmp_path / "plan-weibull.csv")
    assert ["conflict" in row["message"] for row in rows] == [True, False] * 3
    assert "Read 3 rows" in rows[0]["read"] and rows[1]["read"] in said
    assert "life = 4000" in rows[0]["assumed"] and rows[0]["assumed"] in said


def test_a_posterior_that_cannot_be_trusted_is_a_note_and_no_warning(tmp_path, monkeypatch):
    monkeypatch.setattr("rdtlib.weibull._mcmc.diagnose", lambda _: (1.5, 10.0))
    prior = registry.find("plan-weibull").parameters["design_prior"].example
    file = str(catalog.ROOT / "tests/data/lives.csv")
    one = dict(design_prior=prior, simulations=100, life=300, history_file=file)
    with warnings.catch_warnings(action="error"):
        sweep.run(catalog.find("plan-weibull"), [one], tmp_path, 1, None)
    assert "cannot be trusted" in table(tmp_path / "plan-weibull.csv")[0]["message"]


def test_a_misspelt_name_stops_the_whole_sweep(tmp_path):
    (tmp_path / "a.yaml").write_text("- {}\n- {reliabilty: 0.9}")
    with pytest.raises(InputError, match="Did you mean 'reliability'"):
        sweep.sets(SHEET, tmp_path / "a.yaml", {})


def test_a_cluster_gives_the_same_results(rdt, tmp_path):
    (tmp_path / "grid.yaml").write_text(
        "assurance: [0.6, 0.7]\nsimulations: 400\nshares: [[0.5, 0.5]]"
    )
    one = ["-p", "assurance", "0.7", "-p", "simulations", "400", "-p", "shares", "[0.5, 0.5]"]
    swept = ["sweep", "plan-weibull", "-f", "grid.yaml"]
    assert rdt(*swept, "--workers", "1", "-o", "here").returncode == 0
    local = dict(host="127.0.0.1", dashboard_address=None, n_workers=2, threads_per_worker=1)
    with LocalCluster(**local) as cluster, Client(cluster) as client:
        there = ["--scheduler", cluster.scheduler_address, "-o", "there"]
        for command in (swept, ["run", "plan-weibull", *one]):
            with get_task_stream(client) as tasks:
                done = rdt(*command, *there)
            assert done.returncode == 0, done.stderr
            assert tasks.data
    rows = table(tmp_path / "here/plan-weibull.csv")
    assert table(tmp_path / "there/plan-weibull.csv") == rows
    plan = json.loads((tmp_path / "there/plan-weibull.json").read_text("utf-8"))["plan"]
    assert plan["sentence"] == rows[1]["plan.sentence"]
