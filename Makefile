PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PEERS := .venv-peers
TASK := VENV=$(VENV) $(PYTHON) tasks.py

.PHONY: install run quick test shuffled lint bench braindecode models soak

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml constraints.txt
	$(TASK) install

$(VENV)/.installed-dev: pyproject.toml constraints.txt
	$(TASK) install-dev

$(PEERS)/.installed: scripts/bench/peers.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/pip install --quiet "$$(grep '^torch==' scripts/bench/peers.txt)"
	$(PEERS)/bin/pip install --quiet -r scripts/bench/peers.txt
	touch $@

run:
	$(TASK) run

quick:
	$(TASK) test -m "not slow"

test:
	$(TASK) test

shuffled:
	$(TASK) test --random-order-bucket=global $(if $(SEED),--random-order-seed=$(SEED))

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

bench: install $(PEERS)/.installed
	$(BIN)/python scripts/bench/run.py --peers $(PEERS)/bin/python $(PARTS)

braindecode: $(VENV)/.installed-dev
	$(BIN)/python scripts/bench/braindecode_targets.py

models: install
	$(BIN)/python scripts/bench/models.py

soak: install
	$(BIN)/python scripts/soak.py
