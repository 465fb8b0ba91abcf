from rdtlib.papers import Check, judge
