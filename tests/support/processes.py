"""A run that lasts long enough to be disturbed, and a way to wait for it."""

import shutil
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses POSIX signals and /proc")
RDT = shutil.which("rdt", path=Path(sys.executable).parent)
LONG_RUN = ["plan-weibull", "-p", "simulations", "200000"]


def until(condition):
    for _ in range(900):
        if found := condition():
            return found
        time.sleep(0.1)
    pytest.fail("it never happened")
