"""The pass/fail test whose expected cost is least."""

import itertools
from dataclasses import replace

import numpy as np

from rdtlib import binomial
from rdtlib._priors import Beta
from rdtlib.binomial._cheapest import options
from rdtlib.worksheets._engine import kinds
from rdtlib.worksheets._engine.declaration import Declaration, Topic
from rdtlib.worksheets._engine.exhibits import Curve, Exhibit
from rdtlib.worksheets._engine.formulas import number
from rdtlib.worksheets._engine.inputs import Inputs
from rdtlib.worksheets._engine.parameters import Parameter
from rdtlib.worksheets._engine.working import Step, Working
from rdtlib.worksheets._pass_fail._parameters import (
    CONFIDENCE,
    PRIOR,
    UNITS_TESTED,
)
from rdtlib.worksheets._pass_fail._planned import (
    GOOD_PRODUCT,
    REQUIREMENT,
    PassFailPlan,
)
from rdtlib.worksheets._pass_fail._timing import ACCELERATION
from rdtlib.worksheets._pass_fail._with_prior import PlannedWithPrior
from rdtlib.worksheets._shared.parameters import (
    FAILURES,
    RELIABILITY,
)

_CURRENCY = "the same currency as every other cost"
_MONEY = replace(kinds.NOT_NEGATIVE, unit=_CURRENCY)

UNIT_COST = Parameter(
    "unit_cost",
    replace(kinds.POSITIVE, unit=_CURRENCY),
    "Unit cost",
    "The cost of testing one unit.",
)
FIXED_COST = Parameter(
    "fixed_cost", _MONEY, "Fixed cost", "The cost of running a test at all.", example=0
)
REDESIGN_COST = Parameter(
    "redesign_cost", _MONEY, "Redesign cost", "All that a failed test costs, such as a redesign."
)
WARRANTY_COST = Parameter(
    "warranty_cost", _MONEY, "Warranty cost", "The cost of one failure in the field."
)
SALES = Parameter(
    "sales", kinds.NOT_NEGATIVE, "Sales", "The number of units that are sold after a pass."
)
COSTS = (UNIT_COST, FIXED_COST, REDESIGN_COST, WARRANTY_COST, SALES)


class Cheapest(PlannedWithPrior[binomial.CheapestPlan]):
    """Among the tests that protect the consumer, the one that costs least under the prior."""

    DECLARATION = Declaration(
        name="cheapest",
        words="Units, redesigns and warranty claims all cost money. Which test costs least?",
        topic=Topic.PASS_FAIL,
        rank=4,
        find=["cheapest"],
        needs=[RELIABILITY, CONFIDENCE, UNIT_COST, REDESIGN_COST, WARRANTY_COST, SALES, PRIOR],
        may=[FIXED_COST, *GOOD_PRODUCT],
        results=[FAILURES, UNITS_TESTED],
        takes_for_granted={ACCELERATION: 1},
        requirement=REQUIREMENT,
        example={
            "reliability": 0.9,
            "confidence": 0.9,
            "unit_cost": 100,
            "redesign_cost": 50000,
            "warranty_cost": 50,
            "sales": 5000,
            "prior": "like 19 of 20 working",
        },
    )

    prior: Beta

    def read(self, inputs: Inputs) -> None:
        self.reliability = inputs.need(RELIABILITY)
        self.read_confidence(inputs)
        self.prior = inputs.need(PRIOR, 'One is "like 18 of 20 working".')
        self.costs = {cost.name: inputs.need(cost) for cost in COSTS}
        self.read_results(inputs)
        self.read_good_product(inputs, may_equal=True)

    def _cheapest(self, prior: Beta) -> binomial.CheapestPlan:
        return binomial.cheapest_plan(
            reliability=self.reliability,
            consumer_risk=self.consumer_limit,
            prior=prior,
            **self.costs,
        )

    def under(self, prior: Beta | None) -> PassFailPlan:
        # An expected cost needs a prior. Without one, the test with fewest units stands in.
        return self._cheapest(prior) if prior else self.smallest(0, None)

    def solve(self) -> binomial.CheapestPlan:
        return self._cheapest(self.prior)

    def explain(self) -> None:
        self.remark_on_producer()
        self.note_strong_prior()

    def alternatives(self) -> list[Exhibit]:
        return [self._costs_by_size(), self.leaning_on(self.prior)]

    def _costs_by_size(self) -> Curve:
        """The cost of the best test of each size, from the smallest to well past the plan's."""
        plan = self.plan
        smallest = self.smallest(0, self.prior)
        assert isinstance(smallest, binomial.BayesianPlan)
        largest = min(plan.searched_to, 4 * plan.units + 20)
        count = max(largest - smallest.units, 10) + 1
        tests = np.array(list(itertools.islice(options(smallest, self.costs), count)))
        units, _, testing, redesign, warranty = tests.T
        return Curve(
            xlabel="Units",
            x=units,
            curves={
                "In all": testing + redesign + warranty,
                "Test": testing,
                "Redesign": redesign,
                "Warranty": warranty,
            },
            marks={"This plan": plan.units},
            caption="The parts of the cost, for the best test of each size. Each tooth is one "
            "more failure allowed.",
            ylabel="Expected cost",
            ylimits=None,
        )

    def working(self) -> Working:
        plan = self.plan
        testing = f"{number(plan.fixed_cost)} + {plan.units} × {number(plan.unit_cost)}"
        redesign = f"{number(plan.redesign_cost)} × (1 - {number(plan.pass_probability)})"
        cost = Step(
            "Expected cost = test + redesign × P(fail) + warranty",
            f"{testing} + {redesign} + {number(plan.warranty)}",
            plan.cost,
        )
        of_risks = super().working()
        return replace(of_risks, steps=[*of_risks.steps, cost])
