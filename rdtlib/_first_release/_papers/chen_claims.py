from rdtlib.papers.chen import judge
