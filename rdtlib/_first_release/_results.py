from rdtlib._core._results import at_least, listed, percent, plural, shortened, stated
