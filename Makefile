# Each target sets up what it needs in .venv. Choose the interpreter with `make lab PYTHON=python3.13`.
PYTHON ?= python3
RUN = .venv/bin/python
COLAB = .venv-colab/bin/python
INSTALL = -m pip install --disable-pip-version-check

.PHONY: lab book kit test test-all test-slow test-colab test-windows lint refresh benchmark

lab: .venv/has-course
	$(RUN) -m cglab lab $(ARGS)

book: .venv/dev-book
	$(RUN) -m book $(ARGS)

kit: .venv/dev-kit
	$(RUN) -m tools.kit $(ARGS)

test: .venv/dev-test
	$(RUN) -m pytest -n auto -m "not slow" $(ARGS)

test-all:
	$(MAKE) test ARGS=--rerun-cells
	$(MAKE) test-slow test-colab

test-slow: .venv/dev-test
	$(RUN) -m pytest -n auto -m slow $(ARGS)

test-colab: .venv-colab/ready
	$(COLAB) -m pytest -n auto --dist=load tests/colab/test_colab.py tests/pictures/test_explorers.py $(ARGS)

test-windows: .venv/dev-test
	$(RUN) -m tools.windows $(ARGS)

lint: .venv/dev-lint
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

refresh: .venv/dev-test
	$(RUN) tools/refresh.py $(ARGS)

benchmark: .venv/dev-benchmark
	$(RUN) -m benchmarks $(ARGS)

.venv/ready:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cglab needs Python 3.11 or later. Name one, as in: make lab PYTHON=python3.12")'
	$(RUN) -m pip --version >/dev/null 2>&1 || $(PYTHON) -m venv .venv
	touch $@

# Students get an ordinary install, made again when the package changes. It replaces the editable
# one that the other targets use.
.venv/has-course: pyproject.toml $(wildcard cglab/*.py cglab/*/*.py) | .venv/ready
	rm -f .venv/dev-*
	$(RUN) $(INSTALL) .
	touch $@

.venv/dev-%: pyproject.toml | .venv/ready
	$(RUN) $(INSTALL) -e ".[$*]"
	touch $@

.venv-colab/ready: tests/colab/requirements.txt
	$(PYTHON) -m venv .venv-colab
	$(COLAB) $(INSTALL) -r $<
	touch $@
