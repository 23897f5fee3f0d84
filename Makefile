# `make` builds every table, figure and the report. `make test` runs every check.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: all install test benchmark
all: install
	$(BIN)/snakemake --cores $(CORES) $(ARGS)

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev,cluster,slurm]'
	touch $@

test: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

benchmark: install
	$(BIN)/python -m benchmarks $(ARGS)
