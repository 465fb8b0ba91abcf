"""The three stages of a prior for the Weibull model, and a sceptical version of one."""

import dataclasses
import math
from collections.abc import Iterable
from functools import partial

import numpy as np
from scipy import optimize, special

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._core._errors import InputError
from rdtlib._priors import Gamma, Normal
from rdtlib.elicit import _answers
from rdtlib.elicit._answers import QUARTILES, Elicited, Implication
from rdtlib.elicit._line import Line
from rdtlib.weibull._model import Prior, Requirement, log_hazard

_LOG_HAZARD_RATIO = log_hazard(2 / 3) - log_hazard(1 / 3)


def weibull_shape(*, ratios: Numbers, probabilities: Numbers = QUARTILES) -> Elicited[Gamma]:
    r"""Stage 1: a gamma prior for the shape.

    Parameters
    ----------
    ratios : sequence of float
        Quantiles of the time by which a third of the units fail, divided by the time by which
        two thirds do. By default they are its three quartiles.
    probabilities : sequence of float
        For each of the `ratios`, the chance that the true one is below it.

    Returns
    -------
    Elicited
        The `prior`, a `~rdtlib.Gamma`, and its `implications` to read back to the engineer.

    Notes
    -----
    A ratio :math:`r` stands for the Weibull shape

    .. math::

        \beta = \frac{\ln \ln (3/2) - \ln \ln 3}{\ln r}.

    With :math:`G` the gamma distribution function and :math:`p_i` the probabilities, the prior
    minimises :math:`\sum_i (G(\beta_i) - p_i)^2`, with a shape of its own of at least 0.5. The
    answers are refused if the fit moves the probability of one by more than 0.1.

    References
    ----------
    Wilson and Farrow (2021), section 3.2.

    Examples
    --------
    >>> round(weibull_shape(ratios=[0.46, 0.52, 0.57]).prior.mean, 1)
    1.5
    """

    def ratio(name: str, value: object) -> float:
        given = _checks.positive(name, value)
        if given >= 1:
            _checks.refuse(name, value, "a third fail before two thirds do: it must be below 1.")
        return given

    answers = _answers.quantiles("ratios", ratios, probabilities, ratio)
    chances = list(answers)
    shapes = _LOG_HAZARD_RATIO / np.log(list(answers.values()))

    # The ratio of two quantiles of a gamma depends on its own shape alone. So the outer answers
    # give that shape, and with it a start for the least-squares fit to all of them.
    def gap(log: float) -> float:
        low, high = special.gammaincinv(math.exp(log), [chances[0], chances[-1]])
        return float(low / high - shapes[0] / shapes[-1])

    reason = "The ratios are too far apart, or too close together, for a gamma prior. Ask again."
    weight = math.exp(_answers.solve(gap, math.log(0.5), 25, reason, "ratios"))
    start = np.log([weight, special.gammaincinv(weight, chances[0]) / shapes[0] / weight])

    def misfits(logs: Floats) -> Floats:
        return np.asarray(special.gammainc(np.exp(logs[0]), np.exp(logs.sum()) * shapes) - chances)

    logs = optimize.least_squares(misfits, start, bounds=([math.log(0.5), -50], 50)).x
    prior = Gamma(shape=math.exp(logs[0]), rate=math.exp(logs.sum()))
    _answers.check_fit(
        "ratios", answers, lambda r: prior.probability(at_most=_LOG_HAZARD_RATIO / math.log(r))
    )
    implied = _answers.points(
        "the ratio", lambda p: math.exp(_LOG_HAZARD_RATIO / prior.quantile(p)), answers, ()
    )
    implied += _answers.points("the shape", prior.quantile, {})
    wear = Implication("the chance of wear-out (a shape above 1)", prior.probability(at_least=1))
    return Elicited(prior=prior, implications=(*implied, wear))


