"""The Weibull example of Wilson and Farrow (2021): its parameters, stand-in and verdicts."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from rdtlib import elicit, weibull
from rdtlib._core import _checks
from rdtlib._core._results import listed, percent
from rdtlib._priors import Gamma, Normal, _arguments
from rdtlib.papers._ledger import Ledger
from rdtlib.papers._verdicts import Check, Verdict
from rdtlib.weibull._model import link

if TYPE_CHECKING:
    from rdtlib.history import Lives


class Vessels(Ledger):
    """The ledger of the chapter on Weibull assurance.

    Parameters
    ----------
    parameters, keywords
        As for `Ledger`. The keywords are the paper's settings, `history_columns`, `seed` and
        `max_units`.
    """

    _OTHER_PARAMETERS: ClassVar[Mapping[str, Any]] = {
        "history_columns": None,
        "seed": 0,
        "max_units": 1000,
    }

    def __init__(self, parameters: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        super().__init__("wilson_weibull", parameters, **keywords)
        values = self._values
        self.need = weibull.Requirement(
            life=values["life"], reliability=values["reliability"], stress=values["stress"]
        )
        self.prior = _arguments.build("design_prior", values["design_prior"], weibull.Prior)
        _check_test_settings(values)
        self.stand_in = values["history_file"] is None
        if self.stand_in:
            self.source = "Simulated stand-in"
            self.history = self.simulated(_checks.seed(values["seed"]))
        else:
            self.source = "Your history"
            self.history = self._read_history(values["history_file"], values["history_columns"])

    def _read_history(self, file: object, columns: object) -> "Lives":
        # The readers of files are loaded only for a chapter that has one to read.
        from rdtlib.history._agreement import lives_at_stresses

        return lives_at_stresses(file, columns, self.prior.exponent, self.need.stress)

    def simulated(self, seed: int) -> "Lives":
        """Vessels from the paper's model, scaled to the known counts, medians and spreads.

        Parameters
        ----------
        seed : int
            That of the random numbers.

        Returns
        -------
        Lives
            The simulated stand-in.
        """
        from rdtlib.history import Lives  # a stand-in has the same class as a file's history

        printed = self.printed["summaries"]
        prior = self.printed["settings"]["design_prior"]
        rng = np.random.default_rng(seed)
        count = printed["vessels"]
        spools = np.arange(count) % printed["spools"]
        stresses = np.repeat(printed["stresses"], printed["counts"])
        effects = rng.normal(0, Gamma(**prior["group_precision"]).mean ** -0.5, printed["spools"])
        times = np.exp(-effects[spools]) * rng.weibull(Gamma(**prior["shape"]).mean, count)
        known = (printed[key] for key in ("stresses", "medians", "spreads"))
        for stress, median, spread in zip(*known, strict=True):
            here = stresses == stress
            # A power sets the spread of the log times, and then a factor sets their median.
            times[here] **= spread / np.log(times[here]).std(ddof=1)
            times[here] *= median / np.median(times[here])
        return Lives(
            times=tuple(times.tolist()),
            stresses=tuple(stresses.tolist()),
            groups=tuple(map(str, spools)),
            failed=(True,) * count,
            source=f"The history is a simulated stand-in (seed {seed}).",
        )

    def sceptics(self, draws: weibull.Posterior) -> dict[str, weibull.Prior]:
        """Five analysis priors that give the requirement the same small chance.

        Parameters
        ----------
        draws : Posterior
            The design posterior, from which the first two take their line.

        Returns
        -------
        dict
            Each prior by its name. The first is the one that the chapter plans with.
        """
        prior = self.prior
        line = np.array([draws.intercept, draws.slope])

        def matched(widen: float) -> weibull.Prior:
            intercept, slope = (Normal(mean=one.mean(), sd=widen * one.std()) for one in line)
            correlation = np.corrcoef(line)[0, 1]
            return replace(prior, intercept=intercept, slope=slope, correlation=correlation)

        def doubting(start: weibull.Prior, by: str = "intercept") -> weibull.Prior:
            chance = self.given["sceptical_probability"]
            return elicit.sceptical_weibull(
                prior=start, requirement=self.need, probability=chance, by=by
            ).prior

        vague = replace(
            prior,
            intercept=replace(prior.intercept, sd=10 * prior.intercept.sd),
            slope=replace(prior.slope, sd=3 * prior.slope.sd),
        )
        return {
            "Matched to the history": doubting(matched(1)),
            "Matched, three times as wide": doubting(matched(3)),
            "No history, widened": doubting(vague),
            "No history": doubting(prior),
            "No history, slope moved": doubting(prior, "slope"),
        }

    def log_rho(self, draws: weibull.Posterior) -> Any:
        """Each draw's log(rho) at the required stress, before the group's effect.

        Parameters
        ----------
        draws : Posterior
            The design posterior.

        Returns
        -------
        numpy.ndarray
            One value for each draw.
        """
        return draws.intercept + draws.slope * link(self.need.stress, self.prior.exponent)

    def designs(self, found: list[weibull.Assurance], caption: str) -> None:
        """Show Table 2.

        Parameters
        ----------
        found : list of Assurance
            One for each row.
        caption : str
            Without its number.
        """
        names = [f"At {stress:g}" for stress in found[0].allocation]
        frame = pd.DataFrame([list(test.allocation.values()) for test in found], columns=names)
        frame["Total"] = [test.units for test in found]
        frame["Assurance"] = [f"{test.assurance:.3f}" for test in found]
        if self.applies:
            frame["Printed"] = self.printed["table"]["assurances"]
        self.table(2, frame.set_index(names), caption)

    def judge(
        self,
        draws: weibull.Posterior,
        at_most: weibull.Assurance,
        sizes: tuple[object, object],
        designs: list[weibull.Assurance],
    ) -> None:
        """Record the verdicts.

        Parameters
        ----------
        draws : Posterior
            The design posterior.
        at_most : Assurance
            That of the largest test on the curve.
        sizes : tuple
            The fewest units in halves, and shared at best.
        designs : list of Assurance
            The rows of Table 2.
        """
        for test, printed in zip(designs, self.printed["table"]["assurances"], strict=True):
            check = Check("table-2", printed, f"{test.assurance:.3f}", Verdict.NOT_CHECKABLE)
            self.record(f"{listed(test.allocation.values())} units", check)
        self._note_history(draws)
        self.unchecked("ceiling", f"{draws.probability(self.need):.3f} on the stand-in.")
        self.unchecked("at-60", f"{percent(at_most.assurance)} with 60, on the stand-in.")
        self.unchecked("units", f"{sizes[0]} on the stand-in, under the matched sceptic.")
        self.unchecked("best", f"{sizes[1]} on the stand-in, under the matched sceptic.")
        for total in (24, 25):
            best = max(test.assurance for test in designs if test.units == total)
            self.unchecked(
                f"gain-{total}",
                f"{best - designs[0].assurance:.3f} on the stand-in, where each assurance has a "
                f"standard error of {designs[0].standard_error:.3f}.",
            )
        self._judge_signs()

    def _note_history(self, draws: weibull.Posterior) -> None:
        """Give the stand-in's values for what the paper says of its history and its posterior."""
        lives = pd.Series(self.history.times).groupby(np.array(self.history.stresses))
        for i, median in enumerate(lives.median(), 1):
            self.unchecked(f"median-{i}", f"Used to make the stand-in, which has {median:.0f}.")
        spreads = listed(f"{np.log(times).std():.2f}" for _, times in lives)
        self.unchecked(
            "spread", f"So it is in the public copy, whose {spreads} the stand-in takes."
        )
        prior = self.prior
        assert isinstance(prior.group_precision, Gamma)
        before = [prior.intercept.sd, prior.slope.sd]
        before += [math.sqrt(g.shape) / g.rate for g in (prior.shape, prior.group_precision)]
        after = np.std([draws.intercept, draws.slope, draws.shape, draws.group_precision], axis=1)
        ratios = listed(f"{ratio:.2f}" for ratio in after / before)
        self.unchecked("narrower", f"On the stand-in, the ratios of the deviations are {ratios}.")

    def method(self, plan: weibull.Assurance, passes: list[bool]) -> None:
        """Judge the method by whether tests that were run one by one pass as often as planned.

        Parameters
        ----------
        plan : Assurance
            As simulated in bulk.
        passes : list of bool
            The verdict on each test that was run one by one.
        """
        share = float(np.mean(passes))
        error = math.sqrt(plan.assurance * (1 - plan.assurance) / len(passes))
        self.claim(
            "text",
            "The main claim: assurance sizes an accelerated test for a stated chance of passing.",
            f"We act out {len(passes)} tests of our plan, one by one, and {percent(share)} pass "
            f"(standard error {100 * error:.1f} points). It was sized for "
            f"{percent(plan.assurance)}. This needs no particular history.",
            abs(share - plan.assurance) < 3 * math.hypot(error, plan.standard_error),
        )

    def _judge_signs(self) -> None:
        """Judge the signs in two of the paper's formulas for questioning an expert."""

        def life(log_rho: float) -> float:
            return float(math.log(2) ** (1 / self.prior.shape.mean) / math.exp(log_rho))

        ratio = life(1) / life(0)
        self.claim(
            "text",
            "Stage 2: the ratio of two groups' lives is exp(εᵢ − εₖ).",
            f"It is exp(εₖ − εᵢ). With εᵢ = 1 and εₖ = 0 the ratio is {ratio:.3f}.",
            math.isclose(ratio, math.e),
            math.isclose(ratio, 1 / math.e),
            "sign",
        )
        # An expert's three quantiles at each of the stresses 0, 1 and 2. The middle one has a log
        # of 40 at stress 0, and the spread only has to be one that the model can fit.
        answers: Any = [
            [math.exp(40 - s + k * (2 + s * s / 4)) for k in (-1, 0, 1)] for s in (0, 1, 2)
        ]
        found = elicit.weibull_prior(
            stresses=[0, 1, 2], lives=answers, shape=self.prior.shape, group_precision=1
        ).prior.intercept.mean
        self.claim(
            "text",
            "Stage 3: the expert's median for the time by which two thirds fail, at stress 0, has "
            "a log that gives μ₀.",
            f"The sign is left implicit: it is −μ₀. A log life of 40 gives an intercept of μ₀ = "
            f"{found:.1f}.",
            round(found) == 40,
            round(found) == -40,
            "sign",
        )


def _check_test_settings(values: Mapping[str, Any]) -> None:
    """Check the parameters of the tests now, so that a bad one does not wait for a simulation."""
    low, high = _arguments.pair("stresses", values["stresses"], _checks.number)
    _checks.ordered("stresses[0]", low, "stresses[1]", high)
    for name in ("assurance", "confidence", "sceptical_probability"):
        _checks.probability(name, values[name])
    for name, most in {"curve_units": 5000, "surface_units": 100, "max_units": 5000}.items():
        _checks.count(name, values[name], 4, most)
    pair_of_counts = partial(_arguments.pair, check=_checks.count)
    _checks.each("table_designs", values["table_designs"], pair_of_counts)
