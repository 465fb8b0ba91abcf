"""Each paper's printed values, and the verdicts on them.

These packages are public so that a copy of a chapter keeps running. They need the `book` extra.
To plan a test, use the methods.
"""

from rdtlib.papers._ledger import Ledger
from rdtlib.papers._verdicts import Check, judge

__all__ = ["Check", "Ledger", "judge"]
