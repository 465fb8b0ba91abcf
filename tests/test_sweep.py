"""`rdt sweep`, on this machine's cores and on a Dask cluster on loopback."""

import csv
import json
import math
import re

import pytest
from distributed import Client, LocalCluster, get_task_stream

from rdtlib import InputError
from rdtlib._book import catalog, sweep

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


def test_a_misspelt_name_stops_the_whole_sweep(tmp_path):
    (tmp_path / "a.yaml").write_text("- {}\n- {reliabilty: 0.9}")
    with pytest.raises(InputError, match="Did you mean 'reliability'"):
        sweep.sets(SHEET, tmp_path / "a.yaml", {})


def test_a_cluster_gives_the_same_results(rdt, tmp_path):
    (tmp_path / "grid.yaml").write_text(
        "life: [3000, 4000]\nsimulations: 400\nshares: [[0.5, 0.5]]"
    )
    one = ["-p", "life", "4000", "-p", "simulations", "400", "-p", "shares", "[0.5, 0.5]"]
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
