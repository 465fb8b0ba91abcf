"""Programs that some tests need and that are not Python packages."""

import os

import pytest


def need(program, found):
    """Skip the test if the program was not found, except in CI, where that is a failure."""
    if found:
        return
    if os.environ.get("CI"):
        pytest.fail(f"{program} is not installed")
    pytest.skip(f"{program} is not installed")
