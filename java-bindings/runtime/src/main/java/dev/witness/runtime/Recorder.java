package dev.witness.runtime;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Collects hits, infection and method entries while probing, and writes them out in segments. A
 * segment belongs to a scope: some tests, or a class initialiser. The core's {@code probe::log}
 * module reads the format.
 *
 * <p>Hot paths take no lock, so racing threads may lose a count. Whether a variant ever differed is
 * written under the lock, because pruning depends on it.
 */
public final class Recorder {
  /** Variants are compared on this many hits; after that, only those that never differed. */
  private static final int WINDOW = 32;

  private static final int MAX_VARIANTS = 9;

  // The tag that opens a segment, in the probe log and in the flow log alike.
  private static final char SCOPE_SEGMENT = 'S';
  private static final char INITIALISER_SEGMENT = 'I';

  /** In a mask of variants: set while every hit of the site must be recorded. */
  static final int ALWAYS = 1 << 30;

  /** In such a mask, the variants that could not be worked out lie this far to the left. */
  static final int UNKNOWN = 16;

  private static final int HITS = 0;
  private static final int BEGUN = 1;
  private static final int LAST_STEP = 2;
  private static final int WATCHED = 3;
  private static final int FIELDS = 4;

  private static final short[] VARIANTS;

  /** Each site's counters lie side by side. Its number is a constant where a hook is inlined. */
  private static final long[] SITES;

  private static final Detail[] DETAILS;
  private static final boolean[] ENTERED;
  private static final int[] ENTERED_LIST;

  private static final List<Detail> TOUCHED = new ArrayList<>();
  private static final List<Integer> INITIALISERS = new ArrayList<>();
  private static int enteredCount;
  private static int assertions;
  private static int baseDepth = -1;
  private static long segmentStart;
  private static long scopeSteps;
  private static int scope;
  private static DataOutputStream log;
  private static DataOutputStream flowLog;

