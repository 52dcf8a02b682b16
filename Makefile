PYTHON ?= python3
MVN := mvn -B -q
BIN := .venv/bin
VERSION := $(shell sed -n 's/^Version: //p' rpkg/DESCRIPTION)
# The newest Java that is supported. Its tests are skipped where there is none.
JAVA25_HOME ?= $(firstword $(wildcard /usr/lib/jvm/*-25-*))

export PYTHON
export R_LIBS := $(CURDIR)/.rlib$(if $(R_LIBS),:$(R_LIBS))
export CAUSALBAND_PYTHON := $(CURDIR)/$(BIN)/python

JAR := pypkg/src/causalband/causalband.jar
R_PACKAGE := .rlib/causalband/DESCRIPTION
R_TARBALL := dist/causalband_$(VERSION).tar.gz
JAVA_SOURCES := pom.xml $(wildcard java/*/pom.xml) pypkg/src/causalband/_estimators.py \
  $(shell find java/core/src/main java/arrow/src/main java/jep/src/main -type f)
R_SOURCES := $(wildcard rpkg/DESCRIPTION rpkg/NAMESPACE rpkg/R/* rpkg/man/* rpkg/src/*.[ch] rpkg/data/*)

.PHONY: install demo dist test lint lint-java lint-hosts format test-java test-hosts test-python test-r \
  bench bench-java validate clean run-tools test-tools

install: $(BIN)/causalband $(R_PACKAGE)

demo: install
	@mkdir -p build
	@echo "--- Python"
	@$(BIN)/python examples/demo.py build/report-python.html
	@echo "--- R"
	@Rscript examples/demo.R build/report-r.html

dist: .venv/tools $(R_TARBALL)
	$(BIN)/python -m build --no-isolation --outdir dist pypkg >/dev/null

# Maven's steps share their folders and so take turns; the rest runs beside them.
test: install dist
	$(MAKE) -j2 --output-sync test-java test-hosts
	$(MAKE) test-python

lint: lint-hosts lint-java

lint-hosts: .venv/tools
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports >/dev/null || $(BIN)/lint-imports
	git ls-files -co --exclude-standard '*.R' | xargs Rscript -e \
	  'found <- lapply(commandArgs(TRUE), \(file) print(lintr::lint(file))); quit(status = any(lengths(found) > 0))'

lint-java: | test-tools
	$(MVN) -Plint,benchmarks clean test-compile

format: .venv/tools
	@tools/system-packages format
	$(BIN)/ruff format .
	$(MVN) -Pbenchmarks spotless:apply
	Rscript -e 'roxygen2::roxygenise("rpkg")'

test-java: .venv/tools lint-java
	mvn -B -ntp -Prelease install
ifneq ($(JAVA25_HOME),)
	$(MVN) test -Djvm=$(JAVA25_HOME)/bin/java
endif

test-r: .venv/tools $(R_TARBALL)
	tools/check-r-package $(R_TARBALL)

test-hosts: install lint-hosts test-r
ifeq ($(JAVA25_HOME),)
	@echo "Skipping the tests on Java 25, since JAVA25_HOME names none."
else
	JAVA_HOME=$(JAVA25_HOME) $(BIN)/pytest -q pypkg
	cd rpkg/tests && JAVA_HOME=$(JAVA25_HOME) Rscript testthat.R
endif

test-python: dist install
	$(BIN)/pytest -q -n 2 --dist worksteal

bench: .venv/tools install
	$(BIN)/python tests/bench/bench.py

bench-java: | run-tools
	$(MVN) -Pbenchmarks -Dmaven.test.skip package
	java -jar java/benchmarks/target/benchmarks.jar -foe true

# DATA is the folder with nlsm.csv, nhanes_fish.csv and ppact.csv; docs/validation.md has their sources.
validate: .venv/tools install
	$(BIN)/python tests/validation/validate.py $(DATA)

clean:
	rm -rf build dist .rlib java/*/target $(JAR) rpkg/inst/java rpkg/src/*.o rpkg/src/*.so

run-tools:
	@tools/system-packages run

test-tools:
	@tools/system-packages test

$(JAR): $(JAVA_SOURCES) | run-tools
	$(MVN) -Dmaven.test.skip package
	mkdir -p rpkg/inst/java
	cp java/arrow/target/causalband.jar java/jep/target/causalband-jep.jar rpkg/inst/java/
	cp java/arrow/target/causalband.jar $@

$(BIN)/causalband: pypkg/pyproject.toml | $(JAR)
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e pypkg
	touch $@

.venv/tools: tools/requirements.txt | test-tools $(BIN)/causalband
	$(BIN)/pip install -q -r $<
	touch $@

$(R_PACKAGE): $(JAR) $(R_SOURCES)
	mkdir -p .rlib
	R CMD INSTALL --preclean --clean -l .rlib rpkg >/dev/null

$(R_TARBALL): $(JAR) $(R_SOURCES) docs/r.md $(wildcard rpkg/tests/testthat/* rpkg/vignettes/*) | test-tools
	mkdir -p dist
	cd dist && R CMD build ../rpkg
