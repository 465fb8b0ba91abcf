"""The assurance of a pass/fail test, and the first size that reaches a target."""

import math
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints, Numbers
from rdtlib._core._errors import Fault, InputError, NoPlanError
from rdtlib._core._results import Plan, at_most, listed, percent, plural, stated
from rdtlib._priors import ReliabilityPrior, belief
from rdtlib.assurance._cutoffs import Analysis

_MOST_FAILURES = 30_000  # the cut-off at which the search for a plan gives up
_SIZES_AT_ONCE = 500  # which bounds the memory that their integrals take


@dataclass(frozen=True, kw_only=True)
class PossiblePriors:
    """The analysis priors that the consumer might hold, with the producer's `probabilities`.

    Unlike in a `~rdtlib.BetaMixture`, the consumer holds just one, so each has its own cut-off.

    Examples
    --------
    >>> from rdtlib import Beta
    >>> hopeful, wary = Beta(successes=106, failures=2), Beta(successes=38, failures=2)
    >>> either = PossiblePriors(priors=[hopeful, wary], probabilities=[0.6, 0.4])
    >>> evaluate(units=200, reliability=0.96, design_prior=hopeful, analysis_prior=either).cutoffs
    (5, 3)
    """

    priors: tuple[ReliabilityPrior, ...]
    probabilities: tuple[float, ...]

    def __post_init__(self) -> None:
        priors = partial(_checks.each, check=_checked_prior)
        _checks.store(self, priors=priors, probabilities=_checks.shares)
        _checks.same_length("prior", priors=self.priors, probabilities=self.probabilities)


def _checked_prior(name: str, prior: object) -> object:
    belief(name, prior)  # which refuses anything but a prior for a reliability
    return prior


AnalysisPrior: TypeAlias = ReliabilityPrior | PossiblePriors | None


class AssurancePlan(Plan):
    """A pass/fail test and its assurance. It also carries the inputs of `plan`.

    Attributes
    ----------
    units : int
        The number of units to test.
    max_failures : int or None
        The failures that pass; None if the test is too small for any result to pass. Under
        `PossiblePriors`, those that pass whichever the consumer holds.
    cutoffs : tuple of int or None
        The failures that pass under each possible prior.
    assurance : float
        The chance of passing under the design prior, as achieved.
    ceiling : float
        The chance that the product meets the requirement, to which the assurance tends.
    target : float or None
        The assurance that was asked for; None for a plan that was given, not found.
    """

    units: int
    max_failures: int | None
    cutoffs: tuple[int | None, ...]
    assurance: float
    ceiling: float
    target: float | None
    reliability: float
    significance: float
    design_prior: ReliabilityPrior
    analysis_prior: AnalysisPrior
    normal_approximation: bool

    def _instruction(self) -> str:
        rules = ["no result at all" if c is None else at_most(c) for c in self.cutoffs]
        if len(rules) > 1:
            rules = [f"{rule} if the consumer holds prior {i}" for i, rule in enumerate(rules, 1)]
        return f"Test {plural(self.units, 'unit')}, and pass with {listed(rules)}."

    def _claim(self) -> str:
        if self.analysis_prior is None:
            test = "normal approximation" if self.normal_approximation else "exact binomial test"
            shown = (
                f"A pass rejects a reliability of {stated(self.reliability)} or less by the {test} "
                f"at the {stated(self.significance)} level."
            )
        else:
            shown = (
                f"A pass leaves at most a {stated(self.significance)} chance of a reliability "
                f"below {stated(self.reliability)}, under the analysis prior {self.analysis_prior}."
            )
        if self.max_failures == self.units:
            shown += " The test cannot fail, so this rests on the analysis prior alone."
        target = "" if self.target is None else f"target {stated(self.target)}, "
        return (
            f"{shown} The chance of passing is {percent(self.assurance)} (assurance; {target}"
            f"ceiling {percent(self.ceiling)}). Design prior: {self.design_prior}."
        )


