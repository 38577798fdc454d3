# The everyday commands. Each installs the Debian packages that it needs.
#   make               build/bin/linecoverd and build/bin/linecover, optimised
#   make test          every test; LINECOVER_DATA=DIR adds those on real maps
#   make demo          plan a generated town, or MAP=file
#   make lint          formatting and static checks
#   make bench         the benchmarks, with BENCH_ARGS
#   make install       programs, libraries, headers and protos, under PREFIX and DESTDIR
#   make deb           build/linecover_VERSION_ARCH.deb
#   make release-test  the slow checks of the image and of a fresh Debian; as root
#   make api-baseline  make today's protos those that `make lint` keeps compatible

BUILD ?= build
JOBS ?= $(shell nproc)
CMAKE_ARGS ?=
PREFIX ?= /usr/local
# Debian's Python packages are seen by this one, which may not be the first on PATH.
PYTHON := /usr/bin/python3
INSTALL := scripts/install-packages.sh
BUF := node_modules/.bin/buf
CONFIGURE := CMAKE_GENERATOR=Ninja cmake -S . -B $(BUILD) --log-level=WARNING
COMPILE := cmake --build $(BUILD) --parallel $(JOBS)

export LINECOVER_BIN := $(abspath $(BUILD))/bin

.PHONY: all configure configure-tests test demo lint bench install deb release-test api-baseline clean
.NOTPARALLEL:

all: configure
	$(COMPILE) --target linecoverd linecover linecover-town

configure:
	@$(INSTALL) build
	$(CONFIGURE) $(CMAKE_ARGS)

configure-tests:
	@$(INSTALL) build test deb
	$(CONFIGURE) -DLINECOVER_BUILD_TESTS=ON $(CMAKE_ARGS)

$(BUF): package-lock.json
	@command -v npm >/dev/null || $(INSTALL) npm
	npm ci --ignore-scripts --no-audit --no-fund
	@touch $@

test: configure-tests $(BUF)
	@scripts/install-programs.sh build-programs
	$(COMPILE)
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure --no-tests=error
	$(PYTHON) -m pytest --numprocesses $$(($(JOBS) + 1))

demo: all
	@scripts/demo.sh $(BUILD) "$$MAP"

lint: configure-tests $(BUF)
	@$(INSTALL) lint
	$(COMPILE) --target linecover_generated
	$(PYTHON) scripts/lint.py --build $(BUILD) --jobs $(JOBS)

bench: configure-tests all
	@$(INSTALL) bench
	$(COMPILE) --target reading_bench
	$(PYTHON) tests/bench/run.py $(BENCH_ARGS)

# The libraries are compiled with the prefix, which is where they look for linecover-gdal.
install: override CMAKE_ARGS += -DCMAKE_INSTALL_PREFIX=$(abspath $(PREFIX))
install: all
	cmake --install $(BUILD)

deb: all
	@$(INSTALL) deb
	cpack --config $(BUILD)/CPackConfig.cmake -B $(BUILD)

release-test:
	tests/release/image.sh
	tests/release/fresh-debian.sh

api-baseline: $(BUF)
	$(BUF) build --exclude-source-info --output proto/baseline.binpb

clean:
	rm -rf $(BUILD)
