format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/start/choosing
      - file: book/start/findings
      - file: book/start/teaching
  - caption: Lessons
    chapters:
      - file: book/lessons/primer
      - file: book/lessons/bayes
      - file: book/lessons/likelihood
      - file: book/lessons/constant-rate
      - file: book/lessons/lives
      - file: book/lessons/acceleration
      - file: book/lessons/simulation
  - caption: The papers
    chapters:
      - file: book/papers/multi-state
      - file: book/papers/assurance-binomial
      - file: book/papers/assurance-weibull
      - file: book/papers/two-stage-growth
      - file: book/papers/missing-data
      - file: book/papers/finite-lot
  - caption: Checks of the papers
    chapters:
      - file: book/checks/chen-lu-li
      - file: book/checks/wilson-farrow
      - file: book/checks/wu-liu
      - file: book/checks/zhang-jiang-xing-qi
      - file: book/checks/jeon-ahn
  - caption: Plan your own test
    chapters:
      - file: book/worksheets/plan-pass-fail
      - file: book/worksheets/plan-mtbf
      - file: book/worksheets/plan-lot
      - file: book/worksheets/plan-measured
      - file: book/worksheets/plan-sequential
      - file: book/worksheets/plan-multi-state
      - file: book/worksheets/plan-assurance
      - file: book/worksheets/plan-weibull
      - file: book/worksheets/plan-staged
      - file: book/worksheets/fit-life
      - file: book/worksheets/fit-growth
  - caption: Reference
    chapters:
      - file: book/reference/form
      - file: book/reference/commands
      - file: book/reference/files
      - file: book/reference/upgrading
      - file: book/reference/api
      - file: book/reference/accuracy
      - file: book/reference/limits
      - file: book/reference/speed
      - file: book/reference/glossary
      - file: book/reference/bibliography
      - file: book/reference/contributing
