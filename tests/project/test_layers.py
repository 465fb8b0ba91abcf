"""The folders name the layers, and imports point downwards."""

import ast
import json
import subprocess
import sys

import pytest

from rdtlib._runner import catalog
from tests.support.public import MODULES, PUBLIC

METHODS = "binomial multistate assurance weibull staged growth exponential finite_lot elicit"
METHODS += " acceleration life variables sequential"
# From the bottom. A folder may import its own layer and those below.
LAYERS = [
    "_core",
    "_numerics",
    "_priors __init__",
    METHODS,
    "history display",
    "worksheets",
    "notebook papers exercises _runner",
    "_site",
    "_cli _app",
    "_first_release",
]
HEIGHT = {folder: i for i, layer in enumerate(LAYERS) for folder in layer.split()}
PACKAGE = catalog.ROOT / "rdtlib"


def imported(source):
    """The full name of everything that the source imports from the project."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0)
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = (start + alias.name for alias in node.names)
            yield from (name for name in names if name.startswith(("rdtlib", "tools")))


def test_imports_point_downwards():
    files = list(PACKAGE.rglob("*.py"))
    assert {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in files} == {*HEIGHT}
    for path in files:
        own = HEIGHT[path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
        for name in imported(path.read_text("utf-8")):
            top, folder = name.split(".")[:2]
            folder = "__init__" if folder == "__version__" or folder in PUBLIC else folder
            assert top == "rdtlib" and folder != "_first_release", (path, name)
            assert HEIGHT[folder] <= own, (path, name)


def test_the_library_runs_no_text_and_reads_no_namespace():
    for path in PACKAGE.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        names = {node.id for node in nodes if isinstance(node, ast.Name)}
        assert not names & {"exec", "eval", "globals", "locals"}, path


def test_the_methods_load_nothing_for_drawing_or_notebooks():
    methods = ", ".join(f"rdtlib.{name}" for name in METHODS.split())
    code = f"import sys, {methods}; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "rdtlib.weibull" in loaded and not loaded & {"matplotlib", "IPython", "pandas"}


@pytest.mark.parametrize("name", catalog.notebooks())
def test_a_notebook_uses_only_public_names(name):
    cells = json.loads(catalog.find(name).path.read_bytes())["cells"]
    source = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    names = set(imported(source))
    assert names and names <= {*MODULES, *(f"rdtlib.{one}" for one in PUBLIC)}
    attributes = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Attribute))
    assert not [node.attr for node in attributes if node.attr.startswith("_")]
