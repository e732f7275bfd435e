package dev.witness.maven;

import dev.witness.BuildLog;
import dev.witness.Options;
import dev.witness.Project;
import dev.witness.Result;
import dev.witness.WitnessException;
import java.util.List;
import java.util.Objects;
import javax.inject.Inject;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.lifecycle.LifecycleExecutor;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.ToolchainManager;
import org.eclipse.aether.RepositorySystem;

/** The options and steps that all goals share. Values stay text, for the core to check. */
public abstract class WitnessMojo extends AbstractMojo {
  private static final String EMPTY = "witness.nothingToAnalyse";

  @Parameter(defaultValue = "${project}", readonly = true, required = true)
  MavenProject project;

  @Parameter(defaultValue = "${session}", readonly = true, required = true)
  MavenSession session;

  @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
  MojoExecution execution;

  @Inject LifecycleExecutor lifecycle;
  @Inject private RepositorySystem repositories;
  @Inject private ToolchainManager toolchains;

  /** Globs of the classes to mutate, such as {@code com.example.*}. The default is all. */
  @Parameter(property = "witness.targetClasses")
  private List<String> targetClasses;

  /** Globs of classes not to mutate. */
  @Parameter(property = "witness.excludedClasses")
  private List<String> excludedClasses;

  /** Globs of method names not to mutate. */
  @Parameter(property = "witness.excludedMethods")
  private List<String> excludedMethods;

  /** Packages and classes whose calls are not mutated. The default is the common loggers. */
  @Parameter(property = "witness.avoidCallsTo")
  private List<String> avoidCallsTo;

  /** Globs of the test classes to run. The default is all that Surefire runs. */
  @Parameter(property = "witness.targetTests")
  private List<String> targetTests;

  /** Globs of test classes not to run. */
  @Parameter(property = "witness.excludedTestClasses")
  private List<String> excludedTestClasses;

  /** Operators: AOR, LOR, COR, ROR, SOR, ORU, LVR, STD, EVR, JUMPS, DEFAULTS or ALL. */
  @Parameter(property = "witness.mutators")
  private List<String> mutators;

  /** A model file, or {@code shipped}. */
  @Parameter(property = "witness.model")
  private String model;

  /** The probability from which a test is predicted to kill a mutant, instead of the model's. */
  @Parameter(property = "witness.threshold")
  private String threshold;

  /** How pairs become verdicts: {@code calibrated}, the default, or {@code paper}. */
  @Parameter(property = "witness.rule")
  private String rule;

  /** Mutant ids, or places such as {@code Parser.java:42}, whose reasons are printed. */
  @Parameter(property = "witness.explain")
  private List<String> explain;

  /** For train: folders with Major's results to learn from. */
  @Parameter(property = "witness.majorResults")
  private List<String> majorResults;

  /** The reports to write: CSV, HTML, JSON, XML, SARIF, MARKDOWN. The default is all. */
  @Parameter(property = "witness.outputFormats")
  private List<String> outputFormats;

  /** How many threads to use. The default is one for each core. */
  @Parameter(property = "witness.threads")
  private String threads;

  /** Leaves out tests that fail on unmutated code, instead of stopping. */
  @Parameter(property = "witness.skipFailingTests")
  private String skipFailingTests;

  /** Makes and compiles the mutants, and runs no test. */
  @Parameter(property = "witness.dryRun")
  private String dryRun;

  /** Where the result files go. The default is {@code target/witness}. */
  @Parameter(property = "witness.reportsDirectory")
  private String reportsDirectory;

  /** A cache that outlives {@code clean}. The default is {@code .witness} beside the POM. */
  @Parameter(property = "witness.historyDirectory")
  private String historyDirectory;

  /** A git revision: only what has changed since then counts, the working tree included. */
  @Parameter(property = "witness.since")
  private String since;

  /** This machine's share of the mutants, such as {@code 2/8}. */
  @Parameter(property = "witness.shard")
  private String shard;

  /** How tests are ordered: {@code additional}, the default, or {@code total}. */
  @Parameter(property = "witness.strategy")
  private String strategy;

  /** Breaks ties in the order of tests. */
  @Parameter(property = "witness.seed")
  private String seed;

  /** Stops the ordered tests at the first failure. */
  @Parameter(property = "witness.failFast")
  private String failFast;

  /** {@code exact}, the default; tests per mutant, as {@code 3}; or a time, as {@code 90s}. */
  @Parameter(property = "witness.budget")
  private String budget;

