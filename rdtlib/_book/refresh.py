"""`make refresh [NAME=...]`: rewrite the committed outputs that nbval checks against."""

import sys
from pathlib import Path

import nbformat

from rdtlib._book import catalog, runner


def refresh(path: Path, quiet: bool = False) -> Path:
    """Run a notebook with its defaults, and write it back."""
    executed = runner.execute(path, {}, quiet=quiet)
    executed.metadata.pop("widgets", None)
    executed.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(executed, path)
    return path


if __name__ == "__main__":
    for name in sys.argv[1:] or catalog.notebooks():
        print(f"Refreshed {refresh(catalog.find(name).path).stem}")
