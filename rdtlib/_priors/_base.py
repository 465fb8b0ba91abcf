"""What every prior can do, and every prior for a single quantity."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from rdtlib._core import _checks
from rdtlib._core._arrays import Floats, Numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_DRAWS = 10_000_000


class Prior(ABC):
    """It shows in a notebook as mathematics, followed by a sentence.

    Unless a prior has its own, its repr and its LaTeX are its name with the numbers in its fields.
    """

    @property
    def latex(self) -> str:
        """The distribution as LaTeX, without dollar signs."""
        return self._latex()

    @property
    def sentence(self) -> str:
        """What the prior believes, in words."""
        return self._sentence()

    def draws(self, *, size: int, seed: int = 0) -> Floats:
        """Draw `size` random values. The same `seed` gives the same ones.

        Parameters
        ----------
        size : int
            How many, up to ten million.
        seed : int
            That of the random numbers.

        Returns
        -------
        numpy.ndarray
            With a row for each draw.

        Examples
        --------
        >>> from rdtlib import Beta
        >>> Beta(successes=2, failures=1).draws(size=5).shape
        (5,)
        """
        size = _checks.count("size", size, 1, MOST_DRAWS)
        return self._draws(np.random.default_rng(_checks.seed(seed)), size)

    def _repr_markdown_(self) -> str:
        return f"${self.latex}$. {self.sentence}"

    def __repr__(self) -> str:
        return self._written(str)

    def _written(self, trim: Callable[[str], str]) -> str:
        """The prior's name and fields. Each written number goes through `trim`, to shorten it."""
        values = [f"{key}={trim(f'{value:.10g}')}" for key, value in vars(self).items()]
        return f"{type(self).__name__}({', '.join(values)})"

    def _latex(self) -> str:
        return latex(type(self).__name__, *np.hstack([*vars(self).values()]))

    @abstractmethod
    def _sentence(self) -> str: ...

    @abstractmethod
    def _draws(self, rng: np.random.Generator, size: int) -> Floats: ...


class Conjugate(Prior):
    """A prior that acts like earlier tests, which its parameters count."""

    def weighted(self, factor: float) -> Self:
        """Give the prior with the same mean that is worth `factor` times as much testing.

        Parameters
        ----------
        factor : float
            Above 1 for a surer prior, and below it for a vaguer one.

        Returns
        -------
        Beta, Dirichlet or Gamma
            The same kind of prior, with each of its parameters times the factor.

        Examples
        --------
        >>> from rdtlib import Beta, Dirichlet, Gamma
        >>> Beta(successes=18, failures=2).weighted(0.5)
        Beta(successes=9, failures=1)
        >>> Dirichlet(failures=[1, 1], survivors=1).weighted(2)
        Dirichlet(failures=(2, 2), survivors=2)
        >>> Gamma(shape=2, rate=1000).weighted(0.5)
        Gamma(shape=1, rate=500)
        """
        factor = _checks.positive("factor", factor)
        return type(self)(**{key: np.multiply(factor, one) for key, one in vars(self).items()})


class Univariate(Prior):
    """A prior for one number."""

    _AXIS: ClassVar[str] = "Value"
    _check: ClassVar[Callable[[str, object], float]]  # that a value is a possible one

    def density(self, values: Numbers | float) -> Any:
        """Give the probability density at a value, or an array of it for a list of `values`.

        Parameters
        ----------
        values : float or sequence of float
            Possible values of the quantity.

        Returns
        -------
        float or numpy.ndarray
            The density at each.

        Examples
        --------
        >>> from rdtlib import Beta
        >>> round(Beta(successes=2, failures=1).density(0.4), 9)
        0.8
        """
        return each_or_one("values", values, type(self)._check, self._density)

    def probability(self, *, at_least: float | None = None, at_most: float | None = None) -> float:
        """Give the chance of a value of `at_least` one level, `at_most` another, or both.

        Parameters
        ----------
        at_least, at_most : float
            The ends of the range. Give one of them, or both.

        Returns
        -------
        float
            The prior's mass in that range.

        Examples
        --------
        >>> from rdtlib import Beta
        >>> round(Beta(successes=2, failures=1).probability(at_least=0.5), 9)
        0.75
        """
        check = type(self)._check
        low = None if at_least is None else check("at_least", at_least)
        high = None if at_most is None else check("at_most", at_most)
        if high is None:
            if low is None:
                _checks.refuse("at_least", None, "it or at_most must be given.")
            return self._tails(low)[1]
        if low is None:
            return self._tails(high)[0]
        _checks.ordered("at_least", low, "at_most", high, equal=True)
        below_low, above_low = self._tails(low)
        below_high, above_high = self._tails(high)
        # The smaller tails have the more digits.
        if below_low < 0.5:
            return max(below_high - below_low, 0.0)
        return max(above_low - above_high, 0.0)

    def quantile(self, probability: float) -> float:
        """Give the level that the value falls below with this `probability`.

        Parameters
        ----------
        probability : float
            Between 0 and 1.

        Returns
        -------
        float
            The level.

        Examples
        --------
        >>> from rdtlib import Beta
        >>> round(Beta(successes=2, failures=1).quantile(0.25), 9)
        0.5
        """
        return self._quantile(_checks.probability("probability", probability))

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the density, with matplotlib's line `style`, and return the axes.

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
        >>> from rdtlib import Beta, display
        >>> len(Beta(successes=2, failures=1).plot(display.axes("", "")).lines)
        1
        """
        ax = ax or current_axes()
        edges = np.linspace(self._quantile(0.001), self._quantile(0.999), 151)
        x = (edges[1:] + edges[:-1]) / 2  # a density may be infinite at an end
        style.setdefault("label", f"${self.latex}$")
        ax.plot(x, self._density(x), **style)
        ax.set(xlabel=ax.get_xlabel() or self._AXIS, ylabel=ax.get_ylabel() or "Density")
        return ax

    def _middle(self, write: Callable[[float], str] = "{:.4g}".format) -> str:
        """The range that holds the middle 90% of the prior, as a phrase."""
        return f"a 90% chance of {write(self._quantile(0.05))} to {write(self._quantile(0.95))}"

    def _density(self: Any, x: Floats) -> Floats:
        """The density as SciPy gives it. A prior that SciPy lacks overrides this."""
        return np.asarray(self.to_scipy().pdf(x))

    @abstractmethod
    def _tails(self, level: float) -> tuple[float, float]:
        """The chance of a value below the `level`, and that of one above it."""

    @abstractmethod
    def _quantile(self, below: float) -> float: ...


def each_or_one(
    name: str, values: object, check: Callable[[str, object], Any], work: Callable[[Any], Any]
) -> Any:
    """An array of results for a list, and a float for one number."""
    one = isinstance(values, str) or getattr(values, "ndim", None) == 0
    if isinstance(values, Iterable) and not one:
        return np.asarray(work(np.array(_checks.each(name, values, check))))
    return float(work(np.array([check(name, values)]))[0])


def current_axes() -> "Axes":
    """Pyplot's current axes. Matplotlib is loaded only when something is drawn."""
    from matplotlib import pyplot

    return pyplot.gca()


def scipy_stats() -> Any:
    """The module `scipy.stats`, loaded on demand because it is slow and no method needs it."""
    from scipy import stats

    return stats


def latex(name: str, *parameters: float) -> str:
    """A distribution with its parameters, as LaTeX."""
    return rf"\mathrm{{{name}}}({', '.join(map(latex_number, parameters))})"


def latex_number(value: float) -> str:
    """A number to six digits, with no exponent."""
    return np.format_float_positional(value, 6, fractional=False, trim="-")
