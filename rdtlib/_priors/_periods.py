"""The prior for a product that is inspected several times."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers
from rdtlib._core._results import as_tuple, listed, percent
from rdtlib._priors._base import Conjugate, current_axes, scipy_stats
from rdtlib._priors._posterior import CountTest, PseudoCounts
from rdtlib._priors._reliability import Beta

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, repr=False)
class Dirichlet(Conjugate):
    r"""A Dirichlet prior for the period in which a unit fails, given as pseudo-counts.

    Its methods take, and `draws` gives, a value for each period. The survivors are the rest.

    Parameters
    ----------
    failures : sequence of float
        One positive number for each period, in order of time. They are not running totals.
    survivors : float
        The positive pseudo-count of units that outlast the last period.

    Notes
    -----
    With :math:`\pi_i` the chance of failing in period :math:`i`, or of surviving them all, and
    :math:`\alpha_i` its pseudo-count, the density is proportional to
    :math:`\prod_i \pi_i^{\alpha_i - 1}`.

    Examples
    --------
    >>> flat = Dirichlet(failures=[1, 1], survivors=1)
    >>> round(flat.probability(at_least=[0.8, 0.6]), 6)
    0.12
    >>> flat.update(units=27, failures=[2, 2])
    Dirichlet(failures=(3, 3), survivors=24)
    """

    failures: tuple[float, ...]
    survivors: float

    def __post_init__(self) -> None:
        counts = partial(_checks.each, check=_checks.positive)
        _checks.store(self, failures=counts, survivors=_checks.positive)

    @property
    def marginals(self) -> tuple[Beta, ...]:
        """The prior for the reliability at the end of each period."""
        counts = (*self.failures, self.survivors)
        ends = range(1, len(counts))
        return tuple(Beta(successes=sum(counts[i:]), failures=sum(counts[:i])) for i in ends)

    def density(self, values: Numbers) -> float:
        """Give the probability density at the chances of failing in each period.

        Parameters
        ----------
        values : sequence of float
            One chance for each period. They must add up to less than 1.

        Returns
        -------
        float
            The joint density.

        Examples
        --------
        >>> flat = Dirichlet(failures=[1, 1], survivors=1)
        >>> round(flat.density([0.1, 0.2]), 9)
        2.0
        """
        chances = self._by_period("values", values, _checks.probability)
        if sum(chances) >= 1:
            _checks.refuse("values", list(chances), "they must add up to less than 1.")
        return float(self.to_scipy().pdf(chances))

    def probability(self, *, at_least: Numbers) -> float:
        """Give the chance that each period ends with a reliability of `at_least` its level.

        Parameters
        ----------
        at_least : sequence of float
            One reliability for each period, none above the one before.

        Returns
        -------
        float
            The chance of meeting them all.

        Examples
        --------
        >>> flat = Dirichlet(failures=[1, 1], survivors=1)
        >>> round(flat.probability(at_least=[0.8, 0.6]), 6)
        0.12
        """
        levels = self._by_period("at_least", at_least, _checks.probability)
        for i in range(1, len(levels)):
            _checks.ordered(f"at_least[{i}]", levels[i], f"at_least[{i - 1}]", levels[i - 1], True)
        # Any test of these levels knows the prior's risk, so the smallest one will do.
        test = CountTest(levels, [0] * len(levels), PseudoCounts(self.failures, self.survivors))
        return 1 - test.risks(1).prior

    def update(self, *, units: int, failures: Numbers) -> "Dirichlet":
        """Give the posterior, after so many `failures` in each period among so many `units`.

        Parameters
        ----------
        units : int
            The units on test.
        failures : sequence of int
            The failures in each period, and not their running totals.

        Returns
        -------
        Dirichlet
            With the failures and the survivors added to its counts.

        Examples
        --------
        >>> flat = Dirichlet(failures=[1, 1], survivors=1)
        >>> flat.update(units=27, failures=[2, 2])
        Dirichlet(failures=(3, 3), survivors=24)
        """
        *failed, survivors = np.add((*self.failures, self.survivors), self._seen(units, failures))
        return Dirichlet(failures=tuple(failed), survivors=survivors)

    def predictive(self, *, units: int, failures: Numbers) -> float:
        """Give the chance of exactly so many `failures` in each period among so many `units`.

        Parameters
        ----------
        units : int
            The units on test.
        failures : sequence of int
            The failures in each period, and not their running totals.

        Returns
        -------
        float
            The multinomial chance, averaged over the prior.

        Examples
        --------
        >>> flat = Dirichlet(failures=[1, 1], survivors=1)
        >>> round(flat.predictive(units=3, failures=[1, 0]), 9)
        0.1
        """
        counts = self._seen(units, failures)
        alpha = (*self.failures, self.survivors)
        return float(scipy_stats().dirichlet_multinomial.pmf(counts, alpha, sum(counts)))

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw each of the `marginals`, with matplotlib's line `style`, and return the axes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or None
            Where to draw; by default, pyplot's current axes.
        style : keywords
            Those of ``Axes.plot``.

        Returns
        -------
        matplotlib.axes.Axes
            The same axes.

        Examples
        --------
        >>> from rdtlib import display
        >>> flat = Dirichlet(failures=[1, 1], survivors=1)
        >>> len(flat.plot(display.axes("", "")).lines)
        2
        """
        ax = ax or current_axes()
        for period, marginal in enumerate(self.marginals, 1):
            marginal.plot(ax, **{"label": f"End of period {period}"} | style)
        return ax

    def to_scipy(self) -> Any:
        """Give the frozen ``scipy.stats.dirichlet``, with the survivors last.

        Returns
        -------
        frozen distribution
            With all of SciPy's methods.

        Examples
        --------
        >>> flat = Dirichlet(failures=[1, 1], survivors=1)
        >>> flat.to_scipy().alpha.tolist()
        [1.0, 1.0, 1.0]
        """
        return scipy_stats().dirichlet([*self.failures, self.survivors])

    def _written(self, trim: Callable[[str], str]) -> str:
        failures = as_tuple([trim(f"{value:.10g}") for value in self.failures])
        survivors = trim(f"{self.survivors:.10g}")
        return f"Dirichlet(failures={failures}, survivors={survivors})"

    def _by_period(self, name: str, values: Numbers, check: Any) -> tuple[Any, ...]:
        """Check a list that must hold one value for each period."""
        checked: tuple[Any, ...] = _checks.parts(name, values, check)
        _checks.same_length("period", **{name: checked, "the prior's failures": self.failures})
        return checked

    def _seen(self, units: int, failures: Numbers) -> tuple[int, ...]:
        """Check a result, and give its failures in each period, followed by its survivors."""
        units = _checks.count("units", units, 1)
        failed = self._by_period("failures", failures, _checks.count)
        _checks.within_units(_checks.Phrase("The sum of failures", "failures"), sum(failed), units)
        return (*failed, units - sum(failed))

    def _sentence(self) -> str:
        return (
            f"It is like having seen {listed(f'{count:,.8g}' for count in self.failures)} fail, "
            f"period by period, and {self.survivors:,.8g} survive. The mean reliability at the "
            f"end of each period is {listed(percent(one.mean) for one in self.marginals)}."
        )

    def _draws(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.dirichlet([*self.failures, self.survivors], size)[:, :-1]
