"""The `rdt` command."""

import argparse
import json
import re
import sys
import textwrap
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from rdtlib import __version__
from rdtlib._errors import InputError, NoPlanError, RunError

# The rest is imported where it is used: it is slow to load, and needs the `book` extra.


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 0 on success, 2 for bad input, 130 on Ctrl-C and 1 for any other failure."""
    arguments = _parser().parse_args(argv)
    try:
        if not all(map(find_spec, ("papermill", "jupyter_book", "yaml"))):
            raise RunError("This needs rdtlib's `book` extra. In a clone: pip install '.[book]'")
        arguments.action(arguments)
    except (InputError, NoPlanError, RunError) as error:
        print(f"rdt: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except OSError as error:
        print(f"rdt: {error.filename}: {error.strerror or error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("rdt: interrupted; nothing was written.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rdt", description="Rerun and build the book of reliability demonstration tests."
    )
    parser.add_argument("--version", action="version", version=f"rdt {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    listing = commands.add_parser("list", help="show the notebooks, or the parameters of one")
    listing.add_argument("name", nargs="?", metavar="NAME")
    listing.set_defaults(action=_list)

    run = commands.add_parser("run", help="rerun a notebook with your own parameters")
    # So that `-p level -1e-3` reaches the library's check and is not taken for an option.
    run._negative_number_matcher = re.compile(r"^-\.?\d")
    run.add_argument("name", metavar="NAME", help="a notebook that `rdt list` shows")
    run.add_argument(
        "-p",
        dest="pairs",
        nargs=2,
        action="append",
        default=[],
        metavar=("KEY", "VALUE"),
        help="set one parameter; wins over -f",
    )
    run.add_argument(
        "-f",
        dest="files",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="read parameters from a YAML file",
    )
    _add_folder(run, ".", "NAME.ipynb and NAME.html")
    run.set_defaults(action=_run)

    book = commands.add_parser("book", help="execute every notebook and build the site")
    _add_folder(book, "_build/html", "the site")
    book.set_defaults(action=_book)
    return parser


def _add_folder(command: argparse.ArgumentParser, default: str, what: str) -> None:
    text = f"where to write {what} (default: {default})"
    command.add_argument("-o", dest="folder", type=Path, default=default, metavar="DIR", help=text)


def _list(arguments: argparse.Namespace) -> None:
    from rdtlib._book import catalog

    if arguments.name is None:
        for name, notebook in catalog.notebooks().items():
            print(f"{name:20}{notebook.title}")
        return
    for name, parameter in catalog.find(arguments.name).parameters.items():
        # As YAML comments and values, so that the output is a parameter file to start from.
        print(textwrap.fill(parameter.meaning, 88, initial_indent="# ", subsequent_indent="# "))
        print(f"{name}: {json.dumps(parameter.default)}\n")


def _run(arguments: argparse.Namespace) -> None:
    from rdtlib._book import catalog, parameters

    notebook = catalog.find(arguments.name)
    name, known = notebook.path.stem, notebook.parameters
    values: dict[str, object] = {}
    for file in arguments.files:
        values |= parameters.from_file(file)
    values |= {key: parameters.from_text(key, text) for key, text in arguments.pairs}
    for key in values:
        catalog.check_name(key, known, f"{name} has no parameter", f"rdt list {name}")

    from rdtlib._book import runner

    for path in runner.run(notebook, values, arguments.folder):
        print(f"Wrote {path}")


def _book(arguments: argparse.Namespace) -> None:
    from rdtlib._book import site

    print(f"The book is built. Open {site.build(arguments.folder)}")
