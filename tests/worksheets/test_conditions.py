"""Test conditions, and how much a plan depends on their constants."""

import math

import pytest

from rdtlib import InputError, exponential, worksheets
from tests.support.known_answers import OVEN


def test_the_plan_if_the_constants_are_a_fifth_lower():
    damp = dict(exponent=3, use_humidity=0.4, test_humidity=0.8)
    found = worksheets.solve("plan-mtbf", mtbf=1e6, max_failures=0, **OVEN, **damp)
    for note, factor in zip(found.notes, [77.645**0.8 * 8, 77.645 * 2**2.4], strict=True):
        time = float(note.split("total time of ")[1].split(", ")[0].replace(",", ""))
        assert time == pytest.approx(1e6 * math.log(10) / factor, rel=2e-4)
    load = dict(exponent=2, use_stress=5, test_stress=15)
    both = worksheets.solve("plan-mtbf", mtbf=1e6, **OVEN, **load).plan
    assert both.acceleration == pytest.approx(9 * 77.645, rel=1e-5)


@pytest.mark.parametrize("factor", [1e16, 1e-16])
def test_a_factor_past_the_limit_is_refused(factor):
    with pytest.raises(InputError, match="1e15") as refusal:
        worksheets.solve("plan-mtbf", acceleration=factor)
    assert refusal.value.parameter == "acceleration"
    with pytest.raises(InputError, match="1e15"):
        exponential.classical_plan(mtbf=1000, confidence=0.9, acceleration=factor)