def group_precision(*, ratio: float, probability: float = 0.75) -> Elicited[float]:
    r"""Stage 2: a known precision of the group effects.

    Parameters
    ----------
    ratio : float
        A quantile of one group's life divided by another's; by default the upper quartile.
    probability : float
        The chance that the true ratio is below it. A ratio above 1 needs a chance above 0.5,
        and one below 1 a chance below.

    Returns
    -------
    Elicited
        The `prior`, which is the precision as a float, and its `implications` to read back to
        the engineer.

    Notes
    -----
    With a precision :math:`\tau`, the log of the ratio is normal with mean 0 and variance
    :math:`2 / \tau`. So a ratio :math:`r` at a probability :math:`p` gives

    .. math::

        \tau = 2 \left( \frac{\Phi^{-1}(p)}{\ln r} \right)^2,

    where :math:`\Phi` is the standard normal distribution function.

    References
    ----------
    Wilson and Farrow (2021), section 3.2.

    Examples
    --------
    >>> round(group_precision(ratio=2.6).prior, 2)
    1.0
    """
    ratio = _checks.positive("ratio", ratio)
    probability = _checks.probability("probability", probability)
    _check_side("ratio", ratio, probability)
    scale = math.log(ratio) / float(special.ndtri(probability))
    implied = _answers.points(
        "the ratio", lambda p: _answers.exp(scale * special.ndtri(p)), {probability: ratio}, (0.95,)
    )
    return Elicited(prior=2 / scale**2, implications=implied)


def uncertain_group_precision(
    *, ratios: Numbers, probabilities: Numbers = (0.75, 0.95)
) -> Elicited[Gamma]:
    r"""Stage 2 with Student's t: a gamma prior for that precision, which history can update.

    Parameters
    ----------
    ratios : sequence of float
        Two quantiles of one group's life divided by another's. The further out the second is,
        the better they tell the prior's shape.
    probabilities : sequence of float
        For each of the `ratios`, the chance that the true one is below it.

    Returns
    -------
    Elicited
        The `prior`, a `~rdtlib.Gamma`, and its `implications` to read back to the engineer.

    Notes
    -----
    The prior's shape :math:`a` and rate :math:`b` solve, for both ratios :math:`r_i` and their
    probabilities :math:`p_i`,

    .. math::

        \ln r_i = \sqrt{2 b / a} \; t_{2a}(p_i),

    where :math:`t_\nu(p)` is the :math:`p` quantile of Student's t with :math:`\nu` degrees of
    freedom. The answers are refused unless :math:`a` is from 0.5 to 1,000,000.

    References
    ----------
    After Wilson and Farrow (2021), section 3.2.

    Examples
    --------
    >>> prior = uncertain_group_precision(ratios=[2.85, 20.4]).prior
    >>> round(prior.shape, 1), round(prior.rate, 1)
    (2.0, 2.0)
    """
    answers = _answers.quantiles("ratios", ratios, probabilities, _checks.positive)
    if len(answers) != 2 or math.isclose(sum(answers), 1):
        rule = "there must be two, which do not add up to 1: mirror images say the same thing."
        _checks.refuse("probabilities", list(answers), rule)
    for chance, ratio in answers.items():
        _check_side("ratios", ratio, chance)
    (p, near), (q, far) = sorted(answers.items(), key=lambda pair: abs(pair[0] - 0.5))

    def implied_far(weight: float) -> float:
        """The log of the far ratio, under the prior of this shape that meets the near one."""
        return math.log(near) * float(
            special.stdtrit(2 * weight, q) / special.stdtrit(2 * weight, p)
        )

    low, high = sorted(_answers.exp(implied_far(weight)) for weight in (0.5, 1e6))
    reason = (
        f"The ratios contradict each other: with {near:.10g} as the first, the second must be "
        f"between {low:.4g} and {high:.4g}, not {far:.10g}. A t distribution has heavier tails "
        "than a normal one. If the spread between groups is known, use group_precision."
    )

    def gap(log_weight: float) -> float:
        return implied_far(math.exp(log_weight)) - math.log(far)

    weight = math.exp(_answers.solve(gap, math.log(0.5), math.log(1e6), reason, "ratios"))
    scale = math.log(near) / float(special.stdtrit(2 * weight, p))
    t = partial(special.stdtrit, 2 * weight)
    implied = _answers.points("the ratio", lambda at: _answers.exp(scale * t(at)), answers, (0.99,))
    return Elicited(prior=Gamma(shape=weight, rate=weight * scale**2 / 2), implications=implied)


