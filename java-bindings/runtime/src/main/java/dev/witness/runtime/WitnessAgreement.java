package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.isActive;

/**
 * Sites of the narrow copy that check one mutant each while no mutant is on. A mutant that agreed
 * with the original at every hit would have made the very same run, so it needs none of its own.
 */
public final class WitnessAgreement {
  private static final boolean[] REACHED = new boolean[Integer.getInteger("witness.sites", 0)];
  private static final boolean[] DIFFERED = new boolean[REACHED.length];

  private WitnessAgreement() {}

  /** {@code a && b} with an inert {@code b}. It checks {@code a == b}. */
  public static boolean and(boolean a, boolean b, int site) {
    note(!(a | b), site);
    return isActive(site) ? WitnessLogic.mutated(a, b, a == b) : a & b;
  }

  /** {@code a || b} with an inert {@code b}. It checks {@code a != b}. */
  public static boolean or(boolean a, boolean b, int site) {
    note(a & b, site);
    return isActive(site) ? WitnessLogic.mutated(a, b, a != b) : a | b;
  }

  /** Takes whether the site's checked mutant differs at this hit. */
  public static void note(boolean differs, int site) {
    if (WitnessSwitch.isOff()) {
      (differs ? DIFFERED : REACHED)[site] = true;
    }
  }

  /** The sites that were reached and always agreed since the last call, one space apart. */
  public static String take() {
    StringBuilder numbers = new StringBuilder();
    for (int site = 0; site < REACHED.length; site++) {
      if (REACHED[site] && !DIFFERED[site]) {
        numbers.append(site).append(' ');
      }
      REACHED[site] = false;
      DIFFERED[site] = false;
    }
    return numbers.toString();
  }
}
