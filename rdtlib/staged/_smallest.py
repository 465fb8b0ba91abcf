"""The smallest staged test, whose chart need not be a threshold on a ratio."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Bools, Ints, Numbers
from rdtlib._core._results import listed
from rdtlib.staged import _charts, _plans
from rdtlib.staged._outcomes import Model
from rdtlib.staged._test import StagedPlan, StagedVerdict

_MOST_ROWS_IN_WORDS = 31  # a longer chart is easier to read as a table


class SmallestPlan(StagedPlan):
    """A `StagedPlan` that may be given by its chart alone. Its `threshold` is then NaN.

    Attributes
    ----------
    allowed : tuple of int or None
        The values of `chart`, in its order, with -1 for none. None for a threshold test.
    proved : bool
        Whether no chart has fewer trials. If not, it is only the smallest found.
    fewest_possible, threshold_trials : int
        The trials below which there is surely no chart, and those that `plan` needs.
    """

    allowed: tuple[int, ...] | None
    proved: bool
    fewest_possible: int
    threshold_trials: int

    def _pass_rule(self) -> str:
        if self.allowed is None:
            return super()._pass_rule()
        if len(self.units) != 2 or len(self.allowed) > _MOST_ROWS_IN_WORDS:
            return "by its chart"
        most = [c for c in self.allowed if c >= 0]
        rule = (
            f"if, after {listed(range(len(most)))} failures in the first, the second has at most "
            f"{listed(most)} in turn"
        )
        if len(most) < len(self.allowed):
            rule += "; more in the first always fail"
        return rule

    def _how_small(self) -> str:
        if self.proved:
            said = (
                "It is proved smallest, of all charts with these shares in which a failure never "
                "helps."
            )
        else:
            said = f"It is the smallest found; none has under {self.fewest_possible:,} trials."
        if self.allowed is not None:
            said += f" A threshold test takes {self.threshold_trials:,}."
        return said

    def verdict(self, *, failures: Numbers) -> StagedVerdict:
        judged = super().verdict(failures=failures)
        if self.allowed is None:
            return judged
        *earlier, last = judged.failures
        return replace(judged, passed=bool(last <= self._grid[tuple(earlier)]))

    def chart(self) -> dict[tuple[int, ...], int | None]:
        if self.allowed is None:
            return super().chart()
        return {key: None if c < 0 else int(c) for key, c in np.ndenumerate(self._grid)}

    def pass_probability(self, *, reliabilities: Numbers) -> float:
        if self.allowed is None:
            return super().pass_probability(reliabilities=reliabilities)
        truth = _checks.each("reliabilities", reliabilities, _checks.fraction)
        _checks.same_length("stage", units=self.units, reliabilities=truth)
        passing = np.arange(self.units[-1] + 1) <= self._grid[..., None]
        return min(float(_charts.chances(self.units, truth)[passing].sum()), 1.0)

    @property
    def _grid(self) -> Ints:
        """The most failures that pass in the last stage, with an axis for each earlier stage."""
        return np.array(self.allowed).reshape([units + 1 for units in self.units[:-1]])


def smallest_plan(
    *,
    acceptable: float,
    rejectable: float,
    producer_risk: float,
    consumer_risk: float,
    shares: Numbers = (1, 1),
    weights: Numbers | None = None,
) -> SmallestPlan:
    """Find the fewest trials for which any sensible chart meets both risks.

    Parameters
    ----------
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    producer_risk, consumer_risk : float
        The limits on the two risks, as in `plan`.
    shares : sequence of float
        The relative sizes of the stages.
    weights : sequence of float or None
        The chances that a good product is so from each stage on. Without them, they are equal.

    Returns
    -------
    SmallestPlan
        The `units` of each stage, its `chart`, its risks, and whether it is `proved` smallest.

    Notes
    -----
    A threshold on the likelihood ratio is the best test for the risks that it has, but those come
    in steps. Another chart can fit between the steps, and so meet the limits with fewer trials.
    Each size is tried from the least that a test which draws lots would need, by an integer program
    over the charts in which a further failure never turns a fail into a pass. A size with over
    200,000 outcomes, or over 1,500 in doubt, or that takes over 2,000 branches, is left undecided.

    References
    ----------
    The model is that of Wu and Liu. The search is this project's own.

    Examples
    --------
    >>> plan = smallest_plan(acceptable=0.9, rejectable=0.6, producer_risk=0.05, consumer_risk=0.1)
    >>> plan.units, plan.proved, plan.threshold_trials
    ((13, 14), True, 29)
    """
    sizes = _checks.parts("shares", shares, _checks.positive)
    known = _plans.plan(
        acceptable=acceptable,
        rejectable=rejectable,
        producer_risk=producer_risk,
        consumer_risk=consumer_risk,
        shares=sizes,
        weights=weights,
    )
    model = known._model
    alpha, beta = float(producer_risk), float(consumer_risk)
    fields: dict[str, Any] = vars(known) | {"allowed": None}
    trials = sum(known.units)
    # No chart does with fewer trials than a lottery, and the threshold test is itself a chart. So
    # the answer lies between them, and is proved smallest if every size below it was ruled out.
    undecided = []
    for total in range(_plans.fewest_with_lottery(model, sizes, alpha, beta), trials):
        units = _plans.trials_by_stage(total, sizes)
        found = _charts.search(model, units, alpha, beta)
        if found.chart is not None:
            fields |= _chart_fields(model, units, found.chart)
            break
        if not found.impossible:
            undecided.append(total)
    fewest = min([*undecided, sum(fields["units"])])
    return SmallestPlan(
        proved=not undecided, fewest_possible=fewest, threshold_trials=trials, **fields
    )


def _chart_fields(model: Model, units: tuple[int, ...], chart: Bools) -> dict[str, Any]:
    """The fields in which a plan that accepts by this `chart` differs from the threshold test."""
    good, bad = _charts.if_good_and_bad(model, units)
    return {
        "units": units,
        "threshold": math.nan,
        "allowed": tuple(np.ravel(chart.sum(axis=-1) - 1).tolist()),
        "producer_risk": float(good[~chart].sum()),
        "consumer_risk": float(bad[chart].sum()),
    }
