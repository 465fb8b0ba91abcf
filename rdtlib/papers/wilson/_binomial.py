"""The pass/fail example of Wilson and Farrow (2021): its parameters, stand-ins and verdicts."""

import dataclasses
import math
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from scipy import optimize, stats

from rdtlib import assurance, binomial, elicit
from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Ints
from rdtlib._core._results import listed, percent
from rdtlib._priors import Beta, BetaMixture, HierarchicalBeta, ReliabilityPrior, _arguments, belief
from rdtlib.papers._ledger import Ledger
from rdtlib.papers._verdicts import Verdict, agrees, judge

if TYPE_CHECKING:
    from rdtlib.history import Demands

# The size of the test on which misprinted formulas are tried. It must allow some failures.
_EXAMPLE_UNITS = 200


def passing(prior: ReliabilityPrior, units: Ints, cutoffs: Ints) -> Floats:
    """Find the chance of passing each of some tests, under a design prior.

    Parameters
    ----------
    prior : Beta, BetaMixture or HierarchicalBeta
        The design prior.
    units, cutoffs : numpy.ndarray
        The size of each test, and the most failures that pass it.

    Returns
    -------
    numpy.ndarray
        The assurance of each.

    Examples
    --------
    >>> from rdtlib import Beta
    >>> passing(Beta(successes=1, failures=1), np.array([3]), np.array([0])).round(9).tolist()
    [0.25]
    """
    return belief("prior", prior).passing(units, cutoffs)