def plan(
    *,
    reliability: float,
    assurance: float,
    design_prior: ReliabilityPrior,
    analysis_prior: AnalysisPrior = None,
    significance: float = 0.05,
    normal_approximation: bool = False,
) -> AssurancePlan:
    r"""Find the first number of units whose chance of passing reaches `assurance`.

    The assurance is a sawtooth in the units, so a slightly larger test can fall short again.

    Parameters
    ----------
    reliability : float
        The reliability to demonstrate.
    assurance : float
        The chance of passing that the producer wants.
    design_prior : Beta, BetaMixture or HierarchicalBeta
        What the producer believes.
    analysis_prior : Beta, BetaMixture, HierarchicalBeta, PossiblePriors or None
        The test passes if, under this prior, the posterior chance of missing the reliability is
        at most `significance`. None means the exact binomial test at that level.
    significance : float
        The level of the analysis.
    normal_approximation : bool
        With no analysis prior, use the normal approximation in place of the exact test.

    Returns
    -------
    AssurancePlan
        The `units` and `max_failures`, the `assurance` achieved, and its `ceiling`.

    Raises
    ------
    NoPlanError
        If `assurance` is not below the ceiling. More than that could be had only by passing
        products that miss the requirement. Also if the search reaches its limit on units.

    Notes
    -----
    With the design prior :math:`\pi` for the true reliability :math:`R`, the assurance of
    :math:`n` units is

    .. math::

        \int_0^1 \sum_{y=0}^{c} \binom{n}{y} (1 - R)^y R^{n-y} \, \pi(R) \, dR.

    For a required reliability :math:`R_0` and a significance :math:`\alpha`, the cut-off
    :math:`c` is the greatest count :math:`y` of the failures :math:`Y` that passes the
    analysis:

    - The exact test: :math:`P(Y \le y \mid R = R_0) \le \alpha`.
    - The normal approximation:
      :math:`y < n (1 - R_0) + \Phi^{-1}(\alpha) \sqrt{n R_0 (1 - R_0)}`, where :math:`\Phi` is
      the standard normal distribution function.
    - An analysis prior: :math:`P(R < R_0 \mid Y = y) \le \alpha` under that prior.

    The assurance is 0 if no count passes. Under `PossiblePriors` each prior has its own
    cut-off, and the assurances are averaged with their probabilities. The ceiling is
    :math:`P(R \ge R_0)` under the design prior.

    References
    ----------
    Wilson and Farrow (2021). The analyses are in section 2.3.

    Examples
    --------
    >>> from rdtlib import Beta, Gamma, HierarchicalBeta
    >>> prior = HierarchicalBeta(
    ...     mean=Beta(successes=78, failures=2), weight=Gamma(shape=200, rate=1)
    ... )
    >>> found = plan(reliability=0.96, assurance=0.5, design_prior=prior)
    >>> found.units, found.max_failures
    (227, 4)
    """
    model = _AssuranceModel(
        reliability, design_prior, analysis_prior, significance, normal_approximation
    )
    target = _checks.probability("assurance", assurance)
    if target >= model.ceiling:
        raise NoPlanError(
            f"An assurance of {stated(target)} is above the ceiling of {percent(model.ceiling)}, "
            f"which is the design prior's chance that the reliability is at least "
            f"{stated(model.reliability)}. Lower the assurance or the reliability."
        )
    return model.result(model.first_reaching(target), target)


