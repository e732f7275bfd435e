package dev.witness.it;

import java.io.File;
import java.util.Arrays;
import java.util.Timer;
import java.util.TimerTask;
import javax.tools.ToolProvider;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/**
 * The plain run of {@code make replay}: {@code SECONDS SOURCE TEST_CLASS...}. It compiles the
 * source into its own folder, which leads the class path, and runs the suite up to its first
 * failure.
 */
public final class PlainRun {
  private static final int FAILED = 1;
  private static final int DOES_NOT_COMPILE = 77;

  private PlainRun() {}

  public static void main(String[] args) {
    if (ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                null,
                "-g",
                "-proc:none",
                "-encoding",
                "UTF-8",
                "--release",
                "8",
                "-d",
                new File(args[1]).getParent(),
                args[1])
        != 0) {
      System.exit(DOES_NOT_COMPILE);
    }
    new Timer(true)
        .schedule(
            new TimerTask() {
              @Override
              public void run() {
                Runtime.getRuntime().halt(FAILED);
              }
            },
            1000L * Integer.parseInt(args[0]));
    LauncherFactory.create()
        .execute(
            LauncherDiscoveryRequestBuilder.request()
                .selectors(
                    Arrays.stream(args).skip(2).map(DiscoverySelectors::selectClass).toList())
                .build(),
            new TestExecutionListener() {
              @Override
              public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                if (result.getStatus() == TestExecutionResult.Status.FAILED) {
                  Runtime.getRuntime().halt(FAILED);
                }
              }
            });
    System.exit(0);
  }
}
