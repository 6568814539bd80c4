PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: install quickstart test

quickstart: $(VENV)/.run $(VENV)/.kernels
	$(BIN)/kfactor sweep

install: $(VENV)/.dev $(VENV)/.kernels

test: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n 2

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[dev]'
	@touch $@ $(VENV)/.run

# numba keeps a cached kernel even when a kernel that it calls, in another file, has changed.
$(VENV)/.kernels: $(shell grep -rl --include='*.py' -E '^@(kernel|routine)' kfactor) | $(BIN)/python
	@find kfactor -name '*.nb[ic]' -delete
	@touch $@
