package dev.witness.order;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Tracks a test from its start to its end, so that hooks can tell the build's tests from those that
 * a test runs itself.
 *
 * <p>Some tests run a test framework, often on samples that fail on purpose. The build tool never
 * hears of those failures, so stopping for one would skip the rest and pass the build. Every hook
 * therefore asks {@link #enclosesCaller} first.
 */
public final class RunningTest {
  private static final ThreadLocal<RunningTest> LATEST = new InheritableThreadLocal<>();
  private static final AtomicInteger COUNT = new AtomicInteger();

  private final long startedAt = System.nanoTime();
  private volatile boolean running = true;

  private RunningTest() {}

  /** Marks this thread, and those it starts, as inside a test until {@link #finish}. */
  public static RunningTest start() {
    if (COUNT.incrementAndGet() > 1) {
      Run.current().noteParallel();
    }
    RunningTest test = new RunningTest();
    LATEST.set(test);
    return test;
  }

  /** Ends the test, and returns the milliseconds since its start. */
  public long finish() {
    running = false;
    COUNT.decrementAndGet();
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startedAt);
  }

  /** Whether the calling code was reached from a test or from its set-up. */
  public static boolean enclosesCaller() {
    RunningTest latest = LATEST.get();
    if (latest != null && latest.running) {
      return true;
    }
    // Class-level set-up is inside no test, so only the stack shows it.
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      if (callsUserCode(frame)) {
        return true;
      }
    }
    return false;
  }

  private static boolean callsUserCode(StackTraceElement frame) {
    switch (frame.getClassName()) {
      case "org.junit.runners.model.FrameworkMethod":
      case "org.junit.platform.engine.support.hierarchical.NodeTestTask":
      case "org.testng.internal.MethodInvocationHelper":
      case "org.testng.internal.invokers.MethodInvocationHelper":
        return true;
      default:
        return false;
    }
  }
}
