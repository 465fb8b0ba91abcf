"""What to do next with a lot, given the results so far."""

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import Plan, Sentence, percent, plural, stated
from rdtlib._numerics import _betabinomial, _search
from rdtlib._priors import Beta, belief
from rdtlib.finite_lot._lot import Lot, log_clean, results

# A posterior risk is 1 less a sum over the defectives that are still allowed. Beyond these limits
# that sum is too long, or leaves too few digits, and the risk is integrated instead.
_MOST_TERMS = 2000
_LEAST_SUMMED_RISK = 1e-4


class LotPlan(Plan):
    """The next step for a lot. It also carries the inputs of `plan`.

    Attributes
    ----------
    decision : str
        "accept", "reject" or "test".
    units : int
        How many more to test. If none of them fails, the lot is accepted.
    whole_lot : bool
        Whether those are all that are left.
    max_defectives : int
        The most that a good lot holds.
    consumer_risk : float
        That of this step alone, once its units have passed; 0 after a rejection. With a prior it
        is the posterior chance of a bad lot. Without, it is the chance of so clean a sample.
    """

    decision: str
    units: int
    whole_lot: bool
    max_defectives: int
    consumer_risk: float
    lot_size: int
    reliability: float
    confidence: float
    tested: int
    failures: int
    clean: int
    prior: Beta | None
    restart: bool
    against: str

    def _instruction(self) -> str:
        if self.decision == "reject":
            return "Reject the lot."
        if self.whole_lot:
            return f"Only testing all that is left, {plural(self.units, 'unit')}, will do."
        if not self.units:
            return "Accept the lot."
        more = plural(self.units, "more unit" if self.tested else "unit")
        return f"Test {more}, and accept the lot if none fails."

    def _claim(self) -> str:
        standing = (
            f"A lot of {self.lot_size:,} at a reliability of {stated(self.reliability)} may hold "
            f"{plural(self.max_defectives, 'defective')}"
        )
        if self.tested:
            standing += f", and {self.failures:,} of {self.tested:,} tested have failed"
        if self.decision == "reject" or self.whole_lot:
            return f"{standing}."
        if not self.consumer_risk:
            return f"{standing}. An accepted lot is then certain to be good."
        limit = stated(_checks.complement(self.confidence))
        return f"{standing}. {self._risk_in_words()} (consumer's risk of this step, limit {limit})."

    def _risk_in_words(self) -> str:
        """What the consumer's risk of this step is the chance of, with its value."""
        risk = percent(self.consumer_risk)
        if self.prior is None:
            defectives = self.max_defectives
            if self.against == "unacceptable" or self.reliability == 1:
                defectives += 1
            return f"A lot with {defectives:,} gives so clean a sample {risk} of the time"
        said = f"On acceptance, the chance of a bad lot is {risk} under the prior {self.prior}"
        if self.restart and self.failures > 0:
            said += ", restarted"
        return said


class Defectives(Sentence):
    """The beta-binomial number of defectives among the `untested`, with its `mean` and `variance`.

    `posterior` is its beta distribution.

    Attributes
    ----------
    untested : int
        The units that are left.
    posterior : Beta
        The posterior for the reliability of the process.
    mean, variance : float
        Those of the number of defectives among them.
    """

    untested: int
    posterior: Beta
    mean: float
    variance: float

    def _describe(self) -> str:
        return (
            f"Among the {plural(self.untested, 'unit')} not tested, the defectives have a mean of "
            f"{self.mean:.4g} and a variance of {self.variance:.4g}. Posterior: {self.posterior}."
        )


