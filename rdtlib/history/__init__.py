"""Earlier test results, from CSV, text and xlsx files as people save them.

Each reader takes the file's `path`, and accounts for every row and column. Its result says what
was read and what was left out. What could be read in two ways raises an `~rdtlib.InputError` that
shows the values, and the words for `columns` that settle it, such as ``{"failed": "cens"}``. The
page on input files lists them all.
"""

from rdtlib.history._demands import Demands, demands
from rdtlib.history._lives import Lives, lives
from rdtlib.history._log import FailureLog, failure_log
from rdtlib.history._measurements import Measurements, measurements
from rdtlib.history._systems import FailureLogs, failure_logs

__all__ = [
    "Demands",
    "FailureLog",
    "FailureLogs",
    "Lives",
    "Measurements",
    "demands",
    "failure_log",
    "failure_logs",
    "lives",
    "measurements",
]
