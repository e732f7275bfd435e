package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;
import static dev.witness.runtime.WitnessSwitch.on;
import static dev.witness.runtime.WitnessSwitch.variant;

/**
 * Hooks for sites of shift operator replacement (SOR). A variant is the number of the operator that
 * replaces the original. Each type has its own methods, since boxing would be slow.
 */
public final class WitnessShift {
  private static final int SHL = 0;
  private static final int SHR = 1;
  private static final int USHR = 2;
  private static final int ALL = 7;

  private WitnessShift() {}

  public static int shl(int a, long b, int site) {
    return on(site) ? mutated(SHL, a, b, site) : a << b;
  }

  public static int shr(int a, long b, int site) {
    return on(site, a < 0 ? ALL : 1 << SHL) ? mutated(SHR, a, b, site) : a >> b;
  }

  public static int ushr(int a, long b, int site) {
    return on(site, a < 0 ? ALL : 1 << SHL) ? mutated(USHR, a, b, site) : a >>> b;
  }

  public static long shl(long a, long b, int site) {
    return on(site) ? mutated(SHL, a, b, site) : a << b;
  }

  public static long shr(long a, long b, int site) {
    return on(site, a < 0 ? ALL : 1 << SHL) ? mutated(SHR, a, b, site) : a >> b;
  }

  public static long ushr(long a, long b, int site) {
    return on(site, a < 0 ? ALL : 1 << SHL) ? mutated(USHR, a, b, site) : a >>> b;
  }

  private static int mutated(int operator, int a, long b, int site) {
    if (!PROBING) {
      return apply(variant(), a, b);
    }
    int differs = 0;
    for (int other = 0; other <= USHR; other++) {
      if (apply(other, a, b) != apply(operator, a, b)) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a, b);
  }

  private static int apply(int operator, int a, long b) {
    switch (operator) {
      case SHL:
        return a << b;
      case SHR:
        return a >> b;
      default:
        return a >>> b;
    }
  }

  private static long mutated(int operator, long a, long b, int site) {
    if (!PROBING) {
      return apply(variant(), a, b);
    }
    int differs = 0;
    for (int other = 0; other <= USHR; other++) {
      if (apply(other, a, b) != apply(operator, a, b)) {
        differs |= 1 << other;
      }
    }
    Recorder.record(site, differs, 0);
    return apply(operator, a, b);
  }

  private static long apply(int operator, long a, long b) {
    switch (operator) {
      case SHL:
        return a << b;
      case SHR:
        return a >> b;
      default:
        return a >>> b;
    }
  }
}
