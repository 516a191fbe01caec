PYTHON ?= python3
BIN := .venv/bin
PEERS := .venv-peers/bin

.PHONY: demo test lint installs pythons bench

demo: .venv/.khak
	$(BIN)/khak demo khak-demo

test: .venv/.dev
	$(BIN)/pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

installs:
	$(PYTHON) tools/installs.py

pythons:
	$(PYTHON) tools/pythons.py

bench: .venv/.dev .venv-peers/.peers
	$(BIN)/python benchmarks/run.py $(PEERS) $(AGS)

.venv/.khak: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: .venv/.khak
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

# The other tools pin older libraries, so they get an environment of their own.
.venv-peers/.peers: benchmarks/peers.txt
	$(PYTHON) -m venv .venv-peers
	$(PEERS)/pip install --quiet --requirement $<
	touch $@
