PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
# A strict editable install links file by file, so it is redone when a source folder changes.
FOLDERS := $(shell find src/curvecast flows tasks schemas -type d -not -name __pycache__)

.PHONY: run install test lint docs references bench pins

run: install
	$(BIN)/curvecast run

install: .venv/linked

test: install .venv/tools
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: install .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict -p curvecast
	$(BIN)/lint-imports

docs: install .venv/docs
	rm -rf build/manual
	$(BIN)/sphinx-build --quiet --fail-on-warning docs build/manual
	@echo "Open build/manual/index.html"

# Write the pages that come from the code.
references: install .venv/tools
	$(BIN)/python docs/write_python_page.py
	CURVECAST_UPDATE_TABLES=1 $(BIN)/python -m pytest -q tests/results/test_dictionary.py -k page_of_tables

bench: install .venv/tools
	$(BIN)/python benchmarks/run.py $(ONLY)

# Pin what is installed now, on Python 3.11. The last releases of three packages for it have no wheels for 3.15.
pins: install .venv/tools .venv/docs
	$(PIP) freeze --exclude-editable \
		| sed -E '/^(contourpy|numpy|scipy)==/s/$$/; python_version < "3.15"/' > constraints.txt

.venv/packages: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "curvecast needs Python 3.11 or newer: make PYTHON=python3.12")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) install --quiet -c constraints.txt -e . --config-settings editable_mode=strict
	touch $@ .venv/linked

.venv/linked: .venv/packages $(FOLDERS)
	$(PIP) install --quiet --no-deps -e . --config-settings editable_mode=strict
	touch $@

.venv/tools: .venv/packages
	$(PIP) install --quiet -c constraints.txt -e '.[dev]' --config-settings editable_mode=strict
	touch $@

.venv/docs: .venv/packages
	$(PIP) install --quiet -c constraints.txt -e '.[docs]' --config-settings editable_mode=strict
	touch $@
