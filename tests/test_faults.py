"""An interrupt, a dead kernel or an unwritable folder leaves no process and no half report."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster

from rdtlib._cli import cli
from rdtlib._core._errors import RunError
from rdtlib._runner import output

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses POSIX signals and /proc")
RDT = shutil.which("rdt", path=Path(sys.executable).parent)
SLOW = ["plan-weibull", "-p", "simulations", "200000"]


def until(condition):
    for _ in range(900):
        if found := condition():
            return found
        time.sleep(0.1)
    pytest.fail("it never happened")


def running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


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
        [RDT, command, *SLOW, "-f", "a.yaml", "-o", "out"],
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


def test_an_unwritable_folder_is_named(rdt):
    done = rdt("run", "plan-lot", "-o", "/proc")  # which not even root can write into
    assert done.returncode == 1 and "Cannot write into /proc" in done.stderr


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_a_cluster_that_closes_is_named(command, tmp_path, request):
    (tmp_path / "a.yaml").write_text("seed: [1, 2]" if command == "sweep" else "seed: 1")
    local = dict(host="127.0.0.1", dashboard_address=None, n_workers=2, threads_per_worker=1)
    with LocalCluster(**local) as cluster, Client(cluster) as client:
        there = ["--scheduler", cluster.scheduler_address, "-f", "a.yaml", "-o", "out"]
        process = subprocess.Popen(
            [RDT, command, *SLOW, *there], cwd=tmp_path, stderr=subprocess.PIPE, text=True
        )
        request.addfinalizer(process.kill)
        until(lambda: any(client.processing().values()))
    error = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and "Dask cluster" in error and "Traceback" not in error, error
    assert not any((tmp_path / "out").iterdir())


def test_another_environments_kernel_is_not_used(rdt, tmp_path, monkeypatch):
    (folder := tmp_path / "jupyter/kernels/python3").mkdir(parents=True)
    spec = {"argv": ["/no/such/python"], "language": "python", "display_name": "Other"}
    (folder / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    done = rdt("run", "plan-lot")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("locked", ["a.txt", "c.txt", "d.txt"])
@pytest.mark.parametrize("fault", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
def test_files_are_replaced_all_or_none(locked, fault, tmp_path, monkeypatch):
    before = {tmp_path / name: f"old {name}" for name in ("a.txt", "c.txt")}
    for path, text in before.items():
        path.write_text(text)
    replace = Path.replace

    def refuse(source, target):
        if tmp_path / locked in (source, target):
            raise fault
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises((RunError, KeyboardInterrupt)), output.whole(tmp_path) as new:
        for name in "abcd":
            (new / f"{name}.txt").write_text("new")
    assert {path: path.read_text() for path in tmp_path.iterdir()} == before


def test_a_locked_report_leaves_the_earlier_run_whole(tmp_path, monkeypatch, capsys):
    command, replace = ["run", "plan-mtbf", "-o", str(tmp_path)], Path.replace
    assert cli.main(command) == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def refuse(source, target):
        if tmp_path / "plan-mtbf.json" in (source, target):
            raise PermissionError(13, "Permission denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse)
    assert cli.main([*command, "-p", "mtbf", "5"]) == 1
    assert "plan-mtbf.json" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
