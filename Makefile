PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: report full-report reference test test-slow lint

report: $(VENV)/.installed
	$(BIN)/cobble-bloqs report --out reports

test: $(VENV)/.installed-dev
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -q -n 2 -m "not slow"

test-slow: $(VENV)/.installed-dev
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -q -n 2 -m slow

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

reference: $(VENV)/.installed
	$(BIN)/python docs/make_reference.py
	$(BIN)/python docs/draw_frontier.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed

# Set DATA to Hamiltonian files for the table of real inputs.
full-report: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[optimizers,benchmarks]'
	$(BIN)/cobble-bloqs report --full --out reports/full $(if $(DATA),--data $(DATA))
