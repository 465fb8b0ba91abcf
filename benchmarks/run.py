"""`make bench [NAME=multi_state]`: print the table of the book's page on speed."""

import importlib
import os
import sys
from pathlib import Path

# One core, so that a ratio compares the methods and not their use of threads.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
os.environ["TQDM_DISABLE"] = "1"
sys.path.append(str(Path(__file__).parent.parent / "tests"))  # for the JAGS model

if __name__ == "__main__":
    print("| Work | Target | Measured |\n|---|---|---|")
    for name in sys.argv[1:] or ["multi_state", "assurance"]:
        for row in importlib.import_module(name).rows():
            print(f"| {' | '.join(row)} |", flush=True)
