package dev.witness.worker;

import dev.witness.runtime.WitnessAgreement;
import dev.witness.runtime.WitnessLoop;
import dev.witness.runtime.WitnessState;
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
import org.junit.platform.launcher.TestPlan;

/**
 * Carries out the {@code run} command, which runs a test, or several in one request, under one
 * mutant or under none.
 *
 * <p>The command's fields are {@code SITE VARIANT LOADER STEPS LOOP_MILLIS MILLIS SHORTCUT
 * UNIQUE_ID...}. An endless loop is stopped once it is past both STEPS and LOOP_MILLIS, and
 * anything else after MILLIS. SHORTCUT allows {@link Shortcuts}. LOADER is {@code system}, or it
 * asks for a {@link FreshLoader}: {@code control} for the one that runs only unmutated code, {@code
 * single} for a new one, or a number for one that is kept until the number changes.
 *
 * <p>The reply is {@code ran OUTCOME REACHED STEPS MICROS RETIRE FAILED MESSAGE METHODS AGREED
 * STALE FIELDS}. RETIRE says that this JVM must not be used again, and FAILED names the test that
 * failed, if one did. METHODS lists the methods that were entered, and AGREED the sites of {@link
 * WitnessAgreement} that always agreed. STALE and FIELDS come from {@link WitnessState}.
 */
final class MutantRun {
  private final Platform platform;
  private final Shortcuts shortcuts;
  private final Channel channel;
  private final Watchdog watchdog;
  private final Map<String, FreshLoader> loaders = new HashMap<>();
  private final WitnessState systemState = new WitnessState();

  /** These two are as the launcher's session left them when it opened. */
  private GlobalState settings;

  private ClassLoader contextLoader = ClassLoader.getSystemClassLoader();

  MutantRun(Platform platform, Channel channel) throws IOException {
    this.platform = platform;
    this.channel = channel;
    this.watchdog = new Watchdog(channel, this::giveUp);
    this.shortcuts = new Shortcuts(platform);
  }

  void run(List<String> command) {
    List<String> uniqueIds = command.subList(7, command.size());
    if (settings != null) {
      settings.restore();
    }
    FreshLoader fresh = loader(command.get(2));
    ClassLoader loader = fresh == null ? ClassLoader.getSystemClassLoader() : fresh;
    Shortcuts.Test shortcut =
        Boolean.parseBoolean(command.get(6)) ? shortcuts.find(uniqueIds, loader) : null;
    Verdict verdict = new Verdict(uniqueIds, Long.parseLong(command.get(3)));
    int threadsBefore = Thread.activeCount();

    WitnessSwitch.activate(Integer.parseInt(command.get(0)), Integer.parseInt(command.get(1)));
    // This call makes WitnessAgreement read its system property before a test can clear it, and
    // drops what leftover threads have noted.
    WitnessAgreement.take();
    WitnessLoop.beginRun(Long.parseLong(command.get(4)));
    WitnessTrace.allow(verdict.allowedSteps);
    watchdog.start(Long.parseLong(command.get(5)));
    long started = System.nanoTime();
    try {
      if (settings == null) {
        openSession();
      }
      Thread.currentThread().setContextClassLoader(fresh == null ? contextLoader : fresh);
      (fresh == null ? systemState : fresh.state).beginRun();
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
    long micros = (System.nanoTime() - started) / 1000;
    boolean timedOut = WitnessTrace.timedOut();
    boolean reached = WitnessSwitch.reached();
    long steps = WitnessTrace.steps();
    String methods = WitnessTrace.takeEntered();
    String agreed = WitnessAgreement.take();
    WitnessSwitch.activate(-1, 0);
    WitnessTrace.allow(Long.MAX_VALUE);
    Thread.interrupted();

    Throwable failure = verdict.failure;
    String outcome = timedOut ? "timeout" : verdict.outcome();
    // A thread that a stopped test left running would go on under the next mutant.
    boolean retire =
        settings == null
            || failure instanceof OutOfMemoryError && staysFull(failure)
            || !outcome.equals("pass") && Thread.activeCount() > threadsBefore && stillBusy();
    String failed = verdict.failedTest;
    String message = failure == null ? "" : Failures.describe(failure);
    boolean stale = WitnessState.isStale();
    String fields = retire ? "" : WitnessState.endRun();
    channel.reply(
        "ran", outcome, reached, steps, micros, retire, failed, message, methods, agreed, stale,
        fields);
  }

  /**
   * Opens the launcher's session inside the JVM's first run, so that a mutant which only a session
   * listener reaches is on by then. A project without listeners may never need the launcher.
   */
  private void openSession() throws IOException {
    systemState.beginRun();
    if (Platform.hasListeners()) {
      platform.open();
    }
    contextLoader = Thread.currentThread().getContextClassLoader();
    settings = new GlobalState();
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

  /** Returns the loader of that name, or null for the system's. */
  private FreshLoader loader(String name) {
    if (name.equals("system")) {
      return null;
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
        0,
        true,
        "",
        "",
        WitnessTrace.takeEntered(),
        "",
        false,
        "");
    Halt.now();
  }

  /**
   * Listens to a run, and keeps the first failure of the wanted tests, of their parameter sets or
   * of their containers.
   */
  private static final class Verdict implements TestExecutionListener {
    private final List<String> uniqueIds;
    private final long allowedSteps;
    private volatile Throwable failure;
    private volatile String failedTest = "";
    private volatile TestPlan plan;
    private volatile boolean seen;
    private volatile boolean skipping;

    Verdict(List<String> uniqueIds, long allowedSteps) {
      this.allowedSteps = allowedSteps;
      this.uniqueIds = uniqueIds;
    }

    @Override
    public void testPlanExecutionStarted(TestPlan testPlan) {
      plan = testPlan;
    }

    /** Once one test or parameter set has failed, the others are stopped at their first step. */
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
        TestName name = failure == null ? TestName.of(node, plan, "") : null;
        failedTest = name == null ? failedTest : name.toString();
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
