# Everything is made under .venv/ and build/, except the kernels, which go beside their sources.

PYTHON ?= $(shell command -v python3.11 || echo python3)
BIN := .venv/bin
BUILD := build/kernels
PACKAGES := $(dir $(wildcard */__init__.py))
KERNEL_SOURCES = $(shell find $(wildcard */kernel) -name '*.cpp')
CPP_FILES = $(shell find $(wildcard */kernel tests/*/kernel) benchmarks -name '*.cpp' -o -name '*.h')

export PATH := $(CURDIR)/$(BIN):$(PATH)
unexport PYTHON

.PHONY: build demo test lint format clean system-packages
.NOTPARALLEL:

build: $(BUILD)/build.ninja
	@$(BIN)/cmake --build $(BUILD)
	@$(BIN)/cmake --install $(BUILD) --prefix . >/dev/null
	@$(BIN)/python -m compileall -q $(PACKAGES)

demo: build
	@$(BIN)/mddsat install
	minizinc --solver mddsat examples/ward.mzn examples/ward.dzn

test: build .venv/test.stamp
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: $(BUILD)/build.ninja .venv/test.stamp .venv/lint.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@echo clang-format
	@$(BIN)/clang-format --dry-run --Werror $(CPP_FILES)
	@echo clang-tidy
	@$(BIN)/cmake $(BUILD) >/dev/null
	@printf '%s\n' $(KERNEL_SOURCES) | xargs -n 1 -P 2 $(BIN)/clang-tidy --quiet -p $(BUILD)

format: .venv/lint.stamp
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .
	@$(BIN)/clang-format -i $(CPP_FILES)

clean:
	rm -rf build */_kernel.*.so

system-packages:
	@.ci/system-packages "$(PYTHON)"

$(BIN)/pip: | system-packages
	"$(PYTHON)" -m venv .venv

# One stamp for each extra of pyproject.toml. The build back end gives an editable install an
# import hook, which would slow every start of the solver. The path beside it is all that is needed.
.venv/%.stamp: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@for file in .venv/lib/python*/site-packages/*_mddsat.pth; do echo "$(CURDIR)" >"$$file"; done
	@touch $@

$(BUILD)/build.ninja: .venv/build.stamp
	$(BIN)/cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING \
	  -DPython_EXECUTABLE="$(CURDIR)/$(BIN)/python"
	@touch $@
