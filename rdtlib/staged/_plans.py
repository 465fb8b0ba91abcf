"""The risks of a staged test, its threshold, and its size."""

import bisect
import dataclasses
import math
from functools import partial

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._errors import NoPlanError
from rdtlib._core._results import Sentence, percent
from rdtlib._numerics import _search
from rdtlib.staged._outcomes import FARTHEST, TIE, Model, Outcomes
from rdtlib.staged._test import StagedPlan

MOST_TRIALS = 20_000


class EqualRisks(Sentence):
    """The two threshold tests on either side of equal risks.

    A chart that is no threshold on the ratio may come nearer to equal risks than either.

    Attributes
    ----------
    strict, lenient : StagedPlan
        The first has the lower risk for the consumer, and the second for the producer.
    risk, lenient_share : float
        Both risks are `risk` if a lottery picks the lenient test with chance `lenient_share`.
    """

    strict: StagedPlan
    lenient: StagedPlan
    risk: float
    lenient_share: float

    def _describe(self) -> str:
        real = (
            f"At a threshold of {test.threshold:.10g} the producer's risk is "
            f"{percent(test.producer_risk)} and the consumer's {percent(test.consumer_risk)}."
            for test in (self.strict, self.lenient)
        )
        return (
            f"{' '.join(real)} Both would be {percent(self.risk)} if a lottery picked the second "
            f"threshold {percent(self.lenient_share)} of the time. These are the nearest threshold "
            "tests; another chart may come nearer."
        )


def risks(
    *,
    units: Numbers,
    acceptable: float,
    rejectable: float,
    threshold: float,
    rule: str = "optimal",
    weights: Numbers | None = None,
) -> StagedPlan:
    r"""Evaluate a test that rejects when its ratio is above the `threshold`.

    Parameters
    ----------
    units : sequence of int
        The trials in each stage.
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    threshold : float
        The ratio itself, and not its logarithm.
    rule : str
        There is a ratio of bad to good for each stage from which the product might be good.

        - "optimal": their harmonic mean, with the `weights`. By the Neyman-Pearson lemma, no
          test has both risks lower.
        - "min": the least of them, which is the generalised likelihood ratio.
        - "max": the greatest of them, as Wu and Liu state their rule.
        - "pooled": the first alone, which counts all failures alike.
    weights : sequence of float or None
        For each stage, how likely it is to be the first in which a good product is acceptable.
        They are scaled to add up to 1, and are equal by default. A stage of weight 0 gives no
        ratio to "min" and "max".

    Returns
    -------
    StagedPlan
        The `producer_risk` and `consumer_risk`. Its `chart` and `verdict` judge a result.

    Notes
    -----
    Stage :math:`i` has :math:`n_i` trials and :math:`y_i` failures. Under :math:`H_0` the
    reliability is the rejectable :math:`R_r` throughout. Under :math:`H_j`, of weight
    :math:`w_j`, it is the acceptable :math:`R_a` from stage :math:`j` on. The ratio of the two
    likelihoods is

    .. math::

        L_j = \prod_{i \ge j} \left( \frac{R_r}{R_a} \right)^{n_i - y_i}
        \left( \frac{1 - R_r}{1 - R_a} \right)^{y_i}.

    The `rule` makes one ratio :math:`L` of them; the optimal one is
    :math:`1 / \sum_j (w_j / L_j)`. At a threshold :math:`k`, the producer's and the consumer's
    risks are

    .. math::

        \alpha = \sum_j w_j P(L > k \mid H_j), \qquad \beta = P(L \le k \mid H_0).

    References
    ----------
    Wu and Liu, equations 11 and 12, for the risks.

    Examples
    --------
    >>> test = risks(units=(5, 5), acceptable=0.9, rejectable=0.6, threshold=1)
    >>> test.chart()[(0,)], test.verdict(failures=(3, 0)).passed
    (1, True)
    """
    sizes = _stages(units)
    model = Model.checked(len(sizes), acceptable, rejectable, rule, weights)
    return _result(model, sizes, _checks.positive("threshold", threshold))


