from rdtlib.papers.chen import DRAWS, Chen
