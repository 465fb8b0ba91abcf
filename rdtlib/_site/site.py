"""Build the book as a web site."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from joblib import Parallel, cpu_count, delayed

from rdtlib._core._errors import InputError, RunError
from rdtlib._runner.catalog import ROOT, notebooks
from rdtlib._runner.cluster import watched
from rdtlib._runner.output import whole
from rdtlib._runner.runner import refresh

_JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
# A folder with this file in it holds an earlier build.
_BUILD_MARKER = "_static/rdt.css"
# The old address of each page that has moved, and the way from there to its new one.
MOVED = {"book/start/primer.html": "../lessons/primer.html"}


def build(folder: Path, execute: bool = True) -> Path:
    """Render the site into `folder`, and return its front page.

    Without `execute`, the notebooks show their committed outputs.
    """
    if folder.exists() and any(folder.iterdir()) and not (folder / _BUILD_MARKER).exists():
        raise InputError(f"{folder} holds other files than this book. Choose an empty folder.")
    if (folder / _BUILD_MARKER).resolve() == ROOT / "book" / _BUILD_MARKER:
        raise InputError(f"{folder} holds the book's own sources. Choose an empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    # Building a copy leaves an installed package and an earlier site untouched, come what may.
    with tempfile.TemporaryDirectory(prefix="rdt-") as name:
        scratch = Path(name)
        _copy_sources(scratch)
        if execute:
            _execute_all(scratch)
        if not _render(scratch):
            raise RunError(f"The build failed, as shown above. {folder} is as it was.")
        built = scratch / "_build" / "html"
        _write_redirects(built)
        with whole(folder) as new:
            shutil.copytree(built, new, dirs_exist_ok=True)
    return folder / "index.html"


def _copy_sources(scratch: Path) -> None:
    """Copy the book into `scratch`, set up so that Jupyter Book runs no notebook."""
    shutil.copytree(
        ROOT / "book", scratch / "book", ignore=shutil.ignore_patterns(".ipynb_checkpoints")
    )
    shutil.copy(ROOT / "_toc.yml", scratch)
    # Jupyter Book would run the notebooks one at a time, so it is given them already run.
    config = (ROOT / "_config.yml").read_text("utf-8")
    config = config.replace("execute_notebooks: force", "execute_notebooks: 'off'")
    (scratch / "_config.yml").write_text(config, "utf-8")


def _render(sources: Path) -> bool:
    """Run Jupyter Book, and say whether it succeeded. Its log is shown only if it did not."""
    process = subprocess.run(
        [*_JUPYTER_BOOK, "build", ".", "-W", "-n", "--keep-going"],
        cwd=sources,
        env=os.environ | {"NO_COLOR": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if process.returncode != 0:
        # The copy is about to be deleted, so the log names each file as it lies in the book.
        print(process.stdout.replace(f"{sources}{os.sep}", ""), file=sys.stderr)
    return process.returncode == 0


def _write_redirects(built: Path) -> None:
    """Leave a page at each old address that sends the reader on to the new one."""
    for old, new in MOVED.items():
        (built / old).write_text(
            '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Moved</title>'
            f'<script>location.replace("{new}" + location.hash)</script>'
            f'<p>This page is now <a href="{new}">here</a>.</p></html>\n',
            encoding="utf-8",
        )


def _execute_all(sources: Path) -> None:
    """Rewrite the outputs of every notebook under `sources`, in a few processes at once."""
    paths = [sources / one.path.relative_to(ROOT) for one in notebooks().values()]
    # The checks and the largest are the slowest, and should not be left for last.
    paths.sort(key=lambda path: (path.parent.name == "checks", path.stat().st_size), reverse=True)
    parallel = Parallel(n_jobs=min(cpu_count(), 4), return_as="generator_unordered", batch_size=1)
    with watched():
        for path in parallel(delayed(refresh)(path, quiet=True) for path in paths):
            print(f"Executed {path.stem}", flush=True)
    print("Rendering", flush=True)
