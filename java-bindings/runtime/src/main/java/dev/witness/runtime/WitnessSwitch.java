package dev.witness.runtime;

/**
 * Says which mutant is on. A mutant is one variant of one site; the variant numbers are those of
 * the core's {@code mutate::site} module.
 *
 * <p>A JVM either probes or runs mutants for its whole life, so the JIT drops the other branch.
 * Instrumented source imports the {@code Witness*} classes, whose prefix avoids the user's names.
 */
public final class WitnessSwitch {
  /** The system property that turns probing on. It names the file of each site's variants. */
  static final String SITE_TABLE = System.clearProperty("witness.siteTable");

  static final boolean PROBING = SITE_TABLE != null;

  private static int activeSite = -1;
  private static int activeVariant;
  private static boolean reached;

  private WitnessSwitch() {}

  /** Turns one mutant on, or none if {@code site} is negative. */
  public static void activate(int site, int variant) {
    activeSite = site;
    activeVariant = variant;
    reached = false;
  }

  /** Whether the active mutant has run since it was turned on. */
  public static boolean reached() {
    return reached;
  }

  /** Notes that a site's evaluation begins, and is false if that variant replaces all of it. */
  public static boolean enters(int site, int variant) {
    if (PROBING) {
      Recorder.begin(site);
      return true;
    }
    return site != activeSite || variant() != variant;
  }

  /** False if that variant is on, which leaves out the operand that this call guards. */
  public static boolean runs(int site, int variant) {
    return PROBING || site != activeSite || variant() != variant;
  }

  /** Guards code whose effect cannot be measured: false if the site's only variant is on. */
  public static boolean keeps(int site) {
    if (!on(site, 1 << Recorder.UNKNOWN)) {
      return true;
    }
    if (PROBING) {
      Recorder.count(site, 0, 1);
      return true;
    }
    return variant() != 0;
  }

  /** Counts a hit, and says whether the site must compare its variants or run the active one. */
  static boolean on(int site) {
    return PROBING ? Recorder.hit(site) != 0 : site == activeSite;
  }

  /**
   * The same, for a hit at which only the {@code suspects} can differ: see {@link Recorder#hit}.
   */
  static boolean on(int site, int suspects) {
    return PROBING ? (Recorder.hit(site) & (suspects | Recorder.ALWAYS)) != 0 : site == activeSite;
  }

  static boolean isActive(int site) {
    return !PROBING && site == activeSite;
  }

  static boolean isOff() {
    return activeSite < 0;
  }

  static int variant() {
    reached = true;
    return activeVariant;
  }
}
