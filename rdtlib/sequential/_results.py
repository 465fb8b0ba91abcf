"""What the sequential plans share: their fields, their curves and their verdict."""

from functools import partial
from typing import Any

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats
from rdtlib._core._results import Sentence, TwoRisks, at_least, figure, listed, percent, plural
from rdtlib._numerics._search import meets
from rdtlib.sequential._boundaries import Boundaries

_MOST_ENTRIES_IN_WORDS = 10  # a longer boundary is easier to read as a table
_MOST_LEVELS_IN_WORDS = 5
USUAL_CAP = 1.5  # times the fixed plan, if no cap is given; `why_cap` says so in words


class Performance(Sentence):
    """What a plan does to products at some true `levels`: reliabilities, or MTBFs.

    Attributes
    ----------
    accepted, mean_length : tuple of float
        At each level, the chance of acceptance, and the mean of the units or time that it takes.
    """

    levels: tuple[float, ...]
    accepted: tuple[float, ...]
    mean_length: tuple[float, ...]

    def _describe(self) -> str:
        rows = zip(self.levels, self.accepted, self.mean_length, strict=True)
        said = [
            f"At {x:,.6g}, {percent(p)} are accepted, after {n:,.5g} on average."
            for x, p, n in rows
        ]
        more = len(said) - _MOST_LEVELS_IN_WORDS
        if more > 0:
            said[_MOST_LEVELS_IN_WORDS:] = [f"There are {more:,} more levels."]
        return " ".join(said)

    @classmethod
    def of(cls, levels: tuple[float, ...], found: tuple[Floats, Floats, Floats]) -> "Performance":
        """From the chances of acceptance and rejection, and the lengths.

        :meta private:
        """
        return cls(
            levels=levels, accepted=tuple(found[0].tolist()), mean_length=tuple(found[2].tolist())
        )


class SequentialVerdict(Sentence):
    """What to do after so many `failures`, with so much `progress` in units or in time.

    Attributes
    ----------
    decision : str
        "accept", "reject" or "test". It is "undecided" if the results went on past a boundary, and
        their order, which was not given, could have made that boundary a rejection.
    more : float
        The further units or time, with no failure, that bring the next decision.
    followed : bool
        False if the results went on past a boundary.
    ended_at : tuple or None
        If so, and their order was given: the progress and the failures at which the plan ended.
    """

    decision: str
    more: float
    progress: float
    failures: int
    followed: bool
    ended_at: tuple[float, int] | None = None
    _unit: str = "units"
    _in_order: bool = False
    _order_matters: bool = False  # whether these counts would be a rejection in some other order

    def _grounds(self) -> str:
        """The results alone, for a worksheet that has cause not to give the plan's decision."""
        return f"The results are {self._place(self.progress, self.failures)}."

    def _describe(self) -> str:
        said = f"With {self._place(self.progress, self.failures)}, {self._next_step()}"
        if self.ended_at:
            return (
                f"{said} The results went on past a boundary: the plan ended the test with "
                f"{self._place(*self.ended_at)}, and what came later does not count."
            )
        if not self.followed:
            return (
                f"{said} These results went on past a boundary, so the plan would have ended "
                "sooner. Only the first boundary reached counts. Say when each failure came "
                "(failed_at) to find it."
            )
        if self.failures and not self._in_order:
            return f"{said} This assumes that no boundary was reached before."
        return said

    def _next_step(self) -> str:
        if self.decision == "undecided":
            return "the test is undecided."
        if self.decision != "test":
            return f"{self.decision} the product."
        if self._unit == "time":
            return f"go on. Accept after a further {at_least(self.more)} with no failure."
        if self._unit == "batches":
            return f"go on. Test {self.more:,} more, to end the batch."
        return f"go on. Accept if {self.more:,} more pass."

    def _place(self, progress: float, failures: int) -> str:
        """A point of the test, as a phrase."""
        if self._unit == "time":
            return f"{plural(failures, 'failure')} in a total time of {progress:,.10g}"
        return f"{plural(failures, 'failure')} among {progress:,} tested"


class SequentialRisks(TwoRisks):
    """What every sequential plan has besides its rule."""

    mean_if_acceptable: float
    mean_if_rejectable: float

    @property
    def mean_length(self) -> float:
        """The mean of the units or time that the test takes, averaged over the two levels."""
        return (self.mean_if_acceptable + self.mean_if_rejectable) / 2

    def _keeps(self, limits: tuple[float, float]) -> bool:
        """Whether the producer's and the consumer's risk are within these limits."""
        return bool(meets(self.producer_risk, limits[0]) and meets(self.consumer_risk, limits[1]))

    def _outcomes(self, good: str, bad: str, unit: str = "") -> str:
        """The risks and the mean lengths in words, from phrases for the two levels."""
        risks = self._risks(
            "A product with {good} is rejected {producer} of the time",
            "One with {bad} is accepted {consumer} of the time",
            good=good,
            bad=bad,
        )
        first, second = (
            figure(float(f"{mean:.4g}"))
            for mean in (self.mean_if_acceptable, self.mean_if_rejectable)
        )
        return (
            f"{risks} On average the test takes {first}{unit} for the first, and {second} for the "
            "second."
        )


