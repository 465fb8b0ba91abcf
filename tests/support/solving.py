"""Short ways to ask a planning worksheet, named without its `plan-`."""

from rdtlib import worksheets
from rdtlib.worksheets._engine import registry


def solve(name, **values):
    return worksheets.solve(f"plan-{name}", **values)


def example(name, key):
    return registry.find(f"plan-{name}").parameters[key].example


def verdict(name, **values):
    return worksheets.solve(f"plan-{name}", **values).verdict
