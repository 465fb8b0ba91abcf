"""Acceleration factors: the time in use that one unit of time on test stands for.

Each law holds only while the test's conditions cause the same failure mechanism as those of use.
"""

import math
from dataclasses import replace

from rdtlib._core import _checks
from rdtlib._core._errors import Fault, InputError
from rdtlib._core._results import Sentence, figure, listed, stated
from rdtlib._numerics._lifetimes import inverse_temperature

__all__ = ["Acceleration", "arrhenius", "inverse_power", "peck"]


class Acceleration(Sentence):
    """An acceleration `factor` by a `law`. It also carries the inputs, with None for the others.

    Attributes
    ----------
    factor : float
        The time in use that one unit of time on test stands for.
    use, test : float or None
        The two stresses; for Peck's law, the two humidities as fractions.
    """

    factor: float
    law: str
    activation_energy: float | None = None
    use_celsius: float | None = None
    test_celsius: float | None = None
    exponent: float | None = None
    use: float | None = None
    test: float | None = None

    def _describe(self) -> str:
        constants = []
        if self.activation_energy:
            constants.append(f"an activation energy of {self.activation_energy:g} eV")
        if self.exponent:
            constants.append(f"an exponent of {self.exponent:g}")
        return (
            f"By {self.law} with {listed(constants)}, one unit of time at "
            f"{self._conditions(self.test_celsius, self.test)} stands for {figure(self.factor)} at "
            f"{self._conditions(self.use_celsius, self.use)} (acceleration factor)."
        )

    def _conditions(self, celsius: float | None, stress: float | None) -> str:
        """The conditions of use or of the test, as a phrase."""
        if celsius is None:
            return f"a stress of {stress:,.10g}"
        if stress:
            return f"{celsius:g} degrees Celsius and {stated(stress)} humidity"
        return f"{celsius:g} degrees Celsius"


def arrhenius(*, activation_energy: float, use_celsius: float, test_celsius: float) -> Acceleration:
    r"""Give the acceleration of a test at a raised temperature.

    Parameters
    ----------
    activation_energy : float
        That of the failure mechanism, in electronvolts.
    use_celsius, test_celsius : float
        The temperature of the part itself, in use and on test, in degrees Celsius.

    Returns
    -------
    Acceleration
        The `factor`.

    Notes
    -----
    With the temperatures :math:`T` in kelvin, and Boltzmann's constant :math:`k` in eV/K,

    .. math::

        A = \exp\left[ \frac{E}{k} \left( \frac{1}{T_u} - \frac{1}{T_t} \right) \right].

    References
    ----------
    Textbook material: Arrhenius's law for the rate of a chemical reaction.

    Examples
    --------
    >>> round(arrhenius(activation_energy=0.7, use_celsius=55, test_celsius=125).factor, 3)
    77.645
    """
    energy = _checks.positive("activation_energy", activation_energy)
    if energy > 5:
        rule = "it is in eV, and may be at most 5. Divide kJ/mol by 96.485, and kelvin by 11,605."
        _checks.refuse("activation_energy", activation_energy, rule)
    use = _checks.celsius("use_celsius", use_celsius)
    test = _checks.celsius("test_celsius", test_celsius)
    return Acceleration(
        factor=_factor(energy * (inverse_temperature(use) - inverse_temperature(test))),
        law="Arrhenius's law",
        activation_energy=energy,
        use_celsius=use,
        test_celsius=test,
    )


def inverse_power(*, exponent: float, use: float, test: float) -> Acceleration:
    r"""Give the acceleration of a test at a raised load, voltage or range of temperature.

    Parameters
    ----------
    exponent : float
        The positive power of the stress in proportion to which life falls.
    use, test : float
        The stress in use and on test, in the same unit. For the Coffin-Manson law of thermal
        cycling they are the ranges of temperature, and the factor applies to cycles.

    Returns
    -------
    Acceleration
        The `factor`.

    Notes
    -----
    With the stresses :math:`S` and the exponent :math:`n`,

    .. math::

        A = (S_t / S_u)^n.

    References
    ----------
    Textbook material: the inverse power law.

    Examples
    --------
    >>> round(inverse_power(exponent=2, use=40, test=120).factor, 9)
    9.0
    """
    exponent = _checks.positive("exponent", exponent)
    use = _checks.positive("use", use)
    test = _checks.positive("test", test)
    return Acceleration(
        factor=_factor(exponent * (math.log(test) - math.log(use))),
        law="the inverse power law",
        exponent=exponent,
        use=use,
        test=test,
    )


def peck(
    *,
    activation_energy: float,
    exponent: float,
    use_celsius: float,
    test_celsius: float,
    use_humidity: float,
    test_humidity: float,
) -> Acceleration:
    r"""Give the acceleration of a test at a raised temperature and humidity.

    Parameters
    ----------
    activation_energy : float
        That of the failure mechanism, in electronvolts.
    exponent : float
        The positive power of the humidity in proportion to which life falls.
    use_celsius, test_celsius : float
        The temperature in use and on test, in degrees Celsius.
    use_humidity, test_humidity : float
        The relative humidity in use and on test: both as fractions, or both in per cent.

    Returns
    -------
    Acceleration
        The `factor`.

    Notes
    -----
    It is the product of `inverse_power` in the humidities :math:`H`, and `arrhenius`:

    .. math::

        A = (H_t / H_u)^n
        \exp\left[ \frac{E}{k} \left( \frac{1}{T_u} - \frac{1}{T_t} \right) \right].

    References
    ----------
    Textbook material: Peck's law.

    Examples
    --------
    >>> heat = dict(activation_energy=0.7, use_celsius=55, test_celsius=125)
    >>> round(peck(exponent=3, use_humidity=0.4, test_humidity=0.8, **heat).factor, 2)
    621.16
    """
    heat = arrhenius(
        activation_energy=activation_energy, use_celsius=use_celsius, test_celsius=test_celsius
    )
    use = _checks.positive("use_humidity", use_humidity)
    test = _checks.positive("test_humidity", test_humidity)
    if max(use, test) > 100 or (use > 1) != (test > 1):
        raise InputError(
            f"use_humidity is {use:g} and test_humidity is {test:g}, but both must be fractions up "
            "to 1, or both per cent up to 100.",
            parameter="test_humidity" if test > 100 else "use_humidity",
            _fault=Fault(related=("use_humidity", "test_humidity")),
        )
    if use > 1:  # both are in per cent
        use, test = round(use / 100, 12), round(test / 100, 12)
    damp = inverse_power(exponent=exponent, use=use, test=test)
    factor = _factor(math.log(heat.factor * damp.factor))
    return replace(
        heat, factor=factor, law="Peck's law", exponent=damp.exponent, use=use, test=test
    )


def _factor(log: float) -> float:
    """The acceleration factor with this log, unless it is so extreme that a unit must be wrong."""
    if abs(log) > math.log(_checks.MOST_ACCELERATION):
        raise InputError(
            f"These conditions give an acceleration of 1e{log / math.log(10):.0f}, and the limit "
            f"is 1e15 either way. Check their units."
        )
    return math.exp(log)
