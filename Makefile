# PyBullet has wheels for Python 3.11; on newer ones pip compiles it, which takes some minutes.
PYTHON ?= $(shell python3.11 -c '' 2>/dev/null && echo python3.11 || echo python3)
BIN := .venv/bin

.PHONY: run test lint bench

run: .venv/.run
	$(BIN)/python run_sim.py $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest -n auto $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

.venv/.run: requirements.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.run pyproject.toml
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
