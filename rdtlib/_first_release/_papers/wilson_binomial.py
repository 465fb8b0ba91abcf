from typing import Any

from rdtlib.papers.wilson import Generators, passing


def density(prior: Any, reliabilities: Any) -> Any:
    return prior.density(reliabilities)


def mean(prior: Any) -> Any:
    return prior.mean_reliability


def meets(prior: Any, reliability: float) -> Any:
    return prior.probability(at_least=reliability)


def quantile(prior: Any, below: float) -> Any:
    return prior.quantile(below)
