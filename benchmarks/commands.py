"""`rdt solve` and `rdt sweep`, beside the least that each has to do."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import Row, seconds, shown, times

from rdtlib import binomial
from rdtlib._cli import sweep
from rdtlib._runner import catalog

NAME = "plan-pass-fail"


def relative(ours, other) -> str:
    """How many times as long `ours` takes: the median of five turns each."""
    turns = [(seconds(ours, 0.2), seconds(other, 0.2)) for _ in range(5)]
    mine, theirs = sorted(turns, key=lambda turn: turn[0] / turn[1])[2]
    return f"{times(mine / theirs)} as long ({shown(mine)} against {shown(theirs)})"


def rows() -> Iterator[Row]:
    process = partial(subprocess.run, check=True, capture_output=True)
    yield (
        "`rdt solve plan-pass-fail` as a whole process, beside importing `scipy.stats`",
        "no longer",
        relative(
            partial(process, [Path(sys.executable).with_name("rdt"), "solve", NAME]),
            partial(process, [sys.executable, "-c", "import scipy.stats"]),
        ),
    )
    sets = [
        {"reliability": 0.9 + i / 1010, "confidence": 0.9, "max_failures": c}
        for i in range(100)
        for c in range(10)
    ]
    with tempfile.TemporaryDirectory() as folder:
        swept = partial(sweep.run, catalog.find(NAME), sets, Path(folder), 1, None)
        assert "1,000 of 1,000" in swept()
        yield (
            "A sweep of 1,000 pass/fail plans, beside `binomial.classical_plan` in a loop",
            "2 times as long",
            relative(swept, lambda: [binomial.classical_plan(**one) for one in sets]),
        )
