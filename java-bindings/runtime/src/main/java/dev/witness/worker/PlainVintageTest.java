package dev.witness.worker;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import junit.framework.TestCase;
import junit.framework.TestResult;
import junit.framework.TestSuite;
import org.junit.runner.Description;
import org.junit.runner.Request;
import org.junit.runner.RunWith;
import org.junit.runner.Runner;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;
import org.junit.runner.notification.RunNotifier;

/**
 * The shortcut for a JUnit 3 or 4 test that has no runner or suite of its own. It hands the test
 * straight to JUnit 4.
 */
final class PlainVintageTest {
  private PlainVintageTest() {}

  /**
   * Returns the shortcut for a test, or null if its class may run code of its own while its tests
   * are being listed.
   */
  static Shortcuts.Test of(Class<?> type, String method) {
    for (Method candidate : type.getMethods()) {
      if (candidate.getName().equals("suite")) {
        return null;
      }
    }
    if (type.isAnnotationPresent(RunWith.class)) {
      return null;
    }
    if (TestCase.class.isAssignableFrom(type)) {
      return () -> runCase(type, method);
    }
    Runner runner =
        Request.aClass(type)
            .filterWith(Description.createTestDescription(type, method))
            .getRunner();
    return () -> run(runner);
  }

  private static void runCase(Class<?> type, String method) throws Throwable {
    TestResult result = new TestResult();
    TestSuite.createTest(type, method).run(result);
    if (!result.wasSuccessful()) {
      throw (result.errorCount() > 0 ? result.errors() : result.failures())
          .nextElement()
          .thrownException();
    }
  }

  private static void run(Runner runner) throws Throwable {
    List<Throwable> failures = new ArrayList<>();
    RunNotifier notifier = new RunNotifier();
    notifier.addListener(
        new RunListener() {
          @Override
          public void testFailure(Failure failure) {
            failures.add(failure.getException());
          }
        });
    runner.run(notifier);
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
  }
}
