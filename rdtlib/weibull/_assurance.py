"""The chance that a Weibull test is passed, by simulating it."""

import math
from collections.abc import Iterable, Sequence

from rdtlib._core import _checks
from rdtlib._core._results import Plan, listed, percent, plural, stated
from rdtlib.weibull._history import Posterior
from rdtlib.weibull._model import Prior, Requirement
from rdtlib.weibull._simulation import Allocation, Simulator

MOST_UNITS = 5_000
MOST_SIMULATIONS = 10_000_000
MOST_DESIGNS = 10_000


class Assurance(Plan):
    """A Weibull test and its simulated assurance. It also carries the inputs of `assurance`.

    Attributes
    ----------
    allocation : dict
        The units at each stress.
    units : int
        Their total.
    assurance, standard_error : float
        The share of simulated tests that passed, and its standard error.
    ceiling : float
        The chance that the product meets the requirement, under the design prior.
    """

    allocation: dict[float, int]
    units: int
    assurance: float
    standard_error: float
    ceiling: float
    design_prior: Prior | Posterior
    analysis_prior: Prior
    requirement: Requirement
    duration: float | None
    confidence: float
    simulations: int
    seed: int

    def _instruction(self) -> str:
        where = listed(f"{n:,} at stress {s:.10g}" for s, n in self.allocation.items() if n)
        if self.duration is None:
            how_long = "until they fail"
        else:
            how_long = f"for a time of {self.duration:,.10g}"
        return (
            f"Test {plural(self.units, 'unit')} {how_long}: {where}. Pass if the posterior chance "
            f"that {self.requirement} is at least {stated(self.confidence)}."
        )

    def _claim(self) -> str:
        return (
            f"The chance of passing is {percent(self.assurance)} (assurance; ceiling "
            f"{percent(self.ceiling)}), with a standard error of {100 * self.standard_error:.2g} "
            f"points from {plural(self.simulations, 'simulated test')} (seed {self.seed})."
        )


def assurance(
    *,
    allocation: Allocation,
    design_prior: Prior | Posterior,
    analysis_prior: Prior,
    requirement: Requirement,
    duration: float | None = None,
    confidence: float = 0.95,
    simulations: int = 10_000,
    seed: int = 0,
    workers: int = -1,
    progress: bool = True,
) -> Assurance:
    r"""Simulate the chance of passing a test.

    Parameters
    ----------
    allocation : mapping
        The number of units at each stress.
    design_prior : Prior or Posterior
        What the producer believes. The products are drawn from it.
    analysis_prior : Prior
        The prior with which `analyse` will judge the test, at the given `confidence`.
    requirement : Requirement
        The life, reliability and stress to demonstrate.
    duration : float or None
        When the test stops; None runs every unit to failure.
    confidence : float
        The posterior probability of meeting the `requirement` that a pass needs.
    simulations : int
        The number of simulated tests of each design.
    seed : int
        The seed of the random numbers. The same seed gives the same result.
    workers : int
        The number of joblib jobs; -1 is one for each core. It does not change the result.
    progress : bool
        Whether a run of more than a second shows a bar.

    Returns
    -------
    Assurance
        The `assurance`, its `standard_error`, and the `ceiling`.

    Notes
    -----
    Each of :math:`M` simulations draws a product of a new group from the design prior, and then
    the lives of its units. With :math:`q_m` the posterior probability of meeting the
    requirement, as in `analyse`, and :math:`C` the `confidence`, the assurance is estimated by

    .. math::

        \hat{A} = \frac{1}{M} \sum_{m=1}^{M} \mathbf{1}(q_m \ge C).

    Its standard error is :math:`\sqrt{p (1 - p) / M}`, with
    :math:`p = (M \hat{A} + 1/2) / (M + 1)` so that it is never 0.

    References
    ----------
    Wilson and Farrow (2021), equation 1.

    Examples
    --------
    >>> from rdtlib import Gamma, Normal
    >>> prior = Prior(
    ...     intercept=Normal(mean=-35, sd=1),
    ...     slope=Normal(mean=1, sd=0.1),
    ...     shape=Gamma(shape=20, rate=13),
    ...     group_precision=1,
    ... )
    >>> need = Requirement(life=4000, reliability=0.5, stress=25)
    >>> test = assurance(
    ...     allocation={27: 16, 29: 16}, design_prior=prior, analysis_prior=prior, requirement=need
    ... )
    >>> 0.5 < test.assurance < test.ceiling
    True
    """
    run = Simulator(
        design_prior, analysis_prior, requirement, duration, confidence, seed, workers, progress
    )
    return simulated(run, [checked_allocation("allocation", allocation)], simulations)[0]


