PYTHON ?= python3
VENV ?= .venv
FLOORS ?= build/floors
BIN := $(VENV)/bin

.PHONY: compare test lint wheel floors

compare: $(VENV)/.installed
	@$(BIN)/reactorbench compare sample

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

lint: $(VENV)/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel:
	.ci/check-wheel $(PYTHON)

# The tests, on the lowest version that pyproject.toml allows of each package that it names.
floors: $(FLOORS)/.installed-floors
	$(FLOORS)/bin/python -m pytest -q -n 2 --dist worksteal

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-test: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	@touch $@

$(FLOORS)/.installed-floors: pyproject.toml
	$(PYTHON) -m venv --clear $(FLOORS)
	$(FLOORS)/bin/python -m pip install --quiet uv
	$(FLOORS)/bin/python -m uv pip install --quiet --resolution lowest-direct --editable ".[test]"
	@touch $@
