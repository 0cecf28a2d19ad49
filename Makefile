BIN := .venv/bin

# The tests start some hundreds of interpreters, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-long test-slow lint check-wheel bench study

demo: .venv/demo-ready
	@# Like every SAT solver, `solve` exits 10 when it finds a model.
	@$(BIN)/satgrover solve -v instances/random_20.cnf; test $$? -eq 10

test: .venv/dev-ready
	$(BIN)/pytest -q -rs -n 2

test-long: .venv/dev-ready
	$(BIN)/pytest -q -rs -m 'long and not slow' -n 2

test-slow: .venv/dev-ready
	$(BIN)/pytest -q -m slow -n 2

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

check-wheel:
	.ci/check-wheel

bench: .venv/dev-ready
	$(BIN)/python -m benchmarks $(ARGS)

study: .venv/dev-ready
	$(BIN)/python -m benchmarks.study $(ARGS)

$(BIN)/pip:
	python3 -m venv .venv

.venv/demo-ready: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/dev-ready: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	@for extra in qsim ganak; do \
		$(BIN)/pip install --quiet --only-binary qsimcirq,pyganak --editable ".[$$extra]" \
		|| echo "The $$extra extra could not be installed, so its tests will be skipped."; \
	done
	@touch $@ .venv/demo-ready
