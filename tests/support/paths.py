"""Where the tests' data are."""

from pathlib import Path

DATA = Path(__file__).parents[1] / "data"
# Made-up files in the shapes that people really save.
FIELD = DATA / "field"
