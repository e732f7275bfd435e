package dev.witness.runtime;

import java.util.Arrays;

/**
 * Tells an endless loop from code that is only slow. Once a run has taken more steps than it
 * should, this class looks at stretches of its steps and comparisons. A loop is taken to be endless
 * if it keeps making the same decisions, on numbers that come no closer or only take the same
 * values again.
 */
public final class WitnessLoop {
  /**
   * The event for a turn of a loop. A method's entry is its number, and a comparison is one of the
   * three numbers around {@link #COMPARISON}.
   */
  static final int TURN = -1;

  private static final int STEPS_BETWEEN_LOOKS = 200_000;

  /** A stretch repeats if it holds at least this many copies of one sequence. */
  private static final int COPIES = 8;

  private static final int[] EVENTS = new int[1 << 14];
  private static final int COMPARISON = -3;

  /** For each event that is a comparison, the distance between its operands. */
  private static final double[] GAPS = new double[EVENTS.length];

  private static boolean looking;
  private static int count;
  private static boolean repeatedBefore;
  private static long earliestVerdict;

  private WitnessLoop() {}

  /**
   * Begins a run. No loop counts as endless during its first {@code millis}, since it may be
   * waiting for the clock or for another thread.
   */
  public static void beginRun(long millis) {
    earliestVerdict = System.nanoTime() + millis * 1_000_000;
    looking = false;
    repeatedBefore = false;
  }

  public static void compared(int a, int b) {
    if (looking) {
      note(COMPARISON + Integer.compare(a, b), (double) a - b);
    }
  }

  static void compared(long a, long b) {
    if (looking) {
      note(COMPARISON + Long.compare(a, b), (a ^ b) < 0 ? (double) a - b : a - b);
    }
  }

  static void compared(double a, double b) {
    if (looking) {
      note(COMPARISON + Double.compare(a, b), a - b);
    }
  }

  /** Stands for the instruction {@code lcmp}. */
  public static int lcmp(long a, long b) {
    compared(a, b);
    return Long.compare(a, b);
  }

  /** Stands for the instruction {@code dcmpl}. */
  public static int dcmpl(double a, double b) {
    compared(a, b);
    return a > b ? 1 : a == b ? 0 : -1;
  }

  /** Stands for the instruction {@code dcmpg}. */
  public static int dcmpg(double a, double b) {
    compared(a, b);
    return a < b ? -1 : a == b ? 0 : 1;
  }

  /**
   * Takes a step that is past the limit. Returns how many more steps may go unseen, or -1 if the
   * run is in an endless loop.
   */
  static int overrun(int event) {
    if (!looking) {
      count = 0;
      looking = true;
    }
    note(event, 0);
    if (count < EVENTS.length) {
      return 0;
    }
    boolean repeats = repeats();
    boolean isEndless = repeats && repeatedBefore && System.nanoTime() - earliestVerdict > 0;
    repeatedBefore = repeats;
    looking = false;
    return isEndless ? -1 : STEPS_BETWEEN_LOOKS;
  }

  /** Whether the latest stretch, as far as it has got, is one loop that repeats itself. */
  public static boolean repeats() {
    int length = count;
    int[] decisions = Arrays.copyOf(EVENTS, length);
    boolean turns = false;
    for (int event : decisions) {
      turns |= event == TURN;
    }
    if (!turns) {
      return false;
    }
    int period = period(decisions);
    boolean advances = false;
    int[] values = new int[length];
    for (int at = 0; at < length; at++) {
      advances |= at >= period && GAPS[at] < GAPS[at - period];
      values[at] = 31 * Double.hashCode(GAPS[at]) + decisions[at];
    }
    return COPIES * (advances ? period(values) : period) <= length;
  }

  /** Finds the shortest period of a sequence, by the prefix function of Knuth, Morris and Pratt. */
  private static int period(int[] sequence) {
    int[] borders = new int[sequence.length];
    for (int at = 1, border = 0; at < sequence.length; at++) {
      while (border > 0 && sequence[at] != sequence[border]) {
        border = borders[border - 1];
      }
      border += sequence[at] == sequence[border] ? 1 : 0;
      borders[at] = border;
    }
    return sequence.length - borders[sequence.length - 1];
  }

  /** Forgets the latest stretch, so that the next step begins one. */
  static void restart() {
    looking = false;
    count = 0;
  }

  private static void note(int event, double difference) {
    int at = count;
    if (at < EVENTS.length) {
      EVENTS[at] = event;
      GAPS[at] = Math.abs(difference);
      count = at + 1;
    }
  }
}
