PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

WORKERS ?= 2

.PHONY: install lint quickstart studies suite test

quickstart: $(VENV)/.run
	$(BIN)/kfactor sweep

# DATA is the folder of the real instances: see docs/results.md.
studies: $(VENV)/.run
	$(BIN)/python experiments/studies.py workers=$(WORKERS) $(if $(DATA),data="$(DATA)")

install: $(VENV)/.dev

test: lint suite

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

suite: install
	$(BIN)/pytest -q -n 2 --dist worksteal

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[dev]'
	@touch $@ $(VENV)/.run