def compare(
    *,
    allocations: Iterable[Allocation],
    design_prior: Prior | Posterior,
    analysis_prior: Prior,
    requirement: Requirement,
    duration: float | None = None,
    confidence: float = 0.95,
    simulations: int = 10_000,
    seed: int = 0,
    workers: int = -1,
    progress: bool = True,
) -> list[Assurance]:
    r"""Give the `assurance` of each of many `allocations`, in one parallel run.

    They share their random numbers, so their differences are more precise than they are.

    Parameters
    ----------
    allocations : sequence of mapping
        For each design, the number of units at each stress.
    design_prior : Prior or Posterior
        What the producer believes. The products are drawn from it.
    analysis_prior : Prior
        The prior with which `analyse` will judge the test, at the given `confidence`.
    requirement : Requirement
        The life, reliability and stress to demonstrate.
    duration : float or None
        When the test stops; None runs every unit to failure.
    confidence : float
        The posterior probability of meeting the `requirement` that a pass needs.
    simulations : int
        The number of simulated tests of each design.
    seed : int
        The seed of the random numbers. The same seed gives the same result.
    workers : int
        The number of joblib jobs; -1 is one for each core. It does not change the result.
    progress : bool
        Whether a run of more than a second shows a bar.

    Returns
    -------
    list of Assurance
        For each allocation in order, the `assurance` and its `standard_error`.

    Notes
    -----
    Each of :math:`M` simulations draws a product of a new group from the design prior, and then
    the lives of its units. With :math:`q_m` the posterior probability of meeting the
    requirement, as in `analyse`, and :math:`C` the `confidence`, the assurance is estimated by

    .. math::

        \hat{A} = \frac{1}{M} \sum_{m=1}^{M} \mathbf{1}(q_m \ge C).

    Its standard error is :math:`\sqrt{p (1 - p) / M}`, with
    :math:`p = (M \hat{A} + 1/2) / (M + 1)` so that it is never 0.

    References
    ----------
    Wilson and Farrow (2021), equation 1.

    Examples
    --------
    >>> from rdtlib import Gamma, Normal
    >>> line = dict(intercept=Normal(mean=-35, sd=1), slope=Normal(mean=1, sd=0.1))
    >>> prior = Prior(**line, shape=Gamma(shape=20, rate=13), group_precision=1)
    >>> need = Requirement(life=4000, reliability=0.5, stress=25)
    >>> priors = dict(design_prior=prior, analysis_prior=prior)
    >>> few, many = compare(allocations=[{27: 2}, {27: 20}], requirement=need, **priors)
    >>> few.assurance < many.assurance
    True
    """
    run = Simulator(
        design_prior, analysis_prior, requirement, duration, confidence, seed, workers, progress
    )
    designs = _checks.each("allocations", allocations, checked_allocation, most=MOST_DESIGNS)
    return simulated(run, designs, simulations)


def checked_allocation(name: str, allocation: object) -> dict[float, int]:
    """Check the units at each stress, and give them in order of stress."""
    if not hasattr(allocation, "items"):
        _checks.refuse(
            name, allocation, "it must give the units at each stress, as {27: 16, 29: 16}."
        )
    parameter = _checks.parameter_of(name) or name

    def phrase(words: str) -> str:
        return _checks.Phrase(f"{words} {name}", parameter)

    checked = {}
    for stress, units in allocation.items():
        level = _checks.number(phrase("A stress of"), stress)
        checked[level] = _checks.count(f"{name}[{stress}]", units)
    _checks.count(phrase("The number of stresses in"), len(checked), 1, _checks.MOST_PARTS)
    _checks.count(phrase("The total of"), sum(checked.values()), 1, MOST_UNITS)
    return dict(sorted(checked.items()))


def simulated(run: Simulator, designs: Sequence[Allocation], simulations: int) -> list[Assurance]:
    """The assurance of each of the checked `designs`, all on the same random numbers."""
    simulations = _checks.count("simulations", simulations, 1, MOST_SIMULATIONS)
    tests = len(designs) * simulations
    in_all = _checks.Phrase("The number of allocations times simulations", "simulations")
    _checks.count(in_all, tests, most=10**8)
    ceiling = run.design.probability(run.requirement)
    counts = run.passes(designs, simulations).tolist()
    # Half a pass and half a fail keep the error of a unanimous result from being 0.
    tempered = [(count + 0.5) / (simulations + 1) for count in counts]
    return [
        Assurance(
            allocation=dict(allocation),
            units=sum(allocation.values()),
            assurance=count / simulations,
            standard_error=math.sqrt(share * (1 - share) / simulations),
            ceiling=ceiling,
            design_prior=run.design,
            analysis_prior=run.judge.prior,
            requirement=run.requirement,
            duration=run.duration,
            confidence=run.confidence,
            simulations=simulations,
            seed=run.seed,
        )
        for allocation, count, share in zip(designs, counts, tempered, strict=True)
    ]
