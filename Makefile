# Each target sets up what it needs in .venv. Choose another Python with PYTHON=python3.12.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: demo test lint benchmarks

demo: .venv/runtime
	$(BIN)/symbet demo -p symbet-demo

test: .venv/dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(TESTS)

# mypy and import-linter need the folders laid out as the one package that they install as.
lint: .venv/dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	rm -rf build
	$(INSTALL) --no-deps --target build/package .
	cd build/package && ../../$(BIN)/mypy --config-file ../../pyproject.toml -p symbet
	cd build/package && ../../$(BIN)/lint-imports --no-cache ../../.importlinter

benchmarks: .venv/benchmarks
	$(BIN)/python -m benchmarks $(BENCHMARKS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/dev .venv/benchmarks: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[$(@F)]'
	touch $@
