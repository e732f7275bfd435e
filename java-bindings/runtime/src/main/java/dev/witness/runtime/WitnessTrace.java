package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;

/**
 * Hooks woven into the bytecode of main and test classes. A step is a method entry or a turn of a
 * loop. Timeouts count steps, so they do not depend on the machine's load.
 */
public final class WitnessTrace {
  private static final Error TIMEOUT = new Timeout();
  private static final boolean[] ENTERED = new boolean[Integer.getInteger("witness.methods", 0)];

  /** Lets the training of the model give up on long tests, whose pairs it would never sample. */
  private static final long PROBE_LIMIT = Long.getLong("witness.probeSteps", 0);

  static long steps;
  private static long limit = Long.MAX_VALUE;
  private static boolean timedOut;

  private WitnessTrace() {}

  /** Starts counting from zero. Every step past {@code allowed} throws. */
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

  public static long steps() {
    return steps;
  }

  /** Whether the limit was passed, even if the code under test swallowed the error. */
  public static boolean timedOut() {
    return timedOut;
  }

  public static void enter(int method) {
    step();
    use(method);
  }

  public static void step() {
    if (++steps > limit && (!PROBING || PROBE_LIMIT > 0)) {
      timedOut = true;
      throw TIMEOUT;
    }
  }

  /** Marks a method as entered. A static field access marks its class's initialiser. */
  public static void use(int method) {
    if (PROBING) {
      Recorder.enter(method);
    } else if (method < ENTERED.length) {
      ENTERED[method] = true;
    }
  }

  /** The numbers of the methods entered under mutants since the last call, one space apart. */
  public static String takeEntered() {
    StringBuilder numbers = new StringBuilder();
    for (int method = 0; method < ENTERED.length; method++) {
      if (ENTERED[method]) {
        ENTERED[method] = false;
        numbers.append(method).append(' ');
      }
    }
    return numbers.toString();
  }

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

  /** Has no stack trace and takes no suppressed errors, so one instance serves every throw. */
  private static final class Timeout extends Error {
    private static final long serialVersionUID = 1L;

    Timeout() {
      super("WITNESS stopped this test: the mutant made it run far longer", null, false, false);
    }
  }
}
