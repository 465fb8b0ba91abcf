"""Fixtures for the tests of users' files."""

import pytest


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "data.csv").write_text(text.replace("/", "\n"), encoding="utf-8")
        return path

    return save
