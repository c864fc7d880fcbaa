PYTHON ?= python3
DATA_DIR ?= data
BIN := .venv/bin
PYTEST := DATA_DIR='$(DATA_DIR)' $(BIN)/pytest -n auto --dist loadgroup

.PHONY: report nhanes test test-slow test-least lint bench sample reference-page pin setup setup-dev

report: setup
	$(BIN)/snakemake --cores 8

# Downloads the files from CDC, unless they are in DATA_DIR.
nhanes: setup
	$(BIN)/snakemake --cores 8 --config 'releases=[nhanes-2017-2018]' 'data_dir=$(DATA_DIR)' download=true

test: setup-dev
	$(PYTEST) -m 'not slow'

test-slow: setup-dev
	$(PYTEST) -m slow

# At the least versions that pyproject.toml declares, in a scratch folder.
test-least:
	PYTHON='$(PYTHON)' scripts/least_versions.sh

lint: setup-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow src/surveycells/commands/study_template/Snakefile

bench: setup-dev
	$(BIN)/python -m pip install --quiet -r benchmarks/requirements.txt
	DATA_DIR='$(DATA_DIR)' $(BIN)/python -m benchmarks $(BENCH)

# The committed PDF and the README's picture. Needs R survey and pdftoppm.
sample: setup
	scripts/sample.sh '$(DATA_DIR)'

reference-page: setup
	$(BIN)/python scripts/release_keys.py docs/release-keys.md
	$(BIN)/python -m surveycells.release.schema config

# Needs uv.
pin:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --group dev \
		pyproject.toml -o requirements.txt

setup: .venv/ready
	@scripts/pango.sh $(BIN)/python

setup-dev: setup .venv/ready-dev

# Only what a build needs, at the pinned versions. pip would compile on one core, and the libraries' tests too.
.venv/ready: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c requirements.txt hatchling editables
	$(BIN)/python -m pip install --quiet -c requirements.txt --no-build-isolation --no-compile -e .
	-$(BIN)/python -m compileall -qq -j0 -x /tests/ src .venv/lib
	$(BIN)/python -m surveycells.release.schema config
	touch $@

# The tools of the tests and the linters.
.venv/ready-dev: .venv/ready
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
