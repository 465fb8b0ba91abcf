"""fit-life."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special

from rdtlib import life
from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import figure, no_more_than, plural, stated
from rdtlib._numerics import _lifetimes
from rdtlib.worksheets import _kinds
from rdtlib.worksheets._inputs import COLUMNS, TITLE, Inputs, Parameter
from rdtlib.worksheets._life_data import LifeData
from rdtlib.worksheets._sheet import Plot, Table, Worksheet, command

FEW = 20  # failures, below which likelihood-ratio bounds are noticeably too narrow
_MOST_SHOWN = 8  # stresses that are plotted and fitted one by one
_LISTS = "there is no history_file"
_PARAMETERS = {
    "title": TITLE,
    "history_file": Parameter(
        _kinds.FILE, "The lives, with any status, counts, inspection intervals and stress."
    ),
    "history_columns": COLUMNS,
    "distribution": Parameter(
        _kinds.choice(*_lifetimes.DISTRIBUTIONS),
        "The distribution of the lives.",
        "weibull",
        setting=True,
    ),
    "shape": Parameter(
        _kinds.POSITIVE,
        "The Weibull shape (for Weibayes), or the standard deviation of log life, if it is known.",
        setting=True,
    ),
    "reliability": Parameter(
        _kinds.PROBABILITY, "The share of units that outlast the life to report.", 0.9, setting=True
    ),
    "confidence": Parameter(_kinds.PROBABILITY, "The confidence of the bounds.", 0.9, setting=True),
    "model": Parameter(
        _kinds.choice("none", "arrhenius", "inverse-power"),
        "How life changes with the stress. Without it, temperatures follow Arrhenius's law.",
    ),
    "use_celsius": Parameter(
        _kinds.CELSIUS,
        "The temperature in use. Without it, the lowest tested.",
        only="the lives are at several temperatures, with the model arrhenius",
    ),
    "use_stress": Parameter(
        _kinds.POSITIVE_READING,
        "The stress in use. Without it, the lowest tested.",
        only="the lives are at several stresses, with the model inverse-power",
    ),
    "times": Parameter(
        _kinds.list_of(_kinds.TIME),
        "In place of a file: when each unit failed, or was taken off test. The example's are "
        "simulated.",
        # NumPy's 2000 * default_rng(1).weibull(2, 14), rounded, and stopped at 2400.
        [345, 679, 913, 960, 1111, 1211, 1412, 1485, 1748, 2041, 2072, 2400, 2400, 2400],
        own=True,
    ),
    "failed": Parameter(
        _kinds.list_of(_kinds.FAILED),
        "Whether each failed.",
        [True] * 11 + [False] * 3,
        own=True,
        absent="all true",
        only=_LISTS,
    ),
    "last_seen": Parameter(
        _kinds.list_of(_kinds.or_null(_kinds.SHARE)),
        "For each that was only found failed, when it was last seen working.",
        only=_LISTS,
    ),
    "celsius": Parameter(_kinds.list_of(_kinds.CELSIUS), "The temperature of each.", only=_LISTS),
    "stresses": Parameter(
        _kinds.list_of(_kinds.POSITIVE_READING), "Or its other stress.", only=_LISTS
    ),
}


class Sheet(Worksheet):
    """The distribution of earlier lives."""

    PARAMETERS = _PARAMETERS

    def take(self, inputs: Inputs) -> None:
        self.data = data = LifeData.given(self)
        self.distribution, self.shape = inputs.check("distribution"), inputs.optional("shape")
        self.goal = {key: inputs.check(key) for key in ("reliability", "confidence")}
        self.key = "celsius" if data.model == "arrhenius" else "stress"
        self.levels: list[float] = [] if data.levels is None else np.unique(data.levels).tolist()
        self.use: dict[str, Any] = {}
        if self.levels:
            self.use[self.key] = inputs.assume(f"use_{self.key}", self.levels[0])

    def solve(self) -> None:
        self.plan = fit = self.data.fit(self.distribution, self.shape)
        bounds = fit.bounds(confidence=self.goal["confidence"])
        self.life = fit.reliable_life(**self.goal, **self.use)
        self.plan_remarks += [str(bounds)] * bool(fit.failures) + [str(self.life)]
        self.plan_remarks += [f"Times are in {self.data.time_unit}."] * bool(self.data.time_unit)
        self.plan_fields = {"life": self.life.life, "life_lower": self.life.lower}
        self.plan_fields |= {
            f"{k}_bounds": v for k, v in vars(bounds).items() if isinstance(v, tuple)
        }
        if self.use:
            self.plan_fields["scale"] = fit.scale_at(**self.use)
        if fit.failures < FEW and self.life.method == "likelihood ratio":
            self.note(
                f"With only {plural(fit.failures, 'failure')}, these bounds are approximate, and "
                "tend to be too narrow."
            )
        self._note_ties()
        self.others = self._other_distributions()
        self._note_distribution()
        self.alone = {level: self._alone(level, self.shape) for level in self.levels[:50]}
        if self.levels:
            self._note_stresses()
        self.command = self._command()

    def _note_ties(self) -> None:
        lives, failures = self.data.lives, self.plan.failures
        times = len(np.unique(np.array(lives["times"])[np.array(lives["failed"] or True)]))
        if not lives["last_seen"] and failures >= 3 * times and 0 < times <= 20:
            self.note(
                f"The {failures:,} failures fall at only {plural(times, 'time')}. If those are "
                "inspections, taking them as exact overstates the shape and the early life. Give "
                "the inspection before each too: last_seen, or the columns lower and upper."
            )

    def _other_distributions(self) -> dict[str, life.LifeFit]:
        found = {self.distribution: self.plan}
        for name in _lifetimes.DISTRIBUTIONS if self.plan.failures else ():
            with contextlib.suppress(InputError):
                found.setdefault(name, self.data.fit(name, None))
        return found

    def _note_distribution(self) -> None:
        fit = self.plan
        if fit.known_shape and fit.failures:
            family = self.distribution.replace("exponential", "weibull")
            with contextlib.suppress(InputError):
                free = self.data.fit(family, None)
                if (chance := _chance(free.log_likelihood - fit.log_likelihood, 1)) < 0.01:
                    self.note(
                        f"The lives conflict with a shape of {fit.shape:g}: they give "
                        f"{free.shape:.4g} (likelihood-ratio test, p = {chance:.1g})."
                    )
        for name, other in () if fit.known_shape else self.others.items():
            if (gain := other.log_likelihood - fit.log_likelihood) > 2:
                best = other.reliable_life(**self.goal, **self.use).life
                self.note(
                    f"The {name.replace('w', 'W')} distribution fits better, by {gain:.3g} in log "
                    f"likelihood, and puts that life at {figure(best)}. Try distribution {name}."
                )

    def _alone(self, level: float, shape: float | None) -> life.LifeFit | None:
        try:
            return self.data.at(level).fit(self.distribution, shape)
        except InputError:
            return None

    def _note_stresses(self) -> None:
        fit, use = self.plan, self.use[self.key]
        failing = self.data.failing
        if (fit.activation_energy or fit.exponent or 0) <= 0:
            self.note("The fit has life rising with the stress. Check the stresses.")
        if not failing[0] <= use <= failing[-1]:
            self.note(
                f"Units failed only from {self._named(failing[0])} to {self._named(failing[-1])}. "
                f"The life at {self._named(use)} rests on the law holding that far, which the "
                "bounds take for granted."
            )
        fits = [one for one in self.alone.values() if one and one.failures]
        # A stress with no failure fits perfectly alone, and so adds nothing.
        freedom = (2 - fit.known_shape) * len(fits) - (3 - fit.known_shape)
        if len(fits) == len(failing) and freedom > 0:
            pooled = self.data.at(*failing).fit(self.distribution, self.shape)
            gain = sum(one.log_likelihood for one in fits) - pooled.log_likelihood
            if (chance := _chance(gain, freedom)) < 0.01:
                self.note(
                    f"The stresses do not share one law and one shape (likelihood-ratio test, p = "
                    f"{chance:.1g}). The highest may cause another kind of failure."
                )

    def _failures(self, level: float) -> int:
        lives = self.data.at(level).lives
        return len(lives["times"]) if lives["failed"] is None else int(lives["failed"].sum())

    def _named(self, level: float) -> str:
        return f"{level:g} °C" if self.key == "celsius" else f"stress {level:,.6g}"

    def _command(self) -> str:
        """A test of the life that these lives showed, with as many units, up to 30."""
        fit = self.plan
        target = (
            self.life.lower if 0 < self.life.lower < math.inf else min(self.data.lives["times"])
        )
        asked: dict[str, Any] = {"find": "duration-for-units", "units": min(fit.units, 30)}
        asked |= {"max_failures": 0, "life": float(f"{target:.3g}"), **self.goal}
        if fit.failures and asked["life"] < self.life.life < math.inf:
            lives = _lifetimes.Lifetimes(self.distribution, fit.shape)
            fitted = lives.survival(
                self.goal["reliability"], math.log(asked["life"] / self.life.life)
            )
            good = 1 - float(
                f"{1 - fitted:.3g}"
            )  # so that the plan says how often this product fails
            asked |= {"acceptable": good} if self.goal["reliability"] < good < 1 - 1e-9 else {}
        asked["distribution"] = self.distribution
        asked |= {"shape": float(f"{fit.shape:.4g}")} if self.distribution != "exponential" else {}
        slope = fit.activation_energy or fit.exponent or 0
        if 0 < slope <= (5 if self.key == "celsius" else math.inf):
            asked["activation_energy" if self.key == "celsius" else "exponent"] = float(
                f"{slope:.4g}"
            )
            asked |= {f"use_{self.key}": self.use[self.key], f"test_{self.key}": self.levels[-1]}
        return command("plan-pass-fail", asked)

    def plots(self) -> list[Plot]:
        fit, series = self.plan, dict[str, Any]()
        slope = _lifetimes.slope(self.distribution, fit.shape)
        shown = self.data.failing
        if not fit.failures or len(shown) > _MOST_SHOWN:
            return []
        places = {self._named(one): {self.key: one} for one in shown} or {"Failures": {}}
        points = {label: fit.plotting_positions(**at) for label, at in places.items()}
        shares = np.concatenate(
            [[1 - self.goal["reliability"], 0.5], *(y for _, y in points.values())]
        )
        ends = np.array([shares.min() / 1.5, 1 - (1 - shares.max()) / 1.5])
        if self.use and self.use[self.key] not in shown:
            places[f"{self._named(self.use[self.key])}, in use"] = self.use
        for label, at in places.items():
            line = fit.scale_at(**at) * np.exp(
                _lifetimes.standard(self.distribution, ends, 1 - ends) / slope
            )
            series[label] = (*points.get(label, ((), ())), line, ends)
        paper = self.distribution.replace("exponential", "weibull")
        unit = f" ({self.data.time_unit})" * bool(self.data.time_unit)
        caption = (
            f"{'Simulated lives' if self.inputs.example else 'The lives'} on "
            f"{paper.replace('w', 'W')} probability paper. The points assume no distribution; if "
            f"the model fits, they lie near its line."
        )
        return [Plot(f"Time{unit}", "Share failed", paper, series, caption)]

    def alternatives(self) -> Iterator[Table]:
        name = f"B{stated(_checks.complement(self.goal['reliability']))[:-1]} life"
        rows = {}
        for label, fit in self.others.items():
            found = fit.reliable_life(**self.goal, **self.use)
            rows[label.title()] = {
                "Shape": f"{fit.shape:.4g}{' (known)' * fit.known_shape}",
                "Log likelihood": f"{fit.log_likelihood:,.2f}",
                name: figure(found.life) if math.isfinite(found.life) else "–",
                "At least": no_more_than(found.lower),
            }
        note = (
            "A gap of under 2 in log likelihood is weak evidence. The lognormal shape is the "
            "standard deviation of log life."
        )
        yield Table("The same lives under each distribution.", "Distribution", rows, note)
        rows = {}
        for level, one in self.alone.items() if len(self.levels) <= _MOST_SHOWN else ():
            row = {
                "Units": f"{len(self.data.at(level).lives['times']):,}",
                "Failed": f"{self._failures(level):,}",
            }
            row["Scale by the law"] = figure(self.plan.scale_at(**{self.key: level}))
            if one and one.failures:
                row |= {"Scale alone": figure(one.scale or 0), "Shape alone": f"{one.shape:.4g}"}
            rows[self._named(level)] = row
        if rows:
            yield Table("Each stress fitted alone, where its lives allow it.", "Stress", rows)


def _chance(gain: float, freedom: int) -> float:
    """Of such a gain in log likelihood from so many more parameters, if they are not needed."""
    return float(special.chdtrc(freedom, 2 * max(gain, 0)))
