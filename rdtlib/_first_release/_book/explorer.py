from rdtlib.notebook import explore
