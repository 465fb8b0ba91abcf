"""Statistics and wording that the questions of several worksheets have in common."""
