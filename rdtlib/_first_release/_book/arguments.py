from rdtlib._priors._arguments import build, named, pair, reliability_prior