def plan(
    *,
    lot_size: int,
    reliability: float,
    confidence: float,
    tested: int = 0,
    failures: int = 0,
    prior: Beta | None = None,
    clean: int = 0,
    restart: bool = False,
    against: str = "allowed",
) -> LotPlan:
    r"""Say whether to accept the lot, reject it, or test so many more.

    Planning anew after each failure gives a bad lot several chances. `operating_characteristic`
    has the overall risk, and `stopping_rule` keeps it within the limit.

    Parameters
    ----------
    lot_size : int
        The number of units in the lot.
    reliability : float
        The least share of working units in a good lot. It is 1 if none may be defective.
    confidence : float
        1 less the consumer's risk that each step may have.
    tested, failures : int
        The results so far: the units tested, and how many of them failed.
    prior : Beta or None
        A prior for the reliability of the process that made the lot. None is equation A8.
    clean : int
        How many of the `tested` belong to the current sample, which has had no failure. It
        matters only after a failure, to the two methods that then start afresh.
    restart : bool
        Whether the `prior` is applied afresh to the rest of the lot, as in the paper's
        "uniform" rows. That forgets what was seen, so it is there only to replicate them.
    against : str
        Without a prior, the lot that must seldom pass: one with just the "allowed" defectives,
        as printed, or the first "unacceptable" one, which needs fewer units. For a `reliability`
        of 1 it is always the second.

    Returns
    -------
    LotPlan
        The `decision`, how many more `units` to test, and the `consumer_risk` of this step.

    Notes
    -----
    A good lot of :math:`N` at a reliability :math:`R` holds at most
    :math:`D = \lfloor N (1 - R) \rfloor` defectives. With :math:`f` failures, it is rejected if
    :math:`f > D`, and accepted if too few are left for that to happen. Otherwise, with
    :math:`t` tested before the current sample, that sample is the least :math:`n` whose risk is
    at most 1 less the `confidence`, or else all that are left. Without a prior the risk is

    .. math::

        \binom{N - t - d}{n} \Big/ \binom{N - t}{n},

    where :math:`d = D - f`, or one more against the "unacceptable" lot. With a prior of
    :math:`a` successes and :math:`b` failures it is :math:`P(X > D - f)`. The defectives
    :math:`X` among the :math:`N - t - n` left are beta-binomial, with :math:`a + t - f + n`
    successes and :math:`b + f` failures; with `restart`, :math:`a + n` and :math:`b`. The
    `units` are :math:`n` less those of the sample that have passed already.

    References
    ----------
    Jeon and Ahn (2018), equations A8 to A10.

    Examples
    --------
    >>> lot = dict(lot_size=100, reliability=0.95, confidence=0.9)
    >>> plan(**lot).units, plan(**lot, tested=23, failures=1).units
    (37, 34)
    >>> plan(**lot, tested=57, failures=1, clean=34).decision
    'accept'
    """
    rule = Rule(Lot(lot_size, reliability, confidence), prior, restart, against)
    lot = rule.lot
    tested, failures = results(lot.size, tested, failures)
    clean = _checks.count("clean", clean, most=tested - failures) if failures else tested
    left = lot.size - tested
    units = 0
    risk = 0.0
    if failures > lot.allowed:
        decision = "reject"
    elif failures + left <= lot.allowed:  # the lot is good even if all that are left fail
        decision = "accept"
    else:
        start = np.array([tested - clean])  # where the current sample began
        units = max(int(rule.units(start, failures)[0]) - clean, 0)
        decision = "test" if units else "accept"
        if failures + left - units > lot.allowed:
            risk = float(rule.risk(start, failures, np.array([clean + units]))[0])
    return LotPlan(
        decision=decision,
        units=units,
        whole_lot=0 < units == left,
        consumer_risk=risk,
        tested=tested,
        failures=failures,
        clean=clean,
        prior=prior,
        restart=rule.restart,
        against=against,
        **lot.fields,
    )


