"""Reading the file that a parameter names."""

from collections.abc import Callable
from typing import Any, TypeVar

from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter

T = TypeVar("T")


def read(inputs: Inputs, file: Parameter[Any], reader: Callable[..., T]) -> T:
    """Call a reader of `rdtlib.history`, so that any refusal names this `file` and its columns."""
    from rdtlib.history._answers import known_as  # slow to load

    assert file.columns is not None
    with known_as(file.name, file.columns.name):
        return reader(inputs.unchecked(file), columns=inputs.unchecked(file.columns))
