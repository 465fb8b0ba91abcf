"""Chen, Lu and Li (2017): the printed sample sizes, and reruns of their simulation."""

from rdtlib.papers.chen._claims import judge
from rdtlib.papers.chen._columns import DRAWS, LEVEL
from rdtlib.papers.chen._exhibits import figures, label, tables
from rdtlib.papers.chen._sizes import Chen

__all__ = ["DRAWS", "LEVEL", "Chen", "figures", "judge", "label", "tables"]
