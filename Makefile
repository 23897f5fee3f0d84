# `make` builds every table, figure and the report. `make test` runs every check.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: all install test test-lowest benchmark
all: install
	$(BIN)/outlive run --cores $(CORES) $(ARGS)

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev,cluster,slurm]'
	touch $@

test: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

# The tests again, on the lowest version of each package that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	.venv-lowest/bin/python scripts/lowest-versions > .venv-lowest/constraints.txt
	.venv-lowest/bin/python -m pip install --quiet --constraint .venv-lowest/constraints.txt --editable '.[dev,cluster]'
	.venv-lowest/bin/pytest --numprocesses 2 --dist loadgroup

benchmark: install
	$(BIN)/python -m benchmarks $(ARGS)
