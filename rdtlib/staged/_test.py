"""A staged test as an engineer uses it: its chart, and its verdict on a result."""

import math

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Numbers
from rdtlib._core._errors import InputError
from rdtlib._core._results import Sentence, TwoRisks, listed, plural, sentences, stated
from rdtlib.staged._outcomes import TIE, Model, Outcomes


class StagedVerdict(Sentence):
    """Whether these `failures` `passed`: their `ratio` must not be above the `threshold`.

    Attributes
    ----------
    passed : bool
        Whether the product is accepted.
    ratio, threshold : float
        The likelihood ratio of bad to good, and the most that passes.
    """

    passed: bool
    ratio: float
    threshold: float
    failures: tuple[int, ...]

    def _describe(self) -> str:
        word = "passed" if self.passed else "failed"
        return f"The test is {word}. {self._grounds()}"

    def _grounds(self) -> str:
        """What the verdict rests on, without the verdict itself."""
        seen = f"{listed(self.failures)} failures, stage by stage"
        if math.isnan(self.threshold):
            return f"Its chart {'passes' if self.passed else 'does not pass'} {seen}."
        return (
            f"With {seen}, the likelihood ratio is {self.ratio:.4g}; a pass needs at most "
            f"{self.threshold:.10g}."
        )


class StagedPlan(TwoRisks):
    """A staged test and its two risks. It also carries the inputs of `risks`.

    Attributes
    ----------
    units : tuple of int
        The trials in each stage.
    producer_risk : float
        The chance of failing a product that ends up acceptable, averaged with the `weights`.
    consumer_risk : float
        The chance of passing a product that is rejectable throughout.
    producer_risk_limit, consumer_risk_limit : float or None
        The risks that were asked for; None for a plan that was given, not found.
    """

    units: tuple[int, ...]
    threshold: float
    acceptable: float
    rejectable: float
    rule: str
    weights: tuple[float, ...]

    def _instruction(self) -> str:
        return (
            f"Run {plural(sum(self.units), 'trial')} in {plural(len(self.units), 'stage')} "
            f"({listed(self.units)}), and pass {self._pass_rule()}."
        )

    def _pass_rule(self) -> str:
        """What passes, as a phrase to follow the word "pass"."""
        return f"if the likelihood ratio of the {self.rule} rule is at most {self.threshold:.10g}"

    def _claim(self) -> str:
        producer = "A product that reaches a reliability of {good} fails {producer} of the time"
        if len(self.units) > 1:
            producer += ", on average over when it gets there"
        risks = self._risks(
            producer,
            "One that stays at {bad} passes {consumer} of the time",
            good=stated(self.acceptable),
            bad=stated(self.rejectable),
        )
        return sentences(risks, self._how_small())

    def _how_small(self) -> str:
        """What the search proved about smaller tests; empty if there is nothing to say."""
        if self.consumer_risk_limit is None or len(self.units) == 1:
            return ""
        return "No threshold on this ratio needs fewer trials, though another chart may."

    def verdict(self, *, failures: Numbers) -> StagedVerdict:
        """Judge the `failures` that were seen in each stage.

        Parameters
        ----------
        failures : sequence of int
            One count for each stage.

        Returns
        -------
        StagedVerdict
            Whether the test is `passed`, and the likelihood `ratio`.

        Examples
        --------
        >>> from rdtlib import staged
        >>> test = staged.risks(units=[1, 1], acceptable=0.9, rejectable=0.6, threshold=0.6)
        >>> test.verdict(failures=[0, 0]).passed, test.verdict(failures=[1, 0]).passed
        (True, False)
        """
        seen = _checks.each("failures", failures, _checks.count)
        _checks.same_length("stage", units=self.units, failures=seen)
        evidence = self._model.nothing
        for stage, (units, count) in enumerate(zip(self.units, seen, strict=True)):
            _checks.within_units(f"failures[{stage}]", count, units)
            evidence = self._model.after(evidence, stage, units, count)
        return StagedVerdict(
            passed=bool(evidence >= -math.log(self.threshold) - TIE),
            ratio=math.exp(min(-evidence, 709)),
            threshold=self.threshold,
            failures=seen,
        )

    def chart(self) -> dict[tuple[int, ...], int | None]:
        """For the failures of the earlier stages, the most that pass in the last; None if none.

        Returns
        -------
        dict
            Its keys are tuples, with a count for each stage but the last.

        Examples
        --------
        >>> from rdtlib import staged
        >>> test = staged.risks(units=[1, 1], acceptable=0.9, rejectable=0.6, threshold=0.6)
        >>> test.chart()
        {(0,): 0, (1,): None}
        """
        *earlier, last = self.units
        if math.prod(units + 1 for units in earlier) > _checks.MOST_ROWS:
            raise InputError(
                f"The chart would have over {_checks.MOST_ROWS:,} rows, which is the limit. "
                "Judge the result with `verdict`."
            )
        model = self._model
        evidence = np.array(model.nothing)
        for stage, units in enumerate(earlier):
            evidence = model.after(evidence[..., None], stage, units, np.arange(units + 1))
        # A clean last stage leaves this much evidence to spare, and each failure costs the same.
        spare = model.after(evidence, len(earlier), last, 0) + math.log(self.threshold) + TIE
        most = np.floor(spare / -model.step(0, 1)).clip(-1, last)
        return {key: None if c < 0 else int(c) for key, c in np.ndenumerate(most)}

    def pass_probability(self, *, reliabilities: Numbers) -> float:
        """The operating characteristic: the chance of passing, given each stage's reliability.

        Parameters
        ----------
        reliabilities : sequence of float
            The true one in each stage.

        Returns
        -------
        float
            The chance of passing.

        Examples
        --------
        >>> from rdtlib import staged
        >>> test = staged.risks(units=[1, 1], acceptable=0.9, rejectable=0.6, threshold=0.6)
        >>> round(test.pass_probability(reliabilities=[0.6, 0.9]), 9)
        0.54
        """
        truth = _checks.each("reliabilities", reliabilities, _checks.fraction)
        _checks.same_length("stage", units=self.units, reliabilities=truth)
        # With the truth in place of the bad product, the consumer's risk is the chance of passing.
        _, passing = Outcomes(self._model, self.units, truth).risks(np.log([self.threshold]))
        return float(passing[0])

    @property
    def _model(self) -> Model:
        return Model(self.acceptable, self.rejectable, self.rule, self.weights)
