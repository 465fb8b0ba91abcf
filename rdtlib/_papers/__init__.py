"""What the papers print, and the verdicts on it. Only the book's chapters use this."""
