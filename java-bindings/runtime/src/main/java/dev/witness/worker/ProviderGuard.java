package dev.witness.worker;

import org.testng.IDataProviderListener;
import org.testng.IDataProviderMethod;
import org.testng.ITestContext;
import org.testng.ITestNGMethod;
import org.testng.SkipException;

/**
 * Keeps TestNG's data providers from running during discovery. TestNG's engine finds tests by a dry
 * run without set-up, and misses a test whose data provider is empty at that point. It does find a
 * skipped test, so this listener skips each provider in the dry run.
 */
public final class ProviderGuard implements IDataProviderListener {
  /** TestNG loads this listener as a service, which needs a public constructor. */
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
