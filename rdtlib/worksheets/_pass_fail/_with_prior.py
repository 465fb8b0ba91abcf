"""The base of the questions that plan a pass/fail test, and may take a prior."""

from abc import abstractmethod
from dataclasses import replace

from rdtlib import binomial
from rdtlib._core._results import Sentence, percent, stated
from rdtlib._numerics._search import meets
from rdtlib._priors import Beta
from rdtlib.worksheets._engine import formulas
from rdtlib.worksheets._engine.exhibits import Exhibit, Plans, Risk
from rdtlib.worksheets._engine.verdict import Evidence
from rdtlib.worksheets._engine.working import PRIOR_ACCEPTED, Step, Working
from rdtlib.worksheets._pass_fail._planned import PassFailPlan, Planned, PlannedTest
from rdtlib.worksheets._shared import conflict, planning


class PlannedWithPrior(PlannedTest[Planned]):
    """With a `prior`, the risks are posterior ones. Without one it is the classical test."""

    prior: Beta | None

    @abstractmethod
    def under(self, prior: Beta | None) -> PassFailPlan:
        """The answer to this question under another prior, or under none."""

    def smallest(self, max_failures: int, prior: Beta | None) -> PassFailPlan:
        """The smallest test that protects the consumer, and ignores the producer."""
        if prior is None:
            return binomial.classical_plan(
                reliability=self.reliability, confidence=self.confidence, max_failures=max_failures
            )
        return binomial.bayesian_plan(
            reliability=self.reliability,
            consumer_risk=self.consumer_limit,
            max_failures=max_failures,
            prior=prior,
        )

    def allowing(self, max_failures: int) -> PassFailPlan:
        return self.smallest(max_failures, self.prior)

    def without_prior(self) -> Sentence:
        if self.acceptable == self.reliability:  # which only a prior can tell apart
            return self.smallest(0, None)
        return self.under(None)

    def both_risks(self, units: int, max_failures: int, acceptable: float) -> binomial.TwoRiskPlan:
        """The risks of a test at the good and the required level."""
        return binomial.risks(
            units=units,
            max_failures=max_failures,
            acceptable=acceptable,
            rejectable=self.reliability,
            criterion="posterior" if self.prior else "classical",
            prior=self.prior,
        )

    def _posterior_risks(self) -> tuple[float, float]:
        """The plan's consumer's and producer's risks under the prior."""
        assert isinstance(self.plan, binomial.BayesianPlan | binomial.TwoRiskPlan)
        return self.plan.consumer_risk, self.plan.producer_risk

    def remark_on_producer(self) -> None:
        if self.prior is None:
            super().remark_on_producer()
        elif self.acceptable:
            test = self.both_risks(self.plan.units, self.plan.max_failures, self.acceptable)
            self.findings.remark(
                f"After a fail, the chance of {stated(self.acceptable)} or more is "
                f"{percent(test.producer_risk)}."
            )
            self.remark_on_producer_limit(test.producer_risk)
        else:
            self.remark_on_producer_limit(self._posterior_risks()[1])

    def note_strong_prior(self) -> None:
        """Caution if the prior would meet the requirement with no test at all."""
        if self.prior:
            short = float(self.prior.probability(at_most=self.reliability))
            planning.note_strong_prior(self.findings, short, self.consumer_limit)

    def _short_after(self, prior: Beta, tested: int, failures: int) -> float:
        """The posterior probability of missing the requirement."""
        posterior = prior.update(units=tested, failures=failures)
        return float(posterior.probability(at_most=self.reliability))

    def evidence(self, tested: int, failures: int) -> Evidence:
        if self.prior is None:
            return super().evidence(tested, failures)
        short = self._short_after(self.prior, tested, failures)
        return Evidence(
            f"The posterior chance of less than {self.reliability} is {percent(short)}.",
            bool(meets(short, self.consumer_limit)),
        )

    def judge(self) -> None:
        super().judge()
        if self.prior is None or self.failures is None:
            return
        tested = self.units or self.plan.units
        short = self._short_after(self.prior, tested, self.failures)
        planning.object_to_hollow_pass(self.findings, short)
        planning.object_if_unfailable(self.findings, self.plan.max_failures < self.plan.units)
        tails = conflict.count_tails(self.prior, tested, self.failures)
        shown_without_prior = self.rules_out(self.reliability, tested, self.failures)
        conflict.check_prior(self.findings, "prior", tails, not shown_without_prior)

    def level_of_posterior_producer(self) -> float:
        """The reliability from which the plan's posterior producer's risk counts a product good."""
        return self.reliability

    def risks(self) -> list[Risk]:
        rows = super().risks()
        if self.prior:
            consumer, producer = self._posterior_risks()
            short = f"After a pass, the chance of less than {self.reliability}."
            good = f"After a fail, the chance of at least {self.level_of_posterior_producer()}."
            rows.append(Risk("Consumer's, posterior", consumer, short))
            rows.append(Risk("Producer's, posterior", producer, good))
        return rows

    def leaning_on(self, prior: Beta) -> Plans:
        """The plans under weaker and stronger priors, and under none."""
        priors: dict[str, Beta | None] = planning.strengths(prior)
        priors |= {"Flat prior": Beta(successes=1, failures=1), "Classical": None}
        return Plans(
            "How much the plan leans on the prior.",
            planning.for_each(self.under, priors),
            "The last row's risks are classical.",
        )

    def alternatives(self) -> list[Exhibit]:
        if self.prior is None:
            return super().alternatives()
        return [self.neighbours(), self.leaning_on(self.prior)]

    def risk_steps(self) -> list[Step]:
        steps = super().risk_steps()
        if self.prior:
            plan = self.plan
            steps += formulas.posterior_risk(
                plan.units, plan.max_failures, self.reliability, self.prior, plan.consumer_risk
            )
        return steps

    def working(self) -> Working:
        classical = super().working()
        if self.prior is None:
            return classical
        return replace(
            classical,
            method=f"{classical.method} The prior is Beta(a, b), with a successes and b failures.",
            assumptions=[*classical.assumptions, PRIOR_ACCEPTED],
        )
