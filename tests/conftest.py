import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tools.pdf import QUIET

pytest.register_assert_rewrite("reported")

# What runs a notebook or Chromium. Every other test is the library's, a new one included.
OUTER = ("app", "browser", "copies", "course", "faults", "form", "handout", "nbval", "reruns")
OUTER_FILES = {f"test_{name}.py" for name in OUTER}
OUTER_FIXTURES = {"browser", "rdt"}


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        outer = item.path.suffix == ".ipynb" or item.path.name in OUTER_FILES
        if not outer and OUTER_FIXTURES.isdisjoint(getattr(item, "fixturenames", ())):
            item.add_marker("library")


def need(program, found):
    """Skip without a program that is not a Python package, except in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    return found


@pytest.fixture(scope="module")
def browser():
    path = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    need("Chromium (put it on the PATH, or name it in $CHROMIUM)", path)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def rdt(tmp_path):
    """Run the installed command in an empty folder."""

    def run(*arguments):
        command = [shutil.which("rdt", path=Path(sys.executable).parent), *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run
