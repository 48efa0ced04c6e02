# The entry points. CMake does the building; scripts/install-packages lists the system packages.
BUILD ?= build
JOBS ?= $(shell nproc 2>/dev/null || echo 2)
CMAKE_OPTIONS ?=

LOWLAND = $(BUILD)/bin/lowland
VENV = $(BUILD)/venv
BENCH_VENV = $(BUILD)/bench-venv
CXX_FILES = $(shell find include src tests bench python $(wildcard examples) -name '*.cpp' -o -name '*.hpp')
export LOWLAND_BUILD = $(abspath $(BUILD))
# The tests import a small part of their packages, which is compiled on first use and then kept.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: program configure configure-python demo test test-packages deb lint format bench clean

program: configure
	cmake --build $(BUILD) -j $(JOBS) --target lowland_cli

configure:
	@scripts/install-packages build
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DCMAKE_UNITY_BUILD=ON $(CMAKE_OPTIONS)

# The extension joins the same build folder, so that the library is compiled once.
configure-python: configure $(VENV)/installed
	@cmake -B $(BUILD) --log-level=WARNING -DLOWLAND_PYTHON=ON -DPython_EXECUTABLE=$(abspath $(VENV))/bin/python

demo: program
	$(LOWLAND) sample scene -o $(BUILD)/demo/scene.tif --force --quiet
	$(LOWLAND) embed $(BUILD)/demo/scene.tif --labels $(BUILD)/demo/scene_labels.tif -o $(abspath $(BUILD))/demo/run --force

test: configure-python
	cmake --build $(BUILD) -j $(JOBS)
	ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure
	$(VENV)/bin/pytest -n $(JOBS) --maxprocesses 4 --dist loadfile

# scikit-learn's own tests of sklearn.manifold, from the installed package, with Lowland in its place.
.PHONY: test-drop-in
test-drop-in: configure-python
	cmake --build $(BUILD) -j $(JOBS) --target lowland_python
	PYTHONPATH=$(BUILD)/python $(VENV)/bin/python tests/drop_in/scikit_learn_tests.py $(MODULE)

deb: configure
	@scripts/install-packages packages
	cmake --build $(BUILD) -j $(JOBS) --target lowland_manual
	cpack --config $(BUILD)/CPackConfig.cmake

# Builds the committed tree afresh for each way of installing it with pip.
test-packages: deb $(VENV)/installed
	$(VENV)/bin/pytest tests/packages

CONDA = $(BUILD)/conda
ROOTS = $(BUILD)/roots
.PHONY: wheel test-wheel conda-package test-systems test-debian-13 test-conda test-arm cross-test test-newest-cli11

wheel:
	CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) scripts/in-conda $(CONDA) packaging/wheel/build $(CONDA)

# Tries the wheel in dist/, in a Debian 12 that has Python and nothing else.
test-wheel:
	scripts/in-debian bookworm $(ROOTS)/bare rm -rf dist
	cp -r dist $(ROOTS)/bare/lowland
	scripts/in-debian bookworm $(ROOTS)/bare packaging/wheel/try

conda-package: export LOWLAND_VERSION = $(shell awk '/^project/ { print $$3 }' CMakeLists.txt)
conda-package:
	mkdir -p $(BUILD)/conda-package
	CPU_COUNT=$(JOBS) scripts/in-conda $(CONDA) rattler-build build --recipe packaging/recipe --channel conda-forge \
	  --output-dir $(BUILD)/conda-package --no-build-id

test-systems: test-debian-13 test-conda test-arm

test-debian-13:
	JOBS=$(JOBS) scripts/in-debian trixie $(ROOTS)/debian-13 make demo test

test-conda:
	scripts/in-conda $(CONDA) $(MAKE) demo test BUILD=$(CONDA)/test

# In a root of its own, since some packages for Arm displace the machine's own.
test-arm:
	JOBS=$(JOBS) scripts/in-debian trixie $(ROOTS)/arm sh -c 'dpkg --add-architecture arm64 && make cross-test'

cross-test:
	@scripts/install-packages arm
	@cmake -S . -B $(BUILD)/arm64 -G Ninja --log-level=WARNING -DCMAKE_UNITY_BUILD=ON --toolchain cmake/arm64.cmake \
	  -DLOWLAND_PROGRAM=OFF $(CMAKE_OPTIONS)
	cmake --build $(BUILD)/arm64 -j $(JOBS) --target numerical_tests
	ctest --test-dir $(BUILD)/arm64 --output-on-failure --timeout 7200 -R numerical_tests

