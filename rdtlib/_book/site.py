"""Build the book as a web site."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from rdtlib._book.catalog import ROOT
from rdtlib._errors import InputError, RunError

_JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
_SWITCHES = ["JUPYTER_PREFER_ENV_PATH", "PYTHONUNBUFFERED", "NO_COLOR", "TQDM_DISABLE"]
# A folder with this file in it holds an earlier build.
_MARK = "_static/rdt.css"


def build(folder: Path, execute: bool = True) -> Path:
    """Render the site into `folder`, and return its front page.

    Without `execute`, the notebooks show their committed outputs.
    """
    if folder.exists() and any(folder.iterdir()) and not (folder / _MARK).exists():
        raise InputError(f"{folder} holds other files than this book. Choose an empty folder.")
    if (folder / _MARK).resolve() == ROOT / "book" / _MARK:
        raise InputError(f"{folder} holds the book's own sources. Choose an empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    # Building a copy leaves an installed package and an earlier site untouched, come what may.
    with tempfile.TemporaryDirectory(prefix="rdt-") as scratch:
        shutil.copytree(
            ROOT / "book",
            Path(scratch, "book"),
            ignore=shutil.ignore_patterns(".ipynb_checkpoints"),
        )
        for name in ("_config.yml", "_toc.yml"):
            shutil.copy(ROOT / name, scratch)
        if not execute:
            config = Path(scratch, "_config.yml")
            config.write_text(config.read_text("utf-8").replace(": force", ": 'off'"), "utf-8")
        if not _jupyter_book(scratch):
            raise RunError(f"The build failed, as shown above. {folder} is as it was.")
        shutil.copytree(Path(scratch, "_build", "html"), folder, dirs_exist_ok=True)
    return folder / "index.html"


def _jupyter_book(sources: str) -> bool:
    """Build, showing progress and problems only: the rest names a folder that will be gone."""
    with subprocess.Popen(
        [*_JUPYTER_BOOK, "build", ".", "-W", "-n", "--keep-going"],
        cwd=sources,
        env=os.environ | dict.fromkeys(_SWITCHES, "1"),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:
        assert process.stdout is not None
        log = []
        for line in process.stdout:
            log.append(line.replace(sources + os.sep, ""))
            if started := re.search(r"([\w-]+)\.ipynb: Executing notebook", line):
                print(f"Executing {started[1]}", flush=True)
    if process.returncode:
        print("".join(log), file=sys.stderr)
    return not process.returncode
