import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from rdtlib._book.pdf import QUIET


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
