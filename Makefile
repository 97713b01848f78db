PYTHON ?= python3
BIN := .venv/bin
USABLE := .venv/.usable
READY := .venv/.ready
# Packages are installed without bytecode, so each process would otherwise parse them again.
unexport PYTHONDONTWRITEBYTECODE
BATCH_TESTS := $(addprefix tests/,experiment engines/plugins reproduction test_results.py)
OTHER_TESTS := $(addprefix tests/,catalog cli formats model plans report search test_docs.py test_project.py)

# Prints a part's output in one piece, when it ends.
pytest = @echo "Running $@"; output=$$($(BIN)/pytest -q -p no:cacheprovider $(1) 2>&1); status=$$?; \
	echo "$$output"; exit $$status

.PHONY: demo test test-algorithms test-bounds test-batches test-other lint bench install

demo: $(USABLE)
	$(BIN)/shopsched run demo

# Most of the time goes into compiling, so the parts run two at a time, the longest first.
test: $(READY)
	$(MAKE) --no-print-directory -j2 test-algorithms test-bounds test-other test-batches

test-algorithms: $(READY)
	$(call pytest,$(addprefix --ignore=,$(BATCH_TESTS) $(OTHER_TESTS)))

# Less optimisation compiles sooner. The other parts test the code that users get.
test-bounds: export NUMBA_OPT := 1
test-bounds: export NUMBA_BOUNDSCHECK := 1
test-bounds: $(READY)
	$(call pytest,-m kernels)

test-batches: $(READY)
	$(call pytest,$(BATCH_TESTS))

test-other: $(READY)
	$(call pytest,$(OTHER_TESTS))

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[bench]'
	$(BIN)/shopsched run benchmarks/papers.yaml --out "$$(mktemp -d)"
	for name in startup tabu_rate threads lanes scale bounds reading batch fronts ica_readings \
		"panel jsp-classic" "panel jsp-hard" "panel pfsp" "panel fjsp" rivals engines \
		"panel jsp-large" "panel jsp-tight" curve \
		"panel flow-time" "panel flow-tardiness" "panel flow-setups" real_shops; \
		do $(BIN)/python -m benchmarks.$$name || exit 1; done

install: $(READY)

# No extras and no pins, since not every platform has wheels for those.
$(USABLE): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --prefer-binary --editable .
	touch $@

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev,cpsat,cluster]'
	touch $@ $(USABLE)
