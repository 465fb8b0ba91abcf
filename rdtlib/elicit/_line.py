"""The uncertain straight line of log life against stress, from quartiles at three stresses.

At a distance x from the mean stress, the line has a variance of (sd * x - offset) ** 2 + least,
where sd is that of its slope. So only the curve in the three variances tells sd.
"""

import dataclasses
import math
from collections.abc import Sequence
from decimal import ROUND_DOWN, ROUND_UP, Context, Decimal
from functools import partial

import numpy as np
from numpy.polynomial import Polynomial

from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError
from rdtlib._priors import Normal
from rdtlib.elicit import _answers
from rdtlib.elicit._answers import QUARTILES, Elicited, Implication
from rdtlib.weibull._model import Prior, Requirement, Spread, link

# How much of a quartile ratio is put down to rounding: at least the error of our own roots, and
# at most 3%, since 5,000 seldom means anything from 4,500 to 5,500.
_LEAST_ROUNDING = 1e-11
_MOST_ROUNDING = 0.03


class Line:
    """Checked answers. `frame` is the prior, but for its intercept, slope and correlation."""

    def __init__(
        self,
        frame: Prior,
        stresses: Sequence[float],
        answers: Sequence[dict[float, float]],
        reliability: float,
    ) -> None:
        self._frame = frame
        self._reliability = reliability
        self._stresses = stresses
        self._answers = answers
        self._spread = Spread(frame.shape, frame.group_precision)
        self._variances = np.array([*map(self._variance, stresses, answers)])
        linked = np.array([link(stress, frame.exponent) for stress in stresses])
        self._centre = float(linked.mean())
        self._x = linked - linked.mean()

    def through_spreads(self) -> Prior:
        """The prior that has just the spreads that were given."""
        bend, tilt, middle = np.polyfit(self._x, self._variances, 2)
        doubts = np.array([*map(self._doubt, self._variances, self._answers)])
        # The bend is linear in the three variances, so this is the most that rounding can add.
        if abs(bend) <= np.abs(np.polyfit(self._x, np.eye(3), 2)[0]) @ doubts:
            power = self._frame.exponent
            unit = "stress" if power == 1 else f"stress ** {power:g}"
            raise InputError(
                "The answers say nothing of the slope's spread: that shows in how the spread of "
                "log life curves with stress, and here it curves no more than rounding explains. "
                "Give slope_sd, the standard deviation of the slope. The slope is the fall in log "
                f"life (natural logarithm) for each unit of {unit}, and the medians put it at "
                f"{self._means(self._variances.tolist())[0]:.3g}.",
                parameter="slope_sd",
                _fault=Fault(missing=True),
            )
        if bend <= 0 or tilt**2 >= 4 * bend * middle:
            fault = "is too great" if bend <= 0 else "is too small"
            raise InputError(
                "The lives contradict each other: the spread of log life at the middle stress "
                f"{fault} beside the other two. An uncertain straight line is surest at one "
                "stress, and its spread grows smoothly on either side of it.",
                parameter="lives",
            )
        sd = math.sqrt(bend)
        return self._prior(sd, -tilt / (2 * sd), middle - tilt**2 / (4 * bend))

    def with_slope_sd(self, sd: float) -> Prior:
        """The closest prior whose slope has this spread."""
        # Far beyond this, the slope alone would spread the lives more than any of the answers.
        reach = 10 * max(map(_width, self._answers)) / np.ptp(self._x)
        if sd < reach and self._allows(sd):
            return self._closest(sd)
        # The spread is refused. A scan finds the range that the answers allow, to tell the user.
        tried = np.r_[1e-9, np.geomspace(1e-3, 1, 40)] * reach
        allowed = [one for one in tried.tolist() if self._allows(one)]
        if not allowed:
            raise InputError(
                "The lives contradict each other, whatever slope_sd is. Their log medians must lie "
                "near one line, and their spread at the middle stress cannot be much greater than "
                "at both of the others. Ask again.",
                parameter="lives",
            )
        most = f"at most {self._edge(allowed[-1], reach, ROUND_DOWN)}"
        if sd < allowed[0]:
            most = f"at least {self._edge(allowed[0], sd, ROUND_UP)} and {most}"
        rule = (
            f"the answers allow {most}. Beyond that, no line gives the lives the spreads that they "
            "have at all three stresses. Change it, or ask for the lives again."
        )
        _checks.refuse("slope_sd", sd, rule)

    def described(self, prior: Prior) -> Elicited[Prior]:
        """Check a prior against the answers, and give its own quartiles beside them."""
        implications: list[Implication] = []
        for stress, given in zip(self._stresses, self._answers, strict=True):
            words = "lives, whose log medians must lie near one line but stray at stress"
            name = _checks.Phrase(f"{words} {stress:.10g},", "lives")
            _answers.check_fit(name, given, partial(self._chance_of_shorter, prior, stress))
            mean, variance = prior._line(stress)
            life = {p: _answers.exp(-mean - self._margin(variance, 1 - p)) for p in QUARTILES}
            of = f"the life at {stress:.10g}"
            implications += _answers.points(of, life.__getitem__, given, ())
        return Elicited(prior=prior, implications=tuple(implications))

    def _closest(self, sd: float) -> Prior:
        """The prior whose slope has this `sd` and whose variances fit best, by least squares."""
        sways = sd * self._x
        tilt, middle = np.polyfit(self._x, self._variances - sways**2, 1)
        if abs(tilt) < 2 * sd * math.sqrt(max(middle, 0)) * (1 - 1e-9):
            offset = -tilt / (2 * sd)
            return self._prior(sd, offset, middle - offset**2)
        # The best line would be certain at one stress, which no prior is. Leave it a little doubt.
        least = 1e-4 * float(np.mean(self._variances + sways**2))
        squares = Polynomial([0])
        for sway, variance in zip(sways, self._variances, strict=True):
            squares += (Polynomial([sway, -1]) ** 2 + least - variance) ** 2
        offsets = np.real(squares.deriv().roots())
        return self._prior(sd, float(offsets[np.argmin(squares(offsets))]), least)

    def _prior(self, sd: float, offset: float, least: float) -> Prior:
        """The prior whose line has a variance of (sd * x - offset) ** 2 + least."""
        slope, level = self._means(((sd * self._x - offset) ** 2 + least).tolist())
        shared = -sd * self._centre - offset
        at_zero = math.sqrt(shared**2 + least)
        return dataclasses.replace(
            self._frame,
            intercept=Normal(mean=level - slope * self._centre, sd=at_zero),
            slope=Normal(mean=slope, sd=sd),
            correlation=shared / at_zero,
        )

    def _means(self, variances: list[float]) -> tuple[float, float]:
        """The slope, and the level at the mean stress, that come closest to the medians."""
        means = [
            -math.log(given[0.5]) - self._margin(variance, 0.5)
            for given, variance in zip(self._answers, variances, strict=True)
        ]
        slope, level = np.polyfit(self._x, means, 1)
        return float(slope), float(level)

    def _allows(self, sd: float) -> bool:
        """Whether the closest prior whose slope has this `sd` honours all nine answers."""
        prior = self._closest(sd)
        return all(
            abs(self._chance_of_shorter(prior, stress, life) - chance) <= _answers.MISFIT
            for stress, given in zip(self._stresses, self._answers, strict=True)
            for chance, life in given.items()
        )

    def _edge(self, allowed: float, refused: float, rounding: str) -> str:
        """The last allowed spread between two, rounded so that it can be given as it reads."""
        while abs(allowed - refused) > 1e-4 * allowed:
            middle = (allowed + refused) / 2
            if self._allows(middle):
                allowed = middle
            else:
                refused = middle
        return f"{float(Context(prec=3, rounding=rounding).create_decimal(allowed)):g}"

    def _chance_of_shorter(self, prior: Prior, stress: float, life: float) -> float:
        """The prior's chance that the life at a stress is shorter than this one."""
        need = Requirement(life=life, reliability=self._reliability, stress=stress)
        return 1 - prior.probability(need)

    def _variance(self, stress: float, given: dict[float, float]) -> float:
        """The variance of the line at one stress that gives the quartiles their ratio."""
        width = _width(given)
        least = _answers.exp(self._implied_width(0))
        reason = (
            f"The lives at stress {stress:.10g} contradict the first two stages. Their upper "
            f"quartile is {math.exp(width):.3g} times the lower, but the shape and the spread "
            f"between groups alone make it {least:.3g} times. Widen these, or narrow those."
        )
        return _answers.solve(
            lambda v: self._implied_width(v) - width, 0, width**2, reason, "lives"
        )

    def _doubt(self, variance: float, given: dict[float, float]) -> float:
        """How far the rounding of these answers may have moved their variance."""
        low, median, high = given.values()
        # Round answers that were put into another unit of time still have round ratios.
        ratios = map(_rounding, (high / low, high / median, median / low))
        rounding = max(_rounding(low) + _rounding(high), *ratios, _LEAST_ROUNDING)
        step = 1e-4 * _width(given) ** 2
        rise = self._implied_width(variance + step) - self._implied_width(variance)
        return min(rounding, _MOST_ROUNDING) * step / rise

    def _implied_width(self, variance: float) -> float:
        """The log of the ratio of the outer quartiles, where the line has this variance."""
        return self._margin(variance, 0.75) - self._margin(variance, 0.25)

    def _margin(self, variance: float, chance: float) -> float:
        """The inverse of `Spread.below`."""

        def gap(z: float) -> float:
            return self._spread.below(math.sinh(z), variance, self._reliability) - chance

        # On the scale of sinh, one bracket holds margins of any size.
        reason = "The shape or group precision is too vague."
        return math.sinh(_answers.solve(gap, -40, 40, reason, parameter=None))


def _width(given: dict[float, float]) -> float:
    """The log of the upper quartile over the lower."""
    return math.log(given[0.75] / given[0.25])


def _rounding(value: float) -> float:
    """Half a unit in the last significant digit, as a share of the value."""
    digits = Decimal(f"{value:.13g}").normalize().as_tuple().digits
    return 0.5 / int("".join(map(str, digits)))
