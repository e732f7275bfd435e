# Each target does its own set-up. See README.md and CONTRIBUTING.md.
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' rust-core/Cargo.toml)
PROJECT ?= integration-tests/fixtures/example
# Maven's own JVM is short-lived, so the optimising compiler would only slow it down.
MVN := MAVEN_OPTS="$$MAVEN_OPTS -XX:TieredStopAtLevel=1" mvn -B
# A macro declares the operators' modules, so cargo fmt does not find their files.
OPERATORS := --edition 2024 rust-core/crates/mutate/src/operators/*.rs
# Optimising our own crates takes minutes and saves their tests seconds. Only the model's need it.
UNOPTIMISED := core lab $(filter-out base model,$(notdir $(wildcard rust-core/crates/*)))
CARGO_TEST := cargo test --release --locked $(UNOPTIMISED:%=--config profile.release.package.witness-%.opt-level=0)
LAB := cargo run --release --locked --quiet --package witness-lab --

.PHONY: run test test-crate test-api install dist options operators snapshots setup core lint format labels model evaluate replay bench compare-major

run: install
	cd "$(PROJECT)" && mvn -B -ntp dev.witness:witness-maven-plugin:$(VERSION):predict

install: core
	$(MVN) -q install -Dmaven.test.skip -pl '!integration-tests'

# NATIVES is a folder of libraries built elsewhere. See docs/internals/releasing.md.
dist: $(if $(NATIVES),,core)
	MAVEN_OPTS="$$MAVEN_OPTS -XX:TieredStopAtLevel=1" scripts/package "$(NATIVES)"

options: install
	java -cp java-bindings/api/target/classes scripts/GenerateOptions.java manual docs/manual/options.md

operators: setup
	WITNESS_UPDATE_DOCS=1 $(MAKE) test-crate CRATE=mutate FILTER=the_manual

setup:
	@scripts/setup-tools

core: setup
	cargo build --release --locked --package witness-core

# The core is built last, since Cargo's tests leave an unoptimised library in its place.
test: lint
	$(CARGO_TEST) --workspace
	$(MAKE) core
	scripts/with-test-equipment env $(MVN) install

# The unit tests of one crate. The lab has no library to test, and is named so that every crate's
# dependencies get the same features and are not compiled again.
test-crate: setup
	$(CARGO_TEST) --lib --package witness-lab \
		--package witness-$(or $(CRATE),$(error Set CRATE to a folder of rust-core/crates, or to core)) $(FILTER)

# Some test classes of the Java API, which run whole goals on small fixtures.
test-api: core
	scripts/with-test-equipment env $(MVN) -q package -pl java-bindings/api -am -Dsurefire.failIfNoSpecifiedTests=false \
		'-Dtest=$(or $(TESTS),$(error Set TESTS to test classes, such as SnapshotTest))' $(FLAGS)

snapshots:
	$(MAKE) test-api TESTS=SnapshotTest FLAGS=-Dsnapshots.update=true

lint: setup
	cargo fmt --all --check
	rustfmt --check $(OPERATORS)
	cargo check --release --locked --workspace
	cargo clippy --release --locked --workspace --all-targets -- -D warnings
	$(MVN) -q spotless:check checkstyle:check
	scripts/lint-scripts

format:
	cargo fmt --all
	rustfmt $(OPERATORS)
	$(MVN) -q spotless:apply
	scripts/lint-scripts --write

labels: install
	$(LAB) label $(SUBJECTS)

model: install
	$(LAB) train

evaluate: install
	$(LAB) evaluate

# With PROJECT, checks COUNT verdicts of the verify that has just run there. Else verifies and checks the subjects.
ifeq ($(origin PROJECT),command line)
replay: core
	$(LAB) replay --project "$(PROJECT)" $(COUNT)
else
replay: install
	$(LAB) replay $(SUBJECTS)
endif

compare-major: install
	$(LAB) major "$(PROJECT)" "$(or $(MAJOR),$(error Set MAJOR to the folder of Major's results, and PROJECT to the Maven project))" $(MUTANTS)

# All parts on their usual subjects, unless PARTS and SUBJECTS choose. See docs/evidence/measurements.md.
bench: install
	$(LAB) bench $(PARTS) $(SUBJECTS) repeats=$(REPEATS) exact=$(EXACT) pit=$(PIT) budget=$(BUDGET) \
		'classes=$(CLASSES)' pairs=$(PAIRS) size=$(SIZE)
