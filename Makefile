# Everything is made under .venv/ and build/, except the kernels, which go beside their sources.

PYTHON ?= $(shell command -v python3.11 || echo python3)
BIN := .venv/bin
BUILD := build/kernels
PACKAGES := $(dir $(wildcard */__init__.py))
CPP_FILES = $(shell find $(wildcard */kernel tests/*/kernel) benchmarks -name '*.cpp' -o -name '*.h')
PIP_INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
PRINT_EXTRA := import sys, tomllib; project = tomllib.load(sys.stdin.buffer)["project"]; \
  print(*project["optional-dependencies"][sys.argv[1]], sep="\n")

export PATH := $(CURDIR)/$(BIN):$(PATH)
unexport PYTHON PYTHONDONTWRITEBYTECODE

# Goals run in the order given. Within one, pip downloads while the kernels compile.
ifndef TOGETHER
.NOTPARALLEL:
endif
together := --no-print-directory --jobs 2 TOGETHER=1

.PHONY: build prepare demo test lint format clean environment kernels

build: environment
	@$(MAKE) $(together) kernels-and-package

prepare: environment
	@$(MAKE) $(together) kernels-and-lint

demo: build
	@$(BIN)/mddsat install
	$(BIN)/mddsat solve examples/ward.mzn examples/ward.dzn -o build/roster.html

test: environment
	@$(MAKE) $(together) kernels-and-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: environment .venv/lint.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@echo clang-format
	@$(BIN)/clang-format --dry-run --Werror $(CPP_FILES)
	@echo clang-tidy
	@printf '%s\n' $(wildcard */kernel) | xargs -n 1 -P 2 .ci/tidy-kernel

format: environment .venv/lint.stamp
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .
	@$(BIN)/clang-format -i $(CPP_FILES)

clean:
	rm -rf build */_kernel.*.so

environment:
	@.ci/system-packages "$(PYTHON)" $(if $(filter test prepare,$(MAKECMDGOALS)),--tests)
	@test -e $(BIN)/pip || "$(PYTHON)" -m venv .venv
	@$(BIN)/pip --version >/dev/null 2>&1 || { \
	  echo ".venv does not run, as after a move of this folder. Run: rm -rf .venv build" >&2; exit 1; }

kernels-and-%: kernels .venv/%.stamp
	@:

# Without MAKEFLAGS, Ninja uses all cores and not make's two jobs. It yields to pip, which can use
# only one.
kernels: $(BUILD)/build.ninja
	@MAKEFLAGS= nice $(BIN)/cmake --build $(BUILD)
	@$(BIN)/cmake --install $(BUILD) --prefix . >/dev/null
	@$(BIN)/python -m compileall -q $(PACKAGES)

$(BUILD)/build.ninja: .venv/build.stamp
	$(BIN)/cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING \
	  -DPython_EXECUTABLE="$(CURDIR)/$(BIN)/python"
	@touch $@

# The stamps form a chain, since one pip at a time may write to an environment.
.venv/package.stamp: .venv/build.stamp
.venv/test.stamp: .venv/package.stamp
.venv/lint.stamp: .venv/test.stamp

# The build back end gives an editable install an import hook, which would slow every start of the
# solver. The path beside it is all that is needed.
.venv/package.stamp:
	$(PIP_INSTALL) --no-build-isolation --editable .
	@for file in .venv/lib/python*/site-packages/*_mddsat.pth; do echo "$(CURDIR)" >"$$file"; done
	@touch $@

# An extra of pyproject.toml. Most of these tools' modules are never imported, so none is compiled.
.venv/build.stamp .venv/test.stamp .venv/lint.stamp: .venv/%.stamp: pyproject.toml
	@$(BIN)/python -c '$(PRINT_EXTRA)' $* <$< >.venv/$*.txt
	$(PIP_INSTALL) --no-compile --requirement .venv/$*.txt
	@touch $@
