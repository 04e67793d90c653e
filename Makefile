PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-oldest golden lint compiled clean

demo: $(VENV)/.installed compiled
	@$(BIN)/python examples/demo.py

test: $(VENV)/.installed-test compiled
	$(BIN)/pytest -n auto $(PYTEST_ARGS)

# Each library at the oldest version that pyproject.toml allows.
test-oldest: | $(BIN)/pip
	$(PYTHON) -m venv --clear $(VENV)/oldest
	$(PYTHON) tests/oldest/pins.py > $(VENV)/oldest/pins.txt
	$(VENV)/oldest/bin/pip install --quiet --disable-pip-version-check --constraint $(VENV)/oldest/pins.txt --editable . pytest pytest-timeout hypothesis
	$(VENV)/oldest/bin/pytest tests/oldest

golden: $(VENV)/.installed-test
	$(BIN)/pytest tests/golden -k looks_as_it_did --update-golden

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# pip compiles what it copies, but not an editable install. Where Python may not write bytecode, every start would.
compiled: | $(BIN)/pip
	@$(BIN)/python -m compileall -q pclprint

clean:
	rm -rf $(VENV) .hypothesis .*_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("pclprint needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
