"""Errors, argument checks, priors, and how results put themselves into words."""
