package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.isActive;

import java.util.Arrays;

/**
 * Hooks for sites of the reduced copy that each check one mutant while no mutant is on. A mutant
 * that agreed with the original at every hit would have made the very same run, so it needs no run
 * of its own.
 */
public final class WitnessAgreement {
  private static final boolean[] REACHED = new boolean[Integer.getInteger("witness.sites", 0)];
  private static final boolean[] DIFFERED = new boolean[REACHED.length];

  private WitnessAgreement() {}

  /**
   * Stands for {@code a && b} where {@code b} has no effect, and checks the mutant {@code a == b}.
   */
  public static boolean and(boolean a, boolean b, int site) {
    note(!(a | b), site);
    return isActive(site) ? WitnessLogic.mutated(a, b, a == b) : a & b;
  }

  /**
   * Stands for {@code a || b} where {@code b} has no effect, and checks the mutant {@code a != b}.
   */
  public static boolean or(boolean a, boolean b, int site) {
    note(a & b, site);
    return isActive(site) ? WitnessLogic.mutated(a, b, a != b) : a | b;
  }

  /** Records whether the site's checked mutant differs from the original at this hit. */
  public static void note(boolean differs, int site) {
    if (WitnessSwitch.isOff()) {
      (differs ? DIFFERED : REACHED)[site] = true;
    }
  }

  /**
   * Returns the numbers of the sites that were reached and always agreed since the last call,
   * separated by spaces.
   */
  public static String take() {
    String agreed = WitnessTrace.takeMarked(REACHED, DIFFERED);
    Arrays.fill(DIFFERED, false);
    return agreed;
  }
}
