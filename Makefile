PYTHON ?= python3
PORT ?= 8000
# What the user typed reaches the tools through the environment, untouched by make or the shell.
override SEED := $(value SEED)
override CHAPTER := $(value CHAPTER)
override PORT := $(value PORT)
export SEED CHAPTER PORT
SYSTEM_PYTHON := PATH="$(PATH)" "$(PYTHON)"
# Relative, since make cannot handle a space in the folder's name.
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

NOTEBOOKS := $(wildcard chapters/*.ipynb chapters/appendix/*.ipynb)
SOURCES := $(shell find qlib tools chapters course _static _templates benchmarks/results -type f \
	-not -path '*/__pycache__/*' -not -path '*/.*') _config.yml _toc.yml
BUILD := $(BIN)/jupyter-book build . --all -W -n --keep-going
SITE := _build/site-built
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadgroup --nbval --nbval-current-env
# Less the tests of the machinery itself, which an author's edit cannot break.
QUICK_TESTS := tests/book tests/homework/test_released.py tests/test_imports.py \
	$(foreach name,running runtime output origin answers,--ignore tests/book/test_$(name).py)
ifeq ($(shell command -v uv),)
INSTALL := $(BIN)/pip install --quiet --no-compile
else
INSTALL := uv pip install --quiet --python $(BIN)/python
endif
# Neither installer compiles, so Python must be free to keep what it compiles at the first import.
unexport PYTHONDONTWRITEBYTECODE
TEX_PACKAGES := texlive-xetex texlive-latex-extra texlive-latex-recommended \
	texlive-fonts-recommended fonts-freefont-otf latexmk xindy tex-gyre lmodern

.PHONY: book preview serve check test release figures notebooks student homework lab pdf tex tex-packages wheel versions bench bench-site bench-reading bench-sizing bench-build clean
.NOTPARALLEL:

book: .venv/installed
	rm -rf $(SITE) _build/html _build/.doctrees
	$(BUILD)
	touch $(SITE)

preview: .venv/installed
	$(BIN)/python -m tools preview

serve: .venv/installed
	@test -f _build/html/index.html || $(MAKE) book
	$(BIN)/python -m tools.site.serve _build/html --port "$$PORT"

check: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(PYTEST) -q -m "not slow" --tb=short $(QUICK_TESTS) $(NOTEBOOKS)

# The tests that need a browser are skipped if there is none.
test: $(SITE)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(PYTEST) -rs --ignore tests/install tests qlib $(NOTEBOOKS)

release: $(SITE)
	$(BIN)/python -m tests.released _build/html

ifdef CHAPTER
figures: .venv/installed
	$(BIN)/python -m tools figures "$$CHAPTER"
else
figures: book
endif

notebooks: .venv/installed
	$(BIN)/ruff format --quiet chapters
	$(BIN)/python -m tools notebooks "$$CHAPTER"

student: .venv/installed
	$(BIN)/python -m tools student _build/student

homework: .venv/installed
	$(BIN)/python -m course.homework "$$SEED" "_build/homework/$$SEED"

lab: .venv/installed
	$(INSTALL) --constraint requirements.txt --editable ".[lab]"
	$(BIN)/jupyter lab chapters $(if $(filter 0,$(shell id -u)),--allow-root)

pdf: tex .venv/installed
	rm -rf _build/latex _build/.doctrees
	$(BUILD) --builder latex
	$(MAKE) -C _build/latex LATEXMKOPTS="-silent -halt-on-error"
	$(BIN)/python -m tests.pdf_log _build/latex/five-queues.log
	test ! -d _build/html || BOOK_REUSE_RUNS=1 $(MAKE) book  # to link the PDF

tex:
	@command -v xelatex >/dev/null && command -v latexmk >/dev/null || { \
		echo "The PDF needs XeLaTeX and latexmk. On Debian or Ubuntu:"; \
		echo "  sudo apt-get install $(TEX_PACKAGES)"; exit 1; }

tex-packages:
	@echo $(TEX_PACKAGES)

wheel: .venv/installed
	$(INSTALL) --upgrade --target .venv/uv uv  # scripts and notebooks must install with it too
	PATH="$$PATH:$(CURDIR)/.venv/uv/bin" $(BIN)/pytest tests/install

versions: .venv/installed
	$(BIN)/python -m tests.versions

bench: .venv/installed .venv-bench/installed
	.venv-bench/bin/python -m benchmarks

bench-site: $(SITE)
	$(BIN)/python -m benchmarks.site

bench-reading: .venv/installed
	$(BIN)/python -m benchmarks.reading

bench-sizing: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.sizing

bench-build: .venv/installed
	$(BIN)/python -m benchmarks.build

clean:
	rm -rf _build

$(SITE): $(SOURCES) .venv/installed
	$(MAKE) book

# The package's version is in its __init__.py. An install that never finished is started afresh.
.venv/installed: requirements.txt pyproject.toml qlib/__init__.py
	@test -f $@ || $(SYSTEM_PYTHON) -m venv --clear .venv
	$(INSTALL) --requirement requirements.txt --editable .
	touch $@

# line-solver needs an older pandas than the book's, so the peers get their own environment.
.venv-bench/installed: requirements.txt pyproject.toml
	$(SYSTEM_PYTHON) -m venv --clear .venv-bench
	.venv-bench/bin/pip install --quiet --editable ".[bench]" \
		$$(grep -iE '^(numpy|scipy|ciw|mpmath)==' requirements.txt)
	touch $@