# CLI11 checks the options when the program starts, and more strictly with each version.
test-newest-cli11: configure $(VENV)/installed
	micromamba create --quiet --yes --no-deps --prefix $(abspath $(BUILD))/cli11 -c conda-forge cli11
	@cmake -B $(BUILD) --log-level=WARNING -DLOWLAND_OTHER_CLI11=$(abspath $(BUILD))/cli11
	cmake --build $(BUILD) -j $(JOBS) --target lowland_other_cli11
	LOWLAND_BUILD=$(abspath $(BUILD))/cli11 $(VENV)/bin/pytest tests/cli/test_arguments.py

lint: configure-python web/node_modules/installed
	@scripts/install-packages lint
	scripts/check-layers
	@clang-format-16 --dry-run --Werror $(CXX_FILES)
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/ruff check .
	$(VENV)/bin/mypy
	npm --prefix web run --silent lint
	scripts/tidy $(BUILD) $(JOBS)

format: program $(VENV)/installed web/node_modules/installed
	@scripts/install-packages lint
	@clang-format-16 -i $(CXX_FILES)
	$(VENV)/bin/ruff format .
	npm --prefix web run --silent format
	$(VENV)/bin/python scripts/method_reference.py $(LOWLAND) > docs/reference/methods.md
	$(VENV)/bin/python scripts/interface_reference.py python > docs/reference/python.md
	$(VENV)/bin/python scripts/interface_reference.py cpp > docs/reference/cpp.md

SANITIZED = $(BUILD)/sanitized
FUZZ_SECONDS ?= 600
.PHONY: configure-sanitized sanitize fuzz

configure-sanitized:
	@scripts/install-packages build sanitize
	@cmake -S . -B $(SANITIZED) -G Ninja --log-level=WARNING -DCMAKE_UNITY_BUILD=ON -DCMAKE_CXX_COMPILER=clang++-16 \
	  -DCMAKE_BUILD_TYPE=None -DLOWLAND_SANITIZE=ON

sanitize: export LSAN_OPTIONS = print_suppressions=0:suppressions=$(CURDIR)/tests/leaks.supp
sanitize: configure-sanitized $(VENV)/installed
	cmake --build $(SANITIZED) -j $(JOBS) --target lowland_cli numerical_tests io_tests posix_tests figure_tests released_tests
	ctest --test-dir $(SANITIZED) -j $(JOBS) --output-on-failure -R _tests
	LOWLAND_BUILD=$(abspath $(SANITIZED)) $(VENV)/bin/pytest tests/cli

fuzz: configure-sanitized
	cmake --build $(SANITIZED) -j $(JOBS) --target text_fuzzer binary_fuzzer model_fuzzer
	$(SANITIZED)/bin/text_fuzzer -max_total_time=$(FUZZ_SECONDS) -max_len=400 -len_control=0 -dict=tests/fuzz/text.dict
	$(SANITIZED)/bin/binary_fuzzer -max_total_time=$(FUZZ_SECONDS)
	$(SANITIZED)/bin/model_fuzzer -max_total_time=$(FUZZ_SECONDS) -max_len=17

# make bench ONLY="knn isomap" runs some of the jobs, and make bench QUICK=1 runs them on few rows.
bench: configure $(BENCH_VENV)/installed
	cmake --build $(BUILD) -j $(JOBS)
	$(BENCH_VENV)/bin/python -m bench.run $(if $(QUICK),--quick) $(ONLY)

.PHONY: claims
claims: configure $(BENCH_VENV)/installed
	cmake --build $(BUILD) -j $(JOBS) --target lowland_cli bench_inverse
	$(BENCH_VENV)/bin/python -m bench.papers.claims

$(VENV)/installed: tests/requirements.txt
	@scripts/install-packages test
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --no-compile -r $<
	@touch $@

$(BENCH_VENV)/installed: bench/requirements.txt
	@scripts/install-packages bench
	python3 -m venv $(BENCH_VENV)
	$(BENCH_VENV)/bin/pip install --quiet --upgrade -r $<
	@touch $@

web/node_modules/installed: web/package.json web/package-lock.json
	@scripts/install-packages build
	npm --prefix web ci --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

clean:
	rm -rf $(BUILD) web/node_modules
