from rdtlib.papers import Ledger
