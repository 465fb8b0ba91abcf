"""Reading a sample from a file, a list or a summary, and checking it against the other inputs."""

import re
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._results import listed
from rdtlib.worksheets._engine.findings import Doubt, Findings
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._measured._parameters import (
    LOWER_LIMIT,
    MEAN,
    RESULTS_FILE,
    SD,
    UNITS,
    UPPER_LIMIT,
    VALUES,
)
from rdtlib.worksheets._measured._sample import Sample
from rdtlib.worksheets._shared import conflict, files

if TYPE_CHECKING:
    from rdtlib.history import Measurements

# The words by which the header of a file's column tells which limit it holds.
_SIDES = {LOWER_LIMIT: "lsl|low|min", UPPER_LIMIT: "usl|upper|high|max"}


def read_sample(inputs: Inputs, findings: Findings, known_sd: bool) -> Sample | None:
    """The sample in whichever form it was given, or None if the test has not been run."""
    name = "Simulated value" if inputs.example else "Value"
    form = inputs.which(VALUES, RESULTS_FILE, MEAN)
    if form is MEAN:
        return _from_summary(inputs, name, known_sd)
    if form is RESULTS_FILE:
        from rdtlib import history  # slow to load

        found = files.read(inputs, RESULTS_FILE, history.measurements)
        findings.read.append(str(found))
        _compare_limits(inputs, findings, found)
        values, name = np.array(found.values), found.name
    elif listed_values := inputs.optional(VALUES):
        values = np.array(listed_values)
    else:
        return None

    if inputs.example:
        findings.note("The example's values are simulated.")
    if known_sd:
        return Sample(values, inputs.need(SD), name)
    if values.min() == values.max():
        rule = "a spread needs at least two that differ. Measure more finely, or give a known sd."
        _checks.refuse("values", values, rule)
    return Sample(values, float(values.std(ddof=1)), name)


def _from_summary(inputs: Inputs, name: str, known_sd: bool) -> Sample:
    """Evenly spaced stand-ins, with the mean and the standard deviation that were given."""
    fewest = 1 if known_sd else 2
    units = _checks.count("units", inputs.need(UNITS), fewest, _checks.MOST_ROWS)
    sd = inputs.need(SD)
    steps = np.arange(units) - (units - 1) / 2
    if units > 1:
        steps /= steps.std(ddof=1)
    return Sample(inputs.need(MEAN) + sd * steps, sd, name, real=False)


def _compare_limits(inputs: Inputs, findings: Findings, found: "Measurements") -> None:
    """Only the limits that were given are used, so a file that holds others puts them in doubt."""
    others = []
    for header, numbers in found.limits:
        sides = [limit for limit, words in _SIDES.items() if re.search(words, header, re.I)]
        given = {inputs.optional(limit) for limit in sides or _SIDES}
        if not numbers:
            others.append(f"'{header}'")
        elif not given.issuperset(numbers):
            others.append(f"'{header}' ({listed(f'{one:.12g}' for one in numbers[:4])})")
    if others:
        findings.note(
            f"The file's {listed(others)} may hold limits that you did not give. Only lower_limit "
            "and upper_limit are used. Give them there, or have results_columns ignore the column."
        )
        findings.object_to_pass(
            Doubt.INCOMPLETE_INPUT,
            "The file may set other limits than those that were given. Settle which ones apply.",
            either_way=True,
        )


def spread_caution(sample: Sample) -> str:
    """The caution that the values spread otherwise than their known standard deviation has them."""
    freedom = sample.size - 1
    if not sample.real or freedom < 1:
        return ""
    own = float(sample.values.std(ddof=1))
    wider = float(special.chdtrc(freedom, freedom * (own / sample.sd) ** 2))
    warning = conflict.warning("values", "known sd", conflict.Tails(wider, 1 - wider))
    if not warning:
        return ""
    return f"The values' own standard deviation is {own:.4g}, not {sample.sd:g}. {warning}"
