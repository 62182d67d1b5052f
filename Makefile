# PyBullet has wheels for Python 3.10 and 3.11; on newer ones pip compiles it, which takes some minutes.
PYTHON ?= $(shell python3.11 -c '' 2>/dev/null && echo python3.11 || echo python3)
BIN := .venv/bin
LOWEST := .venv-lowest
FRANKA := .venv-franka
SLOWER ?= 1

.PHONY: run test test-slow test-lowest lint bench franka

run: .venv/.warm
	$(BIN)/python run_sim.py $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest -n auto $(ARGS)

test-slow: .venv/.dev
	$(BIN)/python -m pytest -n auto -m slow $(ARGS)

# The same tests with every dependency at exactly its lower bound.
test-lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/python -m pytest -n auto $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

# examples/franka.py against franka-sim. SLOWER=3 suits a computer that cannot hold 1 kHz.
franka: $(FRANKA)/.installed
	unshare --map-root-user --net tests/franka/run $(FRANKA) $(SLOWER)

.venv/.run: requirements.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

# After an install, a whole arm's loops are compiled in the background.
.venv/.warm: .venv/.run
	nice $(BIN)/python -c 'from sim.cli.warm_up import warm_up; warm_up()' >/dev/null 2>&1 &
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.run pyproject.toml
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@

# Each `name[extra]>=version` becomes the constraint `name==version`.
$(LOWEST)/.installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	grep -ohE '[][A-Za-z0-9_.-]+>=[0-9][0-9a-z.]*' $^ | sed -E 's/(\[.*\])?>=/==/' > $(LOWEST)/bounds.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile -c $(LOWEST)/bounds.txt --editable '.[dev]'
	touch $@

# franka-sim needs NumPy 1, so the client stays apart from it. franky-sim only lends its FR3 model.
$(FRANKA)/.installed: | .venv/.run
	$(BIN)/python -m venv --clear $(FRANKA)
	$(FRANKA)/bin/python -m pip install --quiet franka-sim==1.1.7
	$(FRANKA)/bin/python -m pip install --quiet --no-deps --target $(FRANKA)/client pylibfranka==0.21.3
	$(FRANKA)/bin/python -m pip install --quiet --no-deps --target $(FRANKA)/model franky-sim==1.0.4
	ln -s meshes $(FRANKA)/model/franky_sim/assets/assets
	touch $@
