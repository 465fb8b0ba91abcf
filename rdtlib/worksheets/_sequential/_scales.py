"""The two scales on which a sequential test runs: units tested, and total time."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from rdtlib import binomial, exponential
from rdtlib._core._arrays import Floats
from rdtlib._core._results import Sentence, stated
from rdtlib.sequential import _mtbf, _pass_fail
from rdtlib.worksheets._engine import working
from rdtlib.worksheets._engine.formulas import call, number
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.quantities import Unit
from rdtlib.worksheets._sequential._parameters import MTBFS, RELIABILITIES, TESTED, TOTAL_TIME
from rdtlib.worksheets._shared import planning


class FixedTest(NamedTuple):
    """A test of fixed length, to compare a sequential one with."""

    length: float
    max_failures: int


class Scale(ABC):
    """All in which a count of units differs from a time, for a sequential test's report.

    Attributes
    ----------
    LEVELS, PROGRESS
        The parameters for the good and the bad product, and for how far the test has got.
    LEVELS_KEYWORD : str
        What a plan's operating characteristic calls its levels.
    """

    IN_UNITS: ClassVar[bool]
    LEVELS: ClassVar[tuple[Parameter[float], Parameter[float]]]
    PROGRESS: ClassVar[Parameter[float]]
    LEVELS_KEYWORD: ClassVar[str]
    UNIT: ClassVar[Unit]
    LEVEL_NAME: ClassVar[str]
    LENGTH_NAME: ClassVar[str]
    SHORT_LENGTH_NAME: ClassVar[str]
    RECORD_COLUMN: ClassVar[str]
    COUNT_DISTRIBUTION: ClassVar[str]
    ASSUMPTION: ClassVar[str]
    FIXED_WORKSHEET: ClassVar[str]

    @abstractmethod
    def bound(self, progress: float, failures: int, confidence: float) -> Sentence:
        """What so many failures would show in a test of this fixed length."""

    @abstractmethod
    def failure_rates(self, levels: Sequence[float] | Floats) -> Floats:
        """The failures to expect for each unit or each unit of time, at these levels."""

    @abstractmethod
    def span(self, good: float, bad: float) -> Floats:
        """The levels at which to draw a curve that takes in these two."""

    @abstractmethod
    def fixed_test(self, levels: tuple[float, float], risks: tuple[float, float]) -> FixedTest:
        """The shortest test of fixed length that keeps the producer's and consumer's `risks`."""

    @abstractmethod
    def named(self, level: float) -> str:
        """A level in words, to follow "a product with"."""

    @abstractmethod
    def chance(self, level: float, place: float, failures: int) -> str:
        """The formula for the probability of exactly so many failures by that place."""


class InUnits(Scale):
    """Each unit works or fails, and the levels are reliabilities."""

    IN_UNITS = True
    LEVELS = RELIABILITIES
    PROGRESS = TESTED
    LEVELS_KEYWORD = "reliabilities"
    UNIT = Unit.COUNT
    LEVEL_NAME = "reliability"
    LENGTH_NAME = "units tested"
    SHORT_LENGTH_NAME = "units"
    RECORD_COLUMN = "Units so far"
    COUNT_DISTRIBUTION = "binomial"
    ASSUMPTION = working.RANDOM_SAMPLE
    FIXED_WORKSHEET = "plan-pass-fail"

    def bound(self, progress: float, failures: int, confidence: float) -> Sentence:
        return binomial.demonstrated(units=int(progress), failures=failures, confidence=confidence)

    def failure_rates(self, levels: Sequence[float] | Floats) -> Floats:
        return 1 - np.array(levels, dtype=np.float64)

    def span(self, good: float, bad: float) -> Floats:
        return planning.reliabilities_around(bad, points=41)

    def fixed_test(self, levels: tuple[float, float], risks: tuple[float, float]) -> FixedTest:
        plan = _pass_fail.fixed_plan(levels, risks)
        return FixedTest(plan.units, plan.max_failures)

    def named(self, level: float) -> str:
        return f"a reliability of {stated(level)}"

    def chance(self, level: float, place: float, failures: int) -> str:
        return call("BINOM.DIST", failures, place, 1 - level, "FALSE")


class InTime(Scale):
    """Failures come at a constant rate, and the levels are MTBFs."""

    IN_UNITS = False
    LEVELS = MTBFS
    PROGRESS = TOTAL_TIME
    LEVELS_KEYWORD = "mtbfs"
    UNIT = Unit.TIME
    LEVEL_NAME = "MTBF"
    LENGTH_NAME = "total time"
    SHORT_LENGTH_NAME = "total time"
    RECORD_COLUMN = "Total time"
    COUNT_DISTRIBUTION = "Poisson"
    ASSUMPTION = "The failure rate is constant, and failed units are replaced."
    FIXED_WORKSHEET = "plan-mtbf"

    def bound(self, progress: float, failures: int, confidence: float) -> Sentence:
        return exponential.demonstrated(
            total_time=progress, failures=failures, confidence=confidence
        )

    def failure_rates(self, levels: Sequence[float] | Floats) -> Floats:
        return 1 / np.array(levels, dtype=np.float64)

    def span(self, good: float, bad: float) -> Floats:
        return np.linspace(0.3 * bad, 1.5 * good, 41)

    def fixed_test(self, levels: tuple[float, float], risks: tuple[float, float]) -> FixedTest:
        plan = _mtbf.fixed_plan(levels, risks)
        return FixedTest(plan.duration, plan.max_failures)

    def named(self, level: float) -> str:
        return f"an MTBF of {level:,.10g}"

    def chance(self, level: float, place: float, failures: int) -> str:
        return call("POISSON.DIST", failures, f"{number(place)} / {number(level)}", "FALSE")