def evaluate(
    *,
    units: int,
    reliability: float,
    design_prior: ReliabilityPrior,
    analysis_prior: AnalysisPrior = None,
    significance: float = 0.05,
    normal_approximation: bool = False,
) -> AssurancePlan:
    r"""Give the cut-off and the assurance of so many `units`.

    Parameters
    ----------
    units : int
        The number of units on test.
    reliability : float
        The reliability to demonstrate.
    design_prior : Beta, BetaMixture or HierarchicalBeta
        What the producer believes.
    analysis_prior : Beta, BetaMixture, HierarchicalBeta, PossiblePriors or None
        The test passes if, under this prior, the posterior chance of missing the reliability is
        at most `significance`. None means the exact binomial test at that level.
    significance : float
        The level of the analysis.
    normal_approximation : bool
        With no analysis prior, use the normal approximation in place of the exact test.

    Returns
    -------
    AssurancePlan
        The `max_failures` (None if no result passes), the `assurance`, and its `ceiling`.

    Notes
    -----
    With the design prior :math:`\pi` for the true reliability :math:`R`, the assurance of
    :math:`n` units is

    .. math::

        \int_0^1 \sum_{y=0}^{c} \binom{n}{y} (1 - R)^y R^{n-y} \, \pi(R) \, dR.

    For a required reliability :math:`R_0` and a significance :math:`\alpha`, the cut-off
    :math:`c` is the greatest count :math:`y` of the failures :math:`Y` that passes the
    analysis:

    - The exact test: :math:`P(Y \le y \mid R = R_0) \le \alpha`.
    - The normal approximation:
      :math:`y < n (1 - R_0) + \Phi^{-1}(\alpha) \sqrt{n R_0 (1 - R_0)}`, where :math:`\Phi` is
      the standard normal distribution function.
    - An analysis prior: :math:`P(R < R_0 \mid Y = y) \le \alpha` under that prior.

    The assurance is 0 if no count passes. Under `PossiblePriors` each prior has its own
    cut-off, and the assurances are averaged with their probabilities.

    References
    ----------
    Wilson and Farrow (2021). The analyses are in section 2.3.

    Examples
    --------
    >>> from rdtlib import Beta
    >>> test = evaluate(units=59, reliability=0.95, design_prior=Beta(successes=59, failures=1))
    >>> test.max_failures, round(test.assurance, 6)
    (0, 0.5)
    """
    model = _AssuranceModel(
        reliability, design_prior, analysis_prior, significance, normal_approximation
    )
    return model.result(_checks.count("units", units, least=1), None)


def curve(
    *,
    units: Numbers,
    reliability: float,
    design_prior: ReliabilityPrior,
    analysis_prior: AnalysisPrior = None,
    significance: float = 0.05,
    normal_approximation: bool = False,
) -> Floats:
    r"""Give the assurance for each of many numbers of `units`.

    Parameters
    ----------
    units : sequence of int
        The sizes of test.
    reliability : float
        The reliability to demonstrate.
    design_prior : Beta, BetaMixture or HierarchicalBeta
        What the producer believes.
    analysis_prior : Beta, BetaMixture, HierarchicalBeta, PossiblePriors or None
        The test passes if, under this prior, the posterior chance of missing the reliability is
        at most `significance`. None means the exact binomial test at that level.
    significance : float
        The level of the analysis.
    normal_approximation : bool
        With no analysis prior, use the normal approximation in place of the exact test.

    Returns
    -------
    numpy.ndarray
        The assurance of each size, in the order given.

    Notes
    -----
    With the design prior :math:`\pi` for the true reliability :math:`R`, the assurance of
    :math:`n` units is

    .. math::

        \int_0^1 \sum_{y=0}^{c} \binom{n}{y} (1 - R)^y R^{n-y} \, \pi(R) \, dR.

    For a required reliability :math:`R_0` and a significance :math:`\alpha`, the cut-off
    :math:`c` is the greatest count :math:`y` of the failures :math:`Y` that passes the
    analysis:

    - The exact test: :math:`P(Y \le y \mid R = R_0) \le \alpha`.
    - The normal approximation:
      :math:`y < n (1 - R_0) + \Phi^{-1}(\alpha) \sqrt{n R_0 (1 - R_0)}`, where :math:`\Phi` is
      the standard normal distribution function.
    - An analysis prior: :math:`P(R < R_0 \mid Y = y) \le \alpha` under that prior.

    The assurance is 0 if no count passes. Under `PossiblePriors` each prior has its own
    cut-off, and the assurances are averaged with their probabilities.

    References
    ----------
    Wilson and Farrow (2021). The analyses are in section 2.3.

    Examples
    --------
    >>> from rdtlib import Beta
    >>> prior = Beta(successes=59, failures=1)
    >>> curve(units=[58, 59, 60], reliability=0.95, design_prior=prior).round(3).tolist()
    [0.0, 0.5, 0.496]
    """
    model = _AssuranceModel(
        reliability, design_prior, analysis_prior, significance, normal_approximation
    )
    sizes = np.array(_checks.each("units", units, partial(_checks.count, least=1)))
    return model.assurance(sizes, [rule.cutoffs(sizes) for rule in model.rules])


