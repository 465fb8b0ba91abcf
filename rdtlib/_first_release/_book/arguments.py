from rdtlib._priors import Beta, BetaMixture, HierarchicalBeta, ReliabilityPrior
from rdtlib._priors._arguments import build, named, pair


def reliability_prior(name: str, value: object) -> ReliabilityPrior:
    return build(name, value, Beta, BetaMixture, HierarchicalBeta)
