"""Fixtures and settings for every test."""

import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright

from tests.support.programs import need
from tools.pdf import QUIET

pytest.register_assert_rewrite("tests.support.result_checks", "tests.support.strategies")

# The same examples on every run, so that a failure can be repeated, and no limit on their time,
# so that a busy machine causes none.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# A test that uses one of these starts Chromium, a server or a new process.
SLOW_FIXTURES = {"browser", "home", "rdt"}


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    """Mark what needs a kernel or a browser as slow, and put the slowest files first.

    Any other test is fast, and so is part of `make quick`, until it is marked `slow` by hand.
    """
    for item in items:
        fixtures = getattr(item, "fixturenames", ())
        if item.path.suffix == ".ipynb" or SLOW_FIXTURES.intersection(fixtures):
            item.add_marker("slow")
    # Each worker takes a whole file at a time. A long file that came last would leave the other
    # workers idle. The sort is stable, so the cells of a notebook stay together and in order.
    slow_tests = Counter(item.path for item in items if item.get_closest_marker("slow"))
    items.sort(key=lambda item: -slow_tests[item.path])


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
