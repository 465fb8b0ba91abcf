"""What a worksheet's notebook shows. Each call takes the result of `rdtlib.worksheets.solve`.

This module needs the `book` extra.
"""

from rdtlib.notebook._worksheet import show_alternatives, show_answer, show_provenance, show_risks

__all__ = ["show_alternatives", "show_answer", "show_provenance", "show_risks"]
