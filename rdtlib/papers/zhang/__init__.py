"""Zhang, Jiang, Xing and Qi: the generator's record and its tables of plans."""

from rdtlib.papers.zhang._generator import Generator

__all__ = ["Generator"]
