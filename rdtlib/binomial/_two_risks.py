"""Pass/fail tests that protect both the producer and the consumer."""

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._errors import Fault, InputError, NoPlanError
from rdtlib._core._results import TwoRisks, at_most, plural, stated
from rdtlib._numerics import _betabinomial, _search
from rdtlib._numerics._belief import logit
from rdtlib._priors import ReliabilityPrior, belief
from rdtlib.binomial._classical import approximate_units

_MOST_FAILURES_WITH_PRIOR = 2_000  # lower than without, because each risk is then an integral
_LOG_OF_LEAST_FLOAT = -690  # nearly; below it a probability loses its digits

_MEANINGS = {
    "classical": (
        "A product of reliability {good} fails {producer} of the time",
        "One of {bad} passes {consumer} of the time",
    ),
    "average": (
        "Products of reliability {good} or more fail {producer} of the time on average",
        "Those of {bad} or less pass {consumer} of the time on average",
    ),
    "posterior": (
        "After a fail, the chance that the reliability is {good} or more is {producer}",
        "After a pass, the chance that it is {bad} or less is {consumer}",
    ),
    "observed": (
        "After the narrowest fail, the chance that the reliability is {good} or more is {producer}",
        "After the narrowest pass, the chance that it is {bad} or less is {consumer}",
    ),
}


class TwoRiskPlan(TwoRisks):
    """A pass/fail test and its two risks.

    It also carries the inputs `acceptable`, `rejectable`, `criterion`, `producer_prior` and
    `consumer_prior`.

    Attributes
    ----------
    units, max_failures : int
        The units to test, and the failures with which they still pass.
    producer_risk, consumer_risk : float
        As achieved, in the sense of the `criterion`.
    producer_risk_limit, consumer_risk_limit : float or None
        The risks that were asked for; None for a plan that was given, not found.
    producer_prior, consumer_prior : Beta, BetaMixture, HierarchicalBeta or None
        The prior behind each risk. The first is the input `prior`.
    """

    units: int
    max_failures: int
    acceptable: float
    rejectable: float
    criterion: str
    producer_prior: ReliabilityPrior | None
    consumer_prior: ReliabilityPrior | None

    def _instruction(self) -> str:
        return f"Test {plural(self.units, 'unit')}, and pass with {at_most(self.max_failures)}."

    def _claim(self) -> str:
        risks = self._risks(
            *_MEANINGS[self.criterion], good=stated(self.acceptable), bad=stated(self.rejectable)
        )
        if self.producer_prior is None:
            return risks
        if self.producer_prior == self.consumer_prior:
            return f"{risks} Prior: {self.producer_prior}."
        return (
            f"{risks} Producer's prior: {self.producer_prior}. "
            f"Consumer's prior: {self.consumer_prior}."
        )


