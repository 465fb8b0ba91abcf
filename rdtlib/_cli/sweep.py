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
from rdtlib.worksheets import Answer, _record, _registry
from rdtlib.worksheets._inputs import ASSUMED

MOST_SETS = 10_000
_MOST_IN_BATCH = 25
_STATUSES = {InputError: "bad input", NoPlanError: "no plan"}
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
        # A quick set costs less than handing it to a worker does, and slow ones must spread evenly.
        size = min(math.ceil(len(given) / 20 / joblib.effective_n_jobs(workers)), _MOST_IN_BATCH)
        batches = (given[i : i + size] for i in range(0, len(given), size))
        jobs = (joblib.delayed(_rows)(name, batch, names, start) for batch in batches)
        found = itertools.chain.from_iterable(joblib.Parallel(workers, return_as="generator")(jobs))
        shown = tqdm(found, total=len(given), unit=" sets", delay=1, leave=False)
        rows = [{"set": i} | row for i, row in enumerate(shown, 1)]
        _write(staged, [*dict.fromkeys(itertools.chain(_HEAD, *rows))], rows)
    failed = [row for row in rows if row["status"] != "ok"]
    said = f"Wrote {target}: {len(rows) - len(failed):,} of {len(rows):,} sets have a plan."
    if len(failed) == len(rows):
        raise RunError(f"{said} Set 1: {failed[0]['message']}")
    return "\n".join([*_summary(rows), said + " The others say why in their rows." * bool(failed)])


def _rows(name: str, batch: list[Values], names: list[str], start: Path) -> list[Values]:
    """Each step goes through the whole batch, which halves its cost beside going set by set."""
    found: list[Any] = batch
    with joblib.parallel_config(backend="sequential"):
        for step in partial(_checked, name, start), _registry.solved, Answer.of, _columns:
            found = [one if isinstance(one, Exception) else _tried(step, one) for one in found]
    return [_row(values, one, names) for values, one in zip(batch, found, strict=True)]


def _checked(name: str, start: Path, values: Values) -> object:
    for key, value in values.items():
        if isinstance(value, str) and key.endswith("_file"):  # a worker may stand elsewhere
            values = values | {key: str(start / Path(value).expanduser())}
    return _registry.checked(name, values)


def _tried(step: Callable[[Any], Any], one: object) -> Any:
    try:
        return step(one)
    except Exception as error:  # one set must not stop the rest
        return error


def _columns(answer: Answer) -> tuple[Values, Values]:
    """Its parameters, and all that it says. So rows cannot mix under threads."""
    said = {"status": "ok", "message": " ".join(answer.notes)}
    said["assumed"], said["read"] = answer._sheet.inputs.summary(), " ".join(answer.read)
    for part, result in ("plan", answer.plan), ("verdict", answer.verdict):
        if result:
            said[f"{part}.sentence"] = str(result)
            said |= {f"{part}.{k}": value for k, value in plain(result).items() if "prior" not in k}
    return answer.parameters, said


def _row(values: Values, found: tuple[Values, Values] | Exception, names: list[str]) -> Values:
    if isinstance(found, Exception):
        status = _STATUSES.get(type(found), "error")
        message = f"{type(found).__name__}: " * (status == "error") + str(found)
        found = {}, {"status": status, "message": message}
    used, said = found
    row = {key: values[key] if key in values else plain(used.get(key)) for key in names}
    for key, value in values.items():
        if isinstance(value, dict):
            row[key] = value.get(ASSUMED, value)
    return row | said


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
