# The everyday commands. Each installs the Debian packages that it needs.
#   make               build/bin/linecoverd and build/bin/linecover, optimised
#   make test          every test; LINECOVER_DATA=DIR adds those on real maps
#   make demo          plan a generated town, or MAP=file
#   make lint          formatting and static checks
#   make bench         the benchmarks, with BENCH_ARGS

BUILD ?= build
JOBS ?= $(shell nproc)
CMAKE_ARGS ?=
# Debian's Python packages are seen by this one, which may not be the first on PATH.
PYTHON := /usr/bin/python3
INSTALL := scripts/install-packages.sh
BUF := node_modules/.bin/buf
COMPILE := cmake --build $(BUILD) --parallel $(JOBS)

export LINECOVER_BIN := $(abspath $(BUILD))/bin

.PHONY: all configure test demo lint bench clean
.NOTPARALLEL:

all: configure
	$(COMPILE) --target linecoverd linecover linecover-town

configure:
	@$(INSTALL) build
	CMAKE_GENERATOR=Ninja cmake -S . -B $(BUILD) --log-level=WARNING $(CMAKE_ARGS)

$(BUF): package-lock.json
	@command -v npm >/dev/null || $(INSTALL) npm
	npm ci --ignore-scripts --no-audit --no-fund
	@touch $@

test: configure $(BUF)
	@$(INSTALL) test
	$(COMPILE)
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error
	$(PYTHON) -m pytest

demo: all
	@scripts/demo.sh $(BUILD) "$$MAP"

lint: configure $(BUF)
	@$(INSTALL) lint
	$(COMPILE) --target linecover_generated
	$(PYTHON) scripts/lint.py --build $(BUILD) --jobs $(JOBS)

bench: all
	@$(INSTALL) bench
	$(COMPILE) --target reading_bench
	$(PYTHON) tests/bench/run.py $(BENCH_ARGS)

clean:
	rm -rf $(BUILD)
