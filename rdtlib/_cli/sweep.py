"""`rdt sweep`: one worksheet over many sets of parameters, into one CSV, with no kernel."""

import csv
import itertools
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import joblib
from tqdm import tqdm

from rdtlib._cli import parameters
from rdtlib._core import _checks
from rdtlib._core._errors import InputError, NoPlanError, RunError
from rdtlib._core._results import listed, plain
from rdtlib._runner import cluster
from rdtlib._runner.catalog import Notebook
from rdtlib._runner.output import staging
from rdtlib.worksheets import _record, _registry
from rdtlib.worksheets._inputs import ASSUMED

MOST_SETS = 10_000
_HEAD = ["set", "status", "message"]

Values = dict[str, Any]


def sets(notebook: Notebook, path: Path, fixed: Mapping[str, object]) -> list[Values]:
    """Every set of the file's `sets`, with every combination of its lists."""
    content = parameters.content(path)
    grid = {"sets": content} if isinstance(content, list) else content
    if not isinstance(grid, dict) or not grid:
        raise InputError(f"{path} must hold lines of `name: [values]`, or a list of sets.")
    by_hand = grid.pop("sets", [{}])
    if not isinstance(by_hand, list) or not all(isinstance(one, dict) for one in by_hand):
        raise InputError(f"Each set in {path} must be written `- {{name: value, ...}}`.")
    notebook.check_names(dict.fromkeys(map(str, itertools.chain(grid, fixed, *by_hand))))
    if both := sorted(set(grid) & set(itertools.chain(*by_hand))):
        raise InputError(f"{path} gives {both[0]} both in a set and outside the sets.")
    name = notebook.path.stem
    known, grid = _registry.find(name).PARAMETERS, _record.from_listing(name, grid)
    by_hand = [_record.from_listing(name, one) for one in by_hand]
    axes = {k: _axis(v, known[k].example) for k, v in grid.items() if k not in fixed}
    count = len(by_hand) * math.prod(map(len, axes.values()))
    if not 0 < count <= MOST_SETS:
        raise InputError(f"{path} gives {count:,} sets, but a sweep takes 1 to {MOST_SETS:,}.")
    points = [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]
    return [one | point | dict(fixed) for one in by_hand for point in points]


def _axis(value: object, example: object) -> list[Any]:
    if not isinstance(value, list):
        return [value]
    one_list = isinstance(example, list) and not any(isinstance(item, list) for item in value)
    return [value] if one_list else value


def run(
    notebook: Notebook, given: list[Values], folder: Path, workers: int, scheduler: str | None
) -> str:
    """Write NAME.csv, and return what to tell the user."""
    name, workers = notebook.path.stem, _checks.workers(workers)
    with (
        staging([target := folder / f"{name}.csv"], _is_earlier_sweep) as (staged,),
        cluster.watched(scheduler),
    ):
        if scheduler:
            cluster.join(scheduler)
        names, start = list(dict.fromkeys(itertools.chain(*given))), Path.cwd()
        jobs = (joblib.delayed(_row)(name, one, names, start) for one in given)
        found = joblib.Parallel(n_jobs=workers, return_as="generator")(jobs)
        shown = tqdm(found, total=len(given), unit=" sets", delay=1, leave=False)
        rows = [{"set": i} | row for i, row in enumerate(shown, 1)]
        _write(staged, [*dict.fromkeys(itertools.chain(_HEAD, *rows))], rows)
    failed = [row for row in rows if row["status"] != "ok"]
    said = f"Wrote {target}: {len(rows) - len(failed):,} of {len(rows):,} sets have a plan."
    if len(failed) == len(rows):
        raise RunError(f"{said} Set 1: {failed[0]['message']}")
    return "\n".join([*_summary(rows), said + " The others say why in their rows." * bool(failed)])


def _row(name: str, values: Values, names: list[str], start: Path) -> Values:
    """One set. All that it says comes from its own answer, so rows cannot mix under threads."""
    shown = {key: values.get(key) for key in names}
    shown |= {k: v[ASSUMED] for k, v in shown.items() if isinstance(v, dict) and ASSUMED in v}
    # A worker may stand in another folder.
    files = {
        key: str(start / Path(value).expanduser())
        for key, value in values.items()
        if key.endswith("_file") and isinstance(value, str)
    }
    try:
        with joblib.parallel_config(backend="sequential"):
            answer = _registry.answer(name, values | files, progress=False)
    except (InputError, NoPlanError) as error:
        status = "bad input" if isinstance(error, InputError) else "no plan"
        return shown | {"status": status, "message": str(error)}
    except Exception as error:  # one set must not stop the rest
        return shown | {"status": "error", "message": f"{type(error).__name__}: {error}"}
    row = shown | {key: plain(answer.parameters[key]) for key in names if key not in values}
    row |= {"status": "ok", "message": " ".join(answer.notes)}
    row |= {"assumed": answer._sheet.inputs.summary(), "read": " ".join(answer.read)}
    return row | {
        f"{part}.{key}": value
        for part, result in {"plan": answer.plan, "verdict": answer.verdict}.items()
        for key, value in ({"sentence": str(result), **plain(result)} if result else {}).items()
        if "prior" not in key
    }


def _summary(rows: list[Values]) -> list[str]:
    """For the terminal: what was assumed and read, and which sets have cautions."""
    said = []
    for column in ("assumed", "read"):
        different = list(dict.fromkeys(row[column] for row in rows if row.get(column)))
        said += different[:5] + [f"The CSV's column '{column}' has more."] * (len(different) > 5)
    if cautioned := [row["set"] for row in rows if row["status"] == "ok" and row["message"]]:
        sets = listed(cautioned[:8] + ["others"] * (len(cautioned) > 8))
        said.append(f"The column 'message' has notes on set {sets}.")
    return said


def _write(path: Path, columns: list[str], rows: list[Values]) -> None:
    cells = [[_cell(row.get(column)) for column in columns] for row in rows]
    # Excel takes a file for UTF-8 only if it has the mark.
    plain = all(cell.isascii() for row in cells for cell in row)
    with path.open("w", encoding="utf-8" if plain else "utf-8-sig", newline="") as file:
        csv.writer(file).writerows([columns, *cells])


def _cell(value: object) -> str:
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return repr(value)  # as JSON has it, and much sooner
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    # A spreadsheet would run text that starts like a formula.
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def _is_earlier_sweep(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(100).startswith(",".join(_HEAD))
