"""The posterior probability that a requirement is met, for one finished test."""

import math
from collections.abc import Iterable

import numpy as np
from scipy import special

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._results import Sentence, percent, plural, stated
from rdtlib.weibull._model import Prior, Requirement, lives
from rdtlib.weibull._slices import Judge, Slices, Tests

# Coarse to fine: the slices, then the step and the steps on either side for v and for b.
_QUADRATURE_GRIDS = [
    (48, (0.4, 30), (0.5, 16)),
    (96, (0.2, 75), (0.25, 40)),
    (192, (0.1, 180), (0.12, 100)),
]
_AGREEMENT = 1e-4  # between two grids, at which the finer one is trusted
_SCAN_STEPS = 200
_NEGLIGIBLE = 18  # in logs, below the peak: about 1e-8 of it


class Analysis(Sentence):
    """The verdict on a finished test. It also carries `prior`, `requirement` and `confidence`.

    Attributes
    ----------
    probability : float
        The posterior probability that the requirement is met.
    passed : bool
        Whether that reaches the confidence.
    units, failures : int
        How many were tested, and how many of them failed.
    """

    probability: float
    passed: bool
    units: int
    failures: int
    prior: Prior
    requirement: Requirement
    confidence: float

    def _describe(self) -> str:
        return f"The test is {'passed' if self.passed else 'failed'}. {self._grounds()}"

    def _grounds(self) -> str:
        """What the verdict rests on, without the verdict itself."""
        if 0.001 < self.probability < 0.999:
            chance = percent(self.probability)
        elif self.probability > 0.5:
            chance = "over 99.9%"
        else:
            chance = "under 0.1%"
        return (
            f"After {plural(self.failures, 'failure')} among {plural(self.units, 'unit')}, the "
            f"chance that {self.requirement} is {chance}; a pass needs {stated(self.confidence)}."
        )


def analyse(
    *,
    times: Numbers,
    stresses: Numbers,
    prior: Prior,
    requirement: Requirement,
    failed: Iterable[bool] | None = None,
    confidence: float = 0.95,
) -> Analysis:
    r"""Judge a finished test, by numerical integration with no random draws.

    Parameters
    ----------
    times, stresses : sequence of float
        For each unit, when it failed or was taken off test, and its stress.
    prior : Prior
        The analysis prior.
    requirement : Requirement
        The life, reliability and stress to demonstrate.
    failed : sequence of bool or None
        For each unit, False if it was still working. By default all failed.
    confidence : float
        The posterior probability of meeting the `requirement` that a pass needs.

    Returns
    -------
    Analysis
        The posterior `probability` that the requirement is met, and whether the test `passed`.

    Notes
    -----
    The likelihood is

    .. math::

        \prod_i \left( \beta \rho_i^\beta t_i^{\beta - 1} \right)^{d_i} e^{-(\rho_i t_i)^\beta},
        \qquad \ln \rho_i = a + b s_i^k + \varepsilon.

    Unit :math:`i` has time :math:`t_i` and stress :math:`s_i`, and :math:`d_i` is 1 if it
    failed and 0 if not. :math:`a` is the intercept, :math:`b` the slope, :math:`k` the exponent
    and :math:`\beta` the shape. The normal group effect :math:`\varepsilon` is shared by the
    units and the product. If a share :math:`R_0` must outlast :math:`t_0` at a stress where
    :math:`\rho = \rho_0`, the test passes when

    .. math::

        P\left( e^{-(\rho_0 t_0)^\beta} \ge R_0 \mid \text{data} \right) \ge C,

    where :math:`C` is the `confidence`.

    References
    ----------
    Wilson and Farrow (2021), section 3, for the model. The integration is this project's own.

    Examples
    --------
    >>> from rdtlib import Gamma, Normal
    >>> prior = Prior(
    ...     intercept=Normal(mean=-30, sd=1),
    ...     slope=Normal(mean=1, sd=0.1),
    ...     shape=Gamma(shape=20, rate=13),
    ...     group_precision=1,
    ... )
    >>> need = Requirement(life=4000, reliability=0.5, stress=25)
    >>> analyse(times=[5100, 9300], stresses=[27, 27], prior=prior, requirement=need).passed
    True
    """
    judge = Judge(_checks.instance("prior", prior, Prior), requirement)
    confidence = _checks.probability("confidence", confidence)
    log_times, linked, failures = lives(times, stresses, failed, prior.exponent)
    levels = np.unique(linked)
    if len(levels) > _checks.MOST_PARTS:
        rule = f"a test may have at most {_checks.MOST_PARTS} different ones. Round them."
        _checks.refuse("stresses", stresses, rule)
    y = log_times - judge.log_life
    test = Tests(
        offsets=levels - judge.stress,
        log_times=[y[linked == level, None] for level in levels],
        failures=np.array([[float(failures[linked == level].sum())] for level in levels]),
        log_sum=np.array([y[failures].sum()]),
    )
    probability = precise(judge, test)
    return Analysis(
        probability=probability,
        passed=probability >= confidence,
        units=len(y),
        failures=int(failures.sum()),
        prior=prior,
        requirement=requirement,
        confidence=confidence,
    )


def precise(judge: Judge, test: Tests) -> float:
    """The posterior probability for one test, on ever finer grids until two of them agree."""
    low, high = _likely_log_shapes(judge, test)
    before = math.inf
    for count, v_rule, b_rule in _QUADRATURE_GRIDS:
        slices = Slices(judge, test, np.linspace(low, high, count)[:, None])
        mass, met = slices.integrate(v_rule, b_rule)
        probability = float((special.softmax(mass) * met).sum())
        if abs(probability - before) < _AGREEMENT:
            break
        before = probability
    return probability


def _likely_log_shapes(judge: Judge, test: Tests) -> tuple[float, float]:
    """The range of the log shape that holds all but a negligible part of the posterior."""
    prior = judge.prior.shape
    low = -32.0
    # No data can favour a large shape by more than a factor of the shape for each failure.
    high = math.log((3 * (prior.shape + test.failures.sum()) + 40) / prior.rate)
    # Each scan closes in on the part that matters, until that fills a quarter of the scan.
    while True:
        scan = np.linspace(min(low, high - 1e-6), high, _SCAN_STEPS + 1)
        mass = Slices(judge, test, scan[:, None]).laplace()[0][:, 0]
        kept = np.flatnonzero(mass > mass.max() - _NEGLIGIBLE)
        low = scan[max(kept[0] - 1, 0)]
        high = scan[min(kept[-1] + 1, _SCAN_STEPS)]
        if kept[-1] - kept[0] > _SCAN_STEPS / 4 or high - low < 1e-5:
            return low, high
