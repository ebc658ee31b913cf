# The entry points. CMake does the building; pass it options in CMAKE_FLAGS.
BUILD ?= build
JOBS ?= $(shell nproc)
CMAKE = cmake -S . -B $(BUILD) -G Ninja $(CMAKE_FLAGS)
CONFIGURE = $(CMAKE) -DRARENET_THIS_MACHINE=OFF
COMPILE = cmake --build $(BUILD) -j $(JOBS)

# A toolkit in its usual place counts even if it is not on the PATH.
export PATH := $(PATH):/usr/local/cuda/bin

.PHONY: all demo test-build test test-long test-packages sanitize lint bench gpu-report papers package clean

all:
	scripts/setup build
	$(CONFIGURE)
	$(COMPILE) --target rarenet_command rarenet

# A first build for the demo leaves out the kernels for hardware that this machine lacks.
demo:
	scripts/setup build
	$(if $(wildcard $(BUILD)/build.ninja),$(CMAKE),$(CMAKE) -DRARENET_THIS_MACHINE=ON)
	$(COMPILE) --target rarenet_command
	$(BUILD)/rarenet estimate examples/backbone.json --importance --report $(BUILD)/backbone.html
	$(BUILD)/rarenet plan examples/backbone.json --candidates examples/backbone-candidates.csv --budget 12 --report $(BUILD)/plan.html
	@echo "The reports are in $(BUILD)/backbone.html and $(BUILD)/plan.html"

test-build:
	scripts/setup build test
	$(CONFIGURE) -DRARENET_TESTS=ON
	$(COMPILE)

test: test-build
	ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure --verbose

test-long: all
	python3 -B bench/run.py --build $(BUILD) splitting trust coverage wide_coverage bank_coverage outage_coverage

test-packages: all
	scripts/test-packages $(BUILD) --git

sanitize:
	scripts/sanitize address,undefined

lint: test-build
	scripts/lint $(BUILD)

bench: test-build
	scripts/venv $(BUILD) graphillion ngraph
	$(BUILD)/venv/bin/python -B bench/run.py --build $(BUILD) $(BENCH_FLAGS)

# On a GPU if there is one, and else on the interpreter, which gives counts and no times.
gpu-report: test-build
	$(BUILD)/device_tests --gtest_filter='*Device*.*'
	python3 -B bench/run.py --build $(BUILD) gpu

papers: all
	python3 -B bench/run.py --build $(BUILD) papers

package:
	scripts/setup build package
	$(CONFIGURE) -DRARENET_GPUS=all
	$(COMPILE) --target rarenet_command rarenet
	cd $(BUILD) && cpack

clean:
	rm -rf $(BUILD) $(BUILD)-*
