package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;
import static dev.witness.runtime.WitnessSwitch.isActive;
import static dev.witness.runtime.WitnessSwitch.on;
import static dev.witness.runtime.WitnessSwitch.variant;

/**
 * Boolean sites: COR, and ROR on booleans and references.
 *
 * <p>{@code a && b} becomes {@code andLeft(a) && andRight(held(), b)}, with guards for the variants
 * that leave an operand out. Each operand appears once, so a chain grows linearly.
 */
public final class WitnessLogic {
  // Variant 0 is false.
  private static final int TRUE = 1;
  private static final int LEFT = 2;
  private static final int RIGHT = 3;

  /** {@code ==} for {@code &&}, and {@code !=} for {@code ||}. */
  private static final int EAGER = 4;

  /**
   * Carries the left value to {@link #held}. No user code runs in between, and from there it waits
   * on the operand stack, so recursion and exceptions in the right operand cannot mix values up.
   */
  private static final ThreadLocal<Boolean> HELD = new ThreadLocal<>();

  private WitnessLogic() {}

  /** A condition that mutants replace by a constant. */
  public static boolean condition(boolean value, int site) {
    return on(site) ? mutated(value, value, value, site) : value;
  }

  public static boolean same(boolean a, boolean b, int site) {
    return on(site) ? mutated(a == b, a, b, site) : a == b;
  }

  public static boolean different(boolean a, boolean b, int site) {
    return on(site) ? mutated(a != b, a, b, site) : a != b;
  }

  public static boolean andLeft(boolean a, int site) {
    return left(a, false, site);
  }

  public static boolean orLeft(boolean a, int site) {
    return left(a, true, site);
  }

  public static boolean held(int site) {
    return isActive(site) && variant() == EAGER && HELD.get();
  }

  public static boolean andRight(boolean a, boolean b, int site) {
    return on(site) ? right(true, b, a == b, site) : b;
  }

  public static boolean orRight(boolean a, boolean b, int site) {
    return on(site) ? right(false, b, a != b, site) : b;
  }

  /** {@code decisive} is the left value on which the operator short-circuits. */
  private static boolean left(boolean a, boolean decisive, int site) {
    if (PROBING) {
      if (a == decisive && on(site)) {
        // These variants would run the right operand, which the original did not.
        Recorder.record(site, 0, 1 << RIGHT | 1 << EAGER);
      }
      return a;
    }
    if (!isActive(site) || variant() == LEFT) {
      return a;
    }
    HELD.set(a);
    return !decisive;
  }

  private static boolean right(boolean a, boolean b, boolean eager, int site) {
    if (PROBING) {
      return mutated(b, a, b, site);
    }
    return variant() == EAGER ? eager : b;
  }

  private static boolean mutated(boolean original, boolean a, boolean b, int site) {
    int results =
        1 << TRUE | (a ? 1 << LEFT : 0) | (b ? 1 << RIGHT : 0) | (original ? 1 << EAGER : 0);
    if (!PROBING) {
      return (results >> variant() & 1) != 0;
    }
    Recorder.record(site, original ? ~results : results, 0);
    return original;
  }
}
