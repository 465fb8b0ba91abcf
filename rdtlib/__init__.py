"""Plans for reliability demonstration tests: how many units, and how many may fail."""

from pathlib import Path

import scipy.special  # noqa: F401  (from deeper in the imports, it loads a tenth more slowly)

from rdtlib._core._errors import InputError, NoPlanError
from rdtlib._priors import Beta, BetaMixture, Dirichlet, Gamma, HierarchicalBeta, Normal

# So that notebooks copied from the first release find the private names that they import.
__path__.append(str(Path(__file__).with_name("_first_release")))

__version__ = "0.2.0"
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
