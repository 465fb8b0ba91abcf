"""The files that describe the project agree with each other."""

import re
import subprocess
import sys
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from rdtlib._runner.catalog import ROOT
from tests.support.public import MODULES

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def test_conda_takes_every_pin_from_requirements():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    assert conda == [PROJECT["requires-python"].replace(">=", "python="), "pip"]
    assert pip == {"pip": ["-r requirements.txt", "-e ."]}


def test_the_pins_satisfy_the_project_and_hold_no_address():
    text = (ROOT / "requirements.txt").read_text("utf-8")
    assert "://" not in text
    pins = dict(re.findall(r"^(\S+)==(\S+)", text, flags=re.M))
    for group in (PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()):
        for wanted in map(Requirement, group):
            assert (
                wanted.name == "rdtlib" or pins[canonicalize_name(wanted.name)] in wanted.specifier
            )


def test_no_constant_is_complex_when_eigenvalues_are():
    """From NumPy 2.5 they always are, and so are roots. This makes any NumPy behave so."""
    code = f"""
import sys, numpy as np
eigvals = np.linalg.eigvals
np.linalg.eigvals = lambda matrix: eigvals(matrix).astype(complex)
import {", ".join(MODULES)}
assert "rdtlib._numerics._quadrature" in sys.modules
for module in [name for name in sys.modules if name.startswith("rdtlib")]:
    for name, value in vars(sys.modules[module]).items():
        if isinstance(value, np.ndarray | np.number) and np.iscomplexobj(value):
            print(module, name)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == ""


def test_the_reference_has_every_public_module():
    page = (ROOT / "book/reference/api.md").read_text("utf-8")
    assert set(re.findall(r"automodule:: (\S+)", page)) == set(MODULES)
