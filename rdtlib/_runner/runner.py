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
from rdtlib.worksheets._record import FORMAT_KEY


class _Kernel(AsyncKernelManager):
    """A kernel of this Python, which keeps its log to itself and takes its workers with it."""

    _group = None

    @property
    def kernel_spec(self) -> KernelSpec:
        """Not looked up, since the kernel called python3 may be another environment's."""
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=command, language="python", display_name="Python 3")

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        await super().start_kernel(**options | quiet)
        self._group = getattr(self.provisioner, "pgid", None)  # None on Windows

    async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
        if self._group:
            with contextlib.suppress(OSError):
                os.killpg(self._group, signal.SIGTERM)
        await super().cleanup_resources(restart)


def run(
    notebook: catalog.Notebook, values: Mapping[str, object], folder: Path, scheduler: str | None
) -> str:
    """Write NAME.ipynb, NAME.html and a worksheet's NAME.json, and return what to tell the user."""
    name = notebook.path.stem
    kinds = [".ipynb", ".html", ".json"][: 2 + notebook.is_worksheet]
    with staging([folder / f"{name}{kind}" for kind in kinds], _is_earlier_run) as staged:
        executed = execute(notebook.path, values, scheduler)
        executed.metadata["rdt"] = {"version": __version__, "parameters": dict(values)}
        result = dict(report.result(executed))
        said = [result.pop("text")] if result else []
        result.pop("title", None)
        texts = [nbformat.writes(executed), report.render(executed, notebook.title)]
        for path, text in zip(staged, [*texts, json.dumps(result, indent=2) + "\n"], strict=False):
            path.write_text(text, encoding="utf-8")
    return "\n".join([*said, *(f"Wrote {folder / name}{kind}" for kind in kinds)])


def execute(
    path: Path, values: Mapping[str, object], scheduler: str | None = None, quiet: bool = False
) -> nbformat.NotebookNode:
    """The notebook as run by papermill, in this Python and in the current folder."""
    source = nbformat.read(path, as_version=4)
    if scheduler:
        code = f"__import__('rdtlib._runner.cluster', fromlist='join').join({scheduler!r});"
        source.cells.insert(0, nbformat.v4.new_code_cell(code))
    for name in ("papermill", "asyncio"):  # they would repeat each error below, with a traceback
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        executed: nbformat.NotebookNode = papermill.execute_notebook(
            source,
            None,
            parameters=dict(values),
            progress_bar=not quiet and {"desc": path.stem, "leave": False},
            stderr_file=None if quiet else sys.stderr,  # for the progress bars of long simulations
            kernel_manager_class=_Kernel,
        )
    except papermill.PapermillExecutionError as error:
        for kind in (InputError, NoPlanError, RunError):
            if error.ename == kind.__name__:
                raise kind(error.evalue) from None
        if error.ename in cluster.LOST:
            raise RunError(cluster.lost(scheduler)) from None
        raise RunError(
            f"{path.stem} stopped in cell {error.exec_count}: {error.ename}: {error.evalue}"
        ) from None
    except DeadKernelError:
        raise RunError(f"The kernel of {path.stem} died, perhaps for lack of memory.") from None
    # On Ctrl-C papermill returns what it has so far.
    if any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
        raise KeyboardInterrupt
    del executed.cells[: bool(scheduler)]
    # Timings and paths would make two runs of the same parameters differ.
    for part in (executed, *executed.cells):
        part.metadata.pop("papermill", None)
        part.metadata.pop("execution", None)
    for cell in (cell for cell in executed.cells if "outputs" in cell):
        cell.outputs = [out for out in cell.outputs if "\r" not in out.get("text", "")]
    return executed


def refresh(path: Path, quiet: bool = False) -> Path:
    """Run a notebook with its defaults, and write it back."""
    executed = execute(path, {}, quiet=quiet)
    executed.metadata.pop("widgets", None)
    executed.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(executed, path)
    return path


def _is_earlier_run(path: Path) -> bool:
    text = path.read_text(encoding="utf-8", errors="replace")
    if path.suffix == ".html":
        return report.SIGNATURE in text[:1000]
    try:
        content = json.loads(text)
        return FORMAT_KEY in content if path.suffix == ".json" else "rdt" in content["metadata"]
    except (ValueError, LookupError, TypeError):
        return False
