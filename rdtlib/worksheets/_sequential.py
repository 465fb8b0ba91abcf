"""plan-sequential."""

import contextlib
import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from rdtlib import sequential
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import at_least, figure, percent
from rdtlib.sequential import _mtbf, _pass_fail, _wald
from rdtlib.sequential._batches import BatchPlan
from rdtlib.sequential._boundaries import Boundaries
from rdtlib.worksheets._inputs import Inputs
from rdtlib.worksheets._sequential_parameters import PARAMETERS, TIMED
from rdtlib.worksheets._sheet import Chart, Curve, Risks, Table, Worksheet

# For each kind of test: the parameters of a given plan, the call for that, and the search.
_KINDS: dict[str, tuple[tuple[str, ...], Any, Any]] = {
    "mtbf": (("accept_times", "reject_times"), sequential.mtbf_risks, sequential.mtbf_plan),
    "batches": (
        ("units", "max_failures", "reject_failures"),
        sequential.batch_risks,
        sequential.double_plan,
    ),
    "pass-fail": (
        ("accept_at", "reject_at"),
        sequential.pass_fail_risks,
        sequential.pass_fail_plan,
    ),
}
_PARTIES = ("producer_risk", "consumer_risk")
_MOST_COMPARED = 1000  # failures of the fixed plan


