PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: demo test test-plain test-bounds lint bench install

demo: $(READY)
	$(BIN)/shopsched run demo

# The two halves compile different kernels, so they run side by side.
test: $(READY)
	$(MAKE) --no-print-directory -j2 test-plain test-bounds

test-plain: $(READY)
	$(BIN)/pytest -q

test-bounds: $(READY)
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q -m kernels -p no:cacheprovider --no-header >.venv/bounds.log \
		|| { cat .venv/bounds.log; exit 1; }

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	for name in startup tabu_rate threads lanes scale papers dde "panel pfsp" "panel jsp-classic" "panel jsp-hard"; \
		do $(BIN)/python -m benchmarks.$$name || exit 1; done

install: $(READY)

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev,cpsat]'
	touch $@
