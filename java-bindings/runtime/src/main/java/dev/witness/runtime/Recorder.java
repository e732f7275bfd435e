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
 * Collects hits, infection and method entries during the probed run, and writes them to the probe
 * log, which the core's witness-probe crate reads.
 *
 * <p>The log consists of segments. Each belongs either to a class initialiser or to a scope, which
 * is a stretch of the run that the worker attributes to one or more tests.
 *
 * <p>Hot paths take no lock, so racing threads may lose a count. Whether a variant ever differed is
 * written under the lock, because the core relies on it to decide that a test cannot kill a mutant.
 */
public final class Recorder {
  /**
   * All of a site's variants are compared on this many hits of a segment. After that, only those
   * that are not yet infected are.
   */
  private static final int WINDOW = 32;

  private static final int MAX_VARIANTS = 9;

  // The tag that opens a segment, in the probe log and in the flow log alike.
  private static final char SCOPE_SEGMENT = 'S';
  private static final char INITIALISER_SEGMENT = 'I';

  /** This bit is set in a site's watched mask while every hit of the site must be recorded. */
  static final int ALWAYS = 1 << 30;

  /**
   * A mask's bits for variants whose result could not be worked out are shifted left by this much.
   */
  static final int UNKNOWN = 16;

  /**
   * This bit of an observation's unknown variants says that a class was initialised while the
   * site's operands ran. A mutant that skips them would not start that initialiser.
   */
  private static final int STARTED_INITIALISER = 1 << 15;

  // The offsets of a site's counters in SITES.
  private static final int HITS = 0;
  private static final int BEGUN = 1;
  private static final int LAST_STEP = 2;
  private static final int WATCHED = 3;
  private static final int FIELDS = 4;

  /** For each site, a mask of the variants that are tracked. */
  private static final short[] VARIANTS;

  /**
   * The counters of all sites, with those of one site side by side. Where a hook is inlined, the
   * site's number is a constant, and so is each index.
   */
  private static final long[] SITES;

  private static final Observation[] OBSERVATIONS;
  private static final boolean[] ENTERED;
  private static final int[] ENTERED_LIST;

