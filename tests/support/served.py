"""`rdt app`, started as a user starts it. $RDT_COMMAND names another install's `rdt`."""

import contextlib
import os
import re
import signal
import subprocess
import sys
from pathlib import Path


@contextlib.contextmanager
def app(folder, *options, **environment):
    """Its process and its address. Its uploads go under the `folder`."""
    program = os.environ.get("RDT_COMMAND") or Path(sys.executable).with_name("rdt")
    command = [program, "app", *options]
    kept = {key: value for key, value in os.environ.items() if key != "TQDM_DISABLE"}
    with subprocess.Popen(
        command,
        cwd=folder,
        env=kept | {"TMPDIR": str(folder)} | environment,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.send_signal(signal.SIGTERM)
            process.wait(30)
