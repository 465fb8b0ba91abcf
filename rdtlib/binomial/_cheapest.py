"""The pass/fail test whose expected cost is least."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from scipy import special

from rdtlib._core import _checks
from rdtlib._core._errors import InputError
from rdtlib._core._results import figure, plural
from rdtlib._numerics import _betabinomial
from rdtlib._priors import Beta
from rdtlib.binomial._bayesian import BayesianPlan, bayesian_plan, bayesian_risks

MOST_UNITS = 200_000


class CheapestPlan(BayesianPlan):
    """A `BayesianPlan` with its expected `cost`. It also carries the inputs.

    Attributes
    ----------
    cost : float
        The sum of the next three.
    testing, redesign, warranty : float
        The cost of the test, and the expected costs of a redesign and of warranty claims.
    searched_to : int
        The most units that were tried. No larger test can be cheaper.
    """

    cost: float
    testing: float
    redesign: float
    warranty: float
    searched_to: int
    unit_cost: float
    redesign_cost: float
    warranty_cost: float
    sales: float
    fixed_cost: float

    def _claim(self) -> str:
        claim = (
            f"{super()._claim()} The expected cost is {figure(self.cost)}: "
            f"{figure(self.testing)} for the test, {figure(self.redesign)} for a redesign and "
            f"{figure(self.warranty)} for warranty. That is the least of all tests of up to "
            f"{plural(self.searched_to, 'unit')} which keep the risk, and no larger one can be "
            f"cheaper."
        )
        prior_risk = 1 - self.prior.probability(at_least=self.reliability)
        untested = self.warranty_cost * self.sales * (1 - self.prior.mean)
        if prior_risk <= (self.consumer_risk_limit or 0) and untested < self.cost:
            cost = figure(untested)
            claim += f" The prior alone keeps the risk, and no test at all would cost {cost}."
        return claim


class CostedTest(NamedTuple):
    """The cheapest test of so many units, and the parts of its cost."""

    units: int
    max_failures: int
    testing: float
    redesign: float
    warranty: float

    @property
    def cost(self) -> float:
        return self.testing + self.redesign + self.warranty


def cheapest_plan(
    *,
    reliability: float,
    consumer_risk: float,
    prior: Beta,
    unit_cost: float,
    redesign_cost: float,
    warranty_cost: float,
    sales: float,
    fixed_cost: float = 0,
) -> CheapestPlan:
    r"""Find the units and the allowed failures that keep the posterior risk, and cost least.

    Parameters
    ----------
    reliability : float
        The lowest acceptable chance that a unit survives, on test and under warranty alike.
    consumer_risk : float
        The highest acceptable chance that a product which passed is less reliable than that.
    prior : Beta
        What is believed about the reliability before the test.
    unit_cost, fixed_cost : float
        The cost of testing each unit, and that of running a test at all.
    redesign_cost : float
        All that a failed test costs.
    warranty_cost, sales : float
        The cost of one failure in the field, and the units that are sold after a pass.

    Returns
    -------
    CheapestPlan
        The `units` and `max_failures`, their risks, and the expected `cost` with its parts.

    Notes
    -----
    With :math:`n` units, the chance :math:`m_y` of :math:`y` failures as in `bayesian_plan`, and a
    prior of :math:`a` successes and :math:`b` failures, the expected cost is

    .. math::

        C_f + n C_u + C_r \sum_{y > c} m_y + C_w N \sum_{y \le c} m_y \frac{b + y}{a + b + n}.

    No test does better on the last two terms than knowing the true reliability would. So the
    search ends at the size whose testing, added to that floor, costs more than the best so far.

    References
    ----------
    The costs are those of the R package BRDT, by Chen, which simulates them. The exact sum and its
    floor are this project's own.

    Examples
    --------
    >>> costs = dict(unit_cost=100, redesign_cost=50_000, warranty_cost=50, sales=5000)
    >>> prior = Beta(successes=18, failures=2)
    >>> plan = cheapest_plan(reliability=0.85, consumer_risk=0.1, prior=prior, **costs)
    >>> plan.units, plan.max_failures, round(plan.cost)
    (26, 4, 28390)
    """
    given = {
        "redesign_cost": redesign_cost,
        "warranty_cost": warranty_cost,
        "sales": sales,
        "fixed_cost": fixed_cost,
    }
    costs = {name: _checks.not_negative(name, value) for name, value in given.items()}
    costs["unit_cost"] = _checks.positive("unit_cost", unit_cost)
    _checks.number(
        _checks.Phrase("warranty_cost times sales", "warranty_cost"),
        costs["warranty_cost"] * costs["sales"],
    )
    first = bayesian_plan(
        reliability=reliability, consumer_risk=consumer_risk, max_failures=0, prior=prior
    )
    best, searched_to = _cheapest(first, costs)
    test = bayesian_risks(
        units=best.units, max_failures=best.max_failures, reliability=reliability, prior=prior
    )
    fields: dict[str, Any] = vars(test) | best._asdict() | costs
    fields["consumer_risk_limit"] = first.consumer_risk_limit
    return CheapestPlan(cost=best.cost, searched_to=searched_to, **fields)


def _cheapest(first: BayesianPlan, costs: dict[str, float]) -> tuple[CostedTest, int]:
    """The cheapest test of any size, and the most units that had to be tried to prove it."""
    floor = _floor(first, costs)
    best = None
    sizes_to_try = max(MOST_UNITS - first.units + 1, 0)
    for option in itertools.islice(options(first, costs), sizes_to_try):
        if best is None or option.cost < best.cost:
            best = option
        # Any larger test costs at least one more unit's testing, and the floor besides.
        if option.testing + costs["unit_cost"] + floor >= best.cost:
            return best, option.units
    raise InputError(
        f"With this reliability, prior and unit_cost, the cheapest test may have over "
        f"{MOST_UNITS:,} units, which is the limit of the search."
    )


def options(first: BayesianPlan, costs: dict[str, float]) -> Iterator[CostedTest]:
    """The cheapest test of each size, from that of the `first` plan, which allows no failure.

    The best limit on failures never falls as units are added, so three sums over the results that
    pass are carried along: their chance, that of a bad product too, and that of a failure too.
    """
    a, b = first.prior.successes, first.prior.failures
    claims = costs["warranty_cost"] * costs["sales"]  # if every unit that is sold were to fail
    limit = first.consumer_risk_limit or 0

    def terms(chance: float, n: int, y: int) -> tuple[float, float, float]:
        """What a result of y failures among n, which has this chance, adds to the three sums."""
        return (
            chance,
            chance * float(special.betainc(a + n - y, b + y, first.reliability)),
            chance * (b + y) / (a + b + n),
        )

    n, c = first.units, 0
    edge = math.exp(_betabinomial.log_none(n, b, a))  # the chance of exactly c failures
    passing, bad, failing = terms(edge, n, c)
    while True:
        # One more failure may pass while the product would then cost less to sell than to redesign.
        while c < n and claims * (b + c + 1) / (a + b + n) <= costs["redesign_cost"]:
            beyond = edge * (n - c) / (c + 1) * (b + c) / (a + n - c - 1)
            _, more_bad, more_failing = terms(beyond, n, c + 1)
            if bad + more_bad > limit * (1 + 1e-12) * (passing + beyond) or not beyond:
                break
            c += 1
            edge = beyond
            passing += beyond
            bad += more_bad
            failing += more_failing
        testing = costs["fixed_cost"] + n * costs["unit_cost"]
        redesign = costs["redesign_cost"] * max(1 - passing, 0) if c < n else 0.0
        yield CostedTest(n, c, testing, redesign, claims * max(failing, 0))

        # A result with c failures no longer passes if the next unit fails too.
        lost, lost_bad, lost_failing = terms(edge * (b + c) / (a + b + n), n + 1, c + 1)
        passing -= lost
        bad -= lost_bad
        failing -= lost_failing
        edge *= (n + 1) / (n + 1 - c) * (a + n - c) / (a + b + n)
        n += 1


def _floor(first: BayesianPlan, costs: dict[str, float]) -> float:
    """The least cost of redesign and warranty, if the reliability were known."""
    a, b = first.prior.successes, first.prior.failures
    redesign = costs["redesign_cost"]
    claims = costs["warranty_cost"] * costs["sales"]
    # The best products are sold, while that is cheaper and few enough of them are bad. Each of
    # those two conditions caps the failure probability of the worst product that is sold.
    good = first.prior.probability(at_least=first.reliability)
    most_sold = min(good / (1 - (first.consumer_risk_limit or 0)), 1)
    break_even = redesign / claims if claims else 1
    worst = min(special.betaincinv(b, a, most_sold), break_even)
    sold, failing = special.betainc([b, b + 1], a, worst)
    return float(redesign * (1 - sold) + claims * failing * b / (a + b))
