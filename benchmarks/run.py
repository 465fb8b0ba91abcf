"""`make bench [NAME=peers]`: measure, and rewrite the tables of the pages on speed and accuracy."""

import importlib
import os
import platform
import re
import sys
from pathlib import Path

from timing import HEADING

ROOT = Path(__file__).resolve().parent.parent
PAGES = dict.fromkeys(
    ["assurance", "commands", "fits", "form", "multi_state", "peers", "scaling", "sequential"],
    "speed",
)
PAGES |= dict.fromkeys(["accuracy", "agreement", "bounds"], "accuracy")

# One core, so that a ratio compares the methods and not their use of threads.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
os.environ["TQDM_DISABLE"] = "1"
sys.path.append(str(ROOT))  # for the JAGS model and the reference calculations in tests/support


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = named[1] if named else platform.processor()
    software = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {software}"


if __name__ == "__main__":
    names = [word for word in sys.argv[1:] if word != "--dry-run"]
    if unknown := set(names) - set(PAGES):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(PAGES)}.")
    for name in names or PAGES:
        module = importlib.import_module(name)
        lines = [] if name == "sequential" else [HEADING]  # which has two tables of its own
        for row in module.rows():
            lines.append(row if isinstance(row, str) else f"| {' | '.join(row)} |")
            print(lines[-1], flush=True)
        if "--dry-run" in sys.argv:
            continue
        page = ROOT / "book" / "reference" / f"{PAGES[name]}.md"
        start, end = f"<!-- {name} -->\n", "\n<!-- end -->"
        before, rest = page.read_text("utf-8").split(start)
        table = "\n".join(["", *lines, "", f"Measured on: {hardware()}.", ""])
        page.write_text(before + start + table + rest[rest.index(end) :], "utf-8")
