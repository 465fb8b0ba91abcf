"""Jeon and Ahn: their three methods, each followed through a run of failures."""

from rdtlib.papers.jeon._procedures import follow, methods

__all__ = ["follow", "methods"]
