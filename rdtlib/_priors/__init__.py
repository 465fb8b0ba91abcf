"""Prior distributions, with parameters that cannot be read backwards."""

from rdtlib._priors._coefficients import Gamma, Normal
from rdtlib._priors._periods import Dirichlet
from rdtlib._priors._reliability import (
    Beta,
    BetaMixture,
    HierarchicalBeta,
    ReliabilityPrior,
    belief,
)

__all__ = [
    "Beta",
    "BetaMixture",
    "Dirichlet",
    "Gamma",
    "HierarchicalBeta",
    "Normal",
    "ReliabilityPrior",
    "belief",
]
