package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;
import static dev.witness.runtime.WitnessSwitch.on;
import static dev.witness.runtime.WitnessSwitch.variant;

/**
 * Hooks for sites of unary operator replacement (ORU). A variant is the number of the operator that
 * replaces the original. The instrumented source widens an int or a float, and casts the result
 * back.
 */
public final class WitnessUnary {
  private static final int PLUS = 0;
  private static final int MINUS = 1;
  private static final int INVERT = 2;

  private WitnessUnary() {}

  public static long plus(long a, int site) {
    return on(site) ? mutated(PLUS, a, site) : +a;
  }

  public static long minus(long a, int site) {
    return on(site) ? mutated(MINUS, a, site) : -a;
  }

  public static long invert(long a, int site) {
    return on(site) ? mutated(INVERT, a, site) : ~a;
  }

  public static double plus(double a, int site) {
    return on(site) ? mutated(PLUS, a, site) : +a;
  }

  public static double minus(double a, int site) {
    return on(site) ? mutated(MINUS, a, site) : -a;
  }

  private static long mutated(int operator, long a, int site) {
    if (!PROBING) {
      return apply(variant(), a);
    }
    int differs = 0;
    for (int other = 0; other <= INVERT; other++) {
      if (apply(other, a) != apply(operator, a)) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a);
  }

  private static long apply(int operator, long a) {
    switch (operator) {
      case PLUS:
        return +a;
      case MINUS:
        return -a;
      default:
        return ~a;
    }
  }

  private static double mutated(int operator, double a, int site) {
    if (!PROBING) {
      return apply(variant(), a);
    }
    int differs = 0;
    for (int other = 0; other <= MINUS; other++) {
      if (Double.compare(apply(other, a), apply(operator, a)) != 0) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a);
  }

  private static double apply(int operator, double a) {
    return operator == PLUS ? a : -a;
  }
}
