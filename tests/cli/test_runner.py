"""`rdt run`: what it writes, and that an interrupt or a dead kernel leaves nothing behind."""

import json
import os
import shutil
import signal
import subprocess
import sys

import psutil
import pytest
from scipy import stats

from tests.support.paths import DATA
from tests.support.processes import LONG_RUN, RDT, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses POSIX signals and /proc")
FAMILY = {"mean": {"successes": 78, "failures": 2}, "weight": {"shape": 200, "rate": 1}}


def running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "fault", "status", "words"),
    [
        ("run", "interrupt", 130, "interrupted"),
        ("run", "kill the kernel", 1, "died"),
        ("sweep", "interrupt", 130, "interrupted"),
        ("run", "kill it in the background", 130, "interrupted"),
        ("sweep", "kill it in the background", 130, "interrupted"),
        ("run", "kill a worker", 1, "worker process was killed"),
        ("sweep", "kill a worker", 1, "worker process was killed"),
    ],
)
def test_a_fault_leaves_nothing(command, fault, status, words, tmp_path):
    (tmp_path / "a.yaml").write_text("seed: [1, 2]" if command == "sweep" else "seed: 1")
    # A script's `&` starts a job with Ctrl-C ignored, and pytest may itself be such a job.
    ctrl_c = signal.SIG_IGN if "background" in fault else signal.SIG_DFL
    with subprocess.Popen(
        [RDT, command, *LONG_RUN, "-f", "a.yaml", "-o", "out"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, ctrl_c),
    ) as process:
        family = psutil.Process(process.pid).children
        # Wait until the simulation's own workers are busy.
        busy = until(
            lambda: [
                c for c in family(True) if "Loky" in str(c.cmdline()) and sum(c.cpu_times()) > 2
            ]
        )
        started = family(recursive=True)
        if fault == "interrupt":
            os.killpg(process.pid, signal.SIGINT)
        elif "background" in fault:
            process.terminate()
        else:
            (busy if fault == "kill a worker" else family())[0].kill()
        error = process.communicate(timeout=60)[1]
    assert process.returncode == status and words in error and "Traceback" not in error, error
    until(lambda: not any(map(running, started)))
    assert not any((tmp_path / "out").iterdir())


def test_another_environments_kernel_is_not_used(rdt, tmp_path, monkeypatch):
    (folder := tmp_path / "jupyter/kernels/python3").mkdir(parents=True)
    spec = {"argv": ["/no/such/python"], "language": "python", "display_name": "Other"}
    (folder / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    done = rdt("run", "plan-lot")
    assert done.returncode == 0, done.stderr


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
