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

_THIRDS = log_hazard(2 / 3) - log_hazard(1 / 3)


def weibull_shape(*, ratios: Numbers, probabilities: Numbers = QUARTILES) -> Elicited[Gamma]:
    """Stage 1: a gamma prior for the shape.

    Parameters
    ----------
    ratios : sequence of float
        Quantiles of the time by which a third of the units fail, divided by the time by which
        two thirds do. By default they are its three quartiles.

    Examples
    --------
    >>> round(weibull_shape(ratios=[0.46, 0.52, 0.57]).prior.mean, 1)
    1.5
    """

    def ratio(name: str, value: object) -> float:
        if (given := _checks.positive(name, value)) >= 1:
            _checks.refuse(name, value, "a third fail before two thirds do: it must be below 1.")
        return given

    answers = _answers.quantiles("ratios", ratios, probabilities, ratio)
    chances, shapes = list(answers), _THIRDS / np.log(list(answers.values()))

    def gap(log: float) -> float:
        low, high = special.gammaincinv(math.exp(log), [chances[0], chances[-1]])
        return float(low / high - shapes[0] / shapes[-1])

    reason = "The ratios are too far apart, or too close together, for a gamma prior. Ask again."
    weight = math.exp(_answers.solve(gap, math.log(0.5), 25, reason))
    start = np.log([weight, special.gammaincinv(weight, chances[0]) / shapes[0] / weight])

    def misfits(logs: Floats) -> Floats:
        return np.asarray(special.gammainc(np.exp(logs[0]), np.exp(logs.sum()) * shapes) - chances)

    logs = optimize.least_squares(misfits, start, bounds=([math.log(0.5), -50], 50)).x
    prior = Gamma(shape=math.exp(logs[0]), rate=math.exp(logs.sum()))
    _answers.check_fit(
        "ratios", answers, lambda r: special.gammainc(prior.shape, prior.rate * _THIRDS / np.log(r))
    )

    def shape(p: float) -> float:
        return float(special.gammaincinv(prior.shape, p)) / prior.rate

    wear = float(special.gammaincc(prior.shape, prior.rate))
    return Elicited(
        prior=prior,
        implications=(
            *_answers.points("the ratio", lambda p: math.exp(_THIRDS / shape(p)), answers, ()),
            *_answers.points("the shape", shape, {}),
            Implication("the chance of wear-out (a shape above 1)", wear),
        ),
    )


def group_precision(*, ratio: float, probability: float = 0.75) -> Elicited[float]:
    """Stage 2: a known precision of the group effects.

    Parameters
    ----------
    ratio : float
        A quantile of one group's life divided by another's; by default the upper quartile.

    Examples
    --------
    >>> round(group_precision(ratio=2.6).prior, 2)
    1.0
    """
    ratio = _checks.positive("ratio", ratio)
    probability = _checks.probability("probability", probability)
    _check_side(ratio, probability)
    scale = math.log(ratio) / float(special.ndtri(probability))
    implied = _answers.points(
        "the ratio", lambda p: _answers.exp(scale * special.ndtri(p)), {probability: ratio}, (0.95,)
    )
    return Elicited(prior=2 / scale**2, implications=implied)


def uncertain_group_precision(
    *, ratios: Numbers, probabilities: Numbers = (0.75, 0.95)
) -> Elicited[Gamma]:
    """Stage 2 with Student's t: a gamma prior for that precision, which history can update.

    Parameters
    ----------
    ratios : sequence of float
        Two quantiles of one group's life divided by another's. The further out the second is,
        the better they tell the prior's shape.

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
        _check_side(ratio, chance)
    (p, near), (q, far) = sorted(answers.items(), key=lambda pair: abs(pair[0] - 0.5))

    def implied_far(weight: float) -> float:
        return math.log(near) * float(
            special.stdtrit(2 * weight, q) / special.stdtrit(2 * weight, p)
        )

    low, high = sorted(_answers.exp(implied_far(weight)) for weight in (0.5, 1e6))
    reason = (
        f"The ratios contradict each other: with {near:.10g} as the first, the second must be "
        f"between {low:.4g} and {high:.4g}, not {far:.10g}. A t distribution has heavier tails "
        "than a normal one. If the spread between groups is known, use group_precision."
    )
    bounds = math.log(0.5), math.log(1e6)
    weight = math.exp(
        _answers.solve(lambda log: implied_far(math.exp(log)) - math.log(far), *bounds, reason)
    )
    scale = math.log(near) / float(special.stdtrit(2 * weight, p))
    implied = _answers.points(
        "the ratio",
        lambda at: _answers.exp(scale * special.stdtrit(2 * weight, at)),
        answers,
        (0.99,),
    )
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
    """Stage 3: the whole prior, from the results of the first two stages and from lives.

    The paper rescales the stress so that 0 is a plausible one, and picks a share at which the
    shape hardly matters. This keeps the stresses as given, and allows for the shape.

    Parameters
    ----------
    stresses : sequence of float
        Three stresses at which the engineer has a feel for the product.
    lives : sequence of sequence of float
        For each, the three quartiles of the time that a share `reliability` of a new group's
        units outlast.
    slope_sd : float or None
        The standard deviation of the slope, which is the fall in log life (natural logarithm)
        for each unit of ``stress ** exponent``. None takes it from how the spread of the lives
        curves with stress, and is refused if rounding explains that curve, as when the spreads
        are equal. A given value is kept, and the rest is fitted by least squares.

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
    """Move a `prior` until it gives only `probability` to meeting the `requirement`.

    Parameters
    ----------
    by : str
        Whose mean moves: that of the "intercept", which shortens life alike at every stress, or
        that of the "slope". Everything else stays as it is.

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

    reason = f"No {by} gives a chance of {probability:g} that {requirement}."
    found = moved(
        _answers.solve(lambda s: moved(s).probability(requirement) - probability, -30, 30, reason)
    )
    return Elicited(
        prior=found,
        implications=(
            Implication(
                f"the chance that {requirement}", found.probability(requirement), probability
            ),
            Implication("that chance under the original prior", before),
        ),
    )


def _check_side(ratio: float, probability: float) -> None:
    if (ratio - 1) * (probability - 0.5) <= 0:
        raise InputError(
            f"A ratio of {ratio:.10g} at probability {probability:g} contradicts the model. Either "
            "group is as likely to last longer, so the median ratio is 1. Give a ratio above 1 "
            "with a probability above 0.5."
        )
