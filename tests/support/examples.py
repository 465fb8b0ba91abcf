"""The call that a public function's docstring gives as its example."""

import doctest
import importlib
import inspect
import re
import sys
from unittest import mock

import numpy as np

from tests.support.public import PUBLIC


def example_call(name):
    """The keywords of the first call of the function in its own docstring's example."""
    function = PUBLIC[name]
    package, _, short_name = f"rdtlib.{name}".rpartition(".")
    watched = mock.Mock(wraps=function)
    # An example may call the function by its bare name, or through its package.
    namespace = vars(sys.modules[function.__module__]) | {short_name: watched}
    example = doctest.DocTestParser().get_doctest(function.__doc__ or "", namespace, name, None, 0)
    with mock.patch.object(importlib.import_module(package), short_name, watched):
        # Whether the example prints what it should is the business of its doctest.
        doctest.DocTestRunner(verbose=False).run(example, out=lambda report: None)
    assert watched.called, f"The docstring of {name} has no example that calls it."
    first = watched.call_args_list[0]
    signature = inspect.signature(function)
    given = signature.bind(*first.args, **first.kwargs).arguments
    return {
        key: as_declared(value, str(signature.parameters[key].annotation))
        for key, value in given.items()
    }


def as_declared(value, annotation):
    """The value with lists for its sequences, and with floats wherever no int is declared.

    The tests of bad input take an int for a count, but an example writes `mtbf=1000`.
    """
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [as_declared(one, annotation) for one in value]
    if type(value) is int and not re.search(r"\bint\b", annotation):
        return float(value)
    return value
