"""An interrupt, a dead kernel or an unwritable folder leaves no process and no half report."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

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
    ],
)
def test_a_fault_leaves_nothing(command, fault, status, words, tmp_path):
    (tmp_path / "a.yaml").write_text("seed: [1, 2]" if command == "sweep" else "seed: 1")
    with subprocess.Popen(
        [RDT, command, *SLOW, "-f", "a.yaml", "-o", "out"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        family = psutil.Process(process.pid).children
        # Wait until the simulation's own workers are busy.
        until(
            lambda: any("Loky" in str(c.cmdline()) and sum(c.cpu_times()) > 2 for c in family(True))
        )
        started = family(recursive=True)
        if fault == "interrupt":
            os.killpg(process.pid, signal.SIGINT)
        else:
            family()[0].kill()
        error = process.communicate(timeout=60)[1]
    assert process.returncode == status and words in error and "Traceback" not in error, error
    until(lambda: not any(map(running, started)))
    assert not any((tmp_path / "out").iterdir())


def test_an_unwritable_folder_is_named(rdt):
    done = rdt("run", "plan-lot", "-o", "/proc")  # which not even root can write into
    assert done.returncode == 1 and "Cannot write into /proc" in done.stderr
