PYTHON ?= python3
BIN := .venv/bin
BENCHMARKS ?= features training reading acquire live sweeps search compare export studies recipes

.PHONY: demo test lint bench install

demo: install
	$(BIN)/semgx run

test: install
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	set -e; for name in $(BENCHMARKS); do echo "## $$name"; $(BIN)/python -m benchmarks.$$name; done

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'semgx needs Python 3.11 or later: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	@echo "Installing into .venv, which takes a few minutes the first time."
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@
