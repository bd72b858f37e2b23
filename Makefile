PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PEERS := .venv-peers
PYTEST := $(BIN)/pytest -n 2 --dist worksteal

.PHONY: install run quick test shuffled lint bench models soak

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -c constraints.txt -e .
	$(BIN)/python -m compileall -q mibench
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@

$(PEERS)/.installed: scripts/bench/peers.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/pip install --quiet "$$(grep '^torch==' scripts/bench/peers.txt)"
	$(PEERS)/bin/pip install --quiet -r scripts/bench/peers.txt
	touch $@

run: install
	$(BIN)/mibench run model=convnet_luelm dataset=simulated trainer.max_epochs=10 trainer.batch_size=32

quick: $(VENV)/.installed-dev
	$(PYTEST) -m "not slow"

test: $(VENV)/.installed-dev
	$(PYTEST)

shuffled: $(VENV)/.installed-dev
	$(PYTEST) --random-order-bucket=global $(if $(SEED),--random-order-seed=$(SEED))

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

bench: install $(PEERS)/.installed
	$(BIN)/python scripts/bench/run.py --peers $(PEERS)/bin/python $(PARTS)

models: install
	$(BIN)/python scripts/bench/models.py

soak: install
	$(BIN)/python scripts/soak.py
