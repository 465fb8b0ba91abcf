"""Pass/fail tests sized by their assurance: the producer's chance of passing.

The method is that of Wilson and Farrow (2021). The *design prior* is the producer's belief, and
only sizes the test. The *analysis* decides what passes, and need not share that belief.
"""

from rdtlib.assurance._plans import AssurancePlan, PossiblePriors, curve, evaluate, plan

__all__ = ["AssurancePlan", "PossiblePriors", "curve", "evaluate", "plan"]
