PYTHON ?= python3
VENV ?= .venv
SUITE ?= trixie
BIN = $(VENV)/bin

.PHONY: run test lint plugin lock test-newer-qgis test-windows

run: $(VENV)/.installed
	$(BIN)/siting run cases/example.toml --out out

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/python qgis_plugin/build.py --generate
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy qgis_plugin/h2siting qgis_plugin/build.py qgis_plugin/lock.py
	$(BIN)/lint-imports

plugin: $(VENV)/.installed-dev
	$(BIN)/python qgis_plugin/build.py

lock: $(VENV)/.installed-dev
	$(BIN)/python qgis_plugin/lock.py

test-newer-qgis: $(VENV)/.installed-dev
	qgis_plugin/newer_qgis.sh $(SUITE) $(BIN)/python

test-windows: $(VENV)/.installed-dev
	tests/windows/wine.sh $(BIN)/python $(TESTS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ $(VENV)/.installed
