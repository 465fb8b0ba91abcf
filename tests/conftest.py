"""Fixtures and settings for every test."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from tests.support.programs import need
from tools.pdf import QUIET

pytest.register_assert_rewrite("tests.support.result_checks", "tests.support.strategies")

# The same examples on every run, so that a failure can be repeated.
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=30)
settings.load_profile("seeded")

# What runs a notebook or Chromium. Every other test is the library's, a new one included.
OUTER = "page server notebooks course runner cluster output questions typed handout nbval reruns"
OUTER_FILES = {f"test_{name}.py" for name in OUTER.split()}
OUTER_FIXTURES = {"browser", "rdt"}


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        outer = item.path.suffix == ".ipynb" or item.path.name in OUTER_FILES
        if not outer and OUTER_FIXTURES.isdisjoint(getattr(item, "fixturenames", ())):
            item.add_marker("library")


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