class Sheet(Worksheet):
    """A test that stops as soon as the evidence is in."""

    PARAMETERS = PARAMETERS
    REQUIREMENT = _PARTIES

    def take(self, inputs: Inputs) -> None:
        timed = any(
            inputs.given(key) for key, one in PARAMETERS.items() if one.only.startswith(TIMED)
        )
        batched = any(map(inputs.given, _KINDS["batches"][0]))
        self.find = inputs.assume(
            "find", "mtbf" if timed else "batches" if batched else "pass-fail"
        )
        self.timed, lists = self.find == "mtbf", _KINDS[self.find][0]
        names = [f"{name}{'_mtbf' * self.timed}" for name in ("acceptable", "rejectable")]
        self.levels: dict[str, Any] = {key: inputs.check(key) for key in names}
        self.given: dict[str, Any] = {}
        if any(map(inputs.given, lists)):
            self.given = {key: inputs.check(key) for key in lists[:2]}
            self.given |= {key: inputs.optional(key) for key in lists[2:]}
        self.asked = {
            key: inputs.check(key) for key in _PARTIES if inputs.given(key) or not self.given
        }
        if not self.given and self.find != "batches":
            cap = "max_time" if self.timed else "max_units"
            self.asked[cap] = inputs.optional(cap)
        elif not self.given:
            self.asked["reject_early"] = inputs.check("reject_early")
        self.seen: dict[str, Any] = {}
        progress = "total_time" if self.timed else "tested"
        if any(map(inputs.given, (progress, "failures", "failed_at"))):
            came = inputs.stated("failed_at") if inputs.get("failed_at") != [] else ()
            failures = (
                inputs.check("failures") if came is None or inputs.given("failures") else len(came)
            )
            self.seen = {progress: inputs.check(progress), "failures": failures, "failed_at": came}

    def solve(self) -> None:
        _, evaluate, search = _KINDS[self.find]
        if self.given:
            self.plan = evaluate(**self.given, **self.levels)
            for key, limit in self.asked.items():
                remedy = "Leave the boundaries out, for a plan that does."
                self.remark_on_limit(
                    key.removesuffix("_risk"), getattr(self.plan, key), limit, remedy
                )
        else:
            quiet = {"progress": self.progress} if self.find == "pass-fail" else {}
            self.plan = search(**self.levels, **self.asked, **quiet)
        if self.seen:
            self.verdict = self.plan.verdict(**self.seen)
        if fixed := self._fixed():
            length = fixed.duration if self.timed else fixed.units
            self.plan_fields["fixed_length"] = length
            self.plan_remarks.append(
                f"A fixed test "
                f"{'with no higher risks' if self.given else 'within the same limits'} takes "
                f"{at_least(length)}."
            )

    @property
    def _limits(self) -> tuple[float, float]:
        """Those at which other plans are compared: for a given plan, the risks that it has."""
        alpha, beta = (
            getattr(self.plan, key) if self.given else self.asked[key] for key in _PARTIES
        )
        return alpha, beta

    def _fixed(self) -> Any:
        if not (min(self._limits) > 1e-12 and sum(self._limits) < 1):
            return None
        good, bad = self.levels.values()
        with contextlib.suppress(NoPlanError):
            return (_mtbf if self.timed else _pass_fail).fixed_plan((good, bad), self._limits)

    def _rates(self, levels: Any) -> Any:
        return 1 / np.array(levels) if self.timed else 1 - np.array(levels)

    @cached_property
    def _compared(self) -> tuple[Any, dict[str, tuple[Any, Any, str]]]:
        """Levels, the good and the bad last; and by plan, acceptance, mean length and longest."""
        good, bad = self.levels.values()
        low, high = (0.3 * bad, 1.5 * good) if self.timed else (max(1 - 1.6 * (1 - bad), 0), 1)
        x = np.r_[np.linspace(low, high, 41), good, bad]
        own = self.plan.operating_characteristic(**{"mtbfs" if self.timed else "reliabilities": x})
        longest = sum(self.plan.units) if self.find == "batches" else self.plan._rule.accept[-1]
        plans = {"This plan": (own.accepted, own.mean_length, figure(longest))}
        if fixed := self._fixed():
            length, rows = fixed.duration if self.timed else fixed.units, fixed.max_failures + 1
            whole = Boundaries((length,) * rows, (0,) * rows + (length,), not self.timed)
            if rows <= _MOST_COMPARED:
                plans["Fixed"] = (
                    whole.performance(self._rates(x))[0],
                    0 * x + length,
                    at_least(length),
                )
                rates = self._rates([good, bad])
                wald = _wald.boundaries(rates[0], rates[1], self._limits, not self.timed)
                plans["Wald's"] = *wald.performance(self._rates(x))[::2], "no limit"
        return x, plans

    def plots(self) -> list[Chart | Table]:
        plan, unit = self.plan, "Total time" if self.timed else "Units tested"
        if isinstance(plan, BatchPlan):
            parts = zip(
                plan.units,
                np.cumsum(plan.units),
                plan.max_failures,
                plan.reject_failures,
                strict=True,
            )
            rows = {
                str(i): {
                    "Units": f"{n:,}",
                    "In all": f"{total:,}",
                    "Accept with at most": str(c) if c >= 0 else "–",
                    "Reject with": str(r),
                }
                for i, (n, total, c, r) in enumerate(parts, 1)
                if n
            }
            return [Table("After each batch, count the failures in all.", "Batch", rows)]
        accept, reject = plan._rule.accept, plan._rule.reject
        rows = {
            str(r): {
                "Reject if it comes by": f"{no:,.10g}" if no else "–",
                "Accept on reaching": f"{yes:,.10g}" if yes else "–",
            }
            for r, (no, yes) in enumerate(zip(reject, (*accept, 0), strict=True))
        }
        path: list[tuple[float, int]] = []
        if self.seen:
            came = self.seen["failed_at"]
            path = [] if came is None else [(0, 0), *zip(sorted(came), itertools.count(1))]
            path.append((self.verdict.progress, self.verdict.failures))
        note = f"Both columns are in {unit.lower()}."
        return [
            Chart(unit, accept, reject, path),
            Table("The same boundaries, by the number of the last failure.", "Failure", rows, note),
        ]

    def _curve(self, part: int, caption: str, ylabel: str) -> Curve:
        x, plans = self._compared
        curves = {label: one[part][:-2] for label, one in plans.items()}
        marks = {"Rejectable": x[-1], "Acceptable": x[-2]}
        return Curve(
            f"True {'MTBF' if self.timed else 'reliability'}",
            x[:-2],
            curves,
            marks,
            caption,
            ylabel,
        )

    def risks(self) -> tuple[Risks, Curve]:
        rows = {
            "Producer's": (
                self.plan.producer_risk,
                "The chance of rejecting an acceptable product.",
            ),
            "Consumer's": (self.plan.consumer_risk, "The chance of accepting a rejectable one."),
        }
        return rows, self._curve(0, "The operating characteristic.", "Chance of passing")

    def alternatives(self) -> Iterator[Table | Curve]:
        rows = {
            label: {
                "Producer's risk": percent(1 - accepted[-2]),
                "Consumer's risk": percent(accepted[-1]),
                "Mean if good": figure(float(f"{length[-2]:.4g}")),
                "Mean if bad": figure(float(f"{length[-1]:.4g}")),
                "Longest": longest,
            }
            for label, (accepted, length, longest) in self._compared[1].items()
        }
        note = (
            "Wald's plan takes its boundaries from the limits by an approximation. All risks shown "
            "are the true ones."
        )
        yield Table(
            f"Beside other plans, in {'total time' if self.timed else 'units'}.",
            "Plan",
            rows,
            note * (len(rows) > 1),
        )
        caption = "The test takes longest for a product between the two levels."
        yield self._curve(1, caption, f"Mean {'total time' if self.timed else 'units tested'}")
