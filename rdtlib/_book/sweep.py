"""`rdt sweep`: one worksheet over many sets of parameters, into one CSV.

A set needs only the worksheet's first cells, so they are run directly, with no kernel.
"""

import csv
import itertools
import json
import math
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import joblib
from tqdm import tqdm

from rdtlib import _checks
from rdtlib._book import cluster, parameters
from rdtlib._book.catalog import Notebook
from rdtlib._book.output import staging
from rdtlib._book.record import record
from rdtlib._errors import InputError, NoPlanError, RunError

MOST_SETS = 10_000
_HEAD = ["set", "status", "message"]

Values = dict[str, Any]


def sets(notebook: Notebook, path: Path, fixed: Mapping[str, object]) -> list[Values]:
    """Every set of the file's `sets`, with every combination of its lists."""
    if not notebook.is_worksheet:
        raise InputError(f"{notebook.path.stem} is no worksheet. Their names start with plan-.")
    content = parameters.content(path)
    grid = {"sets": content} if isinstance(content, list) else content
    if not isinstance(grid, dict) or not grid:
        raise InputError(f"{path} must hold lines of `name: [values]`, or a list of sets.")
    listed = grid.pop("sets", [{}])
    if not isinstance(listed, list) or not all(isinstance(one, dict) for one in listed):
        raise InputError(f"Each set in {path} must be written `- {{name: value, ...}}`.")
    notebook.check_names(dict.fromkeys(map(str, itertools.chain(grid, fixed, *listed))))
    if both := sorted(set(grid) & set(itertools.chain(*listed))):
        raise InputError(f"{path} gives {both[0]} both in a set and outside the sets.")
    known = notebook.parameters
    axes = {k: _axis(v, known[k].default) for k, v in grid.items() if k not in fixed}
    count = len(listed) * math.prod(map(len, axes.values()))
    if not 0 < count <= MOST_SETS:
        raise InputError(f"{path} gives {count:,} sets, but a sweep takes 1 to {MOST_SETS:,}.")
    points = [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]
    return [one | point | dict(fixed) for one in listed for point in points]


def _axis(value: object, default: object) -> list[Any]:
    if not isinstance(value, list):
        return [value]
    one_list = isinstance(default, list) and not any(isinstance(item, list) for item in value)
    return [value] if one_list else value


def run(
    notebook: Notebook, given: list[Values], folder: Path, workers: int, scheduler: str | None
) -> str:
    """Write NAME.csv, and return what to tell the user."""
    name, code, workers = notebook.path.stem, notebook.planning_code, _checks.workers(workers)
    defaults = {key: parameter.default for key, parameter in notebook.parameters.items()}
    names = list(dict.fromkeys(itertools.chain(*given)))
    with staging([target := folder / f"{name}.csv"], _is_earlier_sweep) as (staged,):
        if scheduler:
            cluster.join(scheduler)
        jobs = (joblib.delayed(_row)(name, code, defaults | one, Path.cwd()) for one in given)
        found = joblib.Parallel(n_jobs=workers, return_as="generator")(jobs)
        shown = tqdm(found, total=len(given), unit=" sets", delay=1, leave=False)
        rows = [
            {"set": i} | {key: one.get(key, defaults[key]) for key in names} | row
            for i, (one, row) in enumerate(zip(given, shown, strict=True), 1)
        ]
        _write(staged, [*dict.fromkeys(itertools.chain(_HEAD, *rows))], rows)
    failed = [row for row in rows if row["status"] != "ok"]
    said = f"Wrote {target}: {len(rows) - len(failed):,} of {len(rows):,} sets have a plan."
    if len(failed) == len(rows):
        raise RunError(f"{said} Set 1: {failed[0]['message']}")
    return said + " The others say why in their rows." * bool(failed)


def _row(name: str, code: list[str], values: Values, start: Path) -> Values:
    # A worker may stand in another folder.
    space: Values = {
        key: str(start / Path(value).expanduser())
        if key.endswith("_file") and isinstance(value, str)
        else value
        for key, value in values.items()
    }
    try:
        with (
            joblib.parallel_config(backend="sequential"),
            warnings.catch_warnings(record=True) as raised,
        ):
            for cell in code:
                exec(cell, space)  # the worksheet's own code; the user's values are only data
    except (InputError, NoPlanError) as error:
        status = "bad input" if isinstance(error, InputError) else "no plan"
        return {"status": status, "message": str(error)}
    except Exception as error:  # one set must not stop the rest
        return {"status": "error", "message": f"{type(error).__name__}: {error}"}
    found = record(name, {}, space["plan"], space["verdict"], space["sheet"].warnings)
    notes = [*found["notes"], *(str(one.message) for one in raised)]
    return {"status": "ok", "message": " ".join(notes)} | {
        f"{part}.{key}": value
        for part in ("plan", "verdict")
        for key, value in (found[part] or {}).items()
        if "prior" not in key
    }


def _write(path: Path, columns: list[str], rows: list[Values]) -> None:
    cells = [[_cell(row.get(column)) for column in columns] for row in rows]
    # Excel takes a file for UTF-8 only if it has the mark.
    plain = all(cell.isascii() for row in cells for cell in row)
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
        csv.writer(file).writerows([columns, *cells])


def _cell(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    # A spreadsheet would run text that starts like a formula.
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def _is_earlier_sweep(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(100).startswith(",".join(_HEAD))
