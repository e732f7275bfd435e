package dev.witness.runtime;

import static dev.witness.runtime.WitnessSwitch.PROBING;
import static dev.witness.runtime.WitnessSwitch.on;
import static dev.witness.runtime.WitnessSwitch.variant;

/**
 * Hooks for sites that replace or drop a value: literal value replacement (LVR), expression value
 * replacement (EVR), and statement deletion (STD) of an assignment.
 */
public final class WitnessValue {
  private WitnessValue() {}

  /**
   * Stands for a literal. Variants 0 and 1 turn zero into 1 and -1, and any other number into 0 and
   * its negation.
   */
  public static long literal(long value, int site) {
    if (!replaced(site)) {
      return value;
    }
    return variant() == 0 ? value == 0 ? 1 : 0 : value == 0 ? -1 : -value;
  }

  public static double literal(double value, int site) {
    if (!replaced(site)) {
      return value;
    }
    return variant() == 0 ? value == 0 ? 1 : 0 : value == 0 ? -1 : -value;
  }

  public static boolean literal(boolean value, int site) {
    return replaced(site) && variant() == 0 ? !value : value;
  }

  /** Passes on a value that the site's mutant would have replaced by its type's default. */
  public static long value(long value, int site) {
    observe(value != 0, site);
    return value;
  }

  public static double value(double value, int site) {
    observe(Double.doubleToRawLongBits(value) != 0, site);
    return value;
  }

  public static boolean value(boolean value, int site) {
    observe(value, site);
    return value;
  }

  /** Compares a variable before and after an assignment that the site's mutant deletes. */
  public static void stored(long before, long after, int site) {
    observe(before != after, site);
  }

  public static void stored(double before, double after, int site) {
    observe(Double.doubleToRawLongBits(before) != Double.doubleToRawLongBits(after), site);
  }

  public static void stored(boolean before, boolean after, int site) {
    observe(before != after, site);
  }

  public static void stored(Object before, Object after, int site) {
    observe(before != after, site);
  }

  private static boolean replaced(int site) {
    if (!on(site)) {
      return false;
    }
    if (PROBING) {
      Recorder.record(site, -1, 0);
    }
    return !PROBING;
  }

  private static void observe(boolean differs, int site) {
    if (PROBING && on(site, differs ? 1 : 0)) {
      Recorder.record(site, differs ? 1 : 0, 0);
    }
  }
}