def two_risk_plan(
    *,
    acceptable: float,
    rejectable: float,
    producer_risk: float,
    consumer_risk: float,
    criterion: str = "classical",
    prior: ReliabilityPrior | None = None,
    consumer_prior: ReliabilityPrior | None = None,
) -> TwoRiskPlan:
    r"""Find the fewest units, and then the fewest allowed failures, that meet both risks.

    The plan allows fewer failures than it has units, so that it can be failed.

    Parameters
    ----------
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    producer_risk, consumer_risk : float
        The limits on the two risks.
    criterion : str
        What the producer's risk means; the consumer's is its mirror image.

        - "classical": P(fail | the reliability is `acceptable`).
        - "average": P(fail | it is `acceptable` or better).
        - "posterior": P(it is `acceptable` or better | fail).
        - "observed": the same, given the number of failures, for the worst number that fails.
    prior : Beta, BetaMixture, HierarchicalBeta or None
        The prior for the reliability. Needed for all but the classical criterion, which refuses
        one.
    consumer_prior : Beta, BetaMixture, HierarchicalBeta or None
        The prior for the consumer's risk, if it is not the producer's `prior`.

    Returns
    -------
    TwoRiskPlan
        The `units` and `max_failures`, with the `producer_risk` and `consumer_risk` achieved.

    Notes
    -----
    The failures :math:`Y` among :math:`n` units are binomial with chance :math:`1 - R`, and
    :math:`Y \le c` passes. With :math:`R_a` `acceptable` and :math:`R_r` `rejectable`, the
    producer's and the consumer's risks are:

    - "classical": :math:`P(Y > c \mid R = R_a)` and :math:`P(Y \le c \mid R = R_r)`.
    - "average": :math:`P(Y > c \mid R \ge R_a)` and :math:`P(Y \le c \mid R \le R_r)`.
    - "posterior": :math:`P(R \ge R_a \mid Y > c)` and :math:`P(R \le R_r \mid Y \le c)`.
    - "observed": :math:`P(R \ge R_a \mid Y = c + 1)` and :math:`P(R \le R_r \mid Y = c)`.

    References
    ----------
    Wilson and Farrow (2021), Table 1 and the supplement.

    Examples
    --------
    >>> plan = two_risk_plan(
    ...     acceptable=0.985, rejectable=0.9, producer_risk=0.05, consumer_risk=0.1
    ... )
    >>> plan.units, plan.max_failures
    (52, 2)
    """
    model = _Criterion(acceptable, rejectable, criterion, prior, consumer_prior)
    alpha = _checks.probability("producer_risk", producer_risk)
    beta = _checks.probability("consumer_risk", consumer_risk)

    def fewest_units(most: Ints) -> Ints:
        return _search.first_true(
            lambda units, rows: _search.meets(model.consumer(units, most[rows]), beta),
            guess=approximate_units(model.bad, beta, most),
            low=most + 1,
            high=np.full(len(most), _checks.MOST_UNITS),
        )

    # For each limit on failures, the fewest units that protect the consumer are also the best for
    # the producer. They grow with the limit, so the first limit that suits both is the plan.
    limit = _checks.MOST_FAILURES if criterion == "classical" else _MOST_FAILURES_WITH_PRIOR
    found = _search.fewest_failures(fewest_units, model.producer, alpha, limit)
    most = limit if found is None else found
    units = int(fewest_units(np.array([most]))[0])
    if found is None or units > _checks.MOST_UNITS:
        best = model.plan(min(units, _checks.MOST_UNITS), most)
        raise NoPlanError(
            f"No test of up to {_checks.MOST_UNITS:,} units and {limit:,} failures meets both "
            f"risks. Move the two levels apart, or accept higher risks. The nearest is this. {best}"
        )
    return model.plan(units, most, alpha, beta)


def risks(
    *,
    units: int,
    max_failures: int,
    acceptable: float,
    rejectable: float,
    criterion: str = "classical",
    prior: ReliabilityPrior | None = None,
    consumer_prior: ReliabilityPrior | None = None,
) -> TwoRiskPlan:
    r"""Give the producer's and the consumer's risk of a given test.

    Parameters
    ----------
    units : int
        The number of units on test.
    max_failures : int
        The test is passed with this many failures or fewer.
    acceptable, rejectable : float
        The reliability of a good product, and that of a bad one.
    criterion : str
        What the producer's risk means; the consumer's is its mirror image.

        - "classical": P(fail | the reliability is `acceptable`).
        - "average": P(fail | it is `acceptable` or better).
        - "posterior": P(it is `acceptable` or better | fail).
        - "observed": the same, given the number of failures, for the worst number that fails.
    prior : Beta, BetaMixture, HierarchicalBeta or None
        The prior for the reliability. Needed for all but the classical criterion, which refuses
        one.
    consumer_prior : Beta, BetaMixture, HierarchicalBeta or None
        The prior for the consumer's risk, if it is not the producer's `prior`.

    Returns
    -------
    TwoRiskPlan
        The test, with its `producer_risk` and `consumer_risk`.

    Notes
    -----
    The failures :math:`Y` among :math:`n` units are binomial with chance :math:`1 - R`, and
    :math:`Y \le c` passes. With :math:`R_a` `acceptable` and :math:`R_r` `rejectable`, the
    producer's and the consumer's risks are:

    - "classical": :math:`P(Y > c \mid R = R_a)` and :math:`P(Y \le c \mid R = R_r)`.
    - "average": :math:`P(Y > c \mid R \ge R_a)` and :math:`P(Y \le c \mid R \le R_r)`.
    - "posterior": :math:`P(R \ge R_a \mid Y > c)` and :math:`P(R \le R_r \mid Y \le c)`.
    - "observed": :math:`P(R \ge R_a \mid Y = c + 1)` and :math:`P(R \le R_r \mid Y = c)`.

    References
    ----------
    Wilson and Farrow (2021), Table 1 and the supplement.

    Examples
    --------
    >>> plan = risks(units=2, max_failures=0, acceptable=0.9, rejectable=0.5)
    >>> round(plan.producer_risk, 6), round(plan.consumer_risk, 6)
    (0.19, 0.25)
    """
    model = _Criterion(acceptable, rejectable, criterion, prior, consumer_prior)
    return model.plan(*_checks.result(units, max_failures, "max_failures"))


