"""Your own problem: a worksheet's parameters in, and its answer out.

`rdt list NAME` shows a worksheet's parameters. One that is None is not given. A value that is
given is used or refused, and the answer lists those that were assumed.
"""

from rdtlib.worksheets._engine.answer import Answer
from rdtlib.worksheets._engine.registry import solve

__all__ = ["Answer", "solve"]