def risk_fields(
    found: tuple[Floats, Floats, Floats], limits: tuple[float, float] | None = None
) -> dict[str, Any]:
    """The fields of `SequentialRisks`, from the performance at the good level and at the bad."""
    accepted, rejected, length = (one.tolist() for one in found)
    return {
        "producer_risk": rejected[0],
        "consumer_risk": accepted[1],
        "producer_risk_limit": None if limits is None else limits[0],
        "consumer_risk_limit": None if limits is None else limits[1],
        "mean_if_acceptable": length[0],
        "mean_if_rejectable": length[1],
    }


def why_cap(clipped: bool) -> str:
    """The sentence on a cap that was not given, with the space before it."""
    chosen = "the limit of the search" if clipped else "half as much again as the fixed plan"
    return f" No cap was given, so it is {chosen}."


def is_abridged(rule: Boundaries) -> bool:
    """Whether `steps` leaves some of the boundaries to the plan's table."""
    # The rejections are never the longer list, because nothing is rejected without a failure.
    return len(rule.accept) > _MOST_ENTRIES_IN_WORDS


def steps(rule: Boundaries) -> str:
    """The two boundaries in words. Of a long one, only the first entries and the last are given."""
    unit = "unit " if rule.whole else ""
    accepts = [f"{at:,.10g} with {r}" for r, at in enumerate(rule.accept)]
    rejects = [f"{r} by {unit}{at:,.10g}" for r, at in enumerate(rule.reject[:-1]) if at]
    rejects.append(f"{len(rule.accept)} at any point")

    # The noun follows the last count, which is 1 when there are two entries.
    noun = "failure" if len(accepts) == 2 else "failures"
    *earlier, last = _abridged(rejects)
    rejections = f"{', '.join(earlier)}, or {last}" if earlier else last
    return (
        f"Accept on reaching {unit}{listed(_abridged(accepts))} {noun}. "
        f"Reject on failure number {rejections}."
    )


def _abridged(entries: list[str]) -> list[str]:
    if len(entries) <= _MOST_ENTRIES_IN_WORDS:
        return entries
    return [*entries[:3], f"as its table shows up to {entries[-1]}"]


def order(failed_at: object, failures: int, progress: float, whole: bool) -> tuple[Any, ...] | None:
    """When the failures came, checked and in order; None if there were some and it is unknown."""
    if failed_at is None:
        return None if failures else ()
    check = partial(_checks.count, least=1) if whole else _checks.positive
    came = tuple(sorted(_checks.each("failed_at", failed_at, check, least=0)))
    repeats_a_unit = whole and len(set(came)) < len(came)
    if len(came) != failures or max(came, default=0) > progress or repeats_a_unit:
        kind = "the numbers of different units" if whole else "total times"
        rule = f"it must hold {failures:,} of {kind}, up to {progress:,.10g}."
        _checks.refuse("failed_at", failed_at, rule)
    return came


def earliest(failures: int, progress: float, whole: bool) -> tuple[Any, ...]:
    """The worst order of some results, in which every failure comes as early as it can.

    If that order reaches no boundary of rejection, then no order does.
    """
    if whole:
        return tuple(range(1, failures + 1))
    return (progress * 1e-12,) * failures


def verdict(
    rule: Boundaries, progress: float, failures: int, failed_at: object
) -> SequentialVerdict:
    """Judge the results so far. If their order is known, the first boundary reached decides."""
    came = order(failed_at, failures, progress, rule.whole)
    here = (progress, failures)
    if came is None:
        end = here
        followed = rule.reachable(progress, failures)
    else:
        end = rule.end(progress, came)
        followed = end == here
    decision = rule.decision(*end)
    order_matters = False
    if came is None and decision != "reject":
        worst_end = rule.end(progress, earliest(failures, progress, rule.whole))
        order_matters = rule.decision(*worst_end) == "reject"
    more = rule.accept[failures] - progress if decision == "test" else 0
    return SequentialVerdict(
        decision="undecided" if order_matters and not followed else decision,
        more=more,
        progress=progress,
        failures=failures,
        followed=followed,
        ended_at=None if end == here else end,
        _unit="units" if rule.whole else "time",
        _in_order=came is not None,
        _order_matters=order_matters,
    )