def defectives_left(
    *, lot_size: int, prior: Beta, tested: int = 0, failures: int = 0
) -> Defectives:
    r"""Give the posterior for the untested part of the lot.

    Parameters
    ----------
    lot_size : int
        The number of units in the lot.
    prior : Beta
        A prior for the reliability of the process that made the lot.
    tested, failures : int
        The results so far: the units tested, and how many of them failed.

    Returns
    -------
    Defectives
        The `mean` and `variance` of the defectives among the `untested`, and the beta
        `posterior`.

    Notes
    -----
    Let :math:`a` and :math:`b` be the successes and failures of the prior plus those seen. The
    defectives :math:`X` among the :math:`m` untested units are beta-binomial, with

    .. math::

        E(X) = \frac{m b}{a + b}, \qquad
        \operatorname{Var}(X) = \frac{m a b (a + b + m)}{(a + b)^2 (a + b + 1)}.

    References
    ----------
    Jeon and Ahn (2018), equations A7, A11 and A12.

    Examples
    --------
    >>> flat = Beta(successes=1, failures=1)
    >>> defectives_left(lot_size=100, prior=flat, tested=23, failures=1).mean
    6.16
    """
    size = _checks.count("lot_size", lot_size, least=1)
    tested, failures = results(size, tested, failures)
    a = _checks.instance("prior", prior, Beta).failures + failures
    b = prior.successes + tested - failures
    left = size - tested
    return Defectives(
        untested=left,
        posterior=Beta(successes=b, failures=a),
        mean=left * a / (a + b),
        variance=left * a * b * (a + b + left) / ((a + b) ** 2 * (a + b + 1)),
    )


class Rule:
    """One of the paper's methods, for many numbers of units `tested` at once."""

    def __init__(self, lot: Lot, prior: Beta | None, restart: bool, against: str) -> None:
        self.lot = lot
        self.restart = _checks.flag("restart", restart)
        self._prior = None if prior is None else _checks.instance("prior", prior, Beta)
        _checks.one_of("against", against, ("allowed", "unacceptable"))
        if prior is not None and against == "unacceptable":
            raise InputError(
                "against is for the test with no prior. Leave one of the two out.",
                parameter="against",
                _fault=Fault(related=("prior",)),
            )
        # A perfect lot always gives a clean sample, so only a bad one can be tested against.
        self._extra_defectives = 1 if against == "unacceptable" or lot.reliability == 1 else 0

    def units(self, tested: Ints, failures: int) -> Ints:
        """The fewest more that, if all pass, accept the lot; or else all that are left."""
        # Under a prior that remembers the results only the total matters, so one search serves all.
        remembers = self._prior is not None and not self.restart
        start = np.array([failures]) if remembers else tested
        left = self.lot.size - start
        found = _search.first_true(
            lambda n, rows: _search.meets(self.risk(start[rows], failures, n), self.lot.risk),
            guess=np.ones_like(start),
            low=np.where(start == 0, 1, 0),  # no lot is accepted on the prior alone
            high=left,
        )
        total = start + np.minimum(found, left)
        settled = self.lot.size - tested <= self.lot.allowed - failures
        return np.where(settled, 0, np.maximum(total - tested, 0))

    def risk(self, tested: Ints, failures: int, sample: Ints) -> Floats:
        """The consumer's risk of accepting the lot after a further `sample` with no failure."""
        left = self.lot.size - tested
        spare = self.lot.allowed - failures
        if self._prior is None:
            return np.asarray(np.exp(log_clean(left, spare + self._extra_defectives, sample)))
        a = self._prior.failures
        b = self._prior.successes + sample
        if not self.restart:
            a = a + failures
            b = b + (tested - failures)
        rest = left - sample
        in_doubt = rest > spare  # otherwise too few are left to make the lot bad
        risk = np.zeros(len(rest))
        risk[in_doubt] = self._chance_of_more(spare, rest[in_doubt], a, b[in_doubt])
        return risk

    def _chance_of_more(self, spare: int, rest: Ints, a: float, b: Floats) -> Floats:
        """P(over `spare` of the `rest` are defective), given pseudo-counts of bad and good units.

        It errs low by more than its rounding error, so that rounding breaks no tie with the limit.
        """
        if spare <= _MOST_TERMS and self.lot.risk >= _LEAST_SUMMED_RISK:
            odds = _betabinomial.log_odds(rest, spare, a, b[:, None])
            good = np.exp(odds + _betabinomial.log_nones(rest, a, b)[:, None]).sum(axis=1)
            return np.asarray(np.maximum(1 - good - 1e-13, 0))
        logs = []
        for units, successes in zip(rest, b, strict=True):
            posterior = belief("prior", Beta(successes=successes, failures=a))
            logs.append(posterior.log_joint(False, np.array([units]), np.array([spare]))[0])
        return np.asarray(np.exp(logs) * (1 - 1e-10))
