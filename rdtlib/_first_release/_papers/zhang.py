from rdtlib.papers.zhang import Generator
