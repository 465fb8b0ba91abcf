"""Applies to the notebooks too: nbval would take a progress bar for a changed output."""

import os

os.environ["TQDM_DISABLE"] = "1"
