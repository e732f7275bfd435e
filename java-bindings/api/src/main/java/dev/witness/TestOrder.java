package dev.witness;

import dev.witness.Core.Needs;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Makes the build's own test run follow WITNESS's order. Nothing here throws: a failure is logged
 * as a warning, and the tests then run in their usual order.
 */
public final class TestOrder {
  private final Project project;
  private final Options options;
  private final BuildLog log;

  /** Makes an order for a project, which need not be compiled. */
  public TestOrder(Project project, Options options, BuildLog log) {
    this.project = project;
    this.options = options;
    this.log = log;
  }

  /** Works the order out without running a test, and returns whether that succeeded. */
  public boolean plan() {
    return guarded(log, () -> Witness.order(project, true, false, options, log)).isPresent();
  }

  /**
   * Prepares the ordering agent. Call this method just before each run of the tests.
   *
   * @param keepsClassOrder whether the user has chosen an order of classes, which wins
   * @param forksByClass whether the build tool deals the classes out to several JVMs
   * @param retries whether the build runs failed tests again in other JVMs
   * @return the argument to add to the test JVM, unless there is no order
   */
  public Optional<String> jvmArgument(
      boolean keepsClassOrder, boolean forksByClass, boolean retries) {
    Object goal =
        Map.of("beforeTests", Map.of("classOrder", !keepsClassOrder, "canFailFast", !retries));
    Optional<String> argument =
        guarded(log, () -> Core.run(goal, Needs.FOLDERS, project, options, log).agentArgument);
    if (argument.isPresent() && keepsClassOrder) {
      log.log(
          BuildLog.Level.INFO,
          "The build sets its own order of test classes, so only methods are ordered.");
    } else if (argument.isPresent() && forksByClass) {
      log.log(
          BuildLog.Level.INFO,
          "The build deals test classes out to several forks, so classes could not be ordered across them. Methods are ordered.");
    }
    return argument;
  }

  /**
   * Records which tests failed. Call this method after the tests, whether or not they passed.
   *
   * @param usualCommand what the user would type to run them in their usual order
   */
  public void review(String usualCommand) {
    try {
      Object goal = Map.of("afterTests", Map.of("usualCommand", usualCommand));
      Core.run(goal, Needs.FOLDERS, project, options, log);
    } catch (RuntimeException e) {
      log.log(
          BuildLog.Level.WARN, "WITNESS could not record this run's failures: " + e.getMessage());
    }
  }

  /** Runs a part of the ordering, and turns its failure into a warning and an empty result. */
  public static <T> Optional<T> guarded(BuildLog log, Supplier<T> step) {
    try {
      return Optional.ofNullable(step.get());
    } catch (RuntimeException | LinkageError e) {
      String cause = e instanceof WitnessException ? e.getMessage() : e.toString();
      log.log(
          BuildLog.Level.WARN,
          "The tests will run in their usual order, because ordering failed: " + cause);
      return Optional.empty();
    }
  }
}
