"""Fitting Weibull, lognormal and exponential lives by maximum likelihood.

A plan that trades time for units takes the shape of the lives as known, and an accelerated one
takes the effect of the stress as known too. This is where earlier data give them.
"""

from rdtlib.life._fits import fit, fit_arrhenius, fit_inverse_power
from rdtlib.life._result import LifeBounds, LifeFit, ReliableLife

__all__ = ["LifeBounds", "LifeFit", "ReliableLife", "fit", "fit_arrhenius", "fit_inverse_power"]