def weibull_prior(
    *,
    stresses: Numbers,
    lives: Iterable[Numbers],
    shape: Gamma,
    group_precision: Gamma | float,
    reliability: float = 1 / 3,
    exponent: float = 1,
    slope_sd: float | None = None,
) -> Elicited[Prior]:
    r"""Stage 3: the whole prior, from the results of the first two stages and from lives.

    The paper rescales the stress so that 0 is a plausible one, and picks a share at which the
    shape hardly matters. This keeps the stresses as given, and allows for the shape.

    Parameters
    ----------
    stresses : sequence of float
        Three stresses at which the engineer has a feel for the product.
    lives : sequence of sequence of float
        For each, the three quartiles of the time that a share `reliability` of a new group's
        units outlast.
    shape : Gamma
        The prior for the shape, from stage 1.
    group_precision : Gamma or float
        The precision of the group effects or its prior, from stage 2.
    reliability : float
        The share of units that outlast the `lives`.
    exponent : float
        Log life is linear in the stress to this power.
    slope_sd : float or None
        The standard deviation of the slope, which is the fall in log life (natural logarithm)
        for each unit of ``stress ** exponent``. None takes it from how the spread of the lives
        curves with stress, and is refused if rounding explains that curve, as when the spreads
        are equal. A given value is kept, and the rest is fitted by least squares.

    Returns
    -------
    Elicited
        The `prior`, a `rdtlib.weibull.Prior`, and its `implications` to read back to the
        engineer.

    Notes
    -----
    With :math:`x` the stress to the power of the `exponent`, the time :math:`t` that a share
    :math:`R` outlast has

    .. math::

        \ln t = \frac{\ln (-\ln R)}{\beta} - a - b x - \varepsilon,

    where :math:`\beta` is the shape, :math:`a` the intercept, :math:`b` the slope and
    :math:`\varepsilon` the group effect. At each stress, the ratio of the outer quartiles gives
    the variance of the line,

    .. math::

        \operatorname{Var}(a + b x) = \sigma_a^2 + 2 \rho \sigma_a \sigma_b x + \sigma_b^2 x^2.

    The three variances fix the standard deviations :math:`\sigma_a` and :math:`\sigma_b` and
    the correlation :math:`\rho`. The means of :math:`a` and :math:`b` are fitted to the log
    medians by least squares. The answers are refused if the fit moves the probability of one by
    more than 0.1.

    References
    ----------
    After Wilson and Farrow (2021), section 3.2.

    Examples
    --------
    >>> found = weibull_prior(
    ...     stresses=[24, 27, 30],
    ...     lives=[[5000, 20000, 80000], [300, 1000, 3300], [10, 50, 250]],
    ...     shape=Gamma(shape=20, rate=13),
    ...     group_precision=1,
    ... )
    >>> round(found.prior.slope.mean, 1)
    1.0
    >>> weibull_prior(
    ...     stresses=[24, 27, 30],
    ...     lives=[[5000, 20000, 80000], [250, 1000, 4000], [12.5, 50, 200]],
    ...     shape=Gamma(shape=20, rate=13),
    ...     group_precision=1,
    ...     slope_sd=0.1,
    ... ).prior.slope.sd
    0.1
    """
    unit = Normal(mean=0, sd=1)
    frame = Prior(
        intercept=unit, slope=unit, shape=shape, group_precision=group_precision, exponent=exponent
    )
    levels = _checks.each("stresses", stresses, _checks.number, least=3, most=3)
    if len(set(levels)) < 3:
        _checks.refuse("stresses", list(levels), "they must be three different ones.")
    quartiles = partial(_answers.quantiles, probabilities=QUARTILES, check=_checks.positive)
    answers = _checks.each("lives", lives, quartiles, least=3, most=3)
    line = Line(frame, levels, answers, _checks.probability("reliability", reliability))
    if slope_sd is None:
        return line.described(line.through_spreads())
    return line.described(line.with_slope_sd(_checks.positive("slope_sd", slope_sd)))


