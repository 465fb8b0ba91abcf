"""The paper's whole procedure, which plans anew after every failure."""

from functools import partial

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints, Numbers
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, listed, percent
from rdtlib._numerics import _betabinomial
from rdtlib._priors import Beta
from rdtlib.finite_lot._lot import Lot, chance, log_clean
from rdtlib.finite_lot._plans import Rule

MOST_STATES = 250_000


class Performance(Sentence):
    """For each number of `defectives`: the chance of being `accepted`, and the `expected_units`.

    Attributes
    ----------
    accepted, expected_units : tuple of float
        For each lot, the chance that it is accepted, and the mean number of units tested.
    """

    defectives: tuple[int, ...]
    accepted: tuple[float, ...]
    expected_units: tuple[float, ...]

    def _describe(self) -> str:
        return (
            f"With {listed(self.defectives)} defective, a lot is accepted "
            f"{listed(map(percent, self.accepted))} of the time, after "
            f"{listed(f'{units:,.1f}' for units in self.expected_units)} units on average."
        )


def operating_characteristic(
    *,
    lot_size: int,
    reliability: float,
    confidence: float,
    defectives: Numbers,
    sequential: bool = False,
    prior: Beta | None = None,
    restart: bool = False,
    against: str = "allowed",
) -> Performance:
    r"""Give the exact performance of following `plan` until the lot is accepted or rejected.

    Parameters
    ----------
    lot_size : int
        The number of units in the lot.
    reliability : float
        The least share of working units in a good lot. It is 1 if none may be defective.
    confidence : float
        1 less the consumer's risk that each step may have.
    defectives : sequence of int
        The true numbers in the lot.
    sequential : bool
        Whether units are tested one at a time, with a new plan at the first failure. Otherwise
        each sample is tested whole, which the paper calls lot sampling.
    prior : Beta or None
        A prior for the reliability of the process that made the lot. None is equation A8.
    restart : bool
        Whether the `prior` is applied afresh to the rest of the lot, as in the paper's
        "uniform" rows. That forgets what was seen, so it is there only to replicate them.
    against : str
        Without a prior, the lot that must seldom pass: one with just the "allowed" defectives,
        as printed, or the first "unacceptable" one, which needs fewer units.

    Returns
    -------
    Performance
        For each number of defectives, the chance of being `accepted` and the `expected_units`.

    Notes
    -----
    A lot of :math:`N` with :math:`d` defectives is accepted with chance

    .. math::

        \sum_{t, f} q_{t,f} \binom{N - t - d + f}{n_{t,f}} \Big/ \binom{N - t}{n_{t,f}},

    where :math:`q_{t,f}` is its chance of coming to a new plan with :math:`f` failures among
    :math:`t` tested, and :math:`n_{t,f}` is the sample that is then planned. One at a time, a
    sample also ends once the lot is certain to be good. The lot size times the possible counts
    of failures may be at most 250,000.

    References
    ----------
    The procedure is that of Jeon and Ahn (2018). This exact sum is the project's own.

    Examples
    --------
    >>> lot = dict(lot_size=100, reliability=0.95, confidence=0.9)
    >>> flat = Beta(successes=1, failures=1)
    >>> round(operating_characteristic(**lot, prior=flat, defectives=[6]).accepted[0], 4)
    0.2934
    """
    lot = Lot(lot_size, reliability, confidence)
    rule = Rule(lot, prior, restart, against)
    sequential = _checks.flag("sequential", sequential)
    truths = checked_defectives(defectives, lot.size)
    if lot.size * (lot.allowed + 1) > MOST_STATES:
        raise InputError(
            f"lot_size is {lot.size:,}, but times the {lot.allowed + 1:,} possible counts of "
            f"failures it may be at most {MOST_STATES:,}. For a larger lot use stopping_rule.",
            parameter="lot_size",
        )
    tested, failures, units, share = _samples(rule, sequential)
    left = lot.size - tested
    accepted, expected = [], []
    for truth in truths:
        reached = share * chance(lot.size, truth, tested, failures)
        hidden = np.clip(truth - failures, 0, left)
        clean = np.exp(log_clean(left, hidden, units))
        used: Floats | Ints = units
        if sequential:  # the mean wait for the first failure, cut off at the end of the sample
            used = (left + 1 - (left + 1 - units) * clean) / (hidden + 1)
        accepted.append(min(float(reached @ clean), 1.0))
        expected.append(float(reached @ used))
    return Performance(defectives=truths, accepted=tuple(accepted), expected_units=tuple(expected))


def checked_defectives(defectives: Numbers, lot_size: int) -> tuple[int, ...]:
    """Check the true numbers of defectives for which a performance is asked."""
    return _checks.each("defectives", defectives, partial(_checks.count, most=lot_size), most=2000)


def _samples(rule: Rule, sequential: bool) -> tuple[Ints, Ints, Ints, Floats]:
    """Every point at which a sample is planned: tested, failures, its size, and a share.

    The share is that of the orders of those failures which lead there, so it is the same for any
    lot. It is found under a flat prior, which makes every count of failures equally likely.
    """
    lot = rule.lot
    found = []
    # By failures and units tested: the chance that a sample is planned there.
    reach = np.zeros((lot.allowed + 1, lot.size + 1))
    reach[0, 0] = 1
    for k, row in enumerate(reach):
        starts = np.flatnonzero(row)
        spare = lot.allowed - k
        sizes = rule.units(starts, k)
        if sequential:  # there is no need to go on once the lot is certain to be good
            sizes = np.minimum(sizes, np.maximum(lot.size - spare - starts, 0))
        # Under the flat prior, each count of failures among t units has a chance of 1 / (t + 1).
        found.append((starts, np.full_like(starts, k), sizes, row[starts] * (starts + 1)))
        if not spare:  # a further failure rejects the lot, so no more samples are planned
            break
        for t, n in zip(starts.tolist(), sizes.tolist(), strict=True):
            if sequential:  # the next plan comes at the first failure, on whichever unit it falls
                fails = (k + 1) / (t + 2 + np.arange(n))
                first_failure = row[t] * fails / (1 - fails) * (1 - fails).cumprod()
                reach[k + 1, t + 1 : t + n + 1] += first_failure
            else:  # it comes at the end of the sample, with however many failures that had
                a, b = k + 1, t - k + 1
                most = min(n, spare)
                logs = _betabinomial.log_odds(np.array([n]), most, a, b)[0, 1:]
                logs += _betabinomial.log_none(n, a, b)
                reach[k + 1 : k + most + 1, t + n] += row[t] * np.exp(logs)
    tested, failures, units, share = map(np.concatenate, zip(*found, strict=True))
    return tested, failures, units, share
