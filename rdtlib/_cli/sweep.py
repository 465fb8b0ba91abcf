"""`rdt sweep`: one worksheet over many sets of parameters, into one CSV, with no kernel."""

import csv
import io
import itertools
import json
import math
from collections.abc import Callable, Mapping
from functools import partial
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
from rdtlib.worksheets import Answer
from rdtlib.worksheets._engine import registry, reopening
from rdtlib.worksheets._engine.answer import answer_of
from rdtlib.worksheets._engine.inputs import ASSUMED

MOST_SETS = 10_000
_MOST_IN_BATCH = 25
_MOST_QUOTED = 5  # different sentences of one column, in the terminal
_MOST_NAMED = 8  # sets with notes, in the terminal
_STATUSES: dict[type[Exception], str] = {InputError: "bad input", NoPlanError: "no plan"}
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
    known, grid = registry.find(name).parameters, reopening.from_listing(name, grid)
    by_hand = [reopening.from_listing(name, one) for one in by_hand]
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
        # A quick set costs less than handing it to a worker does, and slow ones must spread evenly.
        size = min(math.ceil(len(given) / 20 / joblib.effective_n_jobs(workers)), _MOST_IN_BATCH)
        batches = (given[i : i + size] for i in range(0, len(given), size))
        jobs = (joblib.delayed(_rows)(name, batch, names, start) for batch in batches)
        found = itertools.chain.from_iterable(joblib.Parallel(workers, return_as="generator")(jobs))
        shown = tqdm(found, total=len(given), unit=" sets", delay=1, leave=False)
        rows = [{"set": i} | row for i, row in enumerate(shown, 1)]
        _write(staged, [*dict.fromkeys(itertools.chain(_HEAD, *rows))], rows)
    return _outcome(rows, target)


def _outcome(rows: list[Values], target: Path) -> str:
    """What to tell the user. It is an error if no set has an answer."""
    failed = [row for row in rows if row["status"] != "ok"]
    said = f"Wrote {target}: {len(rows) - len(failed):,} of {len(rows):,} sets have a plan."
    if len(failed) == len(rows):
        raise RunError(f"{said} Set 1: {failed[0]['message']}")
    if failed:
        said += " The others say why in their rows."
    return "\n".join([*_summary(rows), said])


def _rows(name: str, batch: list[Values], names: list[str], start: Path) -> list[Values]:
    """Each step goes through the whole batch, which halves its cost beside going set by set."""
    steps: list[Callable[[Any], Any]] = [
        partial(_asked, name, start),
        registry.solved,
        partial(answer_of, name),
        _columns,
    ]
    found: list[Any] = batch
    with joblib.parallel_config(backend="sequential"):
        for step in steps:
            found = [one if isinstance(one, Exception) else _tried(step, one) for one in found]
    return [_row(values, one, names) for values, one in zip(batch, found, strict=True)]


def _asked(name: str, start: Path, values: Values) -> object:
    for key, value in values.items():
        if isinstance(value, str) and key.endswith("_file"):  # a worker may stand elsewhere
            values = values | {key: str(start / Path(value).expanduser())}
    return registry.find(name).ask(values)


def _tried(step: Callable[[Any], Any], one: object) -> Any:
    try:
        return step(one)
    except Exception as error:  # one set must not stop the rest
        return error


def _columns(answer: Answer) -> tuple[Values, Values]:
    """An answer's parameters, and the cells for all that it says."""
    cells: Values = {
        "status": "ok",
        "message": " ".join(answer.notes),
        "assumed": answer._question.inputs.summary(),
        "read": " ".join(answer.read),
    }
    for part, result in {"plan": answer.plan, "verdict": answer.verdict}.items():
        if result:
            cells[f"{part}.sentence"] = str(result)
            for name, value in plain(result).items():
                if "prior" not in name:  # which the set's own columns already hold
                    cells[f"{part}.{name}"] = value
    if answer.status:
        cells["verdict.status"] = answer.status
    return answer.parameters, cells


def _row(values: Values, found: tuple[Values, Values] | Exception, names: list[str]) -> Values:
    """One set's row: its value for each of the `names`, and then its answer or its error."""
    used, cells = ({}, _error_cells(found)) if isinstance(found, Exception) else found
    row = {key: values[key] if key in values else plain(used.get(key)) for key in names}
    for key, value in values.items():
        if isinstance(value, dict):
            row[key] = value.get(ASSUMED, value)
    return row | cells


def _error_cells(error: Exception) -> Values:
    if type(error) in _STATUSES:
        return {"status": _STATUSES[type(error)], "message": str(error)}
    return {"status": "error", "message": f"{type(error).__name__}: {error}"}


def _summary(rows: list[Values]) -> list[str]:
    """For the terminal: what was assumed and read, and which sets have cautions."""
    said = []
    for column in ("assumed", "read"):
        different = list(dict.fromkeys(row[column] for row in rows if row.get(column)))
        said += different[:_MOST_QUOTED]
        if len(different) > _MOST_QUOTED:
            said.append(f"The CSV's column '{column}' has more.")
    cautioned = [row["set"] for row in rows if row["status"] == "ok" and row["message"]]
    if len(cautioned) > _MOST_NAMED:
        cautioned[_MOST_NAMED:] = ["others"]
    if cautioned:
        said.append(f"The column 'message' has notes on set {listed(cautioned)}.")
    return said


def _write(path: Path, columns: list[str], rows: list[Values]) -> None:
    csv.writer(text := io.StringIO()).writerows(
        [columns, *(map(_cell, map(row.get, columns)) for row in rows)]
    )
    # Excel takes a file for UTF-8 only if it has the mark.
    whole = text.getvalue()
    path.write_bytes(whole.encode("utf-8" if whole.isascii() else "utf-8-sig"))


def _cell(value: object) -> object:
    if value is None or type(value) is float or type(value) is int:
        return value
    if isinstance(value, str):  # a spreadsheet would run text that starts like a formula
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return json.dumps(value)


def _is_earlier_sweep(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(100).startswith(",".join(_HEAD))