def equal_risks(
    *,
    units: Numbers,
    acceptable: float,
    rejectable: float,
    rule: str = "optimal",
    weights: Numbers | None = None,
) -> EqualRisks:
    r"""Find the thresholds between which the two risks cross.

    Parameters
    ----------
    units : sequence of int
        The trials in each stage.
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    rule : str
        There is a ratio of bad to good for each stage from which the product might be good.

        - "optimal": their harmonic mean, with the `weights`. By the Neyman-Pearson lemma, no
          test has both risks lower.
        - "min": the least of them, which is the generalised likelihood ratio.
        - "max": the greatest of them, as Wu and Liu state their rule.
        - "pooled": the first alone, which counts all failures alike.
    weights : sequence of float or None
        For each stage, how likely it is to be the first in which a good product is acceptable.
        They are scaled to add up to 1, and are equal by default. A stage of weight 0 gives no
        ratio to "min" and "max".

    Returns
    -------
    EqualRisks
        The `strict` and `lenient` tests, and the common `risk` of a lottery between them.

    Notes
    -----
    Stage :math:`i` has :math:`n_i` trials and :math:`y_i` failures. Under :math:`H_0` the
    reliability is the rejectable :math:`R_r` throughout. Under :math:`H_j`, of weight
    :math:`w_j`, it is the acceptable :math:`R_a` from stage :math:`j` on. The ratio of the two
    likelihoods is

    .. math::

        L_j = \prod_{i \ge j} \left( \frac{R_r}{R_a} \right)^{n_i - y_i}
        \left( \frac{1 - R_r}{1 - R_a} \right)^{y_i}.

    The `rule` makes one ratio :math:`L` of them; the optimal one is
    :math:`1 / \sum_j (w_j / L_j)`. At a threshold :math:`k`, the producer's and the consumer's
    risks are

    .. math::

        \alpha = \sum_j w_j P(L > k \mid H_j), \qquad \beta = P(L \le k \mid H_0).

    Both move in steps with :math:`k`. With :math:`d = \alpha - \beta` for the strict test 1 and
    the lenient test 2, a lottery that picks the second with chance
    :math:`s = d_1 / (d_1 - d_2)` makes both risks :math:`(1 - s) \beta_1 + s \beta_2`.

    References
    ----------
    Wu and Liu, equations 11 and 12, for the risks. The lottery is the textbook randomised test.

    Examples
    --------
    >>> round(equal_risks(units=(5, 5), acceptable=0.9, rejectable=0.6, rule="min").risk, 4)
    0.1864
    """
    sizes = _stages(units)
    model = Model.checked(len(sizes), acceptable, rejectable, rule, weights)
    outcomes = Outcomes(model, sizes)
    sides = outcomes.crossing(producer=-1, consumer=1, level=0)
    strict, lenient = (
        _result(model, sizes, _threshold(outcomes, float(producer), float(consumer)))
        for producer, consumer in zip(*outcomes.risks(np.array(sides)), strict=True)
    )
    above, below = (test.producer_risk - test.consumer_risk for test in (strict, lenient))
    share = above / (above - below) if above > below else 0.0
    risk = strict.consumer_risk + share * (lenient.consumer_risk - strict.consumer_risk)
    return EqualRisks(strict=strict, lenient=lenient, risk=risk, lenient_share=share)


def plan(
    *,
    acceptable: float,
    rejectable: float,
    producer_risk: float,
    consumer_risk: float,
    shares: Numbers = (1, 1),
    rule: str = "optimal",
    weights: Numbers | None = None,
) -> StagedPlan:
    r"""Find the fewest trials for which a threshold on the ratio meets both risks.

    A chart that is no threshold can sometimes do with fewer. The threshold is a round number.

    Parameters
    ----------
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    producer_risk, consumer_risk : float
        The limits on the two risks.
    shares : sequence of float
        The relative size of each stage. A stage gets at least one trial, and of two equal
        stages the later gets the odd one.
    rule : str
        There is a ratio of bad to good for each stage from which the product might be good.

        - "optimal": their harmonic mean, with the `weights`. By the Neyman-Pearson lemma, no
          test has both risks lower.
        - "min": the least of them, which is the generalised likelihood ratio.
        - "max": the greatest of them, as Wu and Liu state their rule.
        - "pooled": the first alone, which counts all failures alike.
    weights : sequence of float or None
        For each stage, how likely it is to be the first in which a good product is acceptable.
        They are scaled to add up to 1, and are equal by default. A stage of weight 0 gives no
        ratio to "min" and "max".

    Returns
    -------
    StagedPlan
        The `units` in each stage and the `threshold`, with the `producer_risk` and
        `consumer_risk` achieved.

    Notes
    -----
    Stage :math:`i` has :math:`n_i` trials and :math:`y_i` failures. Under :math:`H_0` the
    reliability is the rejectable :math:`R_r` throughout. Under :math:`H_j`, of weight
    :math:`w_j`, it is the acceptable :math:`R_a` from stage :math:`j` on. The ratio of the two
    likelihoods is

    .. math::

        L_j = \prod_{i \ge j} \left( \frac{R_r}{R_a} \right)^{n_i - y_i}
        \left( \frac{1 - R_r}{1 - R_a} \right)^{y_i}.

    The `rule` makes one ratio :math:`L` of them; the optimal one is
    :math:`1 / \sum_j (w_j / L_j)`. At a threshold :math:`k`, the producer's and the consumer's
    risks are

    .. math::

        \alpha = \sum_j w_j P(L > k \mid H_j), \qquad \beta = P(L \le k \mid H_0).

    The plan is the least total, up to 20,000, at which some :math:`k` keeps both within their
    limits.

    References
    ----------
    Wu and Liu, equations 11 and 12, for the risks. The search is this project's own.

    Examples
    --------
    >>> plan(acceptable=0.9, rejectable=0.6, producer_risk=0.1, consumer_risk=0.1).units
    (10, 11)
    """
    sizes = _checks.parts("shares", shares, _checks.positive)
    model = Model.checked(len(sizes), acceptable, rejectable, rule, weights)
    alpha = _checks.probability("producer_risk", producer_risk)
    beta = _checks.probability("consumer_risk", consumer_risk)

    # A threshold's risks move in steps, so one total may do where the next does not. Every total
    # is therefore tried, from the least with which any test could meet both risks.
    for total in range(fewest_with_lottery(model, sizes, alpha, beta), MOST_TRIALS + 1):
        units = trials_by_stage(total, sizes)
        if _search.meets(_least_producer_risk(model, units, beta), alpha):
            threshold = _threshold(Outcomes(model, units), alpha, beta)
            return _result(model, units, threshold, alpha, beta)
    best = _least_producer_risk(model, trials_by_stage(MOST_TRIALS, sizes), beta)
    raise NoPlanError(
        f"No threshold test of up to {MOST_TRIALS:,} trials meets both risks: with that many, the "
        f"producer's risk is {percent(best)}. Move the two levels apart."
    )


