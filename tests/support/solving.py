"""Short ways to ask a planning worksheet, named without its `plan-`."""

from rdtlib import worksheets
from rdtlib.worksheets import _registry


def solve(name, **values):
    return worksheets.solve(f"plan-{name}", **values)


def example(name, key):
    return _registry.find(f"plan-{name}").PARAMETERS[key].example


def verdict(name, **values):
    return worksheets.solve(f"plan-{name}", **values).verdict