  private static final List<Observation> TOUCHED = new ArrayList<>();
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
    OBSERVATIONS = new Observation[VARIANTS.length];
  }

  private Recorder() {}

  /**
   * Sends segments to {@code out}, and their {@link WitnessFlow} events to {@code flow}. Any other
   * code that writes to these streams meanwhile must hold this class's lock.
   */
  public static synchronized void writeTo(DataOutputStream out, DataOutputStream flow) {
    log = out;
    flowLog = flow;
    WitnessFlow.restart();
  }

  /** Ends the current scope, and attributes what follows to scope number {@code next}. */
  public static synchronized void switchScope(int next) {
    flush();
    scope = next;
    scopeSteps = 0;
    assertions = 0;
    baseDepth = -1;
    WitnessFlow.restart();
    WitnessTrace.beginScope();
  }

  /**
   * Counts a hit, and returns the site's watched mask, which is 0 once no hit can add anything. The
   * mask has a bit for each variant that is not yet infected, another at {@link #UNKNOWN} if that
   * variant has not been unknown either, and perhaps {@link #ALWAYS}.
   */
  static int hit(int site) {
    SITES[FIELDS * site + LAST_STEP] = WitnessTrace.steps;
    SITES[FIELDS * site + HITS]++;
    return (int) SITES[FIELDS * site + WATCHED];
  }

  static int sites() {
    return VARIANTS.length;
  }

  /** Returns a mask of the variants whose results must be worked out at this hit. */
  static int wanted(int site) {
    int watched = (int) SITES[FIELDS * site + WATCHED];
    return (watched & ALWAYS) != 0 ? -1 : watched;
  }

  /**
   * Whether the site needs only its hits counted, because each of its variants has differed or has
   * been unknown.
   */
  static boolean isFullyObserved(int site) {
    return (int) SITES[FIELDS * site + WATCHED] >>> UNKNOWN == 0;
  }

  /** Counts hits, or starts of evaluations, that happened in an unprobed block. */
  static void add(int site, boolean begun, long times, long lastStep) {
    SITES[FIELDS * site + (begun ? BEGUN : HITS)] += times;
    if (!begun) {
      SITES[FIELDS * site + LAST_STEP] = Math.max(SITES[FIELDS * site + LAST_STEP], lastStep);
    }
  }

  /** Counts the start of a site's evaluation, before its operands run. */
  static void begin(int site) {
    if (SITES[FIELDS * site + BEGUN]++ == 0) {
      touch(site);
    }
  }

  /**
   * Records one hit, given masks of the variants that differed from the original and of those whose
   * result could not be worked out.
   */
  static void record(int site, int differs, int unknown) {
    if (((differs | unknown << UNKNOWN | ALWAYS) & SITES[FIELDS * site + WATCHED]) == 0) {
      return;
    }
    if (WitnessFlow.on && ((differs | unknown) & VARIANTS[site]) != 0) {
      WitnessFlow.infected(site, differs & VARIANTS[site], unknown & VARIANTS[site]);
    }
    count(site, differs, unknown);
  }

  /**
   * Records a hit as {@link #record} does, but logs no flow event. It serves guards, whose hits the
   * core can tell from the code.
   */
  static void count(int site, int differs, int unknown) {
    Observation observation = OBSERVATIONS[site];
    int differing = differs & VARIANTS[site];
    int unsure = unknown & VARIANTS[site];
    if (observation == null
        || observation.needsComparing(differing, unsure, SITES[FIELDS * site + WATCHED])) {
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
    WitnessBlock.flush();
    for (Observation observation : TOUCHED) {
      if (SITES[FIELDS * observation.site + BEGUN] > SITES[FIELDS * observation.site + HITS]) {
        observation.everUnknown |= STARTED_INITIALISER;
      }
    }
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

  private static synchronized Observation touch(int site) {
    if (OBSERVATIONS[site] == null) {
      Observation observation = new Observation(site, StackDepth.current() - baseDepth);
      TOUCHED.add(observation);
      OBSERVATIONS[site] = observation;
    }
    return OBSERVATIONS[site];
  }

  private static synchronized void compare(int site, int differs, int unknown) {
    Observation observation = touch(site);
    observation.everDiffered |= differs;
    observation.everUnknown |= unknown;
    if (observation.compared < WINDOW) {
      observation.compared++;
      for (int variant = 0; variant < MAX_VARIANTS; variant++) {
        observation.differed[variant] += (byte) (differs >> variant & 1);
        observation.unknown[variant] += (byte) (unknown >> variant & 1);
      }
    }
    int always = observation.compared < WINDOW || WitnessFlow.on ? ALWAYS : 0;
    int notInfected = VARIANTS[site] & ~observation.everDiffered;
    SITES[FIELDS * site + WATCHED] =
        always | notInfected | (notInfected & ~observation.everUnknown) << UNKNOWN;
  }

  private static void reset(int site) {
    SITES[FIELDS * site + HITS] = 0;
    SITES[FIELDS * site + BEGUN] = 0;
    SITES[FIELDS * site + WATCHED] = -1;
  }

  /** Writes the current segment, and starts an empty one. */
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
      // The code under test must not see this failure. ProbeLog asks complete() at the end.
      log = null;
    }
    for (Observation observation : TOUCHED) {
      reset(observation.site);
      OBSERVATIONS[observation.site] = null;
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
    for (Observation observation : TOUCHED) {
      log.writeInt(observation.site);
      log.writeLong(SITES[FIELDS * observation.site + HITS]);
      log.writeLong(SITES[FIELDS * observation.site + BEGUN]);
      log.writeLong(scopeSteps + observation.firstStep - segmentStart);
      long lastStep = Math.max(observation.firstStep, SITES[FIELDS * observation.site + LAST_STEP]);
      log.writeLong(scopeSteps + lastStep - segmentStart);
      log.writeInt(observation.assertionsBefore);
      log.writeInt(observation.depth);
      log.writeShort(observation.everDiffered);
      log.writeShort(observation.everUnknown);
      log.writeByte(observation.compared);
      log.write(observation.differed);
      log.write(observation.unknown);
    }
  }

  /** What the probes have recorded at one site in the current segment. */
  private static final class Observation {
    final int site;
    final int depth;
    final long firstStep = WitnessTrace.steps;
    final int assertionsBefore = assertions;
    final byte[] differed = new byte[MAX_VARIANTS];
    final byte[] unknown = new byte[MAX_VARIANTS];
    int compared;
    int everDiffered;
    int everUnknown;

    Observation(int site, int depth) {
      this.site = site;
      this.depth = Math.max(0, depth);
    }

    /**
     * Whether a hit would change this observation or the watched mask. Once the flow log is full,
     * one more comparison is needed to take {@link #ALWAYS} off the site.
     */
    boolean needsComparing(int differs, int unsure, long watched) {
      return compared < WINDOW
          || ((differs | unsure << UNKNOWN | (WitnessFlow.on ? 0 : ALWAYS)) & watched) != 0;
    }
  }
}
