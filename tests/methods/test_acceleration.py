"""Acceleration factors, against their formulas."""

import math

import pytest

from rdtlib import InputError, acceleration
from tests.support.result_checks import covers, holds, says

HEAT = dict(activation_energy=0.7, use_celsius=55, test_celsius=125)


@covers(acceleration.Acceleration)
def test_the_three_laws():
    heat = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    holds(found := acceleration.arrhenius(**HEAT), factor=heat, **HEAT)
    says(found, 0.7, 125, heat, 55)
    load = dict(exponent=2.5, use=4, test=9)
    holds(found := acceleration.inverse_power(**load), factor=1.5**5, **load)
    says(found, 2.5, 9, 1.5**5, 4)
    for scale in (1, 100):
        found = acceleration.peck(
            exponent=3, use_humidity=0.4 * scale, test_humidity=0.8 * scale, **HEAT
        )
        holds(found, factor=8 * heat, exponent=3, use=0.4, test=0.8, **HEAT)
        says(found, 0.7, 3, 125, 0.8, 8 * heat, 55, 0.4)


def test_conditions_on_the_wrong_scale_are_refused():
    with pytest.raises(InputError, match="both must be fractions"):
        acceleration.peck(exponent=3, use_humidity=0.4, test_humidity=85, **HEAT)
    with pytest.raises(InputError, match="kJ/mol"):
        acceleration.arrhenius(**HEAT | dict(activation_energy=67))
    with pytest.raises(InputError, match="absolute zero"):
        acceleration.arrhenius(**HEAT | dict(use_celsius=-300))
