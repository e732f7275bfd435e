package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;
import static dev.witness.runtime.WitnessSwitch.isActive;
import static dev.witness.runtime.WitnessSwitch.variant;

/**
 * Hooks for sites of relational operator replacement (ROR) on numbers. A variant is another
 * operator or a constant result.
 *
 * <p>These sites also carry the two mutants that replace a literal right operand (LVR), which then
 * count as infected only if the comparison's result changes.
 */
public final class WitnessComparison {
  private static final int NE = 0;
  private static final int LT = 1;
  private static final int LE = 2;
  private static final int EQ = 3;
  private static final int GT = 4;
  private static final int GE = 5;
  private static final int CONSTANT = 6;
  private static final int FIRST_LITERAL = 7;
  private static final int SECOND_LITERAL = 8;

  // These masks have a bit for each operator that holds when the left operand is less, equal or
  // greater.
  private static final int WHEN_LESS = 1 << NE | 1 << LT | 1 << LE;
  private static final int WHEN_EQUAL = 1 << LE | 1 << EQ | 1 << GE;
  private static final int WHEN_GREATER = 1 << NE | 1 << GT | 1 << GE;

  /** The operators whose {@link #CONSTANT} variant is true. For the others it is false. */
  private static final int BECOME_TRUE = 1 << NE | 1 << LE | 1 << GE;

  private static final int LITERALS = 1 << FIRST_LITERAL | 1 << SECOND_LITERAL;

  private WitnessComparison() {}

  public static boolean ne(long a, long b, int site) {
    return on(NE, a, b, site) ? mutated(NE, a, b, site) : a != b;
  }

  public static boolean lt(long a, long b, int site) {
    return on(LT, a, b, site) ? mutated(LT, a, b, site) : a < b;
  }

  public static boolean le(long a, long b, int site) {
    return on(LE, a, b, site) ? mutated(LE, a, b, site) : a <= b;
  }

  public static boolean eq(long a, long b, int site) {
    return on(EQ, a, b, site) ? mutated(EQ, a, b, site) : a == b;
  }

  public static boolean gt(long a, long b, int site) {
    return on(GT, a, b, site) ? mutated(GT, a, b, site) : a > b;
  }

  public static boolean ge(long a, long b, int site) {
    return on(GE, a, b, site) ? mutated(GE, a, b, site) : a >= b;
  }

  public static boolean ne(double a, double b, int site) {
    return on(NE, a, b, site) ? mutated(NE, a, b, site) : a != b;
  }

  public static boolean lt(double a, double b, int site) {
    return on(LT, a, b, site) ? mutated(LT, a, b, site) : a < b;
  }

  public static boolean le(double a, double b, int site) {
    return on(LE, a, b, site) ? mutated(LE, a, b, site) : a <= b;
  }

  public static boolean eq(double a, double b, int site) {
    return on(EQ, a, b, site) ? mutated(EQ, a, b, site) : a == b;
  }

  public static boolean gt(double a, double b, int site) {
    return on(GT, a, b, site) ? mutated(GT, a, b, site) : a > b;
  }

  public static boolean ge(double a, double b, int site) {
    return on(GE, a, b, site) ? mutated(GE, a, b, site) : a >= b;
  }

  /**
   * Counts a hit, and returns whether the site must compare its variants or run the active one. A
   * literal's replacements lie no further from zero than the literal or 1, so they can differ only
   * if the left operand is that near to zero.
   */
  private static boolean on(int operator, long a, long b, int site) {
    if (!PROBING) {
      WitnessLoop.compared(a, b);
      return isActive(site);
    }
    int watched = Recorder.hit(site);
    return watched != 0
        && ((watched & differing(operator, holding(a, b))) != 0
            || (watched & LITERALS) != 0 && isNear(a, b == 0 ? 1 : Math.abs(b)));
  }

  private static boolean on(int operator, double a, double b, int site) {
    if (!PROBING) {
      WitnessLoop.compared(a, b);
      return isActive(site);
    }
    int watched = Recorder.hit(site);
    return watched != 0
        && ((watched & differing(operator, holding(a, b))) != 0
            || (watched & LITERALS) != 0 && Math.abs(a) <= (b == 0 ? 1 : Math.abs(b)));
  }

  /**
   * Whether {@code a} is within {@code reach} of zero. A negative reach is the overflowed absolute
   * value of {@code Long.MIN_VALUE}, which reaches every number.
   */
  private static boolean isNear(long a, long reach) {
    return a <= reach && a >= -reach || reach < 0;
  }

  /**
   * Returns a mask of the variants, other than the literal's, that differ from the original when
   * the operators in {@code holding} hold. It includes {@link Recorder#ALWAYS}.
   */
  private static int differing(int operator, int holding) {
    int results = holding | (BECOME_TRUE >> operator & 1) << CONSTANT;
    return (results ^ -(results >> operator & 1)) & (1 << FIRST_LITERAL) - 1 | Recorder.ALWAYS;
  }

  private static boolean mutated(int operator, long a, long b, int site) {
    return evaluate(
        operator, holding(a, b), holding(a, b == 0 ? 1 : 0), holding(a, b == 0 ? -1 : -b), site);
  }

  private static boolean mutated(int operator, double a, double b, int site) {
    return evaluate(
        operator, holding(a, b), holding(a, b == 0 ? 1 : 0), holding(a, b == 0 ? -1 : -b), site);
  }

  private static int holding(long a, long b) {
    return a < b ? WHEN_LESS : a == b ? WHEN_EQUAL : WHEN_GREATER;
  }

  private static int holding(double a, double b) {
    return a < b ? WHEN_LESS : a == b ? WHEN_EQUAL : a > b ? WHEN_GREATER : 1 << NE;
  }

  /**
   * Returns the active variant's result or, while probing, records the hit and returns the
   * original's. The three masks have the operators that hold for the real operands and for each
   * replacement of the literal.
   */
  private static boolean evaluate(int operator, int holding, int first, int second, int site) {
    int results =
        holding
            | (BECOME_TRUE >> operator & 1) << CONSTANT
            | (first >> operator & 1) << FIRST_LITERAL
            | (second >> operator & 1) << SECOND_LITERAL;
    if (!PROBING) {
      return (results >> variant() & 1) != 0;
    }
    boolean original = (results >> operator & 1) != 0;
    Recorder.record(site, original ? ~results : results, 0);
    return original;
  }
}
