"""Holding every number in a result's fields and its sentence to a value worked out apart."""

import dataclasses
import itertools
import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, optimize

NUMBER = re.compile(r"(?<![\w.])(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?)(%?)")
COVERED = set()


def covers(*classes):
    COVERED.update(classes)
    return lambda test: test


def says(result, *truths):
    """These are all the numbers in its sentence, in order, and right to the digits shown."""
    shown = NUMBER.findall(str(result))
    assert len(shown) == len(truths), str(result)
    for (digits, percent), truth in zip(shown, truths, strict=True):
        value = Decimal(digits.replace(",", "")).scaleb(-2 * len(percent))
        # A sentence drops trailing zeros, so 5% may not stand for 5.4%.
        slack = min(0.5001 * 10.0 ** value.as_tuple().exponent, 0.005 * abs(truth))
        assert abs(float(value) - truth) <= slack, (digits, float(truth), str(result))


def only_if(condition, *values):
    """The values that a sentence states only under that condition."""
    return values if condition else ()


def holds(result, rel=1e-8, **truths):
    """These are all its numeric fields, with the inputs, but for any left at a default."""
    for field in dataclasses.fields(result):
        value = getattr(result, field.name)
        first = value[0] if isinstance(value, tuple) else value
        usual = field.default is not dataclasses.MISSING and value == field.default
        assert field.name in truths or usual or not isinstance(first, int | float), field.name
    for name, truth in truths.items():
        if isinstance(truth, float | Fraction | list | np.ndarray):
            truth = pytest.approx(np.array(truth, dtype=float), rel=rel, abs=1e-13, nan_ok=True)
        assert getattr(result, name) == truth, name


def rounded(value, digits, way=round):
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return way(round(value / unit, 6)) * unit


def up(value):
    return rounded(value, 5, math.ceil)


def down(value):
    return rounded(value, 5, math.floor)


def first(condition, start=1):
    return next(filter(condition, itertools.count(start)))


def root(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-13)


def mean_of(function, law, low, high):
    """The integral of a function against a density."""
    return integrate.quad(lambda x: function(x) * law.pdf(x), low, high, epsabs=1e-13)[0]
