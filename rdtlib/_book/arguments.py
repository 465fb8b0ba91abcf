"""Kept only for notebooks that were copied from the first release. Nothing here imports it."""

from rdtlib._arguments import build, named, pair, reliability_prior

__all__ = ["build", "named", "pair", "reliability_prior"]