def trials_by_stage(total: int, shares: tuple[float, ...]) -> tuple[int, ...]:
    """The trials of each stage. A spare one goes to a later stage."""
    return _search.apportion(total, shares[::-1], least=1)[::-1]


def fewest_with_lottery(model: Model, shares: tuple[float, ...], alpha: float, beta: float) -> int:
    """The fewest trials with which any test meets both risks, even one that may draw lots.

    With a lottery no rule beats the optimal one, which also gains from every further trial. So
    the total can be found by growing it until it is enough, and then bisecting.
    """

    def too_few(total: int) -> bool:
        return _least_producer_risk(
            model, trials_by_stage(total, shares), beta, lottery=True
        ) > alpha * (1 + 1e-9)

    short, enough = len(shares) - 1, len(shares)
    while enough < MOST_TRIALS and too_few(enough):
        short, enough = enough, min(enough + 1 + enough // 3, MOST_TRIALS)
    return bisect.bisect_left(range(enough), True, short + 1, key=lambda total: not too_few(total))


def _least_producer_risk(
    model: Model, units: tuple[int, ...], beta: float, lottery: bool = False
) -> float:
    """The least producer's risk of a threshold that keeps the consumer's within `beta`.

    With a `lottery`, the optimal rule mixes the thresholds on either side of that limit.
    """
    if lottery:
        model = dataclasses.replace(model, rule="optimal")
    outcomes = Outcomes(model, units)
    sides = outcomes.crossing(producer=0, consumer=1, level=beta)
    producer, consumer = outcomes.risks(np.array(sides))
    return float(np.interp(beta, consumer, producer) if lottery else producer[0])


def _stages(units: Numbers) -> tuple[int, ...]:
    """Check the trials of each stage."""
    trials = partial(_checks.count, least=1, most=MOST_TRIALS)
    return _checks.parts("units", units, trials)


def _threshold(outcomes: Outcomes, producer: float, consumer: float) -> float:
    """The number with the fewest digits at which the test meets both risks."""
    high = outcomes.crossing(producer=0, consumer=1, level=consumer)[0]
    # The slack outweighs that of `crossing`, so that a risk equal to its limit meets it.
    low = outcomes.crossing(producer=-1, consumer=0, level=-producer * (1 + 3e-12))[1]
    # A test that always passes, or never, has no bound on one side.
    if low < 1 - FARTHEST:
        low = high - 2
    elif high > FARTHEST - 1:
        high = low + 2
    for digits in range(1, 16):
        threshold = float(f"{math.exp((low + high) / 2):.{digits}g}")
        if low + 10 * TIE < math.log(threshold) < high - 10 * TIE:
            break
    return threshold


def _result(
    model: Model,
    units: tuple[int, ...],
    threshold: float,
    alpha: float | None = None,
    beta: float | None = None,
) -> StagedPlan:
    producer, consumer = Outcomes(model, units).risks(np.log([threshold]))
    return StagedPlan(
        units=units,
        threshold=threshold,
        producer_risk=float(producer[0]),
        consumer_risk=float(consumer[0]),
        producer_risk_limit=alpha,
        consumer_risk_limit=beta,
        **dataclasses.asdict(model),
    )
