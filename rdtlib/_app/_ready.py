"""Imported once by the process from which workers are forked, so that each starts warm."""

from rdtlib._app import work

work.warm_up()
