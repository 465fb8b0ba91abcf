"""The `rdt` command."""

import argparse
import io
import json
import os
import re
import signal
import sys
import textwrap
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from rdtlib import __version__
from rdtlib._core._errors import InputError, NoPlanError, RunError

# The rest is imported where it is used: it is slow to load, and needs the `book` extra.


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 0 on success, 2 for bad input, 130 on Ctrl-C and 1 for any other failure."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a name that the terminal lacks
    signal.signal(signal.SIGTERM, _interrupt)
    try:
        if not all(map(find_spec, ("papermill", "jupyter_book", "yaml"))):
            raise RunError("This needs rdtlib's `book` extra. In a clone: pip install '.[book]'")
        arguments.action(arguments)
    except (InputError, NoPlanError, RunError) as error:
        print(f"rdt: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:  # as when `head` has read enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        # An error in writing to a file that is already open, as on a full disk, names no file.
        place = error.filename or "Cannot read or write a file"
        print(f"rdt: {place}: {error.strerror or error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("rdt: interrupted; nothing was written.", file=sys.stderr)
        return 130
    return 0


def _interrupt(*_: object) -> None:
    """Stop as on Ctrl-C, even in a job that a script's `&` started with Ctrl-C ignored."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.raise_signal(signal.SIGINT)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rdt", description="Plan reliability demonstration tests, and rerun their book."
    )
    parser.add_argument("--version", action="version", version=f"rdt {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: object, text: str) -> argparse.ArgumentParser:
        (added := commands.add_parser(name, help=text)).set_defaults(action=action)
        return added

    app = command("app", _app, "open the worksheets as forms, in your browser")
    text = "listen on this port of 127.0.0.1 (default: any that is free)"
    app.add_argument("--port", type=int, default=0, metavar="N", help=text)
    app.add_argument("--no-browser", action="store_true", help="only print the address")

    listing = command("list", _list, "show the notebooks, or the parameters of one")
    listing.add_argument("name", nargs="?", metavar="NAME")

    files = "read parameters from a YAML file, or from an earlier NAME.json"
    solve = command("solve", _solve, "print a worksheet's answer, and write no file")
    _add_parameters(solve, files)
    solve.add_argument("--json", action="store_true", help="print what `run` puts in NAME.json")

    run = command("run", _run, "rerun a notebook with your own parameters")
    _add_parameters(run, files)
    _add_scheduler(run)
    _add_folder(run, ".", "NAME.ipynb, NAME.html and a worksheet's NAME.json")

    sweep = command("sweep", _sweep, "run a worksheet over many sets of parameters")
    _add_parameters(sweep, "read the grid, or the list of sets, from a YAML file")
    _add_scheduler(sweep)
    _add_folder(sweep, ".", "NAME.csv")
    text = "how many processes to use (default: one for each core)"
    sweep.add_argument("--workers", type=int, default=-1, metavar="N", help=text)

    copy = command("copy", _copy, "copy the notebooks out to work on")
    copy.add_argument("folder", type=Path, metavar="DIR")
    copy.add_argument("--student", action="store_true", help="leave the solutions out")
    copy.add_argument("--nbgrader", action="store_true", help="write the lessons as a course")
    text = "give the lessons' exercises other figures (default: 0, the book's)"
    copy.add_argument("--seed", type=int, default=0, metavar="N", help=text)

    key = command("key", _key, "print the answers to the lessons' exercises, as CSV")
    key.add_argument("seeds", type=int, nargs="*", default=[0], metavar="SEED")

    book = command("book", _book, "execute every notebook and build the site")
    _add_folder(book, "_build/html", "the site")
    return parser


def _add_parameters(command: argparse.ArgumentParser, files: str) -> None:
    # So that `-p level -1e-3` reaches the library's check and is not taken for an option.
    command._negative_number_matcher = re.compile(r"^-\.?\d")
    command.add_argument("name", metavar="NAME", help="a notebook that `rdt list` shows")
    many: Any = {"action": "append", "default": []}
    text = "set one parameter; wins over -f"
    command.add_argument("-p", dest="pairs", nargs=2, metavar=("KEY", "VALUE"), help=text, **many)
    command.add_argument("-f", dest="files", type=Path, metavar="FILE", help=files, **many)


def _add_scheduler(command: argparse.ArgumentParser) -> None:
    text = "run parallel work on the Dask cluster at this address"
    command.add_argument("--scheduler", metavar="ADDRESS", help=text)


def _add_folder(command: argparse.ArgumentParser, default: str, what: str) -> None:
    text = f"where to write {what} (default: {default})"
    command.add_argument("-o", dest="folder", type=Path, default=default, metavar="DIR", help=text)


def _app(arguments: argparse.Namespace) -> None:
    if not find_spec("shiny"):
        raise RunError("The form needs the `app` extra. In a clone: pip install '.[app]'")
    from rdtlib._app import server
    from rdtlib._core import _checks

    server.serve(_checks.count("--port", arguments.port, most=65535), not arguments.no_browser)


def _list(arguments: argparse.Namespace) -> None:
    from rdtlib._runner import catalog

    if arguments.name is None:
        for name, notebook in catalog.notebooks().items():
            print(f"{name:22}{notebook.title}")
        return
    # As YAML comments and values, so that the output is a parameter file to start from.
    notebook = catalog.find(arguments.name)
    if notebook.is_worksheet:
        _list_questions(notebook.path.stem)
    for name, parameter in notebook.parameters.items():
        print(_comment(parameter.meaning))
        print(f"{name}: {json.dumps(parameter.default)}\n")


def _list_questions(name: str) -> None:
    """Print each question of a worksheet, with a command that asks it."""
    from rdtlib.worksheets._engine import registry
    from rdtlib.worksheets._engine.commands import command

    worksheet = registry.find(name)
    for question in worksheet.questions:
        print(_comment(question.DECLARATION.words))
        print(f"#   {command(name, worksheet.example_of(question))}")
    print()


def _comment(text: str) -> str:
    return textwrap.fill(text, 88, initial_indent="# ", subsequent_indent="# ")


def _solve(arguments: argparse.Namespace) -> None:
    from rdtlib import worksheets
    from rdtlib._cli import parameters
    from rdtlib._runner import catalog, cluster
    from rdtlib.worksheets._engine import record

    notebook = catalog.find_worksheet(arguments.name)
    values = parameters.given(notebook, arguments.files, arguments.pairs)
    with cluster.watched():
        answer = worksheets.solve(notebook.path.stem, **values)
    print(json.dumps(record.of(answer), indent=2) if arguments.json else answer)


def _run(arguments: argparse.Namespace) -> None:
    from rdtlib._cli import parameters
    from rdtlib._runner import catalog

    notebook = catalog.find(arguments.name)
    values = parameters.given(notebook, arguments.files, arguments.pairs)

    from rdtlib._runner import runner

    print(runner.run(notebook, values, arguments.folder, arguments.scheduler))


def _sweep(arguments: argparse.Namespace) -> None:
    from rdtlib._cli import parameters, sweep
    from rdtlib._runner import catalog

    notebook = catalog.find_worksheet(arguments.name)
    if len(arguments.files) != 1:
        raise InputError("Give the grid, or the list of sets, as one -f FILE.")
    fixed = parameters.from_pairs(notebook.path.stem, arguments.pairs)
    sets = sweep.sets(notebook, arguments.files[0], fixed)
    print(sweep.run(notebook, sets, arguments.folder, arguments.workers, arguments.scheduler))


def _copy(arguments: argparse.Namespace) -> None:
    from rdtlib._cli import course, handout
    from rdtlib._core import _checks

    seed = _checks.count("--seed", arguments.seed)
    if not arguments.nbgrader:
        print(handout.copy(arguments.folder, arguments.student, seed))
    elif arguments.student:
        raise InputError("nbgrader makes the students' version itself. Leave --student out.")
    else:
        print(course.write(arguments.folder, seed))


def _key(arguments: argparse.Namespace) -> None:
    from rdtlib._cli import handout
    from rdtlib._core import _checks

    print(handout.key(_checks.each("SEED", arguments.seeds, _checks.count)), end="")


def _book(arguments: argparse.Namespace) -> None:
    from rdtlib._site import site

    print(f"The book is built. Open {site.build(arguments.folder)}")
