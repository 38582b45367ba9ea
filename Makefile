# make verify     install into .venv and prove every built-in rulebook; ARGS="--explain" passes options
# make test       run the tests
# make test-long  run the slow tests and the campaigns
# make test-floors  run the commands' tests on the lowest versions that pyproject.toml admits
# make records    renew the shipped proof records; ARGS=phlx-1081 does one rulebook
# make lint       check style, types and layering

PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
BIN := .venv/bin
SOURCES := app counterexamples invariants model proofs
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt \
	--config-settings editable_mode=strict --editable
INPUTS := .venv/pyvenv.cfg pyproject.toml constraints.txt build/files

.PHONY: verify records test test-long test-floors lint always
.DELETE_ON_ERROR:
.NOTPARALLEL:

verify: build/installed
	$(BIN)/ruleproof verify $(ARGS)

records: build/installed
	$(BIN)/ruleproof verify --records proofs/recorded --renew-records --timeout 600 $(ARGS)

test: build/installed-dev
	$(BIN)/pytest --numprocesses auto $(ARGS)

test-long: build/installed-dev
	$(BIN)/pytest --numprocesses auto -m long $(ARGS)

test-floors: build/floors/installed
	build/floors/bin/pytest $(or $(ARGS),tests/app)

lint: build/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p ruleproof
	$(BIN)/lint-imports

.venv/pyvenv.cfg:
	@test -n "$(PYTHON)" || { echo "ruleproof needs Python 3.11 or later. Name one: make PYTHON=..." >&2; exit 2; }
	$(PYTHON) -m venv .venv

# The editable install links file by file, so it is redone when a file is added or removed.
build/files: always
	@mkdir -p build
	@find $(SOURCES) -name '*.py' -o -name '*.json' -o -name '*.html' -o -name '*.css' -o -name '*.js' -o -name '*.records' \
		| LC_ALL=C sort > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

build/installed: $(INPUTS)
	$(INSTALL) .
	@touch $@

build/installed-dev: $(INPUTS)
	$(INSTALL) '.[dev]'
	@touch build/installed $@

# Each floor becomes a pin. What those packages need in turn is at its newest, as it would be for a user.
build/floors/installed: pyproject.toml build/files
	$(PYTHON) -m venv build/floors
	sed -nE 's/.*"([a-z0-9.-]+)(\[[a-z]+\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > build/floors/pins.txt
	build/floors/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		--constraint build/floors/pins.txt '.[cvc5,dask]' pytest itchfeed lightmatchingengine
	@touch $@
