PYTHON ?= python3
BIN := .venv/bin

.PHONY: bench demo docs reference screenshot simulation test test-sqlalchemy-2.0 lint soak soak-writers soak-kills soak-hosts

demo: .venv/.installed
	@PATH="$(CURDIR)/$(BIN):$$PATH" sh examples/demo.sh

test: .venv/.installed-dev
	$(BIN)/pytest -q -n auto

test-sqlalchemy-2.0: .venv/.installed-dev build/sqlalchemy-2.0/.installed
	PYTHONPATH="$(CURDIR)/build/sqlalchemy-2.0" $(BIN)/python -c \
		"import sqlalchemy; assert sqlalchemy.__version__.startswith('2.0.')"
	PYTHONPATH="$(CURDIR)/build/sqlalchemy-2.0" $(BIN)/pytest -q -n auto tests/integration \
		-k "not dask and not plugin and not kills"

simulation: .venv/.installed-dev
	$(BIN)/python -m tests.simulation --steps 1000000

docs: .venv/.installed-dev
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs \
		--doctree-dir build/doctrees . build/site
	@echo "The manual is at build/site/index.html"

reference: .venv/.installed-dev
	$(BIN)/python -m tools.reference

screenshot: .venv/.installed-dev
	$(BIN)/python -m tools.screenshot

bench: .venv/.installed-dev
	$(BIN)/python -m compileall -q tollbook
	$(BIN)/python -m benchmarks $(BENCH)

soak: soak-writers soak-kills

soak-writers soak-kills soak-hosts: soak-%: .venv/.installed-dev
	$(BIN)/python -m benchmarks.soak $*

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

build/sqlalchemy-2.0/.installed: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-deps --upgrade --target $(@D) "sqlalchemy>=2.0.30,<2.1"
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@$(BIN)/python -m compileall -q tollbook
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@$(BIN)/python -m compileall -q tollbook
	@touch $@ .venv/.installed
