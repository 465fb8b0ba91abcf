"""Wilson and Farrow (2021): the two examples, and the stand-ins for their data."""

from rdtlib.papers.wilson._binomial import Generators, passing
from rdtlib.papers.wilson._weibull import Vessels
from rdtlib.weibull._model import marginal

__all__ = ["Generators", "Vessels", "marginal", "passing"]
