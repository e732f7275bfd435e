package dev.witness.runtime;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Writes the flow log: the values that the core cannot work out from the bytecode. The core's
 * witness-probe crate interprets it to follow the start of each test and estimate how far an
 * infection propagates. An event is a tag and 32 bits of a value. An object is logged by its
 * identity hash, so no user code runs.
 *
 * <p>Only the first thread that logs in a scope is logged. Nothing that decides a verdict depends
 * on this log.
 */
public final class WitnessFlow {
  /** The tag of a method entry, whose value is the method's number. */
  private static final int ENTER = -1;

  /** The tag of an infection at site 0. Those of the other sites count down from it. */
  private static final int FIRST_SITE = -2;

  /** This bit is added to a handler's tag when it catches an exception. */
  private static final int CAUGHT = 1 << 16;

  /** The number of events that one scope may log. */
  private static final int EVENTS = 50_000;

  /**
   * Once the whole log has this many events, each further scope may log only a fifth of {@link
   * #EVENTS}.
   */
  private static final long LARGE_LOG_EVENTS = 40_000_000;

  private static final int[] LOG = new int[2 * EVENTS];
  private static final ByteBuffer BYTES = ByteBuffer.allocate(4 * LOG.length);
  private static final Deque<Scope> INTERRUPTED = new ArrayDeque<>();

  /**
   * Whether the scope has room for more events. Probed methods take their fast path when it has
   * not.
   */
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

  /** Starts a new scope with a full allowance of events. */
  static void restart() {
    scope = new Scope();
    on = true;
  }

  /** Puts the current scope aside for a class initialiser, until {@link #resume} is called. */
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

  /**
   * Writes and forgets the events so far, after a flag for whether the allowance is spent and their
   * count.
   */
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
    } else if (++current.ignored > 20 * EVENTS) {
      // The test does its work on other threads, and should not be slowed for nothing.
      current.room = 0;
      on = false;
    }
  }

  /** The thread whose events a scope logs, and how many more it may log. */
  private static final class Scope {
    Thread thread;
    int ignored;
    int room = written < LARGE_LOG_EVENTS ? EVENTS : EVENTS / 5;
  }
}