class _Criterion:
    """The two risks of many tests at once. Each is monotone in the units and in the failures."""

    def __init__(
        self,
        acceptable: float,
        rejectable: float,
        criterion: str,
        prior: ReliabilityPrior | None,
        consumer_prior: ReliabilityPrior | None,
    ) -> None:
        self._name = _checks.one_of("criterion", criterion, _MEANINGS)
        self._acceptable = _checks.probability("acceptable", acceptable)
        self._rejectable = _checks.probability("rejectable", rejectable)
        classical = criterion == "classical"
        _checks.ordered(
            "rejectable", self._rejectable, "acceptable", self._acceptable, equal=not classical
        )
        self.good = _checks.complement(self._acceptable)  # a unit's chance of failing
        self.bad = _checks.complement(self._rejectable)
        self._producer_prior = prior
        self._consumer_prior = prior if consumer_prior is None else consumer_prior
        if not classical:
            self._producer_belief = belief("prior", prior)
            self._consumer_belief = belief("consumer_prior", self._consumer_prior)
        elif self._consumer_prior is not None:
            raise InputError(
                "prior is given, but the classical criterion uses none. Set criterion to "
                "'average', 'posterior' or 'observed', or leave the prior out.",
                parameter="consumer_prior" if prior is None else "prior",
                _fault=Fault(related=("criterion",)),
            )

    def producer(self, units: Ints, most: Ints) -> Floats:
        """The producer's risk of each test, which is 0 for one that cannot be failed."""
        if self._name == "classical":
            return _betabinomial.failing(units, most, self.good)
        risk = np.zeros(len(units))
        can_fail = most < units
        risk[can_fail] = self._producer_with_prior(units[can_fail], most[can_fail])
        return np.minimum(risk, 1)

    def _producer_with_prior(self, units: Ints, most: Ints) -> Floats:
        x = logit(self._acceptable)
        prior = self._producer_belief
        if self._name == "observed":
            return prior.posterior(units, most + 1, x, above=False)
        # Both of the other risks are P(good and failed), over the chance of one of those two.
        given: Floats | float
        if self._name == "average":
            given = prior.log_mass(high=x)
        else:
            given = prior.log_joint(False, units, most)
            if np.any(given < _LOG_OF_LEAST_FLOAT):
                raise InputError(
                    "The prior is so sure of the product that a fail is too rare for its risk to "
                    "be computed. Give it less weight, or plan for the consumer's risk alone.",
                    parameter="prior",
                )
        return np.asarray(np.exp(prior.log_joint(False, units, most, high=x) - given))

    def consumer(self, units: Ints, most: Ints) -> Floats:
        """The consumer's risk of each test."""
        if self._name == "classical":
            return _betabinomial.passing(units, most, self.bad)
        x = logit(self._rejectable)
        prior = self._consumer_belief
        if self._name == "observed":
            return prior.posterior(units, most, x, above=True)
        average = self._name == "average"
        given = prior.log_mass(low=x) if average else prior.log_joint(True, units, most)
        return np.asarray(np.exp(prior.log_joint(True, units, most, low=x) - given).clip(0, 1))

    def plan(
        self, units: int, most: int, alpha: float | None = None, beta: float | None = None
    ) -> TwoRiskPlan:
        test = np.array([units]), np.array([most])
        return TwoRiskPlan(
            units=units,
            max_failures=most,
            producer_risk=float(self.producer(*test)[0]),
            consumer_risk=float(self.consumer(*test)[0]),
            producer_risk_limit=alpha,
            consumer_risk_limit=beta,
            acceptable=self._acceptable,
            rejectable=self._rejectable,
            criterion=self._name,
            producer_prior=self._producer_prior,
            consumer_prior=self._consumer_prior,
        )
