"""Run a notebook with new parameters, and write it out only if the whole run succeeds."""

import contextlib
import json
import logging
import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from rdtlib import __version__
from rdtlib._core._errors import InputError, NoPlanError, RunError
from rdtlib._runner import catalog, cluster, report
from rdtlib._runner.output import staging
from rdtlib.worksheets._engine.record import FORMAT_KEY


class _Kernel(AsyncKernelManager):
    """A kernel of this Python, which keeps its log to itself and takes its workers with it."""

    _process_group = None

    @property
    def kernel_spec(self) -> KernelSpec:
        """Not looked up, since the kernel called python3 may be another environment's."""
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=command, language="python", display_name="Python 3")

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        await super().start_kernel(**options | quiet)
        self._process_group = getattr(self.provisioner, "pgid", None)  # None on Windows

    async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
        if self._process_group:
            with contextlib.suppress(OSError):
                os.killpg(self._process_group, signal.SIGTERM)
        await super().cleanup_resources(restart)


def run(
    notebook: catalog.Notebook, values: Mapping[str, object], folder: Path, scheduler: str | None
) -> str:
    """Write NAME.ipynb, NAME.html and a worksheet's NAME.json, and return what to tell the user."""
    name = notebook.path.stem
    targets = [folder / f"{name}.ipynb", folder / f"{name}.html"]
    if notebook.is_worksheet:
        targets.append(folder / f"{name}.json")
    lines = []
    with staging(targets, _is_earlier_run) as staged:
        executed = execute(notebook.path, values, scheduler)
        executed.metadata["rdt"] = {"version": __version__, "parameters": dict(values)}
        result = dict(report.result(executed))
        if result:
            lines.append(result.pop("text"))
        for only_for_the_page in ("title", "foot"):
            result.pop(only_for_the_page, None)
        texts = {
            ".ipynb": nbformat.writes(executed),
            ".html": report.render(executed, notebook.title),
            ".json": json.dumps(result, indent=2) + "\n",
        }
        for path in staged:
            path.write_text(texts[path.suffix], encoding="utf-8")
    lines.extend(f"Wrote {target}" for target in targets)
    return "\n".join(lines)


def execute(
    path: Path, values: Mapping[str, object], scheduler: str | None = None, quiet: bool = False
) -> nbformat.NotebookNode:
    """The notebook as run by papermill, in this Python and in the current folder."""
    source = nbformat.read(path, as_version=4)
    if scheduler:
        source.cells.insert(0, _joining_cell(scheduler))
    for name in ("papermill", "asyncio"):  # they would repeat each error below, with a traceback
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        executed: nbformat.NotebookNode = papermill.execute_notebook(
            source,
            None,
            parameters=dict(values),
            progress_bar=False if quiet else {"desc": path.stem, "leave": False},
            stderr_file=None if quiet else sys.stderr,  # for the progress bars of long simulations
            kernel_manager_class=_Kernel,
        )
    except papermill.PapermillExecutionError as error:
        raise _own_error(error, path.stem, scheduler) from None
    except DeadKernelError:
        raise RunError(f"The kernel of {path.stem} died, perhaps for lack of memory.") from None
    # On Ctrl-C papermill returns what it has so far.
    if any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
        raise KeyboardInterrupt
    if scheduler:
        del executed.cells[0]
    _remove_traces_of_the_run(executed)
    return executed


def _joining_cell(scheduler: str) -> nbformat.NotebookNode:
    """A cell that sends the kernel's work to a cluster. It binds no name, and shows nothing."""
    code = f"__import__('rdtlib._runner.cluster', fromlist='join').join({scheduler!r});"
    cell: nbformat.NotebookNode = nbformat.v4.new_code_cell(code)
    return cell


def _own_error(
    error: papermill.PapermillExecutionError, name: str, scheduler: str | None
) -> Exception:
    """The error to raise here for one in the kernel, which reports only its name and its text."""
    for kind in (InputError, NoPlanError, RunError):
        if error.ename == kind.__name__:
            return kind(error.evalue)
    if error.ename in cluster.LOST:
        return RunError(cluster.lost(scheduler))
    return RunError(f"{name} stopped in cell {error.exec_count}: {error.ename}: {error.evalue}")


def _remove_traces_of_the_run(executed: nbformat.NotebookNode) -> None:
    """Take out timings, paths and progress bars, so that two runs of one case are the same."""
    for part in (executed, *executed.cells):
        part.metadata.pop("papermill", None)
        part.metadata.pop("execution", None)
    for cell in executed.cells:
        if "outputs" in cell:
            # A progress bar redraws itself with a carriage return, which nothing else prints.
            cell.outputs = [out for out in cell.outputs if "\r" not in out.get("text", "")]


def refresh(path: Path, quiet: bool = False) -> Path:
    """Run a notebook with its defaults, and write it back."""
    executed = execute(path, {}, quiet=quiet)
    executed.metadata.pop("widgets", None)
    executed.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(executed, path)
    return path


def _is_earlier_run(path: Path) -> bool:
    """Whether `rdt run` wrote this file, so that it may be replaced."""
    text = path.read_text(encoding="utf-8", errors="replace")
    if path.suffix == ".html":
        return report.SIGNATURE in text[:1000]
    try:
        content = json.loads(text)
        if path.suffix == ".json":
            return FORMAT_KEY in content
        return "rdt" in content["metadata"]
    except (ValueError, LookupError, TypeError):
        return False
