package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;
import static dev.witness.runtime.WitnessSwitch.on;
import static dev.witness.runtime.WitnessSwitch.variant;

/**
 * Hooks for sites of logical operator replacement (LOR), which exchanges {@code &}, {@code ^} and
 * {@code |}. A variant is the number of the operator that replaces the original. The instrumented
 * source widens an int to a long and casts the result back, which loses nothing.
 */
public final class WitnessBits {
  private static final int AND = 0;
  private static final int XOR = 1;
  private static final int OR = 2;
  private static final int ALL = 7;

  private WitnessBits() {}

  public static long and(long a, long b, int site) {
    return on(site) ? mutated(AND, a, b, site) : a & b;
  }

  public static long xor(long a, long b, int site) {
    return on(site, (a & b) != 0 ? ALL : 1 << AND) ? mutated(XOR, a, b, site) : a ^ b;
  }

  public static long or(long a, long b, int site) {
    return on(site, (a & b) != 0 ? ALL : 1 << AND) ? mutated(OR, a, b, site) : a | b;
  }

  public static boolean and(boolean a, boolean b, int site) {
    return on(site) ? mutated(AND, a, b, site) : a & b;
  }

  public static boolean xor(boolean a, boolean b, int site) {
    return on(site) ? mutated(XOR, a, b, site) : a ^ b;
  }

  public static boolean or(boolean a, boolean b, int site) {
    return on(site) ? mutated(OR, a, b, site) : a | b;
  }

  private static long mutated(int operator, long a, long b, int site) {
    if (!PROBING) {
      return apply(variant(), a, b);
    }
    int differs = 0;
    for (int other = 0; other <= OR; other++) {
      if (apply(other, a, b) != apply(operator, a, b)) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a, b);
  }

  private static long apply(int operator, long a, long b) {
    switch (operator) {
      case AND:
        return a & b;
      case XOR:
        return a ^ b;
      default:
        return a | b;
    }
  }

  private static boolean mutated(int operator, boolean a, boolean b, int site) {
    if (!PROBING) {
      return apply(variant(), a, b);
    }
    int differs = 0;
    for (int other = 0; other <= OR; other++) {
      if (apply(other, a, b) != apply(operator, a, b)) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a, b);
  }

  private static boolean apply(int operator, boolean a, boolean b) {
    switch (operator) {
      case AND:
        return a & b;
      case XOR:
        return a ^ b;
      default:
        return a | b;
    }
  }
}
