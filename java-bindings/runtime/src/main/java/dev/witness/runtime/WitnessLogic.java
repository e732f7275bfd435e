package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;
import static dev.witness.runtime.WitnessSwitch.isActive;
import static dev.witness.runtime.WitnessSwitch.on;
import static dev.witness.runtime.WitnessSwitch.variant;

/**
 * Hooks for boolean sites: conditional operator replacement (COR), and relational operator
 * replacement (ROR) on booleans and references.
 *
 * <p>{@code a && b} becomes {@code andLeft(a) && andRight(held(), b)}, with guards for the variants
 * that leave an operand out. Each operand appears once, so the text of a chain grows linearly.
 */
public final class WitnessLogic {
  // The first four variants replace the expression by a constant or by one of its operands.
  private static final int FALSE = 0;
  private static final int TRUE = 1;
  private static final int LEFT = 2;
  private static final int RIGHT = 3;

  /**
   * This variant evaluates both operands: it is {@code ==} for {@code &&}, and {@code !=} for
   * {@code ||}.
   */
  private static final int EAGER = 4;

  /** The variants that run the right operand where the original does not. */
  private static final int RUN_RIGHT = 1 << RIGHT | 1 << EAGER;

  /**
   * Carries the left operand's value to {@link #held}. No user code runs in between, and from there
   * the value waits on the operand stack, so recursion and exceptions in the right operand cannot
   * mix values up.
   */
  private static final ThreadLocal<Boolean> HELD = new ThreadLocal<>();

  private WitnessLogic() {}

  /** Stands for a condition that mutants replace by a constant. */
  public static boolean condition(boolean value, int site) {
    return on(site, differing(value, value, value)) ? mutated(value, value, value, site) : value;
  }

  public static boolean same(boolean a, boolean b, int site) {
    return on(site, differing(a == b, a, b)) ? mutated(a == b, a, b, site) : a == b;
  }

  public static boolean different(boolean a, boolean b, int site) {
    return on(site, differing(a != b, a, b)) ? mutated(a != b, a, b, site) : a != b;
  }

  public static boolean andLeft(boolean a, int site) {
    return left(a, false, site);
  }

  public static boolean orLeft(boolean a, int site) {
    return left(a, true, site);
  }

  /** Returns the left operand's value if the site's eager variant is on, and false otherwise. */
  public static boolean held(int site) {
    return isActive(site) && variant() == EAGER && HELD.get();
  }

  public static boolean andRight(boolean a, boolean b, int site) {
    return on(site, differing(b, true, b)) ? right(true, b, a == b, site) : b;
  }

  public static boolean orRight(boolean a, boolean b, int site) {
    return on(site, differing(b, false, b)) ? right(false, b, a != b, site) : b;
  }

  /**
   * Returns the active variant's result for an {@code &&} or {@code ||} whose operands have both
   * been evaluated.
   */
  static boolean mutated(boolean a, boolean b, boolean eager) {
    int variant = variant();
    return variant == EAGER ? eager : variant == LEFT ? a : b;
  }

  /**
   * Returns the value that decides whether the right operand runs. {@code decisive} is the left
   * value on which the original operator short-circuits.
   */
  private static boolean left(boolean a, boolean decisive, int site) {
    if (PROBING) {
      if (a == decisive && on(site, RUN_RIGHT << Recorder.UNKNOWN)) {
        Recorder.record(site, 0, RUN_RIGHT);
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
    if (!PROBING) {
      return original ^ (differing(original, a, b) >> variant() & 1) != 0;
    }
    Recorder.record(site, differing(original, a, b), 0);
    return original;
  }

  /**
   * Returns a mask of the variants that differ from the original. The eager variant is never among
   * them, because it agrees whenever the original evaluates both operands.
   */
  private static int differing(boolean original, boolean a, boolean b) {
    return (original ? 1 << FALSE : 1 << TRUE)
        | (a != original ? 1 << LEFT : 0)
        | (b != original ? 1 << RIGHT : 0);
  }
}
