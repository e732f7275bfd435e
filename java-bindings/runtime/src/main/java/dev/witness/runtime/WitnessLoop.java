package dev.witness.runtime;

/**
 * Tells an endless loop from code that is only slow. Once a run has taken more steps than it
 * should, this class looks at stretches of its events: steps, and the numbers that it compares. A
 * loop that keeps making the same comparisons of the same numbers is taken to be endless.
 */
public final class WitnessLoop {
  /** The event for a turn of a loop. The event for a method's entry is that method's number. */
  static final int TURN = -1;

  private static final int STEPS_BETWEEN_LOOKS = 200_000;

  /** A stretch repeats if it holds at least this many copies of one sequence. */
  private static final int COPIES = 8;

  private static final int[] EVENTS = new int[1 << 14];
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
      note(a * 0x9E3779B9 + b);
    }
  }

  static void compared(long a, long b) {
    if (looking) {
      note(Long.hashCode(a) * 0x9E3779B9 + Long.hashCode(b));
    }
  }

  static void compared(double a, double b) {
    if (looking) {
      note(Double.hashCode(a) * 0x9E3779B9 + Double.hashCode(b));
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
    note(event);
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
    // This is the prefix function of Knuth, Morris and Pratt, which gives the shortest period.
    int[] borders = new int[length];
    boolean turns = false;
    for (int at = 1, border = 0; at < length; at++) {
      while (border > 0 && EVENTS[at] != EVENTS[border]) {
        border = borders[border - 1];
      }
      border += EVENTS[at] == EVENTS[border] ? 1 : 0;
      borders[at] = border;
      turns |= EVENTS[at] == TURN;
    }
    return turns && COPIES * (length - borders[length - 1]) <= length;
  }

  /** Forgets the latest stretch, so that the next step begins one. */
  static void restart() {
    looking = false;
    count = 0;
  }

  private static void note(int event) {
    int at = count;
    if (at < EVENTS.length) {
      EVENTS[at] = event;
      count = at + 1;
    }
  }
}