class _AssuranceModel:
    """The producer's design prior, and the `rules` by which the consumer might judge the test."""

    def __init__(
        self,
        reliability: float,
        design_prior: ReliabilityPrior,
        analysis_prior: AnalysisPrior,
        significance: float,
        normal: bool,
    ) -> None:
        self.reliability = _checks.probability("reliability", reliability)
        self._significance = _checks.probability("significance", significance)
        self._normal = _checks.flag("normal_approximation", normal)
        if normal and analysis_prior is not None:
            raise InputError(
                "normal_approximation uses no prior, so analysis_prior must be None.",
                parameter="normal_approximation",
                _fault=Fault(related=("analysis_prior",)),
            )
        self._design_prior = design_prior
        self._analysis_prior = analysis_prior
        self._design = belief("design_prior", design_prior)
        self.ceiling = self._design.meets(self.reliability)
        priors: tuple[ReliabilityPrior | None, ...]
        if isinstance(analysis_prior, PossiblePriors):
            priors = analysis_prior.priors
            self._shares = analysis_prior.probabilities
        else:
            priors = (analysis_prior,)
            self._shares = (1.0,)
        self.rules = [Analysis.of(self.reliability, self._significance, p, normal) for p in priors]

    def assurance(self, units: Ints, cutoffs: list[Ints]) -> Floats:
        """The chance of passing at each size, averaged over the rules with their `cutoffs`."""
        parts = np.array_split(np.arange(len(units)), math.ceil(len(units) / _SIZES_AT_ONCE))
        chances = [
            np.concatenate([self._design.passing(units[part], most[part]) for part in parts])
            for most in cutoffs
        ]
        return np.asarray(np.array(self._shares) @ chances)

    def first_reaching(self, target: float) -> int:
        """The fewest units whose assurance reaches the `target`.

        While the cut-offs stay the same, a further unit only lowers the assurance. So the answer is
        a size at which a cut-off rises, and every such size is tried, in order.
        """
        top = 0  # the sizes up to here have been ruled out
        before = [-1] * len(self.rules)  # each rule's cut-off at that size
        best = (0.0, 1)  # the highest assurance so far, and its size
        while top < _checks.MOST_UNITS and max(before) < _MOST_FAILURES:
            # Each round reaches 40% further, and far enough beyond that for some 16 more failures.
            top = min(int(1.4 * top + 16 / self.rules[0].failure), _checks.MOST_UNITS)
            after = [int(rule.cutoffs(np.array([top]))[0]) for rule in self.rules]
            sizes, cutoffs = self._rises(before, after)
            if len(sizes):
                chances = self.assurance(sizes, cutoffs)
                reached = chances >= target * (1 - 1e-11)  # a tie survives the integral's error
                if reached.any():
                    return int(sizes[reached.argmax()])
                best = max(best, (float(chances.max()), int(sizes[chances.argmax()])))
            before = after
        raise NoPlanError(
            f"An assurance of {stated(target)} is not reached by any test of up to {top:,} units. "
            f"The best is {percent(best[0])}, with {best[1]:,}, and the ceiling is "
            f"{percent(self.ceiling)}. Lower the assurance."
        )

    def _rises(self, before: list[int], after: list[int]) -> tuple[Ints, list[Ints]]:
        """The sizes at which a cut-off rises between two values, and each rule's cut-offs there."""
        corners = [
            rule.corners(np.arange(start + 1, end + 1))
            for rule, start, end in zip(self.rules, before, after, strict=True)
        ]
        sizes = np.unique(np.concatenate(corners))
        cutoffs = [
            start + np.searchsorted(own, sizes, side="right")
            for start, own in zip(before, corners, strict=True)
        ]
        return sizes, cutoffs

    def result(self, units: int, target: float | None) -> AssurancePlan:
        size = np.array([units])
        found = [rule.cutoffs(size) for rule in self.rules]
        cutoffs = [int(most[0]) for most in found]
        return AssurancePlan(
            units=units,
            max_failures=min(cutoffs) if min(cutoffs) >= 0 else None,
            cutoffs=tuple(most if most >= 0 else None for most in cutoffs),
            assurance=float(self.assurance(size, found)[0]),
            ceiling=self.ceiling,
            target=target,
            reliability=self.reliability,
            significance=self._significance,
            design_prior=self._design_prior,
            analysis_prior=self._analysis_prior,
            normal_approximation=self._normal,
        )
