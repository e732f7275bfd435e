package dev.witness.order.hooks;

import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The hooks that Surefire's patched classes call in its forked JVM. They use reflection, because
 * Surefire's packages differ between versions.
 */
public final class SurefireHooks {
  private SurefireHooks() {}

  /** Sorts the classes that any provider is about to run. */
  public static Object orderClasses(Object calculator, Iterable<Class<?>> testsToRun)
      throws ReflectiveOperationException {
    Run run = Run.current();
    if (!run.ordersClasses() || RunningTest.enclosesCaller()) {
      return testsToRun;
    }
    List<Class<?>> sorted = run.order().<Class<?>>sortClasses(testsToRun, Class::getName);
    return testsToRun.getClass().getConstructor(Set.class).newInstance(new LinkedHashSet<>(sorted));
  }

  /**
   * Turns failFast off if failures are rerun. Skipping the rerun would fail a flaky test, and
   * allowing only the rerun would pass a build in which most tests never ran.
   */
  public static void checkReruns(Object request) throws ReflectiveOperationException {
    int reruns =
        (Integer) request.getClass().getMethod("getRerunFailingTestsCount").invoke(request);
    if (reruns > 0 && !RunningTest.enclosesCaller()) {
      Run.current()
          .failFast()
          .disable(
              "failFast is off, because rerunFailingTestsCount lets a failed test pass later.");
    }
  }

  public static void noteJUnit3Provider() {
    Run.current()
        .journal()
        .note(
            "Surefire's JUnit 3 provider allows ordering classes only, and no failFast;"
                + " with JUnit 4 on the class path the same tests get both.");
  }
}
