"""Run a notebook with new parameters, and write it out only if the whole run succeeds."""

import json
import logging
import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

from rdtlib import __version__
from rdtlib._book import catalog, report
from rdtlib._errors import InputError, NoPlanError, RunError


def run(notebook: catalog.Notebook, values: Mapping[str, object], folder: Path) -> list[Path]:
    """Write NAME.ipynb and NAME.html into `folder`, and return their paths."""
    name = notebook.path.stem
    targets = [folder / f"{name}.ipynb", folder / f"{name}.html"]
    if folder.resolve().is_relative_to(catalog.ROOT / "book"):
        raise InputError(f"{folder} holds the book's own sources. Choose another folder with -o.")
    for target in targets:
        if target.exists() and not _is_earlier_run(target):
            raise InputError(
                f"{target} was not written by `rdt run`, so it is not replaced. "
                "Move it, or choose another folder with -o."
            )
    folder.mkdir(parents=True, exist_ok=True)
    # Inside the folder, so that an unwritable one fails now and the final rename is atomic.
    with tempfile.TemporaryDirectory(dir=folder, prefix=".rdt-") as scratch:
        executed = execute(notebook.path, values)
        executed.metadata["rdt"] = {"version": __version__, "parameters": dict(values)}
        texts = [nbformat.writes(executed), report.render(executed, notebook.title)]
        for target, text in zip(targets, texts, strict=True):
            Path(scratch, target.name).write_text(text, encoding="utf-8")
        for target in targets:
            Path(scratch, target.name).replace(target)
    return targets


def execute(path: Path, values: Mapping[str, object]) -> nbformat.NotebookNode:
    """The notebook as run by papermill, in this Python and in the current folder."""
    # Otherwise a kernel called python3 in the user's home would win over this environment's.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    logging.getLogger("papermill").setLevel(logging.ERROR)
    try:
        executed: nbformat.NotebookNode = papermill.execute_notebook(
            nbformat.read(path, as_version=4),
            None,
            parameters=dict(values),
            progress_bar={"desc": path.stem, "leave": False},
            stderr_file=sys.stderr,  # for the progress bars of long simulations
            extra_arguments=["--log-level=ERROR"],
        )
    except papermill.PapermillExecutionError as error:
        for kind in (InputError, NoPlanError):
            if error.ename == kind.__name__:
                raise kind(error.evalue) from None
        raise RunError(
            f"{path.stem} stopped in cell {error.exec_count}: {error.ename}: {error.evalue}"
        ) from None
    except DeadKernelError:
        raise RunError(f"The kernel of {path.stem} died, perhaps for lack of memory.") from None
    # On Ctrl-C papermill returns what it has so far.
    if any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
        raise KeyboardInterrupt
    # Timings and paths would make two runs of the same parameters differ.
    for part in (executed, *executed.cells):
        part.metadata.pop("papermill", None)
        part.metadata.pop("execution", None)
    for cell in (cell for cell in executed.cells if "outputs" in cell):
        cell.outputs = [out for out in cell.outputs if "\r" not in out.get("text", "")]
    return executed


def _is_earlier_run(path: Path) -> bool:
    text = path.read_text(encoding="utf-8", errors="replace")
    if path.suffix == ".html":
        return report.SIGNATURE in text[:1000]
    try:
        return "rdt" in json.loads(text)["metadata"]
    except (ValueError, LookupError, TypeError):
        return False
