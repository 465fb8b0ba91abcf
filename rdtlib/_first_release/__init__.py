"""The private names that notebooks copied from the first release import.

This folder is on ``rdtlib.__path__``, so its ``_book`` is found as ``rdtlib._book``. Nothing else
imports from it, and it gains no features. ``tests/compat`` runs those notebooks.
"""