def sceptical_weibull(
    *, prior: Prior, requirement: Requirement, probability: float = 0.1, by: str = "intercept"
) -> Elicited[Prior]:
    r"""Move a `prior` until it gives only `probability` to meeting the `requirement`.

    Parameters
    ----------
    prior : rdtlib.weibull.Prior
        The prior to move.
    requirement : rdtlib.weibull.Requirement
        The life, reliability and stress that the sceptic doubts.
    probability : float
        The prior chance that a new group meets the requirement.
    by : str
        Whose mean moves: that of the "intercept", which shortens life alike at every stress, or
        that of the "slope". Everything else stays as it is.

    Returns
    -------
    Elicited
        The `prior`, a `rdtlib.weibull.Prior`, and its `implications` to read back to the
        engineer.

    Notes
    -----
    If a share :math:`R_0` must outlast :math:`t_0` at the stress :math:`s_0`, the mean of the
    intercept :math:`a` or of the slope :math:`b` moves until

    .. math::

        P\left( a + b s_0^k + \varepsilon \le \frac{\ln (-\ln R_0)}{\beta} - \ln t_0 \right) = p,

    where :math:`k` is the exponent, :math:`\varepsilon` a new group's effect, :math:`\beta` the
    shape and :math:`p` the `probability`.

    References
    ----------
    Wilson and Farrow (2021), for the sceptical analysis prior.

    Examples
    --------
    >>> line = dict(intercept=Normal(mean=-40, sd=1), slope=Normal(mean=1, sd=0.1))
    >>> prior = Prior(**line, shape=Gamma(shape=20, rate=13), group_precision=1)
    >>> need = Requirement(life=4000, reliability=0.5, stress=25)
    >>> round(sceptical_weibull(prior=prior, requirement=need).prior.probability(need), 6)
    0.1
    """
    before = _checks.instance("prior", prior, Prior).probability(requirement)
    probability = _checks.probability("probability", probability)
    term: Normal = getattr(prior, _checks.one_of("by", by, ("intercept", "slope")))

    def moved(step: float) -> Prior:
        changed = Normal(mean=term.mean + term.sd * math.sinh(step), sd=term.sd)
        return dataclasses.replace(prior, **{by: changed})  # type: ignore[arg-type]

    def gap(step: float) -> float:
        return moved(step).probability(requirement) - probability

    reason = f"No {by} gives a chance of {probability:g} that {requirement}."
    found = moved(_answers.solve(gap, -30, 30, reason, "probability"))
    now = Implication(f"the chance that {requirement}", found.probability(requirement), probability)
    then = Implication("that chance under the original prior", before)
    return Elicited(prior=found, implications=(now, then))


def _check_side(name: str, ratio: float, probability: float) -> None:
    """Refuse a quantile of the ratio of two groups' lives that is on the wrong side of 1."""
    if (ratio - 1) * (probability - 0.5) <= 0:
        raise InputError(
            f"A ratio of {ratio:.10g} at probability {probability:g} contradicts the model. Either "
            "group is as likely to last longer, so the median ratio is 1. Give a ratio above 1 "
            "with a probability above 0.5.",
            parameter=name,
        )
