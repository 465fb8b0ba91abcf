"""Fixtures for the tests of the form."""

import tempfile

import pytest

from tests.support import served


@pytest.fixture(scope="module")
def home():
    # Not under pytest's folder, whose path is too long for the workers' socket.
    with (
        tempfile.TemporaryDirectory() as folder,
        served.app(folder, "--no-browser") as (_, address),
    ):
        yield address
