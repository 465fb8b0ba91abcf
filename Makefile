PYTHON ?= python3
WORKERS ?= 2
BIN := .venv/bin
READY := .venv/.ready
# The workers already fill the cores, so threads would only compete with them.
PYTEST = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n $(WORKERS)

.PHONY: app book pdf quick test test-oldest test-newest test-conda lab refresh lint bench pins public

book: $(READY)
	$(BIN)/rdt book

app: $(READY)
	$(BIN)/rdt app

pdf: book
	$(BIN)/python -m tools.pdf _build/html _build/book.pdf

quick: lint
	$(PYTEST) -m "not slow"

test: $(READY)
	$(PYTEST)

test-oldest test-newest: test-%: $(READY)
	$(BIN)/python .ci/versions.py $* -n $(WORKERS)

test-conda:
	.ci/conda

lab: $(READY)
	$(BIN)/jupyter lab book

refresh: $(READY)
	$(BIN)/python -m tools.refresh $(NAME)

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python \
		--constraints requirements.txt -r benchmarks/peers.txt
	$(BIN)/python benchmarks/run.py $(NAME)

public: $(READY)
	$(BIN)/python -m tests.support.public

pins: $(READY)
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-header --no-annotate -o requirements.txt

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements.txt -e .
	$(BIN)/python -m compileall -q rdtlib
	touch $@