class Generators(Ledger):
    """The ledger of the chapter on pass/fail assurance.

    Parameters
    ----------
    parameters, keywords
        As for `Ledger`. The keywords are the paper's settings, `history_columns`, `seed` and
        `plotted_units`.
    """

    _OTHER_PARAMETERS: ClassVar[Mapping[str, Any]] = {
        "history_columns": None,
        "seed": 0,
        "plotted_units": 500,
    }

    def __init__(self, parameters: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        super().__init__("wilson_binomial", parameters, **keywords)
        values = self._values
        self._requirement: Any = {
            name: _checks.probability(name, values[name])
            for name in ("reliability", "significance")
        }
        self._assurance = _checks.probability("assurance", values["assurance"])
        _checks.count("plotted_units", values["plotted_units"], 10)
        self.design = _arguments.build("design_prior", values["design_prior"], HierarchicalBeta)
        self.sceptical = _arguments.build("sceptical_prior", values["sceptical_prior"], Beta)
        self.mixture = _arguments.build("mixture_prior", values["mixture_prior"], BetaMixture)
        summaries = self.printed["summaries"]
        self.matched = _matched_beta(summaries["mean"], summaries["median"])
        self.stand_in = values["history_file"] is None
        if self.stand_in:
            self.source = "Simulated stand-in"
            self.history = self._simulated_history(_checks.seed(values["seed"]))
        else:
            from rdtlib import history  # loaded only for a chapter that has a file to read

            self.source = "Your history"
            self.history = history.demands(
                values["history_file"], columns=values["history_columns"]
            )
        past = self.history
        self.posterior = dataclasses.replace(self.design, units=past.units, failures=past.failures)

    def _simulated_history(self, seed: int) -> "Demands":
        """Generators drawn from the matched beta, each with 100 to 1,000 demands."""
        from rdtlib.history import Demands  # a stand-in has the same class as a file's history

        rng = np.random.default_rng(seed)
        count = self.printed["summaries"]["generators"]
        units = np.rint(10 ** rng.uniform(2, 3, count)).astype(int)
        failure_probabilities = rng.beta(self.matched.failures, self.matched.successes, count)
        failures = rng.binomial(units, failure_probabilities)
        return Demands(
            units=tuple(units.tolist()),
            failures=tuple(failures.tolist()),
            source=f"The history is a simulated stand-in (seed {seed}).",
        )

    def judge(self, curves: list[Floats], swapped_units: int) -> None:
        """Record the verdicts.

        Parameters
        ----------
        curves : list of numpy.ndarray
            Those of Figure 2, under the design prior.
        swapped_units : int
            The size under the mixture prior, with its update swapped.
        """
        goal = self._requirement["reliability"]
        middle = self.design.mean.mean
        self._judge_main_claim()
        at_95 = "at a target of 0.95", self.sceptical.probability(at_least=0.95)
        self.number("sceptical-tail", self.sceptical.probability(at_least=goal), "target", at_95)
        for i, part in enumerate(self.mixture.components, 1):
            instead = f"at a target of {middle}", part.probability(at_least=middle)
            self.number(f"component-{i}", part.probability(at_least=goal), "target", instead)
        self.number("mean-p", middle)
        self.number("mean-m", self.design.weight.mean)
        exact, sceptical, mixture = curves
        ordered = (mixture >= exact - 1e-12) & (exact >= sceptical - 1e-12)
        self.claim(
            "figure-2",
            "The mixture gives the most assurance and the sceptical prior the least.",
            f"So it is for {ordered.sum()} of the {len(ordered)} sizes plotted, ties included.",
            bool(ordered.all()),
        )
        stated = [self._fewest_units(self.design, p) for p in (None, self.sceptical, self.mixture)]
        likely = [None, self.rebuilt, self.mixture.components[1]]
        sizes = [self._fewest_units(self.design, prior) for prior in likely]
        self.number("units-1", stated[0])
        self.number("units-2", stated[1], "sceptic", (f"with 5% above {middle}", sizes[1]))
        self.number("units-3", stated[2], "mixture", ("with the update swapped", swapped_units))
        self.number("ceiling", self.design.probability(at_least=goal))
        for units in (10_000, 100_000):
            self._judge_large_test(units)
        self._note_history(likely, sizes)
        self._judge_normal_test()
        self._judge_possible_priors()
        self._judge_supplement()

    def _judge_main_claim(self) -> None:
        """Judge that assurance is the chance of passing, and that no history moves the cutoff."""
        plan = assurance.plan(
            assurance=self._assurance, design_prior=self.design, **self._requirement
        )
        rng = np.random.default_rng(0)
        failures = rng.binomial(plan.units, self._failure_probabilities(rng, 200_000))
        passed = failures <= (plan.max_failures or 0)
        error = stats.sem(passed.astype(float))
        after = assurance.evaluate(
            units=plan.units, design_prior=self.posterior, **self._requirement
        )
        self.claim(
            "text",
            "The main claim: assurance sizes a test for a stated chance of passing, and keeps the "
            "producer's beliefs out of the analysis.",
            f"Of another {len(passed):,} simulated generators, {percent(passed.mean())} pass the "
            f"test that was sized for {percent(plan.assurance)}. It allows {plan.max_failures} "
            f"failures, and {after.max_failures} under another design prior.",
            abs(passed.mean() - plan.assurance) < 3 * error
            and after.max_failures == plan.max_failures,
        )

    def _failure_probabilities(self, rng: np.random.Generator, size: int) -> Floats:
        """Failure probabilities drawn from the design prior."""
        p = rng.beta(self.design.mean.successes, self.design.mean.failures, size)
        m = rng.gamma(self.design.weight.shape, 1 / self.design.weight.rate, size)
        return rng.beta(m * (1 - p), m * p)

    @property
    def rebuilt(self) -> Beta:
        """The sceptical prior, had it been built for the design prior's mean."""
        return elicit.sceptical_beta(reliability=self.design.mean.mean).prior

    def _fewest_units(self, design: ReliabilityPrior, analysis: ReliabilityPrior | None) -> int:
        priors: Any = {"design_prior": design, "analysis_prior": analysis}
        return assurance.plan(assurance=self._assurance, **priors, **self._requirement).units

    def _judge_large_test(self, units: int) -> None:
        """Judge an assurance that the paper prints without naming the analysis that it is for."""
        test = partial(
            assurance.evaluate, units=units, design_prior=self.design, **self._requirement
        )
        found = [test(analysis_prior=one).assurance for one in (None, self.sceptical, self.mixture)]

        def retest(text: str) -> Verdict:
            return judge(any(agrees(text, value) for value in found))

        computed = "The paper does not name the analysis. The binomial test, the sceptic and the "
        computed += f"mixture give {listed(f'{value:.4f}' for value in found)}."
        self._state_number(f"at-{units}", computed, retest)

    def _note_history(self, priors: list[Beta | None], sizes: list[int]) -> None:
        """Give our values for the numbers that rest on the paper's unpublished history."""
        shares = np.divide(self.history.failures, self.history.units)
        self.unchecked("proportions", f"{(shares < 0.03).sum()} of {len(shares)} on the stand-in.")
        used = "Used to make the stand-in, which gives {:.4f}."
        self.unchecked("mean", used.format(self.posterior.mean_reliability))
        self.unchecked("median", used.format(self.posterior.quantile(0.5)))
        both = "{} on the matched beta; {} on the stand-in."
        designs = self.matched, self.posterior
        ceilings = (
            percent(design.probability(at_least=self._requirement["reliability"]))
            for design in designs
        )
        self.unchecked("after-ceiling", both.format(*ceilings))
        for i, (prior, size) in enumerate(zip(priors, sizes, strict=True), 1):
            test = partial(
                assurance.evaluate, units=size, analysis_prior=prior, **self._requirement
            )
            chances = (f"{test(design_prior=design).assurance:.3f}" for design in designs)
            self.unchecked(
                f"after-units-{i}", both.format(*(self._fewest_units(d, prior) for d in designs))
            )
            self.unchecked(f"after-assurance-{i}", both.format(*chances))

    def _example_test(self, **analysis: Any) -> Any:
        """The test on which a misprinted formula is tried, under one kind of `analysis`."""
        return assurance.evaluate(
            units=_EXAMPLE_UNITS, design_prior=self.matched, **self._requirement, **analysis
        )

    def _judge_normal_test(self) -> None:
        """Judge the statistic of the normal test, by whether it keeps the test's level."""
        units = _EXAMPLE_UNITS
        goal = self._requirement["reliability"]
        level = self._requirement["significance"]
        y = np.arange(units + 1)
        statistic = (y / units - goal) / np.sqrt(goal * (1 - goal) / units)
        printed = y[statistic < stats.norm.ppf(level)].max()
        mended = self._example_test(normal_approximation=True).max_failures
        risks: Any = stats.binom.cdf([printed, mended], units, 1 - goal)
        self.claim(
            "text",
            "The normal test compares the share of failures with the target reliability.",
            f"It should use one minus the target. As printed, {printed} of {units} units may "
            f"fail; mended, {mended}.",
            risks[0] <= level,
            risks[1] <= level,
            "formula",
        )

    def _judge_possible_priors(self) -> None:
        """Judge the formula for assurance when the analysis prior is one of several."""
        units = _EXAMPLE_UNITS
        shares = self.mixture.weights
        either = self._example_test(
            analysis_prior=assurance.PossiblePriors(
                priors=self.mixture.components, probabilities=shares
            )
        )
        limits = np.array(either.cutoffs)[:, None]
        y = np.arange(limits.max() + 1)
        chances = stats.betabinom.pmf(y, units, self.matched.failures, self.matched.successes)
        printed, mended = (shares @ weights @ chances for weights in (limits <= y, limits >= y))
        self.claim(
            "text",
            "With several possible priors, j failures pass with the chance that c ≤ j.",
            f"They pass if c ≥ j. Take {units} units, the mixture's components as the possible "
            f"priors, and the matched beta as the design prior. The assurance of "
            f"{either.assurance:.4f} comes out as {printed:.4f} as printed, and {mended:.4f} "
            f"mended.",
            math.isclose(printed, either.assurance),
            math.isclose(mended, either.assurance),
            "formula",
        )

    def _judge_supplement(self) -> None:
        """Judge the supplement's condition on the producer's risk."""
        goal = self._requirement["reliability"]
        level = self._requirement["significance"]
        plan = binomial.two_risk_plan(
            acceptable=0.98,
            rejectable=goal,
            producer_risk=level,
            consumer_risk=level,
            criterion="observed",
            prior=self.sceptical,
        )
        y = np.array([0, plan.max_failures + 1])
        good: Any = stats.beta.sf(
            0.98, self.sceptical.successes + plan.units - y, self.sceptical.failures + y
        )
        self.claim(
            "text",
            "The supplement: the producer wants a good product to be unlikely for every y ≤ c.",
            f"For every y > c. Under the sceptic, with π₀ = 0.98, π₁ = {goal} and both risks "
            f"{level}, the plan is ({plan.units}, {plan.max_failures}). A good product then "
            f"has a chance of {percent(good[0])} after y = 0, and {percent(good[1])} after c + 1.",
            good[0] <= level,
            good[1] <= level,
            "formula",
        )


def _matched_beta(mean: float, median: float) -> Beta:
    """The beta distribution that has this mean and this median."""

    def gap(weight: float) -> float:
        return float(stats.beta.median(weight * mean, weight * (1 - mean))) - median

    return elicit.beta_from_mean(mean=mean, weight=optimize.brentq(gap, 10, 1e5)).prior
