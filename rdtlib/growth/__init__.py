"""Reliability growth by the Crow-AMSAA power law.

The mean number of failures by time t is ``(t / scale) ** shape``, so a shape below 1 is growth.
A lost time is NaN: the failure is known to have happened, and between which others.
"""

from rdtlib.growth._grouped import GroupedFit, fit_grouped
from rdtlib.growth._inference import GoodnessOfFit, GrowthBounds
from rdtlib.growth._mcem import McemFit, mcem
from rdtlib.growth._one_system import PowerLawFit, fit_power_law
from rdtlib.growth._systems import SystemsFit, fit_systems

__all__ = [
    "GoodnessOfFit",
    "GroupedFit",
    "GrowthBounds",
    "McemFit",
    "PowerLawFit",
    "SystemsFit",
    "fit_grouped",
    "fit_power_law",
    "fit_systems",
    "mcem",
]
