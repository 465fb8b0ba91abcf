format: jb-book
root: book/index
parts:
  - caption: The papers
    chapters:
      - file: book/papers/multi-state
      - file: book/papers/assurance-binomial
      - file: book/papers/assurance-weibull
  - caption: Reference
    chapters:
      - file: book/reference/commands
      - file: book/reference/api
      - file: book/reference/accuracy
      - file: book/reference/speed
      - file: book/reference/contributing
