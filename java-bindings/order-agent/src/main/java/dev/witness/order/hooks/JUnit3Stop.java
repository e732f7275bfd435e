package dev.witness.order.hooks;

import dev.witness.order.Outcome;
import dev.witness.order.Run;
import junit.framework.TestCase;

/** Leaves out JUnit 3 tests once one has failed. JUnit 3 has no way to report them as skipped. */
public final class JUnit3Stop {
  private JUnit3Stop() {}

  public static boolean skipTest(TestCase test) {
    Run run = Run.current();
    if (!run.shouldSkipCallersTest()) {
      return false;
    }
    run.record(JUnit4Events.FRAMEWORK, test.getClass().getName(), test.getName(), Outcome.SKIP, 0);
    return true;
  }
}
