package dev.witness.worker;

import org.testng.IDataProviderListener;
import org.testng.IDataProviderMethod;
import org.testng.ITestContext;
import org.testng.ITestNGMethod;
import org.testng.SkipException;

/**
 * TestNG's engine finds tests by a dry run without set-up, and misses one whose data provider is
 * empty then. A test that is skipped is found, so no provider runs in the dry run.
 */
public final class ProviderGuard implements IDataProviderListener {
  /** TestNG loads it as a service. */
  public ProviderGuard() {}

  @Override
  public void beforeDataProviderExecution(
      IDataProviderMethod provider, ITestNGMethod method, ITestContext context) {
    if (method != null && method.isTest() && Boolean.getBoolean("testng.mode.dryrun")) {
      throw new SkipException("only listed");
    }
  }

  @Override
  public void afterDataProviderExecution(
      IDataProviderMethod provider, ITestNGMethod method, ITestContext context) {}
}
