from rdtlib.papers.wilson import Vessels
