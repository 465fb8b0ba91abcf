"""Checks of a notebook's parameters, whose errors name the parameter as the user wrote it."""

from rdtlib._core._checks import complement, count, each, ordered, positive, probability
from rdtlib._priors._arguments import build, named, pair

__all__ = [
    "build",
    "complement",
    "count",
    "each",
    "named",
    "ordered",
    "pair",
    "positive",
    "probability",
]
