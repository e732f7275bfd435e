package dev.witness;

import com.google.gson.JsonElement;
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

  /** The project need not be compiled. */
  public TestOrder(Project project, Options options, BuildLog log) {
    this.project = project;
    this.options = options;
    this.log = log;
  }

  /** Works the order out, and runs no test to do so. False if that failed. */
  public boolean plan() {
    return guarded(log, () -> Witness.order(project, true, false, options, log)).isPresent();
  }

  /**
   * Call it just before each run of the tests.
   *
   * @param keepsClassOrder the user has chosen an order of classes, which wins
   * @param forksByClass the build tool deals the classes out to several JVMs
   * @param retries the build runs failed tests again in other JVMs
   * @return the argument to add to the test JVM, unless there is no order
   */
  public Optional<String> jvmArgument(
      boolean keepsClassOrder, boolean forksByClass, boolean retries) {
    Map<String, Object> goal =
        Map.of("goal", "beforeTests", "classOrder", !keepsClassOrder, "canFailFast", !retries);
    Optional<String> argument =
        guarded(log, () -> Witness.call(goal, project, options, log))
            .filter(JsonElement::isJsonPrimitive)
            .map(JsonElement::getAsString);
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
   * Call it after the tests, whether or not they passed.
   *
   * @param usualCommand what the user would type to run them in their usual order
   */
  public void review(String usualCommand) {
    try {
      Witness.call(
          Map.of("goal", "afterTests", "usualCommand", usualCommand), project, options, log);
    } catch (RuntimeException e) {
      log.log(
          BuildLog.Level.WARN, "WITNESS could not record this run's failures: " + e.getMessage());
    }
  }

  /** Runs a step of ordering, and turns its failure into the warning. */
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
