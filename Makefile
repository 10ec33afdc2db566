PYTHON ?= python3
BIN := .venv/bin
# A browser test often waits, so two cores keep four tests busy. Threads of their own would only compete.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 4 --dist worksteal

.PHONY: run test lint compiled collected docs coverage fuzz results screenshots

run: .venv/installed
	$(BIN)/dss app steel-decision $(ARGS)

test: .venv/installed-dev
	$(MAKE) --jobs 3 compiled lint collected docs
	$(PYTEST) $(ARGS)

lint: .venv/installed-dev node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

# Otherwise each process of the tests would compile the same engines.
compiled: .venv/installed-dev
	$(BIN)/python -c "from dss.models import registry; [registry.find_model(m).prepare() for m in registry.BUILT_IN]"

# The same goes for Python's modules.
collected: .venv/installed-dev
	$(BIN)/pytest --collect-only -qq

docs: .venv/installed-dev
	$(BIN)/mkdocs build --strict

coverage: .venv/installed-dev node_modules
	$(PYTEST) --cov --cov-report=term:skip-covered --cov-report=html $(ARGS)

fuzz: .venv/installed-dev
	FUZZ_EXAMPLES=$(or $(EXAMPLES),3000) $(PYTEST) -m fuzz $(ARGS)

results: .venv/installed-dev
	$(BIN)/python scripts/results.py $(ARGS)
	$(BIN)/dss schema > docs/study.schema.json

screenshots: .venv/installed-dev
	$(BIN)/python scripts/screenshots.py $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Python compiles the few modules that it uses far sooner than pip compiles them all.
.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable .
	touch $@

# uv takes a sixth of pip's time, but knows nothing of an index that only pip is set up for.
.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable ".[dev]" \
		|| $(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	touch $@ .venv/installed

node_modules: package.json
	npm install --silent
	touch $@
