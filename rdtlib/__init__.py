"""Plans for reliability demonstration tests: how many units, and how many may fail."""

from rdtlib._errors import InputError, NoPlanError
from rdtlib._priors import Beta, BetaMixture, Dirichlet, Gamma, HierarchicalBeta, Normal

__version__ = "0.1.0"
__all__ = [
    "Beta",
    "BetaMixture",
    "Dirichlet",
    "Gamma",
    "HierarchicalBeta",
    "InputError",
    "NoPlanError",
    "Normal",
]