  /** Runs every covering test under every mutant. */
  @Parameter(property = "witness.fullMutationMatrix")
  private String fullMutationMatrix;

  /** Fails the build if less than this percentage of all mutants is killed. */
  @Parameter(property = "witness.mutationThreshold")
  private String mutationThreshold;

  /** Fails the build if less than this percentage of the covered mutants is killed. */
  @Parameter(property = "witness.testStrengthThreshold")
  private String testStrengthThreshold;

  /** Fails the build if more mutants than this survive or are not reached. */
  @Parameter(property = "witness.maxSurviving")
  private String maxSurviving;

  /** Lets the thresholds judge predicted verdicts too. */
  @Parameter(property = "witness.gatePredictions")
  private String gatePredictions;

  /** The folders or files of results that the report goal joins. */
  @Parameter(property = "witness.inputs")
  private List<String> inputs;

  /** Fails the build if no module has anything to analyse. */
  @Parameter(property = "witness.failWhenNoMutations", defaultValue = "true")
  private String failWhenNoMutations;

  /** Skips the goal. */
  @Parameter(property = "witness.skip", defaultValue = "false")
  private String skip;

  /** Runs the goal. */
  abstract void run() throws MojoFailureException;

  @Override
  public final void execute() throws MojoFailureException {
    try {
      if (Options.isOn("skip", skip)) {
        getLog().info("Skipped: the skip option is set.");
      } else if (execution.getSource() != MojoExecution.Source.CLI
          && new Surefire(session, project).skipsTests()) {
        getLog().info("Skipped: tests are skipped.");
      } else {
        run();
      }
    } catch (WitnessException e) {
      getLog().debug(e);
      throw new MojoFailureException(e.getMessage());
    }
  }

  Options options() {
    return new Options()
        .set("targetClasses", targetClasses)
        .set("excludedClasses", excludedClasses)
        .set("excludedMethods", excludedMethods)
        .set("avoidCallsTo", avoidCallsTo)
        .set("targetTests", targetTests)
        .set("excludedTestClasses", excludedTestClasses)
        .set("mutators", mutators)
        .set("model", model)
        .set("threshold", threshold)
        .set("rule", rule)
        .set("explain", explain)
        .set("majorResults", majorResults)
        .set("outputFormats", outputFormats)
        .set("threads", threads)
        .set("dryRun", dryRun)
        .set("reportsDirectory", reportsDirectory)
        .set("historyDirectory", historyDirectory)
        .set("since", since)
        .set("shard", shard)
        .set("strategy", strategy)
        .set("seed", seed)
        .set("failFast", failFast)
        .set("budget", budget)
        .set("fullMutationMatrix", fullMutationMatrix)
        .set("mutationThreshold", mutationThreshold)
        .set("testStrengthThreshold", testStrengthThreshold)
        .set("maxSurviving", maxSurviving)
        .set("gatePredictions", gatePredictions)
        .set("inputs", inputs)
        .set("skipFailingTests", skipFailingTests);
  }

  /** Describes the module as it is. */
  Project plainProject() {
    return new Description(session, project, toolchains).plain();
  }

  /** Compiles the module and its tests, unless this build has done so, and describes it. */
  Project compiledProject() {
    MavenProject compiled = Compilation.ensure(session, project, execution, lifecycle);
    // Compiling resolved them. prioritize asks for none itself, so that it works on unbuilt
    // modules.
    compiled.setArtifactFilter(artifact -> true);
    return new Description(session, compiled, toolchains).withEngines(repositories);
  }

  /** Fails once every module of the build has turned out to be empty. */
  void requireSomeAnalysis(Result result) throws MojoFailureException {
    project.setContextValue(EMPTY, result.nothingToAnalyse().orElse(null));
    boolean allEmpty =
        session.getProjects().stream()
            .map(module -> module.getContextValue(EMPTY))
            .allMatch(Objects::nonNull);
    if (allEmpty && Options.isOn("failWhenNoMutations", failWhenNoMutations)) {
      throw new MojoFailureException("Nothing to analyse: " + project.getContextValue(EMPTY));
    }
  }

  void log(BuildLog.Level level, String line) {
    switch (level) {
      case ERROR:
        getLog().error(line);
        break;
      case WARN:
        getLog().warn(line);
        break;
      case INFO:
        getLog().info(line);
        break;
      default:
        getLog().debug(line);
    }
  }
}
