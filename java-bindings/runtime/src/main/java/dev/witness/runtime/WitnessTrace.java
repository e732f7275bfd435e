package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;

/**
 * Hooks that are woven into the bytecode of main and test classes, to count steps and note which
 * methods run. A step is a method entry or a turn of a loop. A run that takes too many steps is
 * examined by {@link WitnessLoop}.
 */
public final class WitnessTrace {
  private static final Error TIMEOUT = new Timeout();
  private static final boolean[] ENTERED = new boolean[Integer.getInteger("witness.methods", 0)];

  /**
   * The steps that one scope of the probed run may take, or 0 for no limit. The training of the
   * general model sets it, to give up on long tests whose pairs it would never sample.
   */
  private static final long PROBE_LIMIT = Long.getLong("witness.probeSteps", 0);

  static long steps;
  private static long limit = Long.MAX_VALUE;
  private static boolean timedOut;

  private WitnessTrace() {}

  /** Starts counting steps from zero. Past {@code allowed}, an endless loop is stopped. */
  public static void allow(long allowed) {
    steps = 0;
    limit = allowed;
    timedOut = false;
  }

  static void beginScope() {
    limit = steps + PROBE_LIMIT;
  }

  /** Makes the next step throw. */
  public static void expire() {
    limit = -1;
    timedOut = true;
  }

  /** Has {@link WitnessLoop} look at the steps from now on, however few there were. */
  public static void watch() {
    WitnessLoop.restart();
    limit = -1;
  }

  public static long steps() {
    return steps;
  }

  /** Whether the run was stopped, even if the code under test swallowed the error. */
  public static boolean timedOut() {
    return timedOut;
  }

  public static void enter(int method) {
    if (++steps > limit && (!PROBING || PROBE_LIMIT > 0)) {
      overrun(method);
    }
    use(method);
  }

  public static void step() {
    if (++steps > limit && (!PROBING || PROBE_LIMIT > 0)) {
      overrun(WitnessLoop.TURN);
    }
  }

  private static void overrun(int event) {
    int more = PROBING || timedOut ? -1 : WitnessLoop.overrun(event);
    if (more < 0) {
      timedOut = true;
      throw TIMEOUT;
    }
    limit = steps + more;
  }

  /** Marks a method as entered. An access to a static field marks the initialiser of its class. */
  public static void use(int method) {
    if (PROBING) {
      Recorder.enter(method);
    } else if (method < ENTERED.length) {
      ENTERED[method] = true;
    }
  }

  /**
   * Returns the numbers of the methods that were entered under mutants since the last call,
   * separated by spaces.
   */
  public static String takeEntered() {
    return takeMarked(ENTERED, null);
  }

  /**
   * Clears the marks, and returns their indices, each followed by a space. Those that are also set
   * in {@code omitted}, which may be null, are left out.
   */
  static String takeMarked(boolean[] marks, boolean[] omitted) {
    StringBuilder numbers = new StringBuilder();
    for (int index = 0; index < marks.length; index++) {
      if (marks[index]) {
        marks[index] = false;
        if (omitted == null || !omitted[index]) {
          numbers.append(index).append(' ');
        }
      }
    }
    return numbers.toString();
  }

  /** Notes that test code has returned from a method that is named like an assertion. */
  public static void asserted() {
    if (PROBING) {
      Recorder.asserted();
    }
  }

  public static void beginInitialiser(int method) {
    if (PROBING) {
      Recorder.beginInitialiser(method);
    } else {
      use(method);
    }
  }

  public static void endInitialiser(int method) {
    if (PROBING) {
      Recorder.endInitialiser(method);
    }
  }

  /**
   * The error that stops a test. It has no stack trace and takes no suppressed errors, so one
   * instance serves every throw.
   */
  private static final class Timeout extends Error {
    private static final long serialVersionUID = 1L;

    Timeout() {
      super("WITNESS stopped this test: the mutant made it run far longer", null, false, false);
    }
  }
}
