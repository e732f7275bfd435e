package dev.witness.gradle;

import org.gradle.api.file.DirectoryProperty;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;

/** The {@code witness} block. A Gradle property {@code witness.NAME} overrides each setting. */
public interface WitnessExtension {
  /** Globs of the classes to mutate, such as {@code com.example.*}. The default is all. */
  ListProperty<String> getTargetClasses();

  /** Globs of classes not to mutate. */
  ListProperty<String> getExcludedClasses();

  /** Globs of method names not to mutate. */
  ListProperty<String> getExcludedMethods();

  /** Packages and classes whose calls are not mutated. The default is the common loggers. */
  ListProperty<String> getAvoidCallsTo();

  /** Globs of the test classes to run. The default is all that the test task runs. */
  ListProperty<String> getTargetTests();

  /** Globs of test classes not to run. */
  ListProperty<String> getExcludedTestClasses();

  /** Operators: AOR, LOR, COR, ROR, SOR, ORU, LVR, STD, EVR, JUMPS, DEFAULTS or ALL. */
  ListProperty<String> getMutators();

  /** A model file, or {@code shipped}. */
  Property<String> getModel();

  /** The probability from which a test is predicted to kill a mutant, instead of the model's. */
  Property<Number> getThreshold();

  /** How pairs become verdicts: {@code calibrated}, the default, or {@code paper}. */
  Property<String> getRule();

  /** Mutant ids, or places such as {@code Parser.java:42}, whose reasons are printed. */
  ListProperty<String> getExplain();

  /** For train: folders with Major's results to learn from. */
  ListProperty<String> getMajorResults();

  /** The reports to write: CSV, HTML, JSON, XML, SARIF, MARKDOWN. The default is all. */
  ListProperty<String> getOutputFormats();

  /** How many threads to use. The default is one for each core. */
  Property<Integer> getThreads();

  /** Leaves out tests that fail on unmutated code, instead of stopping. */
  Property<Boolean> getSkipFailingTests();

  /** Makes and compiles the mutants, and runs no test. */
  Property<Boolean> getDryRun();

  /** Where the result files go. The default is {@code build/reports/witness}. */
  DirectoryProperty getReportsDirectory();

  /** A cache that outlives {@code clean}. The default is {@code .witness} beside the build file. */
  DirectoryProperty getHistoryDirectory();

  /** A git revision: only what has changed since then counts, the working tree included. */
  Property<String> getSince();

  /** This machine's share of the mutants, such as {@code 2/8}. */
  Property<String> getShard();

  /** How tests are ordered: {@code additional}, the default, or {@code total}. */
  Property<String> getStrategy();

  /** Breaks ties in the order of tests. */
  Property<Long> getSeed();

  /** Stops the ordered tests at the first failure. */
  Property<Boolean> getFailFast();

  /** {@code exact}, the default; tests per mutant, as {@code 3}; or a time, as {@code 90s}. */
  Property<String> getBudget();

  /** Runs every covering test under every mutant. */
  Property<Boolean> getFullMutationMatrix();

  /** Fails the build if less than this percentage of all mutants is killed. */
  Property<Number> getMutationThreshold();

  /** Fails the build if less than this percentage of the covered mutants is killed. */
  Property<Number> getTestStrengthThreshold();

  /** Fails the build if more mutants than this survive or are not reached. */
  Property<Integer> getMaxSurviving();

  /** Lets the thresholds judge predicted verdicts too. */
  Property<Boolean> getGatePredictions();

  /** The folders or files of results that the report task joins. */
  ListProperty<String> getInputs();

  /** Fails a build of one project that has nothing to analyse. */
  Property<Boolean> getFailWhenNoMutations();

  /** Skips every WITNESS task. */
  Property<Boolean> getSkip();
}
