# Each target sets up what it needs in .venv, given Python 3.9 or later.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check

.PHONY: demo test lint bench examples looks options dist clean

demo: .venv/.run
	$(BIN)/boundary-label run examples/pump.svg -o build/pump.svg
	$(BIN)/boundary-label check build/pump.svg

test: .venv/.test
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --dist worksteal

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.bench
	-cd benchmarks && npm install --silent --no-package-lock --no-audit --no-fund
	PYTHONPATH=.:tests $(BIN)/python benchmarks/run.py $(ONLY)

examples: .venv/.test
	PATH="$(CURDIR)/$(BIN):$$PATH" sh examples/render.sh

# Lays out the figures of tests/looks afresh, and keeps them as the references.
looks: .venv/.test
	PYTHONPATH=tests $(BIN)/python tests/looks/renew.py

# Writes the options' declarations into docs/command-line.md.
options: .venv/.run
	$(BIN)/python tools/option_tables.py

# The wheel is built from the source archive, so that no stale file can get into it.
dist: .venv/.test
	rm -rf dist
	$(BIN)/python -m build --no-isolation --outdir dist .
	$(BIN)/python install.py --zip "dist/boundary-labeling-$$($(BIN)/python install.py --version)-inkscape.zip"

clean:
	rm -rf .venv build dist benchmarks/node_modules

.venv/.run: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) install --upgrade 'pip>=23'
	$(PIP) install --editable .
	touch $@

# inkex's own dependencies need a compiler and GTK, and nothing here uses them.
.venv/.test: .venv/.run
	$(PIP) install --editable '.[test]'
	$(PIP) install --no-deps 'inkex==1.4.1'
	touch $@

.venv/.lint: .venv/.test
	$(PIP) install --editable '.[lint]'
	touch $@

.venv/.bench: .venv/.test
	$(PIP) install --editable '.[bench]'
	touch $@
