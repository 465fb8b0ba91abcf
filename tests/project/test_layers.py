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
CORE = [
    "_core",
    "_numerics",
    "_priors __init__",
    METHODS,
    "history display",
    "notebook papers exercises",
]
PLANNER = ["worksheets", "_runner", "_site", "_cli _app", "_first_release"]
LAYERS = CORE + PLANNER
# This public name must stay where it is, so it loads the planner, but only when it is called.
FORWARD = "notebook/_report.py"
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
            assert HEIGHT[folder] <= own or path == PACKAGE / FORWARD, (path, name)


def loaded_by(code):
    """The modules that a new Python has loaded after running the code."""
    command = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
    return set(subprocess.check_output(command, text=True).split())


def folders_of(modules):
    return {name.split(".")[1] for name in modules if name.startswith("rdtlib.")}


def code_of(notebook):
    cells = json.loads(notebook.path.read_bytes())["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def test_the_lessons_chapters_and_checks_load_nothing_of_the_planner():
    pages = [one for one in catalog.notebooks().values() if not one.is_worksheet]
    imports = {
        ast.unparse(node)
        for page in pages
        for node in ast.walk(ast.parse(code_of(page)))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    loaded = folders_of(loaded_by("\n".join(sorted(imports))))
    assert {"notebook", "papers", "exercises"} <= loaded
    assert not loaded & set(" ".join(PLANNER).split())
    assert not [page.path.stem for page in pages if "show_report" in code_of(page)]


def test_the_readers_are_loaded_only_when_a_file_is_read():
    core = "import rdtlib.notebook, rdtlib.papers.wilson, rdtlib.papers.zhang, rdtlib.exercises"
    solve = "from rdtlib import worksheets; worksheets.solve('plan-pass-fail')"
    assert "history" not in folders_of(loaded_by(f"{core}\n{solve}"))


def test_a_worksheet_s_questions_do_not_import_another_s():
    for folder in (PACKAGE / "worksheets").glob("_[a-z]*/"):
        allowed = {folder.name, "_engine", "_shared"} - (
            {"_shared"} if folder.name == "_engine" else set()
        )
        for path in folder.glob("*.py"):
            parts = (name.split(".") for name in imported(path.read_text("utf-8")))
            assert {part[2] for part in parts if part[1] == "worksheets"} <= allowed, path


def test_the_library_runs_no_text_and_reads_no_namespace():
    for path in PACKAGE.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        names = {node.id for node in nodes if isinstance(node, ast.Name)}
        assert not names & {"exec", "eval", "globals", "locals"}, path


def test_the_methods_load_nothing_for_drawing_or_notebooks():
    methods = ", ".join(f"rdtlib.{name}" for name in METHODS.split())
    loaded = loaded_by(f"import {methods}")
    assert "rdtlib.weibull" in loaded and not loaded & {"matplotlib", "IPython", "pandas"}


@pytest.mark.parametrize("name", catalog.notebooks())
def test_a_notebook_uses_only_public_names(name):
    source = code_of(catalog.find(name))
    names = set(imported(source))
    assert names and names <= {*MODULES, *(f"rdtlib.{one}" for one in PUBLIC)}
    assert "globals()" not in source
    attributes = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Attribute))
    assert not [node.attr for node in attributes if node.attr.startswith("_")]
