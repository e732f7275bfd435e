package dev.witness.runtime;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Logs the values that the core cannot work out from the bytecode, so that its {@code probe::flow}
 * module can replay the start of each test and follow infection. An event is a tag and 32 bits of a
 * value. An object is logged by its identity, so no user code runs.
 *
 * <p>Only the first thread of a scope is logged. Nothing that decides a verdict depends on this
 * log.
 */
public final class WitnessFlow {
  private static final int ENTER = -1;
  private static final int FIRST_SITE = -2;
  private static final int CAUGHT = 1 << 16;

  private static final int EVENTS = 50_000;

  /** Once this many events are written in all, a scope logs a fifth as many. */
  private static final long PLENTY = 40_000_000;

  private static final int[] LOG = new int[2 * EVENTS];
  private static final ByteBuffer BYTES = ByteBuffer.allocate(4 * LOG.length);
  private static final Deque<Scope> INTERRUPTED = new ArrayDeque<>();

  /** Whether the scope has room for more events. Probed methods choose their body by it. */
  public static boolean on;

  private static Scope scope = new Scope();
  private static int length;
  private static long written;

  private WitnessFlow() {}

  public static void log(int value, int tag) {
    if (on) {
      append(tag, value);
    }
  }

  public static void log(long value, int tag) {
    if (on) {
      append(tag, (int) value);
    }
  }

  public static void log(float value, int tag) {
    if (on) {
      append(tag, Float.floatToRawIntBits(value));
    }
  }

  public static void log(double value, int tag) {
    if (on) {
      append(tag, Float.floatToRawIntBits((float) value));
    }
  }

  public static void log(Object value, int tag) {
    if (on) {
      append(tag, System.identityHashCode(value));
    }
  }

  public static void caught(Object exception, int tag) {
    log(exception, CAUGHT | tag);
  }

  public static void enter(int method) {
    log(method, ENTER);
  }

  static void infected(int site, int differs, int unknown) {
    append(FIRST_SITE - site, differs | unknown << Recorder.UNKNOWN);
  }

  /** Gives the next scope its own allowance. */
  static void restart() {
    scope = new Scope();
    on = true;
  }

  static void interrupt() {
    INTERRUPTED.push(scope);
    restart();
  }

  static void resume() {
    scope = INTERRUPTED.isEmpty() ? scope : INTERRUPTED.pop();
    on = scope.room > 0;
  }

  static boolean isEmpty() {
    return length == 0;
  }

  /** Writes and forgets the events so far: whether the allowance is spent, a count, and each. */
  static void drain(DataOutputStream out) throws IOException {
    int count = length;
    length = 0;
    written += count / 2;
    BYTES.asIntBuffer().put(LOG, 0, count);
    out.writeBoolean(!on);
    out.writeInt(count / 2);
    out.write(BYTES.array(), 0, 4 * count);
  }

  private static void append(int tag, int value) {
    Scope current = scope;
    Thread thread = Thread.currentThread();
    if (current.thread == null) {
      current.thread = thread;
    }
    int at = length;
    if (current.thread == thread && at < LOG.length) {
      LOG[at] = tag;
      LOG[at + 1] = value;
      length = at + 2;
      on = --current.room > 0;
    } else if (++current.passedOver > 20 * EVENTS) {
      // The test does its work on other threads, and should not be slowed for nothing.
      current.room = 0;
      on = false;
    }
  }

  /** Whose events are logged, and how many more. */
  private static final class Scope {
    Thread thread;
    int passedOver;
    int room = written < PLENTY ? EVENTS : EVENTS / 5;
  }
}
