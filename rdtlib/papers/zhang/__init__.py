"""Zhang, Jiang, Xing and Qi: the generator's record and its tables of plans."""

from rdtlib.papers.zhang._generator import Generator
from rdtlib.papers.zhang._rows import rows

__all__ = ["Generator", "rows"]
