package dev.witness.order.hooks;

import dev.witness.order.Outcome;
import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.testng.IMethodInstance;
import org.testng.IMethodInterceptor;
import org.testng.ITestContext;
import org.testng.ITestNGListener;
import org.testng.ITestNGMethod;
import org.testng.TestNG;

/**
 * The hooks that TestNG's patched classes call, whether a build tool or the Platform's TestNG
 * engine drives it.
 */
public final class TestNgHooks {
  private static final Set<String> BEGUN = ConcurrentHashMap.newKeySet();

  private TestNgHooks() {}

  public static void listen(TestNG testNg) {
    if (isBuildsRun()) {
      testNg.addListener((ITestNGListener) new TestNgEvents());
    }
  }

  /** Reorders the list that TestNG's built-in method interceptor returns. */
  public static List<IMethodInstance> order(
      IMethodInterceptor builtIn,
      List<IMethodInstance> usual,
      List<IMethodInstance> input,
      ITestContext context)
      throws ReflectiveOperationException {
    return isBuildsRun() && !Run.current().order().isEmpty()
        ? new TestNgOrder(context).sort(builtIn, usual)
        : usual;
  }

  /**
   * After a failure, leaves out the classes that have not begun, and so their set-up. A class that
   * has begun must reach its tear-down, so {@link TestNgEvents} skips its tests one by one.
   */
  public static boolean skipWorker(Object worker) throws ReflectiveOperationException {
    if (!isBuildsRun()) {
      return false;
    }
    // The call is reflective, because the interface of TestNG's workers differs in package between
    // versions.
    List<?> tasks = (List<?>) worker.getClass().getMethod("getTasks").invoke(worker);
    boolean skip = Run.current().failFast().shouldStop();
    for (Object task : tasks) {
      skip &= !BEGUN.contains(TestNgEvents.className((ITestNGMethod) task));
    }
    for (Object task : tasks) {
      ITestNGMethod method = (ITestNGMethod) task;
      if (skip) {
        TestNgEvents.record(method, method.getMethodName(), Outcome.SKIP, 0);
      } else {
        BEGUN.add(TestNgEvents.className(method));
      }
    }
    return skip;
  }

  /**
   * Whether TestNG is running the build's tests. It is not when a test has started it, nor in the
   * dry run by which the Platform's engine discovers tests, where every test seems to pass.
   */
  private static boolean isBuildsRun() {
    return !Boolean.getBoolean("testng.mode.dryrun") && !RunningTest.enclosesCaller();
  }
}
