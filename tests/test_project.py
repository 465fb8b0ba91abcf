"""The files that describe the project agree with each other."""

import re
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from rdtlib._book.catalog import ROOT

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
            assert pins[canonicalize_name(wanted.name)] in wanted.specifier
