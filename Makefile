PYTHON ?= python3
MVN := mvn -B -q
BIN := .venv/bin
VERSION := $(shell sed -n 's/^Version: //p' rpkg/DESCRIPTION)
# The newest Java that is supported. Its tests are skipped where there is none.
JAVA25_HOME ?= $(firstword $(wildcard /usr/lib/jvm/*-25-*))

export PYTHON
# Without bytecode on disk, each of the tests' hundred Pythons would compile pandas again.
unexport PYTHONDONTWRITEBYTECODE
export R_LIBS := $(CURDIR)/.rlib$(if $(R_LIBS),:$(R_LIBS))
export CAUSALBAND_PYTHON := $(CURDIR)/$(BIN)/python

JAR := pypkg/src/causalband/causalband.jar
R_PACKAGE := .rlib/causalband/DESCRIPTION
R_TARBALL := dist/causalband_$(VERSION).tar.gz
JAVA_SOURCES := pom.xml $(wildcard java/*/pom.xml) pypkg/src/causalband/_estimators.py \
  $(shell find java/core/src/main java/arrow/src/main java/jep/src/main -type f)
R_GATHERED := rpkg/java/source.tar.gz
R_SOURCES := $(R_GATHERED) \
  $(wildcard rpkg/DESCRIPTION rpkg/NAMESPACE rpkg/R/* rpkg/man/* rpkg/src/*.[ch] rpkg/data/*)
PYTHON_SOURCES := $(shell find pypkg -type f -not -path '*/__pycache__/*')
WHEEL := dist/causalband-$(VERSION)-py3-none-any.whl

# Two suites run at a time, so more threads in either would only spin. Their JVMs are too short-lived
# to gain from the optimising compiler; Java's own tests keep it.
check test test-%: export OMP_NUM_THREADS := 1
check test test-%: export OPENBLAS_NUM_THREADS := 1
check test test-%: export CAUSALBAND_JAVA_OPTIONS := -XX:TieredStopAtLevel=1 -XX:+UseSerialGC
TWO_AT_A_TIME := -j2 --output-sync --no-print-directory

.PHONY: install demo docs docs-output dist check test lint lint-java lint-hosts format test-java test-java-units \
  test-python test-python-units test-python-25 test-r test-r-units test-r-25 \
  bench bench-java validate clean run-tools test-tools

install: $(BIN)/causalband $(R_PACKAGE)

demo: install
	@mkdir -p build
	@echo "--- Python"
	@$(BIN)/python examples/demo.py build/report-python.html
	@echo "--- R"
	@Rscript examples/demo.R build/report-r.html

docs: .venv/tools $(JAR)
	$(BIN)/python tools/manual/build.py build/site

# Rewrites the output and plots of the worked analyses.
docs-output: install
	$(BIN)/python tools/manual/outputs.py docs/analyses/*.md

dist: $(WHEEL) $(R_TARBALL)

check: install .venv/tools
	$(MAKE) $(TWO_AT_A_TIME) test-java-units test-python-units test-r-units lint-hosts

# The longest come first. pytest has both cores to itself, and needs what Maven has installed.
test: install .venv/tools
	$(MAKE) $(TWO_AT_A_TIME) test-java test-r test-python-25 test-r-25 lint-hosts $(WHEEL)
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

# The lint profile checks the code as it compiles it, so one build serves both.
test-java-units: .venv/tools
	$(MVN) -Plint,benchmarks clean test

test-java: .venv/tools lint-java
	$(MVN) -Prelease install
ifneq ($(JAVA25_HOME),)
	$(MVN) test -Djvm=$(JAVA25_HOME)/bin/java
endif

test-python-units: install .venv/tools
	$(BIN)/pytest -q pypkg

test-python: dist install
	$(BIN)/pytest -q -n 2 --dist worksteal

test-r-units: install .venv/tools
	cd rpkg/tests && Rscript testthat.R

test-r: .venv/tools $(R_TARBALL)
	tools/check-r-package $(R_TARBALL)

test-python-25 test-r-25: test-%-25: install .venv/tools
ifeq ($(JAVA25_HOME),)
	@echo "Skipping $@, since JAVA25_HOME names no Java."
else
	JAVA_HOME=$(JAVA25_HOME) $(MAKE) test-$*-units
endif

bench: .venv/tools install
	$(BIN)/python tests/bench/bench.py

bench-java: | run-tools
	$(MVN) -Pbenchmarks -Dmaven.test.skip package
	java -jar java/benchmarks/target/benchmarks.jar -foe true

# DATA is the folder with nlsm.csv, nhanes_fish.csv and ppact.csv; docs/validation.md has their sources.
validate: .venv/tools install build/dualbounds/installed
	$(MVN) -pl java/core test-compile dependency:build-classpath -Dmdep.outputFile=target/classpath
	$(BIN)/python tests/validation/validate.py $(DATA)

# The peer has an environment of its own, so that its dependencies cannot move ours.
build/dualbounds/installed:
	$(PYTHON) -m venv build/dualbounds
	build/dualbounds/bin/pip install -q dualbounds==2.0.0
	touch $@

clean:
	rm -rf build dist .rlib java/*/target $(JAR) $(R_GATHERED) rpkg/inst/java rpkg/src/*.o rpkg/src/*.so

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

$(WHEEL): $(JAR) $(PYTHON_SOURCES) | .venv/tools
	$(BIN)/python -m build --no-isolation --outdir dist pypkg >/dev/null

$(R_GATHERED): $(JAVA_SOURCES) NOTICE docs/r.md $(wildcard docs/analyses/*.md) rpkg/tools/gather
	cd rpkg && sh tools/gather ..

$(R_PACKAGE): $(JAR) $(R_SOURCES)
	mkdir -p .rlib
	R CMD INSTALL --preclean --clean -l .rlib rpkg >/dev/null

$(R_TARBALL): $(JAR) $(R_SOURCES) $(wildcard rpkg/configure* rpkg/tests/testthat/* rpkg/vignettes/*.R*) | test-tools
	mkdir -p dist
	cd dist && R CMD build ../rpkg
