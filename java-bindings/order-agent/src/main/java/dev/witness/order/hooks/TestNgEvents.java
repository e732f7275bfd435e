package dev.witness.order.hooks;

import dev.witness.order.FailFast;
import dev.witness.order.Outcome;
import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import dev.witness.order.TestOrder;
import org.testng.IConfigurationListener;
import org.testng.IInvokedMethod;
import org.testng.IInvokedMethodListener;
import org.testng.ITestContext;
import org.testng.ITestListener;
import org.testng.ITestNGMethod;
import org.testng.ITestResult;
import org.testng.SkipException;

/**
 * Records TestNG's results and skips tests after a failure. The empty methods are for TestNG 6,
 * whose interfaces have no defaults.
 */
final class TestNgEvents implements ITestListener, IInvokedMethodListener, IConfigurationListener {
  static final String FRAMEWORK = "testng";

  private final ThreadLocal<RunningTest> running = new ThreadLocal<>();

  @Override
  public void beforeInvocation(IInvokedMethod method, ITestResult result) {
    // TestNG also announces the tests that it has already skipped, and cannot catch a throw then.
    if (!method.isTestMethod() || result.getStatus() != ITestResult.STARTED) {
      return;
    }
    if (Run.current().failFast().shouldStop()) {
      throw new Stopped();
    }
    finish();
    running.set(RunningTest.start());
  }

  @Override
  public void afterInvocation(IInvokedMethod method, ITestResult result) {
    finish();
  }

  @Override
  public void onTestSuccess(ITestResult result) {
    // A test that expects any RuntimeException seems to pass when one is thrown to skip it.
    record(result, result.getThrowable() instanceof Stopped ? Outcome.SKIP : Outcome.PASS);
  }

  @Override
  public void onTestFailedButWithinSuccessPercentage(ITestResult result) {
    record(result, Outcome.PASS);
  }

  @Override
  public void onTestFailure(ITestResult result) {
    record(result, Outcome.FAIL);
  }

  @Override
  public void onTestSkipped(ITestResult result) {
    record(result, Outcome.SKIP);
  }

  @Override
  public void onConfigurationFailure(ITestResult result) {
    record(result, Outcome.FAIL);
  }

  @Override
  public void onTestStart(ITestResult result) {}

  @Override
  public void onStart(ITestContext context) {}

  @Override
  public void onFinish(ITestContext context) {}

  @Override
  public void onConfigurationSuccess(ITestResult result) {}

  @Override
  public void onConfigurationSkip(ITestResult result) {}

  private void finish() {
    RunningTest test = running.get();
    if (test != null) {
      running.remove();
      test.finish();
    }
  }

  private void record(ITestResult result, Outcome outcome) {
    try {
      finish();
      ITestNGMethod method = result.getMethod();
      String name = method.isTest() ? method.getMethodName() : TestOrder.ANY_METHOD;
      record(method, name, outcome, Math.max(0, result.getEndMillis() - result.getStartMillis()));
    } catch (RuntimeException | LinkageError failure) {
      Run.current().journal().agentFailed("recording a TestNG result", failure);
    }
  }

  static void record(ITestNGMethod method, String name, Outcome outcome, long millis) {
    Run.current().record(FRAMEWORK, className(method), name, outcome, millis);
  }

  /**
   * Returns the class that runs the method, which for an inherited method is not the one that
   * declares it.
   */
  static String className(ITestNGMethod method) {
    return method.getTestClass().getRealClass().getName();
  }

  private static final class Stopped extends SkipException {
    private static final long serialVersionUID = 1;

    Stopped() {
      super(FailFast.REASON);
    }
  }
}
