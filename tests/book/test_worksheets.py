"""The worksheets' notebooks agree with the library's declarations."""

import json
import re
import shlex

import pytest

from rdtlib._runner import catalog
from rdtlib.worksheets._engine import registry
from tests.support import outputs
from tools import refresh


@pytest.mark.parametrize("name", registry.NAMES)
def test_a_notebook_follows_its_declaration_and_its_command_runs(name, rdt, tmp_path):
    cells = outputs.committed(name).cells
    assert (cells[1].source, cells[2].source) == refresh.declared(name)
    command = shlex.split(re.search(r"rdt (run .*) -o report", cells[0].source)[1])
    assert rdt(*command).returncode == 0
    assert not json.loads((tmp_path / f"{name}.json").read_text("utf-8"))["example"]


def test_every_worksheet_has_its_notebook():
    assert tuple(n for n, one in catalog.notebooks().items() if one.is_worksheet) == registry.NAMES


def test_choosing_a_method_reaches_every_worksheet():
    links = re.findall(r"worksheets/([\w-]+)\.ipynb", outputs.committed("choosing").cells[0].source)
    assert set(links) == set(registry.NAMES)
