package dev.witness.order;

import java.io.File;

/**
 * The state that all hooks in one test JVM share: the wanted order, the journal and the state of
 * failFast.
 */
public final class Run {
  private static volatile Run current;

  private final Journal journal;
  private final Settings settings;
  private final FailFast failFast;
  private String firstFramework;

  Run(File folder) {
    journal = new Journal(folder);
    settings = new Settings(folder, journal);
    failFast = new FailFast(folder, settings.failFast, journal);
  }

  static void start(File folder) {
    current = new Run(folder);
  }

  public static Run current() {
    return current;
  }

  public Journal journal() {
    return journal;
  }

  public TestOrder order() {
    return settings.order;
  }

  public boolean ordersClasses() {
    return settings.classOrder && !settings.order.isEmpty();
  }

  public FailFast failFast() {
    return failFast;
  }

  /**
   * Whether failFast must skip the test that the caller is about to run. It never skips a test that
   * another test runs.
   */
  public boolean shouldSkipCallersTest() {
    return failFast.shouldStop() && !RunningTest.enclosesCaller();
  }

  /** Records one result. The framework's name serves to notice a build that uses several. */
  public void record(
      String framework, String className, String method, Outcome outcome, long millis) {
    if (outcome == Outcome.FAIL) {
      failFast.testFailed();
    }
    journal.test(className, method, outcome, millis);
    noteSecondFramework(framework);
  }

  public void noteParallel() {
    journal.note("Tests run in parallel, so they follow the order only roughly.");
  }

  /** Notes that an order of the user's own wins. The subject reads like "The methods of a.B". */
  public void noteExplicitOrder(String subject, String cause) {
    journal.note(subject + " keep their order, because of " + cause + ".");
  }

  private synchronized void noteSecondFramework(String framework) {
    if (firstFramework == null) {
      firstFramework = framework;
    } else if (!firstFramework.equals(framework)) {
      journal.note("Several test engines run one after another, so each is ordered on its own.");
    }
  }
}
