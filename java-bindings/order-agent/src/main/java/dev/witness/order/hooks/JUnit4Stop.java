package dev.witness.order.hooks;

import dev.witness.order.Run;
import org.junit.runner.Description;
import org.junit.runner.Runner;
import org.junit.runner.notification.RunNotifier;
import org.junit.runners.model.Statement;

/**
 * Reports the remaining JUnit 4 tests as ignored once one has failed. JUnit's own {@code
 * pleaseStop} is not used, because it throws an exception that build tools report as further
 * failures.
 */
public final class JUnit4Stop {
  private JUnit4Stop() {}

  /** Skips a whole class, including its set-up, and returns whether it did. */
  public static boolean skipRunner(Runner runner, RunNotifier notifier) {
    return Run.current().shouldSkipCallersTest() && ignore(runner.getDescription(), notifier);
  }

  public static boolean skipTest(
      Runner runner, Statement test, Description description, RunNotifier notifier) {
    return Run.current().shouldSkipCallersTest() && ignore(description, notifier);
  }

  private static boolean ignore(Description description, RunNotifier notifier) {
    if (description.isTest()) {
      notifier.fireTestIgnored(description);
    }
    for (Description child : description.getChildren()) {
      ignore(child, notifier);
    }
    return true;
  }
}
