package dev.witness.worker;

import dev.witness.runtime.WitnessAgreement;
import dev.witness.runtime.WitnessSwitch;
import dev.witness.runtime.WitnessTrace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;

/**
 * Carries out the {@code run} command, which runs one test under one mutant or under none.
 *
 * <p>The command's fields are {@code SITE VARIANT LOADER STEPS MILLIS SHORTCUT UNIQUE_ID...}. STEPS
 * and MILLIS limit the run, and SHORTCUT allows {@link Shortcuts}. LOADER is {@code system}, or it
 * asks for a {@link FreshLoader}: {@code control} for the one that runs only unmutated code, {@code
 * single} for a new one, or a number for one that is kept until the number changes.
 *
 * <p>The reply is {@code ran OUTCOME REACHED STEPS RETIRE MESSAGE METHODS AGREED}. RETIRE says that
 * this JVM must not be used again, METHODS lists the methods that were entered, and AGREED lists
 * the sites of {@link WitnessAgreement} that always agreed.
 */
final class MutantRun {
  private final Platform platform;
  private final Shortcuts shortcuts;
  private final Channel channel;
  private final GlobalState state = new GlobalState();
  private final Watchdog watchdog;
  private final Map<String, FreshLoader> loaders = new HashMap<>();

  MutantRun(Platform platform, Channel channel) throws IOException {
    this.platform = platform;
    this.channel = channel;
    this.watchdog = new Watchdog(channel, this::giveUp);
    this.shortcuts = new Shortcuts(!platform.customisesJupiter());
  }

  void run(List<String> command) {
    List<String> uniqueIds = command.subList(6, command.size());
    ClassLoader loader = loader(command.get(2));
    Thread.currentThread().setContextClassLoader(loader);
    Shortcuts.Test shortcut =
        Boolean.parseBoolean(command.get(5)) ? shortcuts.find(uniqueIds, loader) : null;
    Verdict verdict = new Verdict(uniqueIds, Long.parseLong(command.get(3)));
    int threadsBefore = Thread.activeCount();

    WitnessSwitch.activate(Integer.parseInt(command.get(0)), Integer.parseInt(command.get(1)));
    // This call makes WitnessAgreement read its system property before a test can clear it, and
    // drops what leftover threads have noted.
    WitnessAgreement.take();
    WitnessTrace.allow(verdict.allowedSteps);
    watchdog.start(Long.parseLong(command.get(4)));
    try {
      if (shortcut != null && shortcuts.run(shortcut, uniqueIds)) {
        verdict.seen = true;
      } else {
        WitnessTrace.allow(verdict.allowedSteps);
        List<DiscoverySelector> selectors = new ArrayList<>();
        uniqueIds.forEach(id -> selectors.add(DiscoverySelectors.selectUniqueId(id)));
        platform.run(selectors, verdict);
      }
    } catch (Throwable escaped) {
      verdict.fail(escaped);
    }
    watchdog.stop();
    boolean timedOut = WitnessTrace.timedOut();
    boolean reached = WitnessSwitch.reached();
    long steps = WitnessTrace.steps();
    String methods = WitnessTrace.takeEntered();
    String agreed = WitnessAgreement.take();
    WitnessSwitch.activate(-1, 0);
    WitnessTrace.allow(Long.MAX_VALUE);
    state.restore();

    Throwable failure = verdict.failure;
    String outcome = timedOut ? "timeout" : verdict.outcome();
    // A thread that a stopped test left running would go on under the next mutant.
    boolean retire =
        failure instanceof OutOfMemoryError && staysFull(failure)
            || !outcome.equals("pass") && Thread.activeCount() > threadsBefore && stillBusy();
    String message = failure == null ? "" : Failures.describe(failure);
    channel.reply("ran", outcome, reached, steps, retire, message, methods, agreed);
  }

  /**
   * Whether memory is still short after an OutOfMemoryError. It seldom is: most mutants that
   * exhaust the heap ask for one huge array, or let go of all that they took.
   */
  private static boolean staysFull(Throwable error) {
    if (!String.valueOf(error.getMessage())
        .matches("Java heap space.*|Requested array size.*|Required .*")) {
      return true;
    }
    System.gc();
    Runtime heap = Runtime.getRuntime();
    return heap.totalMemory() - heap.freeMemory() > heap.maxMemory() / 4;
  }

  /** Whether some other thread is taking steps in the project's code. */
  private static boolean stillBusy() {
    long before = WitnessTrace.steps();
    LockSupport.parkNanos(20_000_000);
    return WitnessTrace.steps() != before;
  }

  private ClassLoader loader(String name) {
    if (name.equals("system")) {
      return ClassLoader.getSystemClassLoader();
    }
    String slot = name.equals("control") || name.equals("single") ? name : "mutant";
    FreshLoader loader = loaders.get(slot);
    if (loader == null || name.equals("single") || !name.equals(loader.label)) {
      shortcuts.forget(loader);
      loader = new FreshLoader(name);
      loaders.put(slot, loader);
    }
    return loader;
  }

  /** Reports a timeout for a test that cannot be stopped, and halts the JVM. */
  private void giveUp() {
    channel.reply(
        "ran",
        "timeout",
        WitnessSwitch.reached(),
        WitnessTrace.steps(),
        true,
        "",
        WitnessTrace.takeEntered(),
        "");
    Halt.now();
  }

  /**
   * Listens to a run, and keeps the first failure of the wanted test, of its parameter sets or of
   * its containers.
   */
  private static final class Verdict implements TestExecutionListener {
    private final List<String> uniqueIds;
    private final long allowedSteps;
    private volatile Throwable failure;
    private volatile boolean seen;
    private volatile boolean skipping;

    Verdict(List<String> uniqueIds, long allowedSteps) {
      this.allowedSteps = allowedSteps;
      this.uniqueIds = uniqueIds;
    }

    /** Once one parameter set has failed, the others are stopped at their first step. */
    @Override
    public void executionStarted(TestIdentifier node) {
      if (failure != null && node.isTest() && !WitnessTrace.timedOut()) {
        skipping = true;
        WitnessTrace.expire();
      }
    }

    @Override
    public void executionSkipped(TestIdentifier node, String reason) {
      seen |= concerns(node);
    }

    @Override
    public void executionFinished(TestIdentifier node, TestExecutionResult result) {
      if (skipping) {
        skipping = false;
        WitnessTrace.allow(allowedSteps);
        return;
      }
      // A runner that cannot be filtered runs the test's neighbours too.
      if (!concerns(node)) {
        return;
      }
      TestExecutionResult.Status status = result.getStatus();
      seen |=
          status == TestExecutionResult.Status.ABORTED || uniqueIds.contains(node.getUniqueId());
      if (status == TestExecutionResult.Status.FAILED) {
        fail(result.getThrowable().orElseGet(AssertionError::new));
      }
    }

    void fail(Throwable thrown) {
      if (failure == null || thrown instanceof OutOfMemoryError) {
        failure = thrown;
      }
    }

    String outcome() {
      if (failure == null) {
        return seen ? "pass" : "missing";
      }
      return failure instanceof AssertionError ? "fail" : "exception";
    }

    private boolean concerns(TestIdentifier node) {
      String id = node.getUniqueId();
      // JUnit 4 reports a class whose set-up threw during discovery as a test of this name.
      return id.contains("[test:initializationError")
          || uniqueIds.stream().anyMatch(wanted -> wanted.startsWith(id) || id.startsWith(wanted));
    }
  }
}
