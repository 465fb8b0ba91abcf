"""The two boundaries of a sequential test, what they do to any product, and their verdict.

Progress is units tested or time on test. The failures are then binomial or Poisson, and nothing
else differs between the two.
"""

import bisect
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._errors import Fault, InputError

MOST_FAILURES = 2_000
_PRINTED = 6e-10  # a time that is copied from a plan has ten digits


@dataclass(frozen=True)
class Boundaries:
    """With r failures, accept once progress reaches `accept[r]`.

    Reject if failure r comes by `reject[r]`. That list is one longer, and its last always does.
    """

    accept: tuple[float, ...]
    reject: tuple[float, ...]
    whole: bool  # whether progress is in units

    @classmethod
    def checked(
        cls, names: tuple[str, str], accept: object, reject: object, whole: bool
    ) -> "Boundaries":
        """Boundaries from a user's two lists, in which 0 or None stands for no entry."""
        yes = _entries(names[0], accept, whole)
        no = _entries(names[1], reject, whole)
        while len(yes) > 1 and not yes[-1]:
            yes.pop()
        for r in reversed(range(len(yes) - 1)):  # what accepts one more failure accepts these too
            if not yes[r]:
                yes[r] = yes[r + 1]
        if not yes[0] or yes != sorted(yes):
            _checks.refuse(names[0], yes, "it must have an entry above 0, and never fall.")
        if no[0]:
            _checks.refuse(names[1], no, "its first entry is for no failures, and must be 0.")
        if len(no) <= len(yes) or no[len(yes)] < yes[-1]:
            raise InputError(
                f"The plan does not say what follows failure number {len(yes)}: {names[0]} has no "
                f"entry for it, so entry {len(yes)} of {names[1]}, counted from 0, must be at "
                f"least {yes[-1]:,.10g}.",
                parameter=names[1],
                _fault=Fault(related=(names[0],)),
            )
        return cls.tidied(yes, no, whole)

    @classmethod
    def tidied(cls, accept: Sequence[float], reject: Sequence[float], whole: bool) -> "Boundaries":
        """Boundaries from two lists, without the rows that no test can reach."""
        # Failure r always rejects if it cannot come later than `reject[r]`, because the test
        # would have been accepted by then.
        rows = 1
        while rows < len(accept) and reject[rows] < accept[rows - 1]:
            rows += 1
        return cls(tuple(accept[:rows]), (*reject[:rows], accept[rows - 1]), whole)

    def performance(self, rates: Floats) -> tuple[Floats, Floats, Floats]:
        """The chances of acceptance and of rejection, and the mean length, at each failure rate.

        Between two entries neither boundary moves, so the failures there have a known distribution.
        """
        rates = np.maximum(rates, 1e-200)[:, None]
        latest = np.maximum.accumulate(self.reject).tolist()
        accepted, rejected, length = np.zeros((3, len(rates)))
        # The chance that the test is still running at `now`, by failures from the `fewest`.
        alive = np.ones((len(rates), 1))
        fewest = 0
        now = 0.0
        for then in sorted({*self.accept, *self.reject} - {0}):
            width = bisect.bisect_left(latest, then) - fewest  # the counts that do not reject
            more = self._at_least(np.arange(1, width + 1), then - now, rates)
            # A count lasts, on average, the chance of leaving it over the rate.
            lasting = (more.cumsum(axis=1) / rates)[:, ::-1]
            rejected += (alive * more[:, ::-1][:, : alive.shape[1]]).sum(axis=1)
            length += (alive * lasting[:, : alive.shape[1]]).sum(axis=1)
            steps = np.c_[self._none(then - now, rates), -np.diff(more)]
            after = np.zeros(steps.shape)
            for count, chance in enumerate(alive.T):
                after[:, count:] += chance[:, None] * steps[:, : width - count]
            done = bisect.bisect_right(self.accept, then) - fewest
            accepted += after[:, :done].sum(axis=1)
            alive = after[:, done:]
            fewest += done
            now = then
            if not alive.size or alive.sum() < 1e-18:
                break
        return accepted.clip(0, 1), rejected.clip(0, 1), length

    def _at_least(self, counts: Ints, span: float, rates: Floats) -> Floats:
        """The chance of at least each count of failures in a `span` of progress, at each rate."""
        if not self.whole:
            return np.asarray(special.gammainc(counts, rates * span))
        return np.where(
            counts <= span, special.betainc(counts, np.maximum(span - counts + 1, 1), rates), 0
        )

    def _none(self, span: float, rates: Floats) -> Floats:
        """The chance of no failure in a `span` of progress, at each rate."""
        return np.asarray(np.exp(special.xlog1py(span, -rates) if self.whole else -rates * span))

    def decision(self, progress: float, failures: int) -> str:
        """Whether to "accept", "reject" or "test" at this point, however it was reached."""
        if failures >= len(self.accept) or (failures and progress <= self.reject[failures]):
            return "reject"
        return "accept" if progress >= self.accept[failures] * (1 - _PRINTED) else "test"

    def reachable(self, progress: float, failures: int) -> bool:
        """Whether a test that kept to the plan could stand here."""
        decision = self.decision(progress, failures)
        if decision == "reject":
            before = progress - 1 if self.whole else progress * (1 - 2 * _PRINTED)
            return self.decision(before, failures - 1) == "test"
        return decision == "test" or progress <= self.accept[failures] * (1 + _PRINTED)

    def end(self, progress: float, failed_at: Sequence[float]) -> tuple[float, int]:
        """Where the plan ended a test whose failures came then; or else where it stands."""
        for before, then in enumerate(failed_at):
            if self.accept[before] < then:
                return self.accept[before], before
            if self.decision(then, before + 1) == "reject":
                return then, before + 1
        return min(progress, self.accept[len(failed_at)]), len(failed_at)


def _entries(name: str, values: object, whole: bool) -> list[float]:
    """Check one of a user's two lists, and put 0 for None."""

    def entry(name: str, value: object) -> float:
        given = 0 if value is None else value
        return _checks.count(name, given) if whole else _checks.not_negative(name, given)

    return list(_checks.each(name, values, entry, most=MOST_FAILURES))
