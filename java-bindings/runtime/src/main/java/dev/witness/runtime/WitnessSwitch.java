package dev.witness.runtime;

/**
 * Says which mutant of the instrumented copy is on. A mutant is one variant of one site, and the
 * core's witness-mutate crate assigns both numbers.
 *
 * <p>A JVM either probes or runs mutants for its whole life, so the JIT drops the other branch of
 * every hook. Instrumented source imports the {@code Witness*} classes, whose prefix keeps them
 * from clashing with the user's names.
 */
public final class WitnessSwitch {
  /** The path of the file that lists each site's variants. Naming one turns probing on. */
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

  /**
   * Notes that a site's evaluation begins. Returns false if {@code variant}, which replaces the
   * whole expression, is on.
   */
  public static boolean enters(int site, int variant) {
    if (PROBING) {
      Recorder.begin(site);
      return true;
    }
    return site != activeSite || variant() != variant;
  }

  /** Guards an operand. Returns false if {@code variant}, which leaves that operand out, is on. */
  public static boolean runs(int site, int variant) {
    return PROBING || site != activeSite || variant() != variant;
  }

  /**
   * Guards code whose effect cannot be measured. Returns false if the site's only variant, which
   * leaves that code out, is on.
   */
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

  /** Counts a hit, and returns whether the site must compare its variants or run the active one. */
  static boolean on(int site) {
    return PROBING ? Recorder.hit(site) != 0 : site == activeSite;
  }

  /**
   * Does as {@link #on(int)} for a hit at which only the variants in the mask can differ. {@link
   * Recorder#hit} describes the mask.
   */
  static boolean on(int site, int mayDiffer) {
    return PROBING ? (Recorder.hit(site) & (mayDiffer | Recorder.ALWAYS)) != 0 : site == activeSite;
  }

  static boolean isActive(int site) {
    return !PROBING && site == activeSite;
  }

  static boolean isOff() {
    return activeSite < 0;
  }

  /** Returns the active variant, and notes that its mutant has been reached. */
  static int variant() {
    reached = true;
    return activeVariant;
  }
}