  static {
    try (DataInputStream table =
        new DataInputStream(
            new BufferedInputStream(new FileInputStream(WitnessSwitch.SITE_TABLE)))) {
      ENTERED = new boolean[table.readInt()];
      VARIANTS = new short[table.readInt()];
      for (int site = 0; site < VARIANTS.length; site++) {
        VARIANTS[site] = table.readShort();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    ENTERED_LIST = new int[ENTERED.length];
    SITES = new long[FIELDS * VARIANTS.length];
    for (int site = 0; site < VARIANTS.length; site++) {
      reset(site);
    }
    DETAILS = new Detail[VARIANTS.length];
  }

  private Recorder() {}

  /**
   * Sends segments to {@code out}, and their {@link WitnessFlow} events to {@code flow}. Whoever
   * else writes there must hold this class's lock.
   */
  public static synchronized void writeTo(DataOutputStream out, DataOutputStream flow) {
    log = out;
    flowLog = flow;
    WitnessFlow.restart();
  }

  /** Ends the current scope, and gives what follows to scope number {@code next}. */
  public static synchronized void switchScope(int next) {
    flush();
    scope = next;
    scopeSteps = 0;
    assertions = 0;
    baseDepth = -1;
    WitnessFlow.restart();
    WitnessTrace.beginScope();
  }

  /** Counts a hit, and gives the mask of what is still news at the site. */
  static int hit(int site) {
    SITES[FIELDS * site + LAST_STEP] = WitnessTrace.steps;
    SITES[FIELDS * site + HITS]++;
    return (int) SITES[FIELDS * site + WATCHED];
  }

  static int sites() {
    return VARIANTS.length;
  }

  /** The variants that must be worked out at this hit. */
  static int wanted(int site) {
    int watched = (int) SITES[FIELDS * site + WATCHED];
    return (watched & ALWAYS) != 0 ? -1 : watched;
  }

  /** Whether each of its variants has differed, or has been one that cannot be worked out. */
  static boolean isSettled(int site) {
    return (int) SITES[FIELDS * site + WATCHED] >>> UNKNOWN == 0;
  }

  /** Counts hits, or evaluations that began, that passed no hook. */
  static void add(int site, boolean begun, long times, long lastStep) {
    SITES[FIELDS * site + (begun ? BEGUN : HITS)] += times;
    if (!begun) {
      SITES[FIELDS * site + LAST_STEP] = Math.max(SITES[FIELDS * site + LAST_STEP], lastStep);
    }
  }

  static void begin(int site) {
    if (SITES[FIELDS * site + BEGUN]++ == 0) {
      touch(site);
    }
  }

  /** Takes the variants that differed at this hit, and those that could not be worked out. */
  static void record(int site, int differs, int unknown) {
    if (((differs | unknown << UNKNOWN | ALWAYS) & SITES[FIELDS * site + WATCHED]) == 0) {
      return;
    }
    if (WitnessFlow.on && ((differs | unknown) & VARIANTS[site]) != 0) {
      WitnessFlow.infected(site, differs & VARIANTS[site], unknown & VARIANTS[site]);
    }
    count(site, differs, unknown);
  }

  /** As {@link #record}, for a hit that the replay knows of without an event. */
  static void count(int site, int differs, int unknown) {
    Detail detail = DETAILS[site];
    int differing = differs & VARIANTS[site];
    int unsure = unknown & VARIANTS[site];
    if (detail == null || detail.isNews(differing, unsure, SITES[FIELDS * site + WATCHED])) {
      compare(site, differing, unsure);
    }
  }

  static void enter(int method) {
    if (!ENTERED[method]) {
      enterFirst(method);
    }
  }

  static void asserted() {
    assertions++;
  }

  static synchronized void beginInitialiser(int method) {
    enter(method);
    flush();
    INITIALISERS.add(method);
    WitnessFlow.interrupt();
  }

  static synchronized void endInitialiser(int method) {
    flush();
    INITIALISERS.remove(Integer.valueOf(method));
    WitnessFlow.resume();
  }

  private static synchronized void enterFirst(int method) {
    if (baseDepth < 0) {
      baseDepth = StackDepth.current();
    }
    if (!ENTERED[method]) {
      ENTERED_LIST[enteredCount++] = method;
      ENTERED[method] = true;
    }
  }

  private static synchronized Detail touch(int site) {
    if (DETAILS[site] == null) {
      Detail detail = new Detail(site, StackDepth.current() - baseDepth);
      TOUCHED.add(detail);
      DETAILS[site] = detail;
    }
    return DETAILS[site];
  }

  private static synchronized void compare(int site, int differs, int unknown) {
    Detail detail = touch(site);
    detail.everDiffered |= differs;
    detail.everUnknown |= unknown;
    if (detail.compared < WINDOW) {
      detail.compared++;
      for (int variant = 0; variant < MAX_VARIANTS; variant++) {
        detail.differed[variant] += (byte) (differs >> variant & 1);
        detail.unknown[variant] += (byte) (unknown >> variant & 1);
      }
    }
    int always = detail.compared < WINDOW || WitnessFlow.on ? ALWAYS : 0;
    int open = VARIANTS[site] & ~detail.everDiffered;
    SITES[FIELDS * site + WATCHED] = always | open | (open & ~detail.everUnknown) << UNKNOWN;
  }

  private static void reset(int site) {
    SITES[FIELDS * site + HITS] = 0;
    SITES[FIELDS * site + BEGUN] = 0;
    SITES[FIELDS * site + WATCHED] = -1;
  }

  private static void flush() {
    WitnessBlock.flush();
    long steps = WitnessTrace.steps - segmentStart;
    boolean initialising = !INITIALISERS.isEmpty();
    char kind = initialising ? INITIALISER_SEGMENT : SCOPE_SEGMENT;
    int number = initialising ? INITIALISERS.get(INITIALISERS.size() - 1) : scope;
    try {
      if (log != null && (enteredCount > 0 || steps > 0 || !TOUCHED.isEmpty())) {
        log.writeByte(kind);
        log.writeInt(number);
        writeSegment(steps);
      }
      if (log != null && !WitnessFlow.isEmpty()) {
        flowLog.writeByte(kind);
        flowLog.writeInt(number);
        WitnessFlow.drain(flowLog);
      }
    } catch (IOException e) {
      // The code under test must not see our failure; the runner asks complete() at the end.
      log = null;
    }
    for (Detail detail : TOUCHED) {
      reset(detail.site);
      DETAILS[detail.site] = null;
    }
    TOUCHED.clear();
    while (enteredCount > 0) {
      ENTERED[ENTERED_LIST[--enteredCount]] = false;
    }
    segmentStart += steps;
    scopeSteps += initialising ? 0 : steps;
  }

  /** Whether every segment so far was written. */
  public static synchronized boolean complete() {
    return log != null;
  }

  private static void writeSegment(long steps) throws IOException {
    log.writeLong(steps);
    log.writeInt(assertions);
    log.writeInt(enteredCount);
    for (int i = 0; i < enteredCount; i++) {
      log.writeInt(ENTERED_LIST[i]);
    }
    log.writeInt(TOUCHED.size());
    for (Detail detail : TOUCHED) {
      log.writeInt(detail.site);
      log.writeLong(SITES[FIELDS * detail.site + HITS]);
      log.writeLong(SITES[FIELDS * detail.site + BEGUN]);
      log.writeLong(scopeSteps + detail.firstStep - segmentStart);
      long lastStep = Math.max(detail.firstStep, SITES[FIELDS * detail.site + LAST_STEP]);
      log.writeLong(scopeSteps + lastStep - segmentStart);
      log.writeInt(detail.assertionsBefore);
      log.writeInt(detail.depth);
      log.writeShort(detail.everDiffered);
      log.writeShort(detail.everUnknown);
      log.writeByte(detail.compared);
      log.write(detail.differed);
      log.write(detail.unknown);
    }
  }

  /** What is known of one site in the current segment. */
  private static final class Detail {
    final int site;
    final int depth;
    final long firstStep = WitnessTrace.steps;
    final int assertionsBefore = assertions;
    final byte[] differed = new byte[MAX_VARIANTS];
    final byte[] unknown = new byte[MAX_VARIANTS];
    int compared;
    int everDiffered;
    int everUnknown;

    Detail(int site, int depth) {
      this.site = site;
      this.depth = Math.max(0, depth);
    }

    /** Once the flow log is full, one more comparison takes {@link #ALWAYS} off the site. */
    boolean isNews(int differs, int unsure, long watched) {
      return compared < WINDOW
          || ((differs | unsure << UNKNOWN | (WitnessFlow.on ? 0 : ALWAYS)) & watched) != 0;
    }
  }
}
