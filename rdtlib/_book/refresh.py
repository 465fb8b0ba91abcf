"""`make refresh [NAME=...]`: rewrite the committed outputs that nbval checks against."""

import sys

import nbformat

from rdtlib._book import catalog, runner

if __name__ == "__main__":
    for name in sys.argv[1:] or catalog.notebooks():
        path = catalog.find(name).path
        executed = runner.execute(path, {})
        executed.metadata.pop("widgets", None)
        executed.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
        nbformat.write(executed, path)
        print(f"Refreshed {name}")
