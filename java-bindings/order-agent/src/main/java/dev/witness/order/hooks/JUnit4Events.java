package dev.witness.order.hooks;

import dev.witness.order.Outcome;
import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import dev.witness.order.TestOrder;
import org.junit.runner.Description;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunNotifier;

/**
 * Records the results of JUnit 3 and 4 tests. The hooks are in {@link RunNotifier}, which every
 * build tool and the Vintage engine use.
 */
public final class JUnit4Events {
  static final String FRAMEWORK = "junit-vintage";

  /** JUnit's stand-in for a class whose tests were all filtered out, which tools do not report. */
  private static final String EMPTY_FILTER = "org.junit.runner.manipulation.Filter";

  private static final ThreadLocal<Started> STARTED = new ThreadLocal<>();

  private JUnit4Events() {}

  public static void started(RunNotifier notifier, Description description) {
    // Some runners start a test without finishing the one before.
    finished(notifier);
    if (!RunningTest.enclosesCaller()) {
      STARTED.set(new Started(notifier, description));
    }
  }

  public static void failed(RunNotifier notifier, Failure failure) {
    endedEarly(notifier, failure, Outcome.FAIL);
  }

  public static void assumptionFailed(RunNotifier notifier, Failure failure) {
    endedEarly(notifier, failure, Outcome.SKIP);
  }

  public static void ignored(RunNotifier notifier, Description description) {
    if (!RunningTest.enclosesCaller()) {
      record(description, methodName(description), Outcome.SKIP, 0);
    }
  }

  public static void finished(RunNotifier notifier) {
    Started test = STARTED.get();
    if (test != null && test.notifier == notifier) {
      STARTED.remove();
      long millis = test.running.finish();
      record(test.description, methodName(test.description), test.outcome, millis);
    }
  }

  private static void endedEarly(RunNotifier notifier, Failure failure, Outcome outcome) {
    Started test = STARTED.get();
    if (test != null && test.notifier == notifier) {
      if (test.outcome != Outcome.FAIL) {
        test.outcome = outcome;
      }
    } else if (!RunningTest.enclosesCaller()) {
      record(failure.getDescription(), TestOrder.ANY_METHOD, outcome, 0);
    }
  }

  private static void record(Description description, String method, Outcome outcome, long millis) {
    Description named = description;
    // A parameter set is named like "[0]", and only its tests know their class.
    while (named.getClassName().startsWith("[") && !named.isTest()) {
      named = named.getChildren().get(0);
    }
    if (!named.getClassName().equals(EMPTY_FILTER)) {
      Run.current().record(FRAMEWORK, named.getClassName(), method, outcome, millis);
    }
  }

  /**
   * Returns the method's name without parameters, as in "method[0]" or JUnitParams's "method(1, 2)
   * [0]".
   */
  private static String methodName(Description description) {
    String name = description.getMethodName();
    if (name == null || name.equals("initializationError")) {
      return TestOrder.ANY_METHOD;
    }
    if (name.indexOf('[') >= 0) {
      name = name.split("[\\[(]", 2)[0].trim();
    }
    return name.isEmpty() ? TestOrder.ANY_METHOD : name;
  }

  private static final class Started {
    final RunningTest running = RunningTest.start();
    final RunNotifier notifier;
    final Description description;
    Outcome outcome = Outcome.PASS;

    Started(RunNotifier notifier, Description description) {
      this.notifier = notifier;
      this.description = description;
    }
  }
}
