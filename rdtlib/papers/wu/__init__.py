"""Wu and Liu: every accept/reject chart of a small test."""

from rdtlib.papers.wu._charts import charts

__all__ = ["charts"]
